"""A block that must change nothing, as when two circuits are compared, and most of it cancels.

Equal gates next to each other undo each other. What is then left is some gates, a core, and the
first gates backwards. That changes nothing if the core does not. With the evidence "anywhere", SAT
shows so for every state, and otherwise for the states that the first gates lead to.
"""

from collections.abc import Sequence
from functools import lru_cache

from attrs import evolve

from certificates.methods.sat import check_goals
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.contract import Contract, Obligation
from circuits.errors import UnsupportedError
from circuits.model import Block, Gate, Op
from encoders.execution import Execution, never
from encoders.obligations import Formula, start
from encoders.planes import PlaneGraph
from encoders.words import Words

ANYWHERE = "anywhere"


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    check_goals(changes(block, case), case, refutations)


@lru_cache(maxsize=1)
def cancelled(block: Block) -> tuple[Sequence[Op], Sequence[Op]]:
    """The first gates, and the core."""
    left: list[Op] = []
    for op in block.body:
        if left and op == left[-1] and isinstance(op, Gate):
            left.pop()
        else:
            left.append(op)
    k = 0
    while 2 * k + 1 < len(left) and left[k] == left[~k] and isinstance(left[k], Gate):
        k += 1
    return left[:k], left[k : len(left) - k]


def changes(block: Block, case: Case) -> Formula:
    """Its one goal is that the core changes a wire. Its inputs are the block's, or the core's."""
    if (block.contract or Contract()).spec or block.marks:
        raise UnsupportedError("only a block with no spec and no phases is proved by cancelling")
    (first, core), words = cancelled(block), Words(graph := PlaneGraph())

    def run(body: Sequence[Op], bits: list[int]) -> list[int]:
        return Execution(words, (), never).run(evolve(block, body=tuple(body)), bits)

    if case.evidence == ANYWHERE:
        inputs = before = [graph.variable() for _ in range(block.size)]
    else:
        inputs = start(words, block, case.scope, case.conditions)
        before = run(first, inputs)
    changed = [bit for bit in map(graph.xor, before, run(core, before)) if bit]
    return Formula(graph, inputs, {Obligation.FUNCTION: changed} if changed else {})
