"""Rows that show only by their control, which a large share of their gates read.

An adder under a control need not borrow a wire, so no loan marks its ends. But no gate before it or
after it reads that control.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from verify.structure.lanes import Step, wire_of

_LEAST_READS = 12
_SPARSEST = 4
"""A row has at most so many gates for each that reads its control."""


def by_leaders(steps: Sequence[Step]) -> tuple[list[int], list[tuple[int, int]]]:
    """The gates' positions row by row, and each row's start and stop in that order.

    Gates that share a wire stay in their order, and each joins the first row that it can.
    """
    own = {gate: row for row, reads in enumerate(_leaders(steps)) for gate in reads}
    latest, rows = dict[int, int](), defaultdict[int, list[int]](list)
    for gate, (target, controls) in enumerate(steps):
        wires = target, *map(wire_of, controls)
        row = max(own.get(gate, 0), *(latest.get(wire, 0) for wire in wires))
        latest.update(dict.fromkeys(wires, row))
        rows[row].append(gate)
    ordered = [rows[row] for row in sorted(rows)]
    stops = list(accumulate(map(len, ordered)))
    return [gate for row in ordered for gate in row], list(zip([0, *stops], stops, strict=False))


def _leaders(steps: Sequence[Step]) -> list[list[int]]:
    """For each row in turn, the gates that read its control."""
    written, runs = dict[int, int](), defaultdict[tuple[int, int], list[int]](list)
    for gate, (target, controls) in enumerate(steps):
        written[target] = gate
        for wire in map(wire_of, controls):
            runs[wire, written.get(wire, -1)].append(gate)
    taken, leaders = bytearray(len(steps)), []
    for reads in sorted(runs.values(), key=len, reverse=True):
        length = reads[-1] + 1 - reads[0]
        if len(reads) >= max(_LEAST_READS, length / _SPARSEST) and not taken[_middle(reads)]:
            taken[reads[0] : reads[-1] + 1] = b"\1" * length
            leaders.append(reads)
    return sorted(leaders, key=_middle)


def _middle(reads: Sequence[int]) -> int:
    return reads[len(reads) // 2]
