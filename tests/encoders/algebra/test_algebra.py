"""The algebra against concrete evaluation, on every input, under honest and dishonest advice."""

import random
from itertools import product

import pytest
from attrs import evolve

from circuits.errors import InputError, UnsupportedError
from circuits.simulate import is_valid
from circuits.spec.concrete import Concrete
from circuits.spec.syntax import parse_statements
from encoders.algebra.ledger import Contradiction, Expansion, Ledger, UnprovedError
from encoders.algebra.polynomials import ONE, joined, linear, times
from encoders.algebra.values import bit_poly
from encoders.scope import Scope
from tests.encoders.test_specs import VIEWS, expression
from verify import Builder
from verify.engines.words.advisor import Advisor, SuspectedError
from verify.engines.words.prover import THOROUGH, Prover
from verify.engines.words.samples import Samples

POINTS = [{1: a, 2: b, 3: c} for a, b, c in product(range(8), range(4), range(2))]
ASSUMPTIONS = ["", "", "b > 0", "a < 6 and b", "1 <= b < a", "a != 3", "a == b + c"]
UPDATES = ["a = {}", "a += {}", "b -= {}", "a ^= {}", "a[1:] += 2 * {}", "a = isqrt({})", "c = {}"]


class Liar(Advisor):
    """It spoils some of its divisions, and proves whatever is then asked as well as it can."""

    rng = random.Random(0)

    def divide(self, value, divisor, quotient):
        return self._spoil(super().divide(value, divisor, quotient))

    def root(self, value):
        return self._spoil(super().root(value))

    def proof(self, goal):
        return self._prover.proof(goal, THOROUGH // 100) or [Contradiction(1)]

    def _spoil(self, found):
        if found is None or self.rng.random() < 0.6:
            return found
        step, stray = self.rng.choice([-1, 1, 8]), {((1, 0, 1),): 1}
        changes = [
            {"low": found.low + step},
            {"high": found.high - step},
            {"rest": linear((1, found.rest), (step, stray))},
            {"quotient": linear((1, found.quotient or {}), (step, ONE))},
            {"quotient": None},
            {"facts": [linear((1, found.rest), (-step, ONE))]},
        ]
        return evolve(found, **self.rng.choice(changes))


def calling(spec, assume):
    """A block that claims nothing, and calls one that is taken to meet the spec."""
    inner, outer = Builder("inner"), Builder("outer")
    for name, wires in VIEWS.items():
        inner.register(name, len(wires)), outer.register(name, len(wires), "garbage")
    outer.call(inner.build(spec), **VIEWS)
    return outer.build("", assume=assume)


def assert_faithful(block, spec, composition):
    ledger = composition.algebra.ledger
    samples = Samples(composition, POINTS, 0)
    inputs = [list(samples.bits(point)) for point in samples.points]
    assert len(inputs) == sum(is_valid(block, x) for x in product((0, 1), repeat=6))
    for number, word in list(enumerate(ledger.words))[1:]:
        values = samples.of(word.definition or {((number, 0, 64),): 1})
        assert word.low <= min(values) and max(values) <= word.high, spec
    assert all(min(samples.of(fact)) >= 0 for fact in ledger.facts), spec
    rows = zip(*(samples.of(bit_poly(bit)) for bit in composition.outputs), strict=True)
    for bits, outputs in zip(inputs, rows, strict=True):
        Concrete(VIEWS, bits).run(parse_statements(spec))
        assert tuple(bits) == outputs, spec


def check_specs(advisor, guessing, count):
    rng, compared = random.Random(count), 0
    for _ in range(count):
        spec = "\n".join(rng.choice(UPDATES).format(expression(rng, 2)) for _ in range(2))
        block = calling(spec, rng.choice(ASSUMPTIONS))
        composition = advisor(
            block, frozenset(b.digest for b in block.callees), guessing
        ).composition
        try:
            composition.prove(block, Scope.PROMISED, {})
        except (UnsupportedError, SuspectedError, InputError):
            continue
        assert_faithful(block, spec, composition)
        compared += 1
    return compared / count


@pytest.mark.parametrize(
    ("advisor", "guessing", "count", "share"),
    [
        (Advisor, False, 100, 0.4),
        (Advisor, True, 40, 0.4),
        (Liar, True, 41, 0.1),
        pytest.param(Advisor, True, 1000, 0.4, marks=pytest.mark.slow),
        pytest.param(Liar, True, 1001, 0.1, marks=pytest.mark.slow),
    ],
)
def test_wires_bounds_and_facts_are_true_on_every_input(advisor, guessing, count, share):
    assert check_specs(advisor, guessing, count) > share


def random_poly(rng, ledger, terms=3):
    def atom():
        word = rng.randrange(1, len(ledger.words))
        return (word, *sorted(rng.sample(range(ledger.words[word].width + 1), 2)))

    monomials = [times((atom(),), (atom(),) * rng.randrange(2)) for _ in range(terms)]
    return linear(*((rng.randint(-4, 4), {monomial: 1}) for monomial in [(), *monomials]))


def evaluate(poly, values):
    total = 0
    for monomial, factor in poly.items():
        for word, start, stop in monomial:
            factor *= values[word] >> start & (1 << stop - start) - 1
        total += factor
    return total


def random_ledger(rng, ledger):
    """Two inputs and two defined words, with their values on every input."""
    ledger.new(0, 7), ledger.new(low := rng.randrange(6), high := rng.randint(low, 7))
    rows = [[0, a, b] for a in range(8) for b in range(low, high + 1)]
    for _ in range(2):
        poly = random_poly(rng, ledger, 2)
        poly = linear((1, poly), (-ledger.bounds(poly)[0], ONE))
        ledger.new(*ledger.bounds(poly), poly)
        for row in rows:
            row.append(evaluate(poly, row))
    return rows


def test_an_expansion_keeps_the_value_and_bounds_hold_it():
    rng = random.Random(1)
    for _ in range(60):
        rows = random_ledger(rng, ledger := Ledger())
        poly, modulus = random_poly(rng, ledger), rng.choice([0, 0, 8, 5])
        word, bit = rng.randint(1, 4), rng.randrange(2)
        expanded = Expansion(ledger, poly, modulus, {(word, 0, 1): bit}).finish(rng.randrange(5))
        low, high = ledger.bounds(poly)
        for row in rows:
            value = evaluate(poly, row)
            assert low <= value <= high
            assert evaluate(joined(poly), row) == value
            error = evaluate(expanded, row) - value
            assert row[word] & 1 != bit or (error % modulus if modulus else error) == 0


def test_the_proof_of_a_tight_inequality_does_not_prove_a_tighter_one():
    rng, proved = random.Random(2), 0
    for _ in range(60):
        rows = random_ledger(rng, prover := Prover(lambda goal: False))
        poly = random_poly(rng, prover, 2)
        goal = linear((1, poly), (-min(evaluate(poly, row) for row in rows), ONE))
        if proof := prover.proof(goal, THOROUGH // 100):
            prover.check(goal, proof)
            with pytest.raises(UnprovedError):
                prover.check(linear((1, goal), (-1, ONE)), proof)
            proved += 1
    assert proved > 15
