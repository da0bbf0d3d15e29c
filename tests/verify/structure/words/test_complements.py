"""A flat non-restoring divider is proved, and one whose complements differ is not."""

import pytest
from attrs import evolve

import verify
from tests.verify.structure.words.flat import Flat, cuccaro, load, shuffled, takahashi, x
from verify.structure.words.complements import between_complements


def non_restoring(f):
    (a, b, q), n = f.product(f.n), f.n
    y = a + q
    gates = f.minus(b, y[n - 1 :])
    for i in reversed(range(n - 1)):
        *window, sign = y[i : i + n + 2]
        complement = load(-1, window, sign)
        gates += [x(sign), *complement, *f.plus(b, window), *complement]
    gates += [*f.plus(b, a, y[n]), x(y[n])]
    return f.done(gates, "p = a // b; a = a % b", "b > 0")


@pytest.mark.parametrize("adder", [cuccaro, takahashi])
def test_it_is_proved_on_words(adder):
    result = verify.prove(shuffled(non_restoring(Flat(16, adder))), certify=True, cache=False)
    assert result.lemmas[-1].engine == "words"
    assert verify.check_certificate(result.certificate).z3_lemmas == ()


def test_a_missing_complement_is_refuted():
    block = non_restoring(Flat(16))
    place = next(i for i, gate in enumerate(block.body) if gate == x(block.views["p"][3])) + 2
    mutant = evolve(block, body=block.body[:place] + block.body[place + 1 :])
    assert verify.prove(mutant, cache=False).verdict == "refuted"


def test_equal_layers_mark_a_stretch():
    layer, other = [(wire, (9,)) for wire in range(4)], [(wire, (8,)) for wire in range(4)]
    steps = [(7, ()), *layer, (1, (0, 5)), *layer[::-1], *other, (1, (0, 5)), *layer]
    assert list(between_complements(steps, 0, len(steps))) == [(1, 10)]
