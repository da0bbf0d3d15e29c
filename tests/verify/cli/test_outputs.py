"""No output takes the place of an input, and no report outlives the run that it speaks of."""

import os
import shutil
from pathlib import Path

import pytest

import verify
from tests.places import ROOT
from tests.verify.cli.run import refusal, run

SPEC = ("--spec", "b += a", "--clean", "carry")
MANIFEST = """
[[claim]]
name = "adder"
file = "adder.qasm"
equiv = "other.qasm"

[[claim]]
name = "made"
function = "maker:make"
"""
REPORTS = ("--junit", "report.xml", "--markdown", "report.md")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("adder.qasm", "other.qasm", "adder.txt"):
        shutil.copy(ROOT / "examples" / "adder.qasm", name)
    Path("verify.toml").write_text(MANIFEST)
    Path("maker.py").write_text("from helper import make")
    Path("helper.py").write_text("import verify\ndef make(): return verify.build('inc', 2)")


@pytest.fixture(params=["itself", "roundabout", "symbolic", "hard"])
def alias(request):
    def make(name):
        if request.param in ("itself", "roundabout"):
            return name if request.param == "itself" else f"../{Path.cwd().name}/{name}"
        link = "link" + Path(name).suffix
        (os.symlink if request.param == "symbolic" else os.link)(name, link)
        return link

    return make


@pytest.mark.parametrize(
    ("call", "victim"),
    [
        (("check", "adder.qasm", *SPEC, "--cert"), "adder.qasm"),
        (("equiv", "adder.qasm", "other.qasm", "--cert"), "other.qasm"),
        (("draw", "adder.txt", "-o"), "adder.txt"),
        (("gate", "--junit"), "verify.toml"),
        (("gate", "--junit"), "adder.qasm"),
        (("gate", "--markdown"), "other.qasm"),
        (("gate", "--markdown"), "maker.py"),
        (("gate", "--markdown"), "helper.py"),
    ],
)
def test_a_flag_spares_the_inputs(call, victim, alias):
    before = Path(victim).read_bytes()
    assert "cannot write" in refusal(*call, alias(victim))
    assert Path(victim).read_bytes() == before


def test_the_library_spares_the_inputs(alias):
    result = verify.equiv("adder.qasm", Path("other.qasm"), certify=True)
    with pytest.raises(verify.InputError, match="input"):
        verify.save_certificate(result, alias("other.qasm"))
    verify.save_certificate(verify.prove(verify.build("inc", 4), certify=True), "1.lrat")
    with pytest.raises(verify.InputError, match="input"):
        verify.check_certificate(link := alias("1.lrat"), extract=".")
    assert "input" in refusal("cert", link, "--extract", ".")
    Path("out/1.cnf").mkdir(parents=True)
    assert "cannot write" in refusal("cert", link, "--extract", "out")


def test_the_gate_keeps_certificates_circuits_and_reports_apart():
    Path("proofs").mkdir()
    assert "input" in refusal("gate", "--update", "--junit", "proofs/adder.cert")
    assert "both reports" in refusal("gate", "--junit", "report", "--markdown", "./report")
    Path("proofs/adder.cert").symlink_to("../other.qasm")
    assert run("gate", "--update").code == 2
    assert Path("other.qasm").read_bytes() == Path("adder.qasm").read_bytes()


@pytest.mark.parametrize("mishap", ["manifest", "flag", "interrupt"])
def test_a_failed_gate_leaves_no_passing_report(mishap, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    assert run("gate", "--update", *REPORTS).code == 0
    assert "verify gate: passed" in Path("report.md").read_text()
    if mishap == "manifest":
        Path("verify.toml").write_text("[[claim")
    elif mishap == "interrupt":
        monkeypatch.setattr("verify.cli.gate.run_claims", interrupt)
    assert run("gate", *REPORTS, "--jobs", int(mishap != "flag")).code in (2, 130)
    assert "verify gate: failed" in Path("report.md").read_text()
    assert 'errors="1"' in Path("report.xml").read_text()


def test_a_bad_manifest_cannot_say_which_files_are_inputs():
    Path("verify.toml").write_text(MANIFEST + "[[claim")
    assert "not valid TOML" in refusal("gate", "--junit", "adder.qasm", "--markdown", "verify.toml")
    assert Path("adder.qasm").read_bytes() == Path("other.qasm").read_bytes()
    assert Path("verify.toml").read_text().startswith(MANIFEST)
