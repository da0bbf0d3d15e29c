"""Published circuits get their known verdicts, through the command line."""

import pytest

from tests.verify.api.outside import BY_FILE, FOLDER, TRUTH, check_arguments, pairs
from tests.verify.cli.run import refusal, run

pytestmark = pytest.mark.skipif(not TRUTH, reason="the published circuits are not here")

NAMES_A_WIRE_TWICE = "feynman/mod_adder_1048576.qc"
MULTIPLIES_32_BITS = "revlib/simple_alu_320.real"
SLOW = ("adder_n433", "adder_n118", "multiplier_n45", "plus127", "add64_186")


def files():
    for name in sorted(BY_FILE.keys() - {NAMES_A_WIRE_TWICE, MULTIPLIES_32_BITS}):
        slow = any(part in name for part in SLOW)
        yield pytest.param(name, marks=[pytest.mark.slow] if slow else [])


@pytest.mark.parametrize("name", list(files()))
def test_check(name):
    entry = BY_FILE[name]
    ran = run(*check_arguments(entry), "--json")
    assert (ran.code, ran.json["verdict"]) == ((0, "proved") if entry["holds"] else (1, "refuted"))
    if not entry["holds"]:
        assert len(ran.json["counterexample"]["input_bits"]) == entry["wires"]


@pytest.mark.parametrize(("first", "second", "equal"), pairs())
def test_equiv(first, second, equal):
    files = FOLDER / first, FOLDER / second
    if equal and first == "openqasm/adder.qasm":  # it resets its qubits, and its copies do not
        assert run("equiv", *files).code == 1
        assert run("equiv", *files, "--headers").code == 0
    else:
        assert run("equiv", *files).code == (0 if equal else 1)


def test_a_wire_named_twice_is_refused():
    assert "twice" in refusal(*check_arguments(BY_FILE[NAMES_A_WIRE_TWICE]))


@pytest.mark.slow
def test_the_alu_ends_unknown_and_all_but_its_product_is_proved():
    arguments = check_arguments(BY_FILE[MULTIPLIES_32_BITS])
    assert "32-bit product" in run(*arguments, "--json").json["reason"]
    assert run(*arguments, "--assume", "op == 1").code == 0


def test_a_mirrored_garbage_line_does_not_hide_the_sum():
    entry = BY_FILE["revlib/add6_196.real"]
    wrong = entry | {"function": entry["function"].replace("a + b", "a + b + 1"), "starts_zero": []}
    assert run(*check_arguments(wrong)).code == 1


def test_circuits_that_differ_on_dirty_ancillae_agree_on_clean_ones():
    both = FOLDER / "feynman/tof_10.qc", FOLDER / "feynman/barenco_tof_10.qc"
    assert run("equiv", *both, "--clean", "11..18").code == 0
    assert run("equiv", *both, "--dirty", "11..18").code == 1
