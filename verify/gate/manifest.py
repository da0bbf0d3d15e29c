"""Reading `verify.toml`.

The reading is strict: a key that is misspelt, or that means nothing for its kind of claim, would
silently weaken what the gate demands, so it is an error.
"""

import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import frozen

from circuits.errors import InputError, brief
from verify.gate import keys
from verify.tasks.options import Options

VERSION = 1
SUFFIX = ".cert"

_LONGEST_STEM = 100
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows


@frozen
class Claim:
    """One circuit at one width, and what is demanded of it."""

    name: str
    kind: str
    """`construction`, `file` or `function`."""
    source: str
    """The value of that key."""
    n: int | None
    arguments: Mapping[str, Any]
    """What else makes the circuit and its contract."""
    proving: Mapping[str, Any]
    """Fields of `Options`."""
    budgets: Mapping[str, int]
    """By figure of `Cost`."""
    folder: Path
    """The manifest's, to which paths are relative."""
    certificate: Path


def read_manifest(path: str | os.PathLike[str]) -> list[Claim]:
    path = Path(path)
    try:
        text = path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: cannot read the manifest: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path}: a manifest must be UTF-8 text") from None
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {brief(error, 120)}") from None
    try:
        return _claims(table, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _claims(table: dict[str, Any], folder: Path) -> list[Claim]:
    if type(version := table.get("version", VERSION)) is not int or version != VERSION:
        raise InputError(f"this release reads version {VERSION}, but got {brief(repr(version))}")
    _check_keys(table, ("version", "certificates", "claim"))
    certificates = folder / keys.text("certificates", table.get("certificates", "proofs"))
    entries = table.get("claim", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError("each claim must be a table that starts with [[claim]]")
    if not entries:
        raise InputError("no claims, so the gate would pass anything; add a [[claim]]")
    claims: dict[str, Claim] = {}
    for number, entry in enumerate(entries, 1):
        try:
            for claim in _widths(entry, folder, certificates):
                # Some file systems ignore case, and a manifest should work on all of them.
                other = claims.setdefault(claim.certificate.name.lower(), claim)
                if other is not claim:
                    raise InputError(
                        f"claims need names that differ in more than case, "
                        f"but '{brief(other.name)}' is taken"
                    )
        except InputError as error:
            label = f"'{brief(entry['name'])}'" if entry.get("name") else number
            raise InputError(f"claim {label}: {error}") from None
    return list(claims.values())


def _widths(entry: dict[str, Any], folder: Path, certificates: Path) -> Iterator[Claim]:
    """The claims of one table: one for each width."""
    kind, values = _values(entry)
    listed = isinstance(values.get("n"), list)
    widths = values["n"] if listed else [values.get("n")]
    budgets = {key: value for key, value in values.items() if key in keys.BUDGETS}
    for key, limit in budgets.items():
        if not isinstance(limit, list):
            budgets[key] = [limit] * len(widths)
        elif not listed or len(limit) != len(widths):
            raise InputError(f"a list for {key} needs a list for n of the same length")
    proving = {key: value for key, value in values.items() if key in keys.PROVING}
    Options(**proving)
    name = values["name"] + ("-{n}" if listed and "{n}" not in values["name"] else "")
    if kind == "file" and ("n" in values) != ("{n}" in values[kind]):
        raise InputError("a file takes n exactly when its path has {n} in it")
    for place, n in enumerate(widths):
        arguments = {k: _at(n, v) for k, v in values.items() if k in keys.ARGUMENTS[kind]}
        limits = {key.removeprefix("max_"): limit[place] for key, limit in budgets.items()}
        certificate = certificates / _file_name(_at(n, name))
        source = _at(n, values[kind])
        yield Claim(_at(n, name), kind, source, n, arguments, proving, limits, folder, certificate)


def _values(entry: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """A claim's kind, and its checked values."""
    given = {key.replace("-", "_"): value for key, value in entry.items()}
    if len(given) < len(entry):
        raise InputError("a key is given twice, once with '-' and once with '_'")
    _check_keys(given, keys.READERS)
    kinds = [kind for kind in keys.ARGUMENTS if kind in given]
    if len(kinds) != 1:
        got = " and ".join(kinds) or "none"
        raise InputError(f"needs exactly one of construction, file and function, but got {got}")
    kind = kinds[0]
    allowed = {"name", "n", kind, *keys.ARGUMENTS[kind], *keys.PROVING, *keys.BUDGETS}
    if foreign := given.keys() - allowed:
        raise InputError(f"a {kind} takes no '{min(foreign)}'")
    for key in ("name", "n") if kind == "construction" else ("name",):
        if key not in given:
            raise InputError(f"needs a value for {key}")
    if "equiv" in given and "spec" in given:
        raise InputError("takes spec or equiv, but got both")
    if "map" in given and "equiv" not in given:
        raise InputError("map needs equiv, the circuit to compare with")
    if kind == "file" and not given.keys() & {"spec", "equiv"}:
        raise InputError("needs a value for spec, or for equiv")
    return kind, {key: keys.READERS[key](key, value) for key, value in given.items()}


def _check_keys(table: Mapping[str, object], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            from difflib import get_close_matches

            close = get_close_matches(key, known, n=1)
            hint = f"did you mean '{close[0]}'?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"unknown key '{brief(key)}'; {hint}")


def _at(n: int | None, value: Any) -> Any:
    """A value with the width put in for each `{n}`."""
    if isinstance(value, dict):
        return {key: _at(n, part) for key, part in value.items()}
    if isinstance(value, list):
        return [_at(n, part) for part in value]
    return value.replace("{n}", str(n)) if isinstance(value, str) and n is not None else value


def _file_name(name: str) -> str:
    """A plain name is kept. Any other is made plain, and a digest keeps it apart from the rest."""
    plain = re.sub(r"[^A-Za-z0-9_.-]+", "_", name).strip("._-")[:_LONGEST_STEM]
    if plain == name and not _DEVICE.match(name):
        return name + SUFFIX
    from hashlib import sha256

    return f"{plain.replace('.', '_')}+{sha256(name.encode()).hexdigest()[:12]}{SUFFIX}"
