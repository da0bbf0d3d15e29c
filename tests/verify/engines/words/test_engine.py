"""Trees of adders are composed, the checker agrees, and a changed call is never proved."""

import random
from itertools import product

import pytest
from attrs import evolve

from certificates.checker import check_lemma
from certificates.format import dump_lemma, load_lemma
from circuits.errors import InputError, UnsupportedError
from circuits.model import Gate, walk
from circuits.simulate import broken, is_valid, run
from tests.verify.engines.words import trees
from tests.verify.search.mutants import GATE_CHANGES
from verify import Builder, build, prove
from verify.engines.words.engine import solve
from verify.tasks.task import Task

WIDTHS = {
    trees.shift_add: 32,
    trees.shuffled: 32,
    trees.truncated: 32,
    trees.signed: 16,
    trees.add_or_subtract: 16,
    trees.masked: 32,
    trees.square: 16,
    trees.high_half: 16,
    trees.karatsuba: 12,
    trees.montgomery: 16,
    trees.divide: 8,
    trees.remainder: 8,
    trees.non_restoring: 12,
    trees.compare_and_subtract: 12,
    trees.product_then_remainder: 16,
    trees.montgomery_with_digits: 16,
    trees.root: 16,
    trees.non_restoring_root: 12,
    trees.root_by_loop: 8,
    trees.add_modulo_register: 64,
    trees.add_modulo: 64,
    trees.double_modulo: 64,
    trees.horner: 16,
    trees.times_constant: 16,
    trees.times_constant_controlled: 16,
    trees.times_constant_swapped_last: 32,
    trees.power: 8,
    trees.power_from_the_top: 16,
    trees.power_flat: 4,
}
FAMILIES = pytest.mark.parametrize("family", WIDTHS, ids=lambda family: family.__name__)


def composed(block):
    return solve(Task(block, frozenset(b.digest for b in walk(block)[:-1]), "cadical", True))


@FAMILIES
def test_a_family_is_proved_and_checked(family):
    block = family(WIDTHS[family])
    lemma = load_lemma(dump_lemma(composed(block).lemma))
    assert lemma.method == "words"
    check_lemma(block, lemma)


def every_input(block):
    """A product that is XORed into p need only be tried on two values of p."""
    fixed = block.terms.fixed
    if "^=" in block.contract.spec:
        fixed |= dict.fromkeys(block.views["p"][1:], 0)
    choices = ([fixed[wire]] if wire in fixed else (0, 1) for wire in range(block.size))
    return [bits for bits in product(*choices) if is_valid(block, bits)]


def fails(block, inputs):
    return any(broken(block, result) for result in run(block, inputs))


def check_mutants(block, count):
    """The callees are left as they are, so their contracts are true."""
    rng, inputs, refuted = random.Random(block.digest), every_input(block), 0
    for _ in range(count):
        try:
            mutant = rng.choice(GATE_CHANGES)(block, rng)
            outcome = composed(mutant)
        except (InputError, UnsupportedError):
            continue
        assert not (outcome.lemma and fails(mutant, inputs))
        refuted += fails(mutant, outcome.suspects)
    assert refuted


def narrow(family):
    return family(4 if family is trees.karatsuba or "root" in family.__name__ else 3)


@FAMILIES
def test_a_wrong_mutant_is_never_proved(family):
    check_mutants(narrow(family), 6)


@pytest.mark.slow
@FAMILIES
def test_many_mutants(family):
    check_mutants(narrow(family), 100)


@pytest.mark.parametrize(
    "family",
    [trees.shift_add, trees.shuffled, trees.signed, trees.montgomery, trees.divide],
)
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_fault_on_one_input_in_2_to_the_40_is_found(family, share):
    block, rng = family(24), random.Random(1)
    wires = rng.sample([*block.views["a"][:-1], *block.views["b"][:-1]], 40)
    if family is trees.divide and share:
        wires = block.views["b"]  # by now `a` has changed
    controls = tuple(rng.choice([wire, ~wire]) for wire in wires)
    place = int(share * len(block.body))
    body = (*block.body[:place], Gate(block.views["p"][14], controls), *block.body[place:])
    suspects = composed(evolve(block, body=body)).suspects
    assert suspects
    assert all(bits[max(c, ~c)] == (c >= 0) for bits in suspects for c in controls)


@pytest.mark.parametrize("value", ["0 // y", "y % -1", "isqrt(y - 3)"])
def test_an_operand_outside_the_algebra_is_no_fault(value):
    b = Builder("idle")
    b.register("x", 3), b.register("y", 2)
    assert prove(b.build(f"x += {value}", integers=True), cache=False).verdict == "proved"
    wrong = b.build(f"x += ({value}) + (x == 5)", integers=True)
    assert prove(wrong, cache=False).counterexample.inputs["x"] == 5


def test_opened_adders_are_left_to_the_engines_for_gates():
    result = prove(build("mod-mul", 4, const=7, modulus=15), flat=True, cache=False)
    assert [lemma.engine for lemma in result.lemmas] == ["enumeration"]
