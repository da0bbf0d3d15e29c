"""`--skip-prep`: which gates are left out, and that every claim says so."""

import pytest

import verify
from tests.places import ROOT, SHARED
from tests.verify.cli.run import run

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg a[2]; qreg b[2];'
ADDER = "ccx a[0], b[0], b[1]; cx a[1], b[1]; cx a[0], b[0];"
FAULTY = ADDER.replace("cx a[1], b[1];", "")
TOFFOLI = "h b[1]; cu1(pi/2) b[0], b[1]; cx a[0], b[0]; cu1(-pi/2) b[0], b[1]; cx a[0], b[0];"
IN_PHASES = TOFFOLI + "cu1(pi/2) a[0], b[1]; h b[1]; cx a[1], b[1]; cx a[0], b[0];"


@pytest.fixture
def file(tmp_path):
    def write(gates, name="demo.qasm"):
        (tmp_path / name).write_text(HEAD + gates)
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("gates", "listed"),
    [
        ("x a[0]; x b[1];" + ADDER, "x on a[0],b[1]"),
        ("x b;" + ADDER.replace("cx a[1]", "x a[1]; cx a[1]"), "x on b,a[1]"),
        ("h a; x b[0];" + ADDER, "h on a and x on b[0]"),
        ("ry(0.3) a[0];" + ADDER, "ry on a[0]"),
        ("x b[1];" + IN_PHASES, "x on b[1]"),
        ("h b[1];" + IN_PHASES, "h on b[1]"),
    ],
)
def test_the_gates_that_load_an_input_are_left_out_and_named(file, gates, listed):
    path = file(gates)
    result = verify.check(path, "b += a", skip_prep=True)
    assert result.verdict == "proved"
    assert result.claim == f"b += a on a[2], b[2]; without the leading {listed} of {path}"
    refuted = verify.check(path, "b += a")
    assert refuted.verdict == "refuted"
    assert "the claim holds with --skip-prep" in refuted.notes[-1]


def test_a_fault_after_the_preparation_is_refuted(file):
    for gates in (FAULTY, ADDER + "x a[0];"):
        path = file("x a[0];" + gates)
        assert verify.check(path, "b += a", skip_prep=True).verdict == "refuted"
        assert "--skip-prep" not in str(verify.check(path, "b += a").notes)


@pytest.mark.parametrize("loading", ["x a[0];", ""])
def test_leading_resets_load_an_input_too(file, loading):
    right = file("reset a; reset b;" + loading + ADDER)
    wrong = file("reset a; reset b;" + loading + FAULTY, "wrong.qasm")
    result = verify.check(right, "b += a", skip_prep=True)
    assert result and result.claim.startswith("b += a on a[2], b[2]; without the leading reset on")
    assert verify.check(wrong, "b += a", skip_prep=True).verdict == "refuted"
    assert verify.equiv(right, wrong, skip_prep=True).verdict == "refuted"


def test_with_nothing_to_leave_out_the_claim_is_the_plain_one(file):
    assert verify.check(file(IN_PHASES), "b += a", skip_prep=True).claim == "b += a on a[2], b[2]"


def test_with_no_spec_it_is_tried_too(tmp_path):
    text = (ROOT / "examples/adder.qasm").read_text()
    first_gate = text.index("\n", text.rindex("qreg"))
    path = tmp_path / "demo.qasm"
    path.write_text(f"{text[:first_gate]}\nx a[0]; x b[2]; {text[first_gate:]}")
    found = verify.survey(path).found
    assert found.spec.startswith("b += a")
    assert "--skip-prep" in found.args


@pytest.mark.skipif(not SHARED.is_dir(), reason="the published circuits are absent")
def test_published_files():
    assert verify.check(SHARED / "faults/demo_adder2.qasm", "b += a", skip_prep=True)
    for name in ("adder_n10.qasm", "adder_n10_transpiled.qasm"):
        spec = "cout ^= (a + b + cin) >> 4; b += a + cin"
        assert verify.check(SHARED / "circuits/qasmbench" / name, spec, skip_prep=True)
    official = SHARED / "circuits/openqasm/adder.qasm"
    assert verify.check(official, spec, skip_prep=True)
    assert not verify.check(official, "b -= a", skip_prep=True)


def test_a_barrier_says_where_the_circuit_begins(file):
    subtractor = f"x b; {ADDER} x b;"
    path = file("x a[0]; barrier a; x b[1]; barrier b;" + subtractor)
    assert "leading x on a[0],b[1] of" in verify.check(path, "b -= a", skip_prep=True).claim
    assert verify.check(path, "b -= a", skip_prep=True)


def test_equiv_leaves_them_out_of_both(file):
    first, second = file("x a[0];" + ADDER), file("x b;" + IN_PHASES, "other.qasm")
    assert run("equiv", first, second).code == 1
    ran = run("equiv", first, second, "--skip-prep", "--json")
    assert (ran.code, ran.json["claim"].count("without the leading")) == (0, 2)


def test_a_certificate_is_about_the_file_only_with_the_flag(file, tmp_path):
    path, cert = file("x a[0];" + ADDER), tmp_path / "demo.cert"
    assert run("check", path, "--spec", "b += a", "--skip-prep", "--cert", cert).code == 0
    assert run("cert", cert, "--circuit", path).code == 1
    ran = run("cert", cert, "--circuit", path, "--skip-prep", "--json")
    assert ran.code == 0
    assert "without the leading x on a[0]" in ran.json["claim"]
    assert run("cert", cert, "--circuit", file("x a[0];" + FAULTY), "--skip-prep").code == 1


@pytest.mark.parametrize("claim", ['spec = "b += a"', 'equiv = "plain.qasm"'])
def test_the_gate_takes_the_key(file, tmp_path, claim):
    file("x a[0];" + ADDER), file(ADDER, "plain.qasm")
    manifest = tmp_path / "verify.toml"
    manifest.write_text(f'[[claim]]\nname = "demo"\nfile = "demo.qasm"\n{claim}\nskip_prep = true')
    assert verify.run_gate(manifest, update=True)
    assert "without the leading x on a[0]" in verify.run_gate(manifest).claims[0].claim
    manifest.write_text(manifest.read_text().replace("true", "false"))
    assert not verify.run_gate(manifest)
