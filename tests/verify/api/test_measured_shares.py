"""The published circuits in OpenQASM get their verdicts, and the approximate ones their shares."""

import json
import math

import pytest

import verify
from tests.places import SHARED

FOLDER = SHARED / "measured"
LISTED = FOLDER / "truth.json"
TRUTH = json.loads(LISTED.read_text()) if LISTED.exists() else []
SHARES = {"log2_share_wrong_bits": "wrong_bits", "log2_share_wrong_sign": "wrong_phase"}


def entries(wanted):
    return [pytest.param(entry, id=entry["file"]) for entry in TRUTH if wanted(entry)]


def check(entry, **options):
    names = {name: ",".join(wires) for name, wires in entry["registers"].items()}
    roles = {role: ",".join(entry[role]) for role in ("clean", "dirty") if entry[role]}
    terms = {"registers": names, "assume": entry["precondition"] or "", **roles}
    return verify.check(FOLDER / entry["file"], entry["function"], jobs=1, **terms, **options)


@pytest.mark.parametrize("entry", entries(lambda entry: entry["file"].endswith(".qasm")))
def test_openqasm(entry):
    assert check(entry).verdict == ("proved" if entry["holds"] else "refuted")


@pytest.mark.parametrize("entry", entries(lambda entry: not SHARES.keys().isdisjoint(entry)))
def test_the_listed_shares(entry):
    result = check(entry, failure_rate=True)
    rate = result.failure_rate
    assert rate.exact and result.verdict == ("proved" if entry["holds"] else "refuted")
    for key, part in SHARES.items():
        if (listed := entry.get(key)) is None:
            assert key not in entry or getattr(rate, part) == 0
        else:
            assert math.log2(getattr(rate, part)) - math.log2(rate.inputs) == pytest.approx(
                listed, abs=0.05
            )
