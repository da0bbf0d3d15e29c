"""Binary decision diagrams in place of a graph, so that a goal is the set of inputs that break it.

With the top bits first, a carry is one node more than the carry before it. A flag that depends on
every bit and then steers a whole register would undo that. So the inputs are split into the
*region* where such a flag is 1 and that where it is 0, and each is encoded with the flag constant.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from attrs import frozen
from oxidd.bcdd import BCDDFunction as Set
from oxidd.bcdd import BCDDManager

from circuits.errors import UnsupportedError
from circuits.model import Block
from encoders.execution import Demand
from encoders.graph import FALSE, TRUE, Graph
from encoders.obligations import Formula, Goal
from encoders.scope import Scope, fixed_inputs
from encoders.words import Word, Words, resize

MAX_NODES = 1 << 25
MAX_VARIABLES = 10_000  # the library recurses once for each, on this thread's stack

_BUSY_USES, _FLAG_NODES = 24, 24
_MOST_SPLITS, _MOST_FLAGS = 4, 16
_QUOTIENT_BITS = 3

__all__ = ["Region", "Set", "Space", "TooLargeError"]

Encode = Callable[[Words, Demand], Formula]


class TooLargeError(UnsupportedError):
    """The diagrams need more nodes than they were given."""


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
        self.manager = BCDDManager(nodes + nodes // 8 + 1024, max(1024, nodes // 16), 1)
        variables = map(self.manager.var, self.manager.add_vars(len(order)))
        self.wires = dict(zip(order, variables, strict=True))
        self.steps = 0
        """How far the longest encoding has come."""

    @contextmanager
    def budget(self) -> Iterator[None]:
        """Count every node that was ever made, which is the same on every machine."""
        try:
            yield
            if self.manager.num_inner_nodes() > self.nodes or self.manager.gc_count():
                raise MemoryError
        except MemoryError:
            raise TooLargeError(f"decision diagrams need over {self.nodes:,} nodes") from None

    def unknown(self, count: int) -> Set:
        """A variable that is no input, such as an output that a contract leaves open."""
        if (number := len(self.order) + count) == self.manager.num_vars():
            if number == MAX_VARIABLES:
                raise UnsupportedError(f"decision diagrams take {MAX_VARIABLES:,} variables")
            self.manager.add_vars(1)
        return self.manager.var(number)

    def of_inputs(self, members: Set) -> Set:
        """The inputs that are members for some values of the other variables."""
        others = self.manager.true()
        for number in reversed(range(len(self.order), self.manager.num_vars())):
            others &= self.manager.var(number)
        return members.exists(others)

    def regions(self, scope: Scope, encode: Encode) -> Iterator["Region"]:
        """Regions that together hold every input of a case."""
        pending: list[tuple[dict[Set, bool], int]] = [({}, _MOST_SPLITS)]
        while pending:
            flags, splits = pending.pop()
            graph = Diagrams(self, scope, flags, may_split=splits > 0)
            try:
                formula = encode(_ShortDivision(graph), graph.demand)
            except _FlagError as found:
                splits -= len(found.values) - 1
                pending += [(flags | {found.flag: value}, splits) for value in found.values]
            else:
                sets = {k: [graph.sets[bit] for bit in v] for k, v in formula.goals.items()}
                yield Region(graph.care, sets)
            finally:
                self.steps = max(self.steps, len(graph.sets))


@frozen
class Region:
    members: Set
    goals: Mapping[Goal, Sequence[Set]]
    """A member breaks a goal if it is in one of these. They say nothing about other inputs."""

    def breaking(self, goal: Goal) -> Iterator[Set]:
        """Sets, none of them empty, whose union is the members that break a goal."""
        return filter(Set.satisfiable, (self.members & part for part in self.goals[goal]))


class _FlagError(Exception):
    def __init__(self, flag: Set, values: Sequence[bool]) -> None:
        self.flag, self.values = flag, values


class Diagrams(Graph):
    """A graph in which equal functions are one literal. They are right on the inputs in `care`."""

    def __init__(
        self, space: Space, scope: Scope, flags: Mapping[Set, bool], may_split: bool
    ) -> None:
        super().__init__()
        self.care = space.manager.true()
        self.sets = [~self.care, self.care]
        """By literal."""
        self._literals = {self.sets[FALSE]: FALSE, self.sets[TRUE]: TRUE}
        self._space, self._may_split = space, may_split
        self._busy = _BUSY_USES if len(flags) < _MOST_FLAGS else 0
        self._uses = Counter[int]()
        fixed = fixed_inputs(space.block, scope)
        self._inputs = [space.wires[wire] for wire in sorted(space.wires) if wire not in fixed]
        self._variables = 0
        for wire in reversed(space.order):
            if wire in fixed:
                self._fix(space.wires[wire], bool(fixed[wire]))
        for flag, value in flags.items():
            self._fix(flag, value)

    def variable(self) -> int:
        """An encoding begins with the inputs, in the order of their wires."""
        count, inputs = self._variables, self._inputs
        self._variables += 1
        beyond = count - len(inputs)
        return self._literal(inputs[count] if beyond < 0 else self._space.unknown(beyond))

    def and_(self, a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE:
            return a * b
        return self._literal(self._use(a) & self._use(b))

    def xor(self, a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE:
            return a ^ b
        return self._literal(self._use(a) ^ self._use(b))

    def assume(self, literal: int) -> None:
        self._fix(self.sets[literal], True)

    def current(self, literal: int) -> int:
        return self._literals[self.sets[literal]]

    def certain(self, literal: int) -> bool:
        return self.care.imp(self.sets[literal]).valid()

    def demand(self, _: int, literal: int) -> bool:
        return self.certain(literal)

    def _fix(self, members: Set, value: bool) -> None:
        self.care &= members if value else ~members
        self.empty = not self.care.satisfiable()
        if not self.empty:
            self._literals[members], self._literals[~members] = int(value), int(not value)

    def _literal(self, members: Set) -> int:
        if (literal := self._literals.get(members)) is None:
            literal, others = len(self.sets), ~members
            self.sets += members, others
            self._literals[members], self._literals[others] = literal, literal + 1
        return literal

    def _use(self, literal: int) -> Set:
        members = self.sets[literal]
        self._uses[literal >> 1] += 1
        if self._uses[literal >> 1] == self._busy and self.current(literal) > TRUE:
            self._offer(literal, members)
        return members

    def _offer(self, literal: int, flag: Set) -> None:
        # Only a set of inputs means the same in the next encoding, whose other variables may not.
        if flag.node_count() > _FLAG_NODES and self._space.of_inputs(flag) == flag:
            values = [value for value in (False, True) if not self.certain(literal ^ value)]
            if len(values) == 1 or (values and self._may_split):
                raise _FlagError(flag, values)


class _ShortDivision(Words):
    """Long division compares bits that lie far apart, which a small quotient has no need of."""

    graph: Diagrams

    def divide_naturals(self, a: Word, b: Word) -> tuple[Word, Word]:
        graph = self.graph
        for steps in range(min(_QUOTIENT_BITS + 1, len(a))):
            if graph.certain(graph.or_(self.less(a[steps:], b), graph.none(b))):
                break
        else:
            return super().divide_naturals(a, b)
        quotient, rest = [FALSE], a[steps:]
        for bit in reversed(a[:steps]):
            difference = self.subtract(rest := [bit, *rest], b)
            quotient.insert(0, difference[-1] ^ 1)
            rest = self.mux(difference[-1], rest, difference)
        return quotient, [*resize(rest, len(b) - 1), FALSE]
