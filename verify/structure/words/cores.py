"""Where a stretch may lie.

An adder borrows wires for its carries and gives them back, in about the opposite order. On a few
random inputs that shows as gates which return a wire to a value that it had before. The gates from
the first loan to the last return are a *core*. The stretch has a fringe besides, such as the gates
that write the lowest bit of the sum, and that ends within a few gates or with a layer.
"""

from collections import deque
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from attrs import define

from verify.structure.lanes import Step, is_mark, where, wire_of

_PAUSE = 12  # so many gates after the last return, the giving back is over
_LEAST_GATES = 4
_SLACK = 3
_LAYERS = 2


@define
class _Core:
    start: int
    stop: int
    growing: bool = True
    """Whether the latest return was of the oldest loan."""
    open: bool = True


def cores(
    steps: Sequence[Step], start: int, stop: int, state: list[int], every: int
) -> Iterator[tuple[int, int]]:
    """The start and stop of each, inner ones first. The gates are run on `state`, in place."""
    history: dict[int, dict[int, int]] = {}
    stack: list[_Core] = []
    waiting: deque[_Core] = deque()
    clock, ticks = 0, deque[int]()

    def returns(step: Step) -> bool:
        return state[step[0]] ^ where(step[1], state, every) in history.get(step[0], ())

    for position in range(start, stop):
        target, controls = step = steps[position]
        fires = every
        for literal in controls:
            fires &= state[literal] if literal >= 0 else ~state[~literal]
        if not fires:
            continue
        clock += 1
        while waiting and clock - ticks[0] > _PAUSE:
            ticks.popleft()
            if (core := waiting.popleft()).open and core.stop - core.start >= _LEAST_GATES:
                core.open = False
                yield core.start, core.stop
        if (past := history.get(target)) is None:
            past = history[target] = {}
        past[state[target]] = position
        state[target] = value = state[target] ^ fires
        if (loan := past.get(value)) is None:
            continue
        while past.popitem()[0] != value:
            pass
        joined = _Core(loan, position + 1)
        while stack and stack[-1].stop > loan:
            inner = stack.pop()
            joined.start, joined.growing = min(loan, inner.start), loan < inner.start
            if inner.open and inner.stop - inner.start >= _LEAST_GATES:
                within = inner.stop == position and _alike(steps[position - 1], step)
                turns = inner.growing and not joined.growing
                layer = steps[position : position + 3]
                if not within and (turns or (_is_layer(layer) and all(map(returns, layer[1:])))):
                    yield inner.start, inner.stop
            inner.open = False
        stack.append(joined)
        waiting.append(joined)
        ticks.append(clock)
    yield from ((c.start, c.stop) for c in waiting if c.open and c.stop - c.start >= _LEAST_GATES)


def stairs(steps: Sequence[Step], start: int, stop: int) -> Iterator[tuple[int, int]]:
    """Runs in which each gate has the wires of the one before, less its target, or the reverse.

    That is an increment with no ancilla, which lifting makes of a Fourier adder.
    """

    def descends(upper: Step, lower: Step) -> bool:
        wires = len(upper[1]) == len(lower[1]) + 1 and lower[0] in map(wire_of, upper[1])
        return wires and set(upper[1]).issuperset(lower[1]) and not is_mark(upper)

    def slope(position: int) -> int:
        first, second = steps[position], steps[position + 1]
        return descends(first, second) - descends(second, first)

    runs = [list(run) for direction, run in groupby(range(start, stop - 1), slope) if direction]
    if any(len(run) >= _LEAST_GATES for run in runs):  # short ones alone are mere half adders
        yield from ((run[0], run[-1] + 2) for run in runs)


def fringes(steps: Sequence[Step], outwards: range, wires: Collection[int]) -> list[int]:
    """How many of the gates at these positions may belong to a core on these wires."""
    found, gates, seams = [0], 0, 0
    layer: list[Step] = []
    written: set[int] = set()
    read: set[int] = set()
    last = before_last = 0
    for count, position in enumerate(outwards, 1):
        if is_mark(step := steps[position]):
            continue
        target, controls = step[0], set(map(wire_of, step[1]))
        if target not in wires:
            break
        clashes = target in written or target in read or not written.isdisjoint(controls)
        if clashes or (layer and len(layer[-1][1]) != len(controls)):
            if gates > _SLACK:
                found += before_last, last
                if (seams := seams + 1) == _LAYERS or len(layer) == 1:
                    break
            layer, written, read = [], set(), set()
        layer.append(step)
        written.add(target)
        read |= controls
        gates, before_last, last = gates + 1, last, count
        if gates <= _SLACK:
            found.append(count)
    return sorted({*found, last, before_last})


def _alike(first: Step, second: Step) -> bool:
    """Whether two gates can be of one layer: as many controls, and neither feeds the other."""
    return (
        len(first[1]) == len(second[1])
        and first[0] != second[0]
        and first[0] not in map(wire_of, second[1])
        and second[0] not in map(wire_of, first[1])
    )


def _is_layer(gates: Sequence[Step]) -> bool:
    return len(gates) == 3 and all(_alike(gates[i - 1], gates[i]) for i in range(3))
