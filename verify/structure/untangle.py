"""Undoing a scheduler's work: the same circuit, in an order that keeps each adder together.

Qiskit and Cirq move a gate past all that share no wire with it, so one adder's first gates end up
among the last of the one before. Here a gate that prepares a value waits until that is needed, and
every other gate goes as soon as it can.
"""

from collections.abc import Sequence
from heapq import heappop, heappush

from verify.structure.lanes import Step, wire_of


def untangled(steps: Sequence[Step]) -> list[int]:
    """The gates' positions in the new order. Those that share a wire stay in their order."""
    before: list[set[int]] = []
    after: list[list[int]] = [[] for _ in steps]
    depth, closes, prepares = list[int](), list[bool](), [False] * len(steps)
    latest, unclosed = dict[int, int](), set[Step]()
    for gate, step in enumerate(steps):
        wires = {step[0], *map(wire_of, step[1])}
        before.append({latest[wire] for wire in wires if wire in latest})
        depth.append(1 + max((depth[other] for other in before[gate]), default=0))
        closes.append(step in unclosed)
        unclosed ^= {step}
        for other in before[gate]:
            after[other].append(gate)
            target = steps[other][0]
            if target != step[0] and target in wires and latest[target] == other:
                prepares[other] = not closes[other]
        latest.update(dict.fromkeys(wires, gate))

    order: dict[int, None] = {}
    wanted = sorted(range(len(steps)), key=depth.__getitem__)
    while wanted:
        if before[gate := wanted[-1]]:
            wanted.append(max(before[gate], key=depth.__getitem__))
            continue
        ready = [] if wanted.pop() in order else [(False, 0, gate)]
        while ready:
            order[gate := heappop(ready)[2]] = None
            for other in after[gate]:
                before[other].remove(gate)
                if not before[other] and not prepares[other]:
                    heappush(ready, (not closes[other], depth[other], other))
    return list(order)
