"""Kickmix files as a user meets them: roles, classical inputs, equiv, certificates and the gate."""

from pathlib import Path

import pytest

import verify
from circuits.contract import Obligation
from tests.places import ROOT
from tests.verify.cli.run import refusal, run

ADDER = (ROOT / "examples" / "measured_adder.kmx").read_text()
LEAKY = ADDER.replace("CZ q0 q3 if b0\n", "")
ONE = "APPEND_TO_REGISTER q0 r0\n"
XOR = f"{ONE}APPEND_TO_REGISTER b0 r1\nAPPEND_TO_REGISTER b1 r2\nX q0 if b0\n"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def file(text, name="c.kmx"):
    Path(name).write_text(text)
    return name


def test_qubits_in_no_register_are_clean_unless_given_another_use():
    path = file(ONE + "CX q1 q0\n")
    assert verify.check(path, "r0 = r0").claim == "r0 = r0 on r0[1], clean q1[1]"
    assert verify.check(path, "r0 = r0", headers=False)
    assert not verify.check(path, "r0 = r0", dirty="q1")
    assert verify.check(path, "r0 ^= q1").claim == "r0 ^= q1 on r0[1], q1[1]"
    assert not verify.check(path, "r0 ^= g & 0", registers={"g": "q1"})
    path = file(ONE + "CX q1 q0\nCX q0 q1\n")
    assert verify.check(path, "r0 = r0").counterexample.obligation == Obligation.CLEAN
    assert verify.check(path, "r0 = r0", garbage="q1")


def test_a_register_of_bits_is_a_classical_input():
    path = file(XOR)
    assert "classical r1[1]" in verify.check(path, "r0 ^= r1").claim
    assert verify.check(path, "r0 ^= k", registers={"k": "b0"})
    assert verify.check(path, "r0 ^= k >> 1", registers={"k": "b1,b0"})
    assert verify.check(path, "r0 ^= r2", registers={"r2": "b0"})
    assert not verify.check(path, "r0 ^= r1", registers={"r1": "b1"})
    assert verify.check(path, "r0 ^= 1").counterexample.inputs["r1"] == 0
    assert verify.check(path, "r0 ^= 1", assume="r1 == 1")
    assert "must keep its value" in refusal("check", path, "--spec", "r1 ^= r0")
    assert "no wire or register 'b0'" in refusal("check", path, "--spec", "r0 ^= 1", "--one", "b0")


def test_a_classical_input_must_be_restored():
    twice = XOR + "BIT_INVERT b1 if b0\n" * 2
    assert verify.check(file(twice), "r0 ^= r1")
    example = verify.check(file(XOR + "BIT_INVERT b1 if b0\n"), "r0 ^= r1").counterexample
    assert (example.obligation, example.inputs["r1"]) == (Obligation.CLASSICAL, 1)
    assert not verify.equiv(file(twice, "a.kmx"), "c.kmx")


def all_ones(count, gate):
    """The gate fires on one sequence of results in 2**count."""
    return "".join(f"HMR q1 b{k}\nPUSH_CONDITION if b{k}\n" for k in range(count)) + gate


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        (ONE + "HMR q1 b0\n", False),
        (ONE + "X q1\nHMR q1 b0\nNEG if b0\n", False),
        (ONE + "X q1\nHMR q1 b0\n", True),
        (ONE + "X q1\nR q1\n", True),
        (ONE + "NEG\n", True),
        (XOR + "X q0 if b0\nNEG if b1\n", True),
        (ONE + all_ones(40, "NEG\n"), True),
    ],
)
def test_a_sign_that_is_not_always_plus_is_proved_with_a_note(text, noted):
    result = verify.check(file(text), "r0 = r0")
    assert result and any("kickmix's own checker" in note for note in result.notes) == noted


def test_a_leak_gives_the_results_and_two_inputs():
    example = run("check", file(LEAKY), "--spec", "b += a", "--json").json["counterexample"]
    assert example["obligation"] == Obligation.PHASE and example["results"] == "1"
    assert [example[key][::3][:2] for key in ("input_bits", "other_bits")] == ["11", "00"]


@pytest.mark.parametrize("gate", ["Z q0\n", "X q0\n"])
def test_a_fault_under_rare_results_is_found(gate):
    assert (
        verify.check(file(ONE + all_ones(40, gate)), "r0 = r0").counterexample.results == "1" * 40
    )


def test_a_measurement_that_a_classical_input_switches_off_keeps_its_place():
    text = XOR + "HMR q1 b2 if b1\nCX q0 q1\nHMR q1 b3\n"
    assert verify.check(file(text), "r0 ^= r1", assume="r2 == 0").counterexample.results == "01"


