"""A formula as binary decision diagrams, so that a goal is the set of inputs that break it.

With the top bits first, a carry is one node more than the carry before it. A flag that depends on
every bit and then steers a whole register would undo that. So the inputs are split into the
*region* where such a flag is 1 and that where it is 0, and in each the flag is a constant.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from attrs import frozen
from oxidd.bcdd import BCDDFunction as Set
from oxidd.bcdd import BCDDManager

from circuits.errors import UnsupportedError
from circuits.model import Block
from encoders.graph import FALSE, Graph
from encoders.obligations import Formula, Goal
from encoders.scope import Scope, fixed_inputs
from encoders.words import Word, Words, resize

__all__ = ["Region", "Set", "Space", "TooLargeError"]

MAX_NODES = 1 << 25
MAX_VARIABLES = 10_000  # the library recurses once for each, on this thread's stack

_MOST_CACHED = 1 << 21  # results of operations, which bear on the time alone
_BUSY_USES, _FLAG_NODES = 16, 24
_MOST_SPLITS = 4
_QUOTIENT_BITS = 3


class TooLargeError(UnsupportedError):
    """The diagrams need more nodes than they were given."""


@frozen
class Region:
    members: Set
    goals: Mapping[Goal, Sequence[Set]]
    """A member breaks a goal if it is in one of these. They say nothing about other inputs."""

    def breaking(self, goal: Goal) -> Iterator[Set]:
        """Sets, none of them empty, whose union is the members that break a goal."""
        return filter(Set.satisfiable, (self.members & part for part in self.goals[goal]))


class Space:
    """Sets of a block's inputs. Its manager has threads, so it must not be kept across a fork."""

    def __init__(self, block: Block, order: Sequence[int], nodes: int) -> None:
        """`order` has each wire that is not fixed, from the root of the diagrams down."""
        fixed = block.terms.fixed
        if sorted(order) != [wire for wire in range(block.size) if wire not in fixed]:
            raise UnsupportedError("the order of the variables must have each free wire once")
        if not 0 < nodes <= MAX_NODES or len(order) > MAX_VARIABLES:
            limits = f"{MAX_NODES:,} nodes and {MAX_VARIABLES:,} variables"
            raise UnsupportedError(f"decision diagrams are limited to {limits}")
        self.block, self.order, self.nodes = block, order, nodes
        # With this slack, no garbage is collected within the budget, at a time left to chance.
        self.manager = BCDDManager(nodes + nodes // 8 + 1024, min(nodes + 1024, _MOST_CACHED), 1)
        variables = map(self.manager.var, self.manager.add_vars(len(order)))
        self.wires = dict(zip(order, variables, strict=True))
        self.steps = 0
        """The number of nodes of graphs that have been worked out."""

    @contextmanager
    def budget(self) -> Iterator[None]:
        """Count every node that was ever made, which is the same on every machine."""
        try:
            yield
            if self.manager.num_inner_nodes() > self.nodes or self.manager.gc_count():
                raise MemoryError
        except MemoryError:
            raise TooLargeError(f"decision diagrams need over {self.nodes:,} nodes") from None

    def words(self, scope: Scope) -> Words:
        """A new graph, for one case of a scope."""
        return _ShortDivision(self, scope)

    def regions(self, scope: Scope, formula: Formula) -> Iterator[Region]:
        """Regions that together hold every input of a case that was encoded in `words`."""
        graph, roots = formula.graph, [bit >> 1 for bits in formula.goals.values() for bit in bits]
        nodes = graph.cone([*graph.facts, *roots])
        uses = Counter(bit >> 1 for node in nodes for bit in graph.fanins[node])
        constants = (self.manager.false(), self.manager.true())
        everyone, variables = self._variables(scope, [k for k in nodes if not graph.fanins[k]])
        pending = [] if graph.empty else [(0, everyone, variables | {0: constants[0]}, 0)]
        while pending:
            first, members, sets, splits = pending.pop()
            for place, node in enumerate(nodes[first:], first):
                self.steps += 1
                if fanins := graph.fanins[node]:
                    a, b = (~sets[bit >> 1] if bit & 1 else sets[bit >> 1] for bit in fanins)
                    sets[node] = a ^ b if graph.leaves[node] else a & b
                if node in graph.facts:
                    values = [graph.facts[node]]
                elif uses[node] >= _BUSY_USES and sets[node].node_count() > _FLAG_NODES:
                    values = [0, 1]
                else:
                    continue
                parts = {value: members & sets[node].equiv(constants[value]) for value in values}
                parts = {value: part for value, part in parts.items() if part.satisfiable()}
                if not parts:
                    break
                if len(parts) == 2 and splits == _MOST_SPLITS:
                    continue
                value, members = parts.popitem()
                sets[node] = constants[value]
                for value, part in parts.items():
                    splits += 1
                    pending.append((place + 1, part, sets | {node: constants[value]}, splits))
            else:
                goals = {
                    goal: [~sets[bit >> 1] if bit & 1 else sets[bit >> 1] for bit in bits]
                    for goal, bits in formula.goals.items()
                }
                yield Region(members, goals)

    def size(self, inputs: Set) -> int:
        others = self.manager.num_vars() - len(self.order)
        return inputs.sat_count(self.manager.num_vars()) >> others

    def of_inputs(self, members: Set) -> Set:
        """The inputs that are members for some values of the variables that are no inputs."""
        others = self.manager.true()
        for number in reversed(range(len(self.order), self.manager.num_vars())):
            others &= self.manager.var(number)
        return members.exists(others)

    def _variables(self, scope: Scope, nodes: Sequence[int]) -> tuple[Set, dict[int, Set]]:
        """The inputs that have the scope's fixed wires, and the set of each variable's node.

        A graph begins with its free inputs. Later variables, such as results, go below them all.
        """
        manager, fixed = self.manager, fixed_inputs(self.block, scope)
        members = manager.true()
        for wire in reversed(self.order):
            if wire in fixed:
                members &= self.wires[wire] if fixed[wire] else ~self.wires[wire]
        sets = dict(enumerate((self.wires[w] for w in sorted(self.wires) if w not in fixed), 1))
        later = dict(enumerate((node for node in nodes if node not in sets), len(self.order)))
        if (needed := len(self.order) + len(later)) > MAX_VARIABLES:
            raise UnsupportedError(f"decision diagrams are limited to {MAX_VARIABLES:,} variables")
        manager.add_vars(max(0, needed - manager.num_vars()))
        return members, sets | {node: manager.var(number) for number, node in later.items()}


class _ShortDivision(Words):
    """Long division compares bits that lie far apart, which a small quotient has no need of."""

    def __init__(self, space: Space, scope: Scope) -> None:
        super().__init__(Graph(paired=True), trees=True)  # paired, so that a flag stays one node
        self._space, self._scope = space, scope

    def divide_naturals(self, a: Word, b: Word) -> tuple[Word, Word]:
        graph = self.graph  # which is another where words depend on the results of measurements
        for steps in range(min(_QUOTIENT_BITS + 1, len(a)) if type(graph) is Graph else 0):
            if self._never(graph.or_(self.less(a[steps:], b), graph.none(b)) ^ 1):
                break
        else:
            return super().divide_naturals(a, b)
        quotient, rest = [FALSE], a[steps:]
        for bit in reversed(a[:steps]):
            difference = self.subtract(rest := [bit, *rest], b)
            quotient.insert(0, difference[-1] ^ 1)
            rest = self.mux(difference[-1], rest, difference)
        return quotient, [*resize(rest, len(b) - 1), FALSE]

    def _never(self, literal: int) -> bool:
        regions = self._space.regions(self._scope, Formula(self.graph, (), {None: [literal]}))
        return all(next(region.breaking(None), None) is None for region in regions)
