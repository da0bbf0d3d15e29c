"""Lemma 5: controls on a layer of gates, in logarithmic depth and with no ancilla."""

from collections.abc import Sequence

from circuits.constructions.builder import Builder
from circuits.constructions.fanout import fanout
from circuits.constructions.mcx import flip
from circuits.model import Gate, control_wires


def controlled_layer(
    b: Builder, controls: Sequence[int], gates: Sequence[Gate], spare: Sequence[int] = ()
) -> None:
    """Run gates on disjoint wires when all controls are 1. Only a lone gate needs a spare wire."""
    alike: dict[int, list[Gate]] = {}
    for gate in gates:
        alike.setdefault(len(gate.controls), []).append(gate)
    with b.flipped([~wire for gate in gates for wire in gate.controls if wire < 0]):
        for count, group in alike.items():
            own = [control_wires(gate) for gate in group]
            targets = [gate.target for gate in group]
            if len(group) == 1:
                others = [gate.target for gate in gates if gate is not group[0]]
                flip(b, (*controls, *own[0]), targets[0], [*spare, *others])
            else:
                x = {"x": [wires[i] for i in range(count) for wires in own]} if count else {}
                b.call(fanout(len(group), count + 1, len(controls)), c=controls, t=targets, **x)
