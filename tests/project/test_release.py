"""What was written against the first release still works. `release/` was recorded from it."""

import json
import subprocess
import tarfile
from io import BytesIO
from pathlib import Path

import pytest

import verify
from tests.places import ROOT
from tests.project import surface

COMMIT = "1baae82"
FOLDER = Path(__file__).with_name("release")
RECORD = json.loads((FOLDER / "surface.json").read_text())


def broken_calls(old, new):
    """How a call that fitted the old parameters may fail to fit the new."""
    now = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    for position, (name, kind, default) in enumerate(old):
        at, new_kind, new_default = now.pop(name, (None, None, None))
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is gone"
        elif kind.startswith("POSITIONAL") and at != position:
            yield f"{name} has moved"
        elif default not in ("required", new_default):
            yield f"{name} has another default"
    for name, (_, kind, default) in now.items():
        if default == "required" and not kind.startswith("VAR"):
            yield f"{name} is new and required"


def test_a_changed_signature_is_seen():
    def faults(changed):
        return [*broken_calls(surface.parameters(lambda a, b=1: 0), surface.parameters(changed))]

    assert not faults(lambda a, b=1, c=2: 0)
    assert faults(lambda a: 0) == faults(lambda a, *, b=1: 0) == ["b is gone"]
    assert faults(lambda a, c=2, b=1: 0) == ["b has moved"]
    assert faults(lambda a, b=2: 0) == ["b has another default"]
    assert faults(lambda a, b=1, *, c: 0) == ["c is new and required"]


def test_names_parameters_and_fields():
    now = surface.library()
    assert not RECORD["library"].keys() - now.keys()
    calls = {name: old for name, old in RECORD["library"].items() if old is not None}
    assert not [(name, f) for name, old in calls.items() for f in broken_calls(old, now[name])]


def test_constructions():
    assert not RECORD["constructions"].keys() - surface.constructions()


@pytest.mark.parametrize("part", ["flags", "outputs"])
def test_flags_exit_codes_and_json_keys(part):
    now = getattr(surface, part)()
    assert not [(call, k) for call, old in RECORD[part].items() for k in old if k not in now[call]]


def assert_passes(manifest):
    report = verify.run_gate(manifest, jobs=1)
    assert report, [(claim.name, claim.message) for claim in report.claims if claim.message]


def test_certificates_of_every_construction_and_of_files():
    assert_passes(FOLDER / "verify.toml")


def test_certificates_of_objects_that_are_read_otherwise_now():
    for library in ("qiskit", "cirq", "qualtran"):
        pytest.importorskip(library)
    report = verify.run_gate(FOLDER / "objects.toml", jobs=1)
    failed = {claim.name: claim.status for claim in report.claims if not claim}
    assert len(report.claims) == 5 and failed == {"freed-unsafely": "refuted"}


@pytest.mark.slow
def test_the_releases_own_gate(tmp_path):
    command = ["git", "-C", ROOT, "archive", COMMIT, "verify.toml", "proofs"]
    archive = subprocess.run(command, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip("this checkout lacks the release's commit")
    with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(tmp_path, filter="data")
    assert_passes(tmp_path / "verify.toml")
