"""Each goal's algebraic normal form is 0.

A Boolean function is one XOR of products of its inputs, and no other. The form is small where
there are no carries, as in the arithmetic of binary fields. Assumptions are not used.
"""

from collections.abc import Iterator

from certificates.cases import encode_case, goal_name, paired_words
from certificates.errors import RejectedError
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.errors import UnsupportedError
from circuits.model import Block
from encoders.obligations import Formula, Goal

Form = set[frozenset[int]]
"""An XOR of products of variables."""

_ONE: Form = {frozenset()}
_MOST_DEGREE = 8
_MOST_PRODUCTS = 1 << 23
_STEPS_PER_NODE = 2_000


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    for goal, _ in remainders(encode_case(paired_words(), block, lemma, case)):
        raise RejectedError(f"'{goal_name(goal)}' leaves a remainder on {case.scope}")


def remainders(formula: Formula) -> Iterator[tuple[Goal, Form]]:
    """For a paired graph: the forms of the goals' literals that are not 0."""
    graph = formula.graph
    roots = {bit >> 1 for bits in formula.goals.values() for bit in bits}
    nodes = graph.cone(roots)
    last_use = {bit >> 1: node for node in nodes for bit in graph.fanins[node]}
    forms: dict[int, Form] = {0: set()}
    steps, products = _STEPS_PER_NODE * len(nodes), _MOST_PRODUCTS

    def form(literal: int) -> Form:
        return forms[literal >> 1] ^ _ONE if literal & 1 else forms[literal >> 1]

    for node in nodes:
        if not (fanins := graph.fanins[node]):
            forms[node] = {frozenset((node,))}
            continue
        (small, _), (large, bit) = sorted(((form(b), b) for b in fanins), key=lambda x: len(x[0]))
        spent = {b >> 1 for b in fanins if last_use[b >> 1] == node} - roots
        if graph.leaves[node]:
            if bit >> 1 not in spent:  # otherwise a long sum grows in place
                steps, large = steps - len(large) // 4, large.copy()
            steps -= len(small)
            large ^= small
            forms[node] = large
        else:
            count = len(small) * len(large)
            steps, products = steps - 4 * count, products - count
        if min(steps, products) < 0:
            raise UnsupportedError("the normal form over GF(2) is too large")
        if not graph.leaves[node]:
            forms[node] = _product(small, large)
        for old in spent:
            del forms[old]
    for goal, literals in formula.goals.items():
        yield from ((goal, rest) for rest in map(form, literals) if rest)


def _product(first: Form, second: Form) -> Form:
    total: Form = set()
    for a in first:
        for b in second:
            if (term := a | b) in total:
                total.remove(term)
            else:
                total.add(term)
    if max(map(len, total), default=0) > _MOST_DEGREE:
        raise UnsupportedError("the normal form over GF(2) has too high a degree")
    return total
