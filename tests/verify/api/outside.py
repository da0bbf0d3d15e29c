"""Published circuits with known answers, kept beside the repository."""

import json
from typing import Any

from tests.places import SHARED

FOLDER = SHARED / "circuits"
TRUTH: list[dict[str, Any]] = (
    json.loads((FOLDER / "truth.json").read_text()) if (FOLDER / "truth.json").exists() else []
)
BY_FILE = {entry["file"]: entry for entry in TRUTH}

_ROLES = {
    "clean": "--clean",
    "dirty": "--dirty",
    "garbage": "--garbage",
    "starts_zero": "--zero",
    "starts_one": "--one",
}


def check_arguments(entry: dict[str, Any]) -> list[object]:
    arguments: list[object] = ["check", FOLDER / entry["file"], "--spec", entry["function"]]
    for name, wires in entry["registers"].items():
        arguments += ["--reg", f"{name}={','.join(wires)}"]
    for key, flag in _ROLES.items():
        if entry[key]:
            arguments += [flag, ",".join(entry[key])]
    return arguments + (["--assume", entry["precondition"]] if entry["precondition"] else [])


def pairs() -> list[tuple[str, str, bool]]:
    """Each compared pair of files once, and whether they are equivalent."""
    found = {
        (*sorted((entry["file"], other if equal else other["file"])), equal)
        for entry in TRUTH
        for key, equal in (("equivalent_to", True), ("not_equivalent_to", False))
        for other in entry[key]
    }
    return sorted(found)
