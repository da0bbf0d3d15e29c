import pytest

import verify
from tests.places import ROOT

ADDER, FAULTY = ROOT / "examples/adder.qasm", ROOT / "examples/faulty_adder.qasm"


@pytest.mark.parametrize(
    "spec",
    [
        "b := a+b",
        "b = a+b mod 16",
        "b[0..3] += a",
        "|a⟩|b⟩ → |a⟩|a+b⟩",
        "|a,b> -> |a,a+b>",
        "|a> ⊗ |b> |-> |a> ⊗ |a + b mod 2**4>",
        "(a, b) ↦ (a, a+b)",
        "b -> a + b",
    ],
)
def test_each_form_proves_the_adder_and_refutes_the_faulty_one(spec):
    assert verify.check(ADDER, spec, clean="carry").verdict == "proved"
    assert verify.check(FAULTY, spec, clean="carry").verdict == "refuted"


@pytest.mark.parametrize(
    ("spec", "claim"),
    [
        ("|a>|b>|0> -> |a>|a+b>|0>", "b = a+b on a[4], b[4], clean carry[1]"),
        ("|a>|0>|0> -> |a>|a>|0>", "b = a on a[4], zero b[4], clean carry[1]"),
        ("|0>_{carry}|a>|0>_b -> |0>|a>|a>", "b = a on a[4], zero b[4], clean carry[1]"),
        ("|a>|b>|1> -> |a>|a+b+1>|1>", "b = a+b+1 on a[4], b[4], one carry[1]"),
    ],
)
def test_a_number_in_a_ket_fixes_an_input_and_the_claim_says_so(spec, claim):
    result = verify.check(ADDER, spec)
    assert (result.verdict, result.claim) == ("proved", claim)


def test_kets_change_at_once():
    c = verify.Builder("swap")
    (a,), (b,) = c.register("a", 1), c.register("b", 1)
    for control, target in ((a, b), (b, a), (a, b)):
        c.cx(control, target)
    assert verify.check(c.build(), "|a,b> -> |b,a>")
    assert not verify.check(c.build(), "|a,b> -> |b,b ⊕ (a>b)>")
    assert verify.prove(c.build("a, b := b, a"))


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("|x,y> -> |x,x+y>", r"a number or a register \(a, b, carry\), but got 'x'"),
        ("|a>|b> -> |a+b>", "2 before the arrow and 1 after"),
        ("|a>|0> -> |a>|a>", r"write \|0>_b"),
        ("|a>|a> -> |a>|0>", "two kets"),
        ("|a>|b -> |a>|b>", "not closed"),
        ("|a>|b>|2> -> |a>|b>|2>", "of 1 bits, but got 2"),
        ("|a>|b> -> |b>_b|a>_a", "keep their order"),
        ("|a> -> |a> -> |a>", "one arrow"),
    ],
)
def test_kets_that_do_not_say_enough_are_refused(spec, message):
    with pytest.raises(verify.InputError, match=message):
        verify.check(ADDER, spec)


def test_a_refutation_says_when_a_caret_meant_a_power():
    result = verify.check(ADDER, "b = (a+b) % 2^4", clean="carry")
    assert result.verdict == "refuted"
    assert "holds with '**' for '^', which is XOR" in result.notes[-1]
    assert not verify.check(FAULTY, "b = (a+b) % 2^4", clean="carry").notes


def test_a_caret_in_an_assumption_is_pointed_out():
    result = verify.check(ADDER, "b += a", clean="carry", assume="a < 2^3")
    assert "'2^3' is an exclusive or" in result.notes[0]
