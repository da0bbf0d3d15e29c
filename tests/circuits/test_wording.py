"""The claim that is printed is the claim that was proved, and cannot be empty by a slip."""

from fractions import Fraction

import pytest
from attrs import evolve

import verify
from circuits.contract import Contract, Register
from circuits.model import Block, Phase
from circuits.wording import describe, with_error

X, Y = Register("x", range(4)), Register("y", range(4, 8))


def block(spec, *registers, body=()):
    return Block("b", 8, registers or (X, Y), body, Contract(spec))


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("y += 0x10  # sixteen\nx ^= (1 +\n  y)", "y += 0x10; x ^= (1 + y)"),
        ("for i in range(2): x ^= i", "for i in range(2): x ^= i"),
        ("for i in range(2): x ^= i; y ^= 1", "for i in range(2): { x ^= i; y ^= 1 }"),
        ("for i in range(2):\n x ^= i\ny ^= 1", "for i in range(2): { x ^= i }; y ^= 1"),
        ("for i in range(2):\n x ^= (\ni)\n y ^= 1", "for i in range(2): { x ^= ( i); y ^= 1 }"),
        ("x ^= 1\n\ffor i in range(2):\n y ^= 1", "x ^= 1; for i in range(2): { y ^= 1 }"),
        ("х = x + y; y ^= х & 0", r"\u0445 = x + y; y ^= \u0445 & 0"),
    ],
)
def test_a_spec_is_printed_as_it_is_parsed(spec, words):
    assert describe(block(spec)) == f"{words} on x[4], y[4]"


def test_overlapping_and_empty_registers_are_shown():
    assert describe(block("", X, evolve(X, name="y"))).endswith("x[4], y[4] (overlaps x)")
    assert describe(block("y += x", X, Register("y", ()))).endswith("x[4], y[0]")


@pytest.mark.parametrize(
    "spec", ["y[3:0] += x[3:0]", "y ^= x[0:3:-1]", "t = x + y; y[0] ^= t[-1]", "y ^= signed(x)[~0]"]
)
def test_a_slip_that_would_read_nothing_is_refused(spec):
    with pytest.raises(verify.InputError, match="spec, line 1"):
        verify.prove(block(spec))


def test_a_forged_phase_of_any_length_is_rejected():
    body = (Phase(Fraction(1, 2), (0,)),) * 2
    certificate = verify.prove(block("", body=body), certify=True).certificate
    turns = Fraction(1, 1 << 2**21)
    lemmas = {key: evolve(lemma, turns=turns) for key, lemma in certificate.lemmas.items()}
    with pytest.raises(verify.RejectedError, match="phases need"):
        verify.check_certificate(evolve(certificate, lemmas=lemmas))


@pytest.mark.parametrize(
    ("register", "words"),
    [
        (Register("carry[1]", range(8), "zero"), "zero bits 0..3 of x and bits 0..3 of y"),
        (Register("zero wires", (7, 0, 2), "zero"), "zero bits 0,2 of x and bit 3 of y"),
        (Register("clean w", (9, 8)), "qubits 8..9"),
        (Register("q[3]", (8,), "clean"), "clean qubit 8"),
        (Register("", range(10, 60, 2), "one"), "one qubits 10..58 by 2"),
        (Register("c", (8, 5), "zero"), "zero c[2] (overlaps y, whose bit 1 is its bit 1)"),
        (Register("z", (3, 2, 1, 0)), "z[4] (overlaps x, whose bits 3..0 are its bits 0..3)"),
    ],
)
def test_a_name_cannot_hide_wires(register, words):
    claim = describe(Block("b", 60, (X, Y, register), (), Contract("y += x")))
    assert claim == f"y += x on x[4], y[4], {words}"


def test_an_error_bound_is_never_rounded_down():
    assert with_error("c", 0.0401) == "c; to within an error of 0.041"
    assert with_error("c", 0.0) == "c"
