"""Finding an order that fits: each gets a few nodes, and the one that got furthest gets many."""

from collections.abc import Callable, Collection
from typing import TypeVar

from certificates.diagrams import Space, TooLargeError
from circuits.model import Block
from verify.engines.bdd.orders import Order, orders
from verify.tasks.patience import TooLongError, most_conflicts

_FEW_NODES, _FEW_NODES_A_WIRE = 1 << 15, 1 << 9
_MANY_NODES_A_WIRE = 1 << 14
MOST_NODES = 1 << 24

T = TypeVar("T")


def in_some_order(
    block: Block, uses: Collection[str], work: Callable[[Space], T], many: int | None = None
) -> T:
    """What `work` gives in the first space that is large enough. It must hold no diagram."""
    free = block.size - len(block.terms.fixed)
    few = _FEW_NODES + _FEW_NODES_A_WIRE * free
    many = min(MOST_NODES, _MANY_NODES_A_WIRE * free if many is None else many)
    reached: dict[Order, int] = {}
    for order in orders(block, uses):
        space = Space(block, order, few)
        try:
            with space.budget():
                return work(space)
        except TooLargeError:
            reached[order] = space.steps
    if many <= few:
        raise TooLargeError(f"decision diagrams need over {few:,} nodes")
    if most_conflicts.get() is not None:
        raise TooLongError
    space = Space(block, max(reached, key=reached.__getitem__), many)
    with space.budget():
        return work(space)