@pytest.mark.parametrize("assume", ["r0 == r1", "r0 <= r1", "r0 != r2 or r1"])
def test_an_assumption_may_tie_the_qubits_to_classical_inputs(assume):
    """Where they leave one value for the qubits, a measurement learns nothing."""
    result = verify.check(file(XOR + "CX q0 q1\nHMR q1 b3\n"), "r0 ^= r1", assume=assume)
    assert result.verdict == ("proved" if assume == "r0 == r1" else "refuted")


def test_a_block_that_measures_can_be_called_but_not_undone():
    for text, verdict in ((ADDER, "proved"), (LEAKY, "refuted")):
        adder = verify.load(file(text), "b += a")
        b = verify.Builder("twice")
        wires = {
            "a": b.register("a", 3),
            "b": b.register("b", 3),
            "q6": b.register("w", 1, "clean"),
        }
        b.call(adder, **wires)
        b.call(adder, **wires)
        assert verify.prove(b.build("b += 2 * a")).verdict == verdict
    b.uncall(adder, **wires)
    with pytest.raises(verify.InputError, match="a measurement has no inverse"):
        b.build()


def test_equiv_holds_a_measured_circuit_to_one_that_is_not():
    plain = file(ADDER.replace("HMR q6 b0\nCZ q0 q3 if b0", "CCX q0 q3 q6"), "plain.kmx")
    for pair in ((plain, "c.kmx"), ("c.kmx", plain)):
        file(ADDER)
        assert "whatever results each measures; clean q6" in (result := verify.equiv(*pair)).claim
        assert result
        file(LEAKY)
        assert verify.equiv(*pair).counterexample.obligation == Obligation.PHASE
    measured, paper = (verify.build("add", 4, variant=v) for v in ("measured", "paper"))
    assert verify.equiv(measured, paper, clean="w")
    assert "2 classical input bits and plain.kmx has 0" in refusal(
        "equiv", file(XOR + "X q6\nAPPEND_TO_REGISTER q1 r0\n"), plain
    )


@pytest.mark.parametrize(
    ("text", "spec", "changed"),
    [
        (ADDER, "b += a", LEAKY),
        (ADDER, "b += a", ADDER.replace("HMR q6 b0", "R q6")),
        (ADDER, "b += a", ADDER.replace("if b0", "if b1")),
        (XOR, "r0 ^= r1", XOR.replace("if b0", "if b1")),
        (XOR, "r0 ^= r1", ONE + "X q0 if b0\n"),
    ],
    ids=["correction", "reset", "other result", "other input", "no input"],
)
def test_a_certificate_and_the_gate_cover_these_gates_only(text, spec, changed):
    file(text, "same.kmx")
    claims = f'name = "spec"\nspec = "{spec}"', 'name = "equal"\nequiv = "same.kmx"'
    file("".join(f'[[claim]]\nfile = "c.kmx"\n{claim}\n' for claim in claims), "verify.toml")
    assert run("check", file(text), "--spec", spec, "--cert", "c.cert").code == 0
    assert run("cert", "c.cert", "--circuit", "c.kmx").code == 0
    assert run("gate", "--update").code == run("gate").code == 0
    file(changed)
    assert run("cert", "c.cert", "--circuit", "c.kmx").code == 1
    statuses = {claim["status"] for claim in run("gate", "--json").json["claims"]}
    assert statuses <= {"stale", "error"}
    assert run("gate", "--update").code != 0


@pytest.mark.parametrize(
    "built", [("add", "--variant", "measured"), ("add-const", "--variant", "vented", "--const", 11)]
)
def test_a_construction_s_certificate_covers_its_export(built):
    assert run(*built, "--n", 5, "--cert", "c.cert").code == 0
    assert run("export", *built, "--n", 5, "-o", "c.kmx").code == 0
    ran = run("cert", "c.cert", "--circuit", "c.kmx")
    assert ran.code == 0, ran


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("CX q0 q1\n", "CX q1 q0\n"),
        ("CX q0 q1\n", ONE + "CX q1 q0\n"),
        (ONE + "APPEND_TO_REGISTER q1 r1\nCZ q0 q1\n", ONE + "CX q1 q0\n"),
    ],
)
def test_registers_that_a_file_leaves_out_do_not_empty_a_comparison(first, second):
    paths = file(first, "a.kmx"), file(second, "b.kmx")
    if ONE in second and ONE not in first:  # q1 is an ancilla, which the first does not restore
        assert verify.equiv(*paths).counterexample.obligation == Obligation.CLEAN
    assert verify.equiv(*paths).verdict == verify.equiv(*paths[::-1]).verdict == "refuted"


def test_a_survey_says_which_other_ancillae_it_held_at_zero():
    survey = verify.survey(file(ONE + "CX q1 q2\n"))
    assert survey.restored_from_zero == ("q2",)
    assert any("takes q1 to start at 0" in note for note in survey.notes)
