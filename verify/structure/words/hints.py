"""Where a circuit's own definitions lie in its gate list. They are only places to look first."""

from collections.abc import Iterator, Sequence

from circuits.errors import UnsupportedError
from circuits.lifting.lift import lift
from circuits.model import Block, Call, Gate, Zero
from circuits.programs.program import Apply, Definition, Program

_LEAST_GATES = 12
_MOST_DEPTH = 40

Part = Block | Definition


def definitions(circuit: Block | Program, gates: int) -> list[tuple[int, int]]:
    """The start and stop of each use. None unless the lengths add up to these gates."""
    if {Call, Apply}.isdisjoint(map(type, circuit.body)):
        return []
    layout = _Layout()
    try:
        if layout.length(circuit.body, 0) != gates:
            return []
    except UnsupportedError:
        return []
    return [use for use in layout.uses(circuit.body, 0, False) if 2 * (use[1] - use[0]) <= gates]


class _Layout:
    def __init__(self) -> None:
        self._lengths: dict[Part, int] = {}
        self._rewritten: set[Part] = set()
        """Lifting has mixed the gates of their parts."""

    def length(self, body: Sequence[object], depth: int) -> int:
        if depth > _MOST_DEPTH:
            raise UnsupportedError("definitions are nested too deeply to be followed")
        total = 0
        for op in body:
            if isinstance(op, Call | Apply):
                if (part := _part(op)) not in self._lengths:
                    self._lengths[part] = self._measure(part, depth + 1)
                total += self._lengths[part]
            elif isinstance(op, Gate | Zero):
                total += 1
            else:
                raise UnsupportedError("a gate is not classical")
        return total

    def _measure(self, part: Part, depth: int) -> int:
        try:
            return self.length(part.body, depth)
        except UnsupportedError:
            if isinstance(part, Block) or depth > _MOST_DEPTH:
                raise
        self._rewritten.add(part)
        return len(lift(Program(part.name, ("",) * part.width, {}, part.body)).body)

    def uses(self, body: Sequence[object], start: int, back: bool) -> Iterator[tuple[int, int]]:
        for op in reversed(body) if back else body:
            length = self._lengths[_part(op)] if isinstance(op, Call | Apply) else 1
            if isinstance(op, Call | Apply) and length >= _LEAST_GATES:
                yield start, start + length
                if _part(op) not in self._rewritten:
                    yield from self.uses(_part(op).body, start, back != op.inverse)
            start += length


def _part(op: Call | Apply) -> Part:
    return op.block if isinstance(op, Call) else op.definition
