"""Forged rewrites, one for each rule by which the checker confirms them."""

from fractions import Fraction

import pytest
from attrs import evolve

from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from certificates.packing import pack, unpack
from circuits.lifting.fourier import Addition, hadamard
from circuits.lifting.frame import MAX_SLACK, TURN
from circuits.lifting.rewrite import Rewrite
from circuits.model import Gate, Phase, Zero
from circuits.programs.gates import phase
from circuits.programs.program import Opaque, Unitary
from tests.places import ROOT

SAMPLES = ROOT / "tests" / "certificates" / "samples"
ROUTED, FOURIER = (loads((SAMPLES / f"v2-{n}.cert").read_bytes()) for n in ("routed", "fourier"))


def rejected(certificate, reason):
    with pytest.raises(RejectedError, match=reason):
        check(loads(dumps(certificate)))


def with_rewrite(certificate, **changes):
    return evolve(certificate, rewrites=(evolve(certificate.rewrites[0], **changes),))


def with_gates(certificate, *gates, **changes):
    """The source with further gates at its end, which the rewrite claims to cover."""
    source = evolve(certificate.source, body=certificate.source.body + gates)
    stop = certificate.rewrites[0].stop + len(gates)
    return with_rewrite(evolve(certificate, source=source), stop=stop, **changes)


def test_the_samples_use_words_and_an_addition():
    assert ROUTED.rewrites[0].words and check(ROUTED).error < 1e-9
    assert Addition in map(type, FOURIER.rewrites[0].steps) and check(FOURIER).error < 1e-9


@pytest.mark.parametrize(
    "gate",
    [
        Gate(0),  # only a sign in the frame
        Gate(0, (1,)),
        Gate(0, (1, 2)),
        phase(Fraction(1), (0,)),
        phase(Fraction(1, 4), (0,)),  # only a rotation
    ],
)
def test_nothing_may_be_left_in_the_frame(gate):
    rejected(with_gates(FOURIER, gate), "not those of the circuit")


def test_a_changed_step_is_seen():
    steps = ROUTED.rewrites[0].steps
    for index in range(0, len(steps), 3):
        rejected(with_rewrite(ROUTED, steps=steps[:index] + steps[index + 1 :]), "not those")


def test_the_block_must_be_what_the_rewrite_leaves():
    steps = (*FOURIER.rewrites[0].steps, Gate(0))
    rejected(with_gates(FOURIER, Gate(0), steps=steps), "does not lift to the block")


def test_rotations_do_not_merge_across_one_that_anticommutes():
    t, back, h = phase(Fraction(1, 4), (0,)), phase(Fraction(-1, 4), (0,)), hadamard(0).source
    rejected(with_gates(FOURIER, t, h, t, h, back, h, back, h), "not those")


def test_a_faint_rotation_counts_as_error_at_the_end_and_in_the_middle():
    faint, h = phase(Fraction(1, 1024), (0,)), hadamard(0).source
    t, back = phase(Fraction(1, 4), (0,)), phase(Fraction(-1, 4), (0,))
    for gates in ([faint], [t, h, faint, h, back]):
        rejected(with_gates(FOURIER, *gates, slack=MAX_SLACK), "error of up to 0.0015")


def test_the_slack_is_bounded():
    rejected(with_rewrite(FOURIER, slack=TURN // 4), "slack must be at most")


def test_what_a_word_leaves_out_counts_as_error():
    rejected(with_gates(ROUTED, phase(1e-3, (0,))), "error of up to")


def test_a_missing_or_wrong_word_is_seen():
    words = ROUTED.rewrites[0].words
    rejected(with_rewrite(ROUTED, words=words[:-9]), "not those|error of up to")
    rejected(with_rewrite(ROUTED, words=(((16, 1),), *words[1:])), "names a Pauli")


def test_an_addition_must_add_that_number_in_that_order():
    steps = FOURIER.rewrites[0].steps
    (real,) = (step for step in steps if isinstance(step, Addition))
    for forged in (evolve(real, terms=real.terms[1:]), evolve(real, register=real.register[::-1])):
        changed = tuple(forged if step is real else step for step in steps)
        rejected(with_rewrite(FOURIER, steps=changed), "not those")


@pytest.mark.parametrize(
    "step",
    [
        Gate(0, (0,)),
        Gate(-1),
        Gate(99),
        Phase(Fraction(1, 2), (1, ~1)),
        Phase(Fraction(1, 2), tuple(range(9))),
        hadamard(99),
        Addition((0, 0), ()),
        Addition((0, 1), ((1, (1,)),)),
    ],
)
def test_a_step_needs_a_few_distinct_wires(step):
    rejected(with_rewrite(FOURIER, steps=(*FOURIER.rewrites[0].steps, step)), "distinct wires")


@pytest.mark.parametrize("op", [Zero(0), Opaque("a loop"), Unitary(0, (), 1e999, 0.0, 0.0, 0.0)])
def test_a_stretch_cannot_swallow_what_is_no_gate(op):
    with pytest.raises(RejectedError, match="no small gate"):
        check(with_gates(FOURIER, op))


def test_stretches_must_be_in_order_and_within_the_circuit():
    (real,) = FOURIER.rewrites
    for forged in (real, Rewrite(0, 0, ()), Rewrite(real.stop, real.stop + 1, ())):
        rejected(evolve(FOURIER, rewrites=(real, forged)), "in order")
    rejected(with_rewrite(FOURIER, start=-real.stop), "in order")


@pytest.mark.parametrize(
    ("key", "value"),
    [("steps", [["swap", 0, 1]]), ("runs", [-1]), ("runs", [10**6]), ("slack", 3), ("stop", "9")],
)
def test_a_malformed_rewrite_is_rejected(key, value):
    document = unpack(dumps(ROUTED))
    document["rewrites"][0][key] = value
    with pytest.raises(RejectedError):
        loads(pack(document))
