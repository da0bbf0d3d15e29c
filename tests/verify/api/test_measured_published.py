"""Other people's kickmix files get their known verdicts. The files are kept beside the checkout."""

import json
import re

import pytest

from circuits import formats
from tests.places import SHARED
from tests.verify.cli.run import run

FOLDER = SHARED / "measured"
LISTED = FOLDER / "truth.json"
TRUTH = json.loads(LISTED.read_text()) if LISTED.exists() else []
WIDE = re.compile(r"(16|32|64|256|x8)[._]|gf2mul_8|lowspace")


def entries():
    for entry in TRUTH:
        if (name := entry["file"]).endswith((".kmx", ".kmb")):
            yield pytest.param(entry, id=name, marks=[pytest.mark.slow] * bool(WIDE.search(name)))


def own_names(entry):
    """The file's name for each register of the entry."""
    program = formats.read(FOLDER / entry["file"])
    wires = program.wires + program.bits
    spans = {
        f"{wires[own[0]]}..{wires[own[-1]]}" if own[1:] else wires[own[0]]: name
        for name, own in {**program.registers, **program.classical}.items()
    }
    return {name: spans[span] for name, (span,) in entry["registers"].items()}


@pytest.mark.parametrize("entry", [*entries()])
def test_the_verdict_needs_no_reg(entry, monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    names = own_names(entry)

    def renamed(text):
        return re.sub(r"\b[a-z]\b", lambda name: names[name[0]], text)

    arguments = ["--spec", renamed(entry["function"]), "--jobs", 1, "--json"]
    arguments += ["--assume", renamed(entry["precondition"])] if entry["precondition"] else []
    arguments += ["--dirty", ",".join(entry["dirty"])] if entry["dirty"] else []
    report = run("check", FOLDER / entry["file"], *arguments).json
    assert report["verdict"] == ("proved" if entry["holds"] else "refuted")
    noted = any("kickmix's own checker" in note for note in report["notes"])
    assert noted == (entry.get("sign_always_plus") is False)
