"""Hashing, clauses and the solver, each against brute force."""

import random
from itertools import product

import pytest

from certificates.errors import RejectedError
from certificates.lrat import check_refutation
from encoders import graph as graphs
from encoders.cnf import clauses, problem
from encoders.graph import FALSE, Graph
from encoders.planes import PlaneGraph
from verify.solver import cadical

EVERY = (1 << 64) - 1
COLUMNS = [sum(bits[i] << k for k, bits in enumerate(product((0, 1), repeat=6))) for i in range(6)]


def random_graph(rng, assume=False, xors=0.6, negations=0.5, kind=Graph):
    """A graph, the truth table that each literal should have, and the rows that its facts allow."""
    graph, allowed = kind(), EVERY
    built = [(graph.variable(), column) for column in COLUMNS] + [(FALSE, 0)]
    for _ in range(60):
        (a, x), (b, y) = rng.choice(built[-8:]), rng.choice(built)
        if rng.random() < negations:
            a, x = a ^ 1, x ^ EVERY
        if rng.random() < negations / 2:
            b, y = b ^ 1, y ^ EVERY
        built.append((graph.xor(a, b), x ^ y) if rng.random() < xors else (graph.and_(a, b), x & y))
        if assume and rng.random() < 0.04:
            graph.assume(a)
            allowed &= x
    return graph, built, allowed


@pytest.mark.parametrize("mix", [(0.6, 0.5), (0.2, 0.15)], ids=["sums", "chains"])
@pytest.mark.parametrize("most_leaves", [2, 4, 48])
@pytest.mark.parametrize("kind", [Graph, PlaneGraph])
def test_hashing_keeps_every_function(kind, most_leaves, mix, monkeypatch):
    monkeypatch.setattr(graphs, "_MAX_LEAVES", most_leaves)
    monkeypatch.setattr(graphs, "_MAX_FANINS", 3)
    for seed in range(200):
        graph, built, allowed = random_graph(random.Random(seed), seed % 2, *mix, kind)
        tables = [0, *COLUMNS]
        for node in range(7, len(graph.fanins)):
            table = 0 if graph.leaves[node] else EVERY
            for literal in graph.fanins[node]:
                operand = tables[literal >> 1] ^ EVERY * (literal & 1)
                table = table ^ operand if graph.leaves[node] else table & operand
            tables.append(table)
        assert not (graph.empty and allowed)
        for literal, wanted in built:
            assert (tables[literal >> 1] ^ EVERY * (literal & 1) ^ wanted) & allowed == 0


def test_a_long_sum_is_undone_by_hashing():
    graph = Graph()
    target, *terms = (graph.variable() for _ in range(300))
    assert graph.parity([target, *terms, *reversed(terms)]) == target


def test_a_carry_chain_absorbs_its_links_and_sees_through_its_sums():
    graph = Graph()
    bits = [graph.variable() for _ in range(100)]
    early, late = graph.all(bits[:10]), graph.all(bits)
    assert (graph.and_(early, late), graph.and_(early ^ 1, late)) == (late, FALSE)
    assert graph.and_(early, late ^ 1) not in (FALSE, early, late, late ^ 1)
    assert graph.and_(early, graph.xor(bits[10], early) ^ 1) == graph.all(bits[:11])


def test_clauses_are_satisfiable_exactly_when_the_claim_is():
    answers = set()
    for seed in range(300):
        rng = random.Random(seed)
        graph, built, allowed = random_graph(rng, assume=True)
        if graph.empty:
            continue
        sums, wanted = (
            [rng.choices(built, k=rng.choice([1, 1, 2, 5])) for _ in range(1 + seed % 2)],
            0,
        )
        for terms in sums:
            table = 0
            for _, part in terms:
                table ^= part
            wanted |= table & allowed
        literals = [[literal for literal, _ in terms] for terms in sums]
        formula = clauses(problem(graph, range(1, len(graph.fanins)), literals)[0])
        answer = cadical.solve(formula, None, certify=True)
        assert (answer.true is not None, answer.refutation is None) == (bool(wanted),) * 2
        if not wanted:
            check_refutation(formula, answer.refutation)
        answers.add(bool(wanted))
    assert answers == {False, True}


def pigeons(holes):
    seats = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    apart = [(-a[h], -b[h]) for a in seats for b in seats if a < b for h in range(holes)]
    return [*map(tuple, seats), *apart]


def test_a_spent_budget_is_no_answer():
    assert cadical.solve(pigeons(9), 10, certify=False) == cadical.Answer()


def test_a_long_refutation_checks():
    check_refutation(pigeons(7), cadical.solve(pigeons(7), None, certify=True).refutation)


FORMULA = [(1, 2), (1, -2), (-1, 2), (-1, -2)]
BAD_PROOFS = {
    "no steps": (),
    "no empty clause": (((1,), (1, 2)),),
    "no conflict": (((1,), (1,)), ((), (5, 3, 4))),
    "hint is not a unit": (((), (1, 2, 3, 4)),),
    "hint is the step itself": (((), (5,)),),
    "hint zero": (((), (0,)),),
    "negative hint": (((1,), (1, 2)), ((), (-1, 3, 4))),
    "literal zero": (((1, 0), (1, 2)), ((), (5, 3, 4))),
}


def test_a_right_proof_is_accepted():
    check_refutation(FORMULA, (((1,), (1, 2)), ((), (5, 3, 4))))


@pytest.mark.parametrize("name", BAD_PROOFS)
def test_a_wrong_proof_is_rejected(name):
    with pytest.raises(RejectedError):
        check_refutation(FORMULA, BAD_PROOFS[name])
