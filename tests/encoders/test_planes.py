"""The ANDs of one plane share a node."""

from itertools import permutations, product

import pytest
from attrs import evolve

import verify
from circuits.model import Gate
from encoders.planes import PlaneGraph
from tests.verify.engines.alone import assert_rejected, proved_by
from verify.sampling.patterns import EVERY, evaluate

COLUMNS = [0, 0b10101010, 0b11001100, 0b11110000]


def test_any_two_ands_of_a_plane():
    ways = list(product(permutations(range(3), 2), (0, 1), (0, 1)))
    for pair in product(ways, repeat=2):
        graph = PlaneGraph()
        a, b, c = (graph.variable() for _ in range(3))
        plane = graph.xor(a, b), graph.xor(a, c), graph.xor(b, c)
        operands = [(plane[i] ^ s, plane[j] ^ t) for (i, j), s, t in pair]
        results = [graph.and_(x, y) for x, y in operands]
        evaluate(graph, values := [0], COLUMNS.__getitem__)
        tables = [table for value in values for table in (value, value ^ EVERY)]
        assert [tables[bit] for bit in results] == [tables[x] & tables[y] for x, y in operands]
        assert sum(len(f) == 2 and not graph.leaves[k] for k, f in enumerate(graph.fanins)) == 1


@pytest.mark.parametrize("variant", ["paper", "cuccaro"])
def test_a_ripple_adder_needs_no_solver(variant):
    right = verify.build("add", 100, variant=variant)
    certificate = proved_by("cadical", right)
    assert verify.check_certificate(certificate).proofs == 0
    wrong = evolve(right, body=(*right.body, Gate(150, tuple(range(60)))))
    assert_rejected(certificate, "missing obligation", wrong)
    assert_rejected(certificate, "malformed", evidence=["planes"])
    assert verify.prove(wrong, flat=True).verdict == "refuted"
