"""When a step that reads or writes bits can run. It waits for them, but bits are free to copy."""

from collections.abc import Sequence

from attrs import frozen

from circuits.measurement import Measure, Reset
from circuits.model import Gate
from circuits.spec.machine import Wires


@frozen
class Feedback:
    qubits: Wires
    reads: Wires
    writes: int | None
    toffoli: int = 0

    @staticmethod
    def of(op: object, wires: Sequence[int], width: int) -> "Feedback":
        """`wires` are those of a gate, or the conditions of a measurement or a reset."""
        qubits = tuple([wire for wire in wires if wire < width])
        reads = tuple([wire for wire in wires if wire >= width])
        if isinstance(op, Measure):
            return Feedback((op.qubit,), reads, op.bit)
        if isinstance(op, Reset) and op.cleared < width:
            return Feedback((op.cleared,), reads, None)
        if isinstance(op, Reset):
            return Feedback((), reads, op.cleared)
        if isinstance(op, Gate) and op.target >= width:
            return Feedback((), reads, op.target)
        return Feedback(qubits, reads, None, int(isinstance(op, Gate) and len(qubits) > 2))

    def schedule(
        self, depths: list[int], toffolis: list[int], ready: dict[int, tuple[int, int]]
    ) -> None:
        """Move on the times of the qubits. `ready` has the two times of each bit written so far."""
        waits = [(depths[w], toffolis[w]) for w in self.qubits]
        waits += [ready[bit] for bit in self.reads if bit in ready]
        if not waits:
            if self.writes is not None:
                ready.pop(self.writes, None)
            return
        depth, toffoli_depth = map(max, zip(*waits, strict=True)) if waits[1:] else waits[0]
        end = depth + bool(self.qubits), toffoli_depth + self.toffoli
        for wire in self.qubits:
            depths[wire], toffolis[wire] = end
        if self.writes is not None:
            ready[self.writes] = end
