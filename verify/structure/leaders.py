"""Rows that show only by their control, which no gate before or after them reads.

An adder under a control need not borrow a wire, so no loan marks its ends. And a router may run
many rows side by side.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from verify.structure.lanes import Step, wire_of

_LEAST_READS = 12
_LEAST_ROWS = 3


def by_leaders(steps: Sequence[Step]) -> tuple[list[int], list[tuple[int, int]]]:
    """The gates' positions row by row, and each row's start and stop in that order.

    Gates that share a wire stay in their order. Each joins the first row that it can, but one that
    a later gate repeats, as a carry's does, joins the last.
    """
    own = {gate: row for row, reads in enumerate(_leaders(steps)) for gate in reads}
    wires = [(target, *map(wire_of, controls)) for target, controls in steps]
    latest, labels, opens, unclosed = dict[int, int](), [], [], set[Step]()
    for gate, step in enumerate(steps):
        labels.append(max(own.get(gate, 0), *(latest.get(wire, 0) for wire in wires[gate])))
        latest.update(dict.fromkeys(wires[gate], labels[gate]))
        unclosed ^= {step}
        opens.append(step in unclosed and gate not in own)
    following = dict[int, int]()
    for gate in reversed(range(len(steps))):
        if opens[gate] and all(wire in following for wire in wires[gate]):
            labels[gate] = min(following[wire] for wire in wires[gate])
        following.update(dict.fromkeys(wires[gate], labels[gate]))
    rows = defaultdict[int, list[int]](list)
    for gate, label in enumerate(labels):
        rows[label].append(gate)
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
        fits = len(reads) >= _LEAST_READS and _LEAST_ROWS * length <= len(steps)
        if fits and not taken[_middle(reads)]:
            taken[reads[0] : reads[-1] + 1] = b"\1" * length
            leaders.append(reads)
    return sorted(leaders, key=_middle)


def _middle(reads: Sequence[int]) -> int:
    return (reads[0] + reads[-1]) // 2
