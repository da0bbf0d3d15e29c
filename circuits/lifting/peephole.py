"""Cheap rewrites of neighbouring steps, each in linear time.

They join the many rotations of one wire before any is tried alone. And they clear what is left of
a decomposition once its Hadamards are gone, so that a Toffoli in fifteen gates is one gate again.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from attrs import evolve

from circuits.lifting.steps import Hadamard, Step, wires_of
from circuits.model import Gate, Phase, Zero, control_wires
from circuits.programs.gates import permute

MAX_CONJUGATED = 4


def simplify(steps: list[Step]) -> list[Step]:
    return _merge_phases(_cancel_pairs(steps))


def fold(steps: list[Step], fixed: Mapping[int, int]) -> list[Step]:
    """Decide the controls on wires whose value is known, for as long as it stays known."""
    known = dict(fixed)
    folded: list[Step] = []
    for step in steps:
        if isinstance(step, Gate | Phase):
            pairs = list(zip(step.controls, control_wires(step), strict=True))
            if any(known.get(wire) == (control < 0) for control, wire in pairs):
                continue
            step = evolve(step, controls=tuple(c for c, wire in pairs if wire not in known))
        if isinstance(step, Gate) and not step.controls and step.target in known:
            known[step.target] ^= 1
        elif isinstance(step, Gate | Hadamard):
            known.pop(step.target, None)
        folded.append(step)
    return folded


def _merge_phases(steps: list[Step]) -> list[Step]:
    """Add up phases with the same controls, when none of those is written between them."""
    kept: list[Step] = []
    writes: Counter[int] = Counter()
    merged: dict[frozenset[tuple[int, int]], tuple[int, Phase]] = {}
    for step in steps:
        if isinstance(step, Phase):
            key = frozenset([(c, writes[c if c >= 0 else ~c]) for c in step.controls])
            if key in merged:
                index, first = merged[key]
                kept[index] = total = Phase((first.turns + step.turns) % 1, first.controls)
                merged[key] = index, total
                continue
            merged[key] = len(kept), step
        elif not isinstance(step, Zero):
            writes[step.target] += 1
        kept.append(step)
    return [step for step in kept if not isinstance(step, Phase) or step.turns]


def without_repeats(gates: Sequence[Gate]) -> list[Gate]:
    """Drop a gate and its repetition, if none between reads its target or writes a control."""
    reads, writes = Counter[int](), Counter[int]()
    kept: dict[object, Gate] = {}
    for gate in gates:
        controls = frozenset([(c, writes[c if c >= 0 else ~c]) for c in gate.controls])
        if kept.pop(key := (gate.target, reads[gate.target], controls), None) is None:
            kept[key] = gate
        writes[gate.target] += 1
        reads.update(control_wires(gate))
    return list(kept.values())


def _cancel_pairs(steps: list[Step]) -> list[Step]:
    """Drop a gate and its repetition, if between them only a few phases read its target."""
    slots: list[list[Step]] = []
    # For each wire, the slots that wrote it, each with the slots that have read what it wrote.
    history: defaultdict[int, list[tuple[int, set[int]]]] = defaultdict(lambda: [(-1, set())])
    for step in steps:
        reads = _reads(step)
        if isinstance(step, Gate | Hadamard):
            writes = history[step.target]
            slot, readers = writes[-1]
            if (
                slot >= 0
                and slots[slot] == [step]
                and len(readers) <= MAX_CONJUGATED
                and all(history[wire][-1][0] < slot for wire in reads)
                and (moved := _conjugate(step, {r: slots[r] for r in readers})) is not None
            ):
                slots[slot] = []
                writes.pop()
                for wire in (step.target, *reads):
                    history[wire][-1][1].discard(slot)
                    history[wire][-1][1].update(moved)
                for reader, phases in moved.items():
                    slots[reader] = phases
                continue
            writes.append((len(slots), set()))
        for wire in reads:
            history[wire][-1][1].add(len(slots))
        slots.append([step])
    return [step for slot in slots for step in slot]


def _conjugate(gate: Step, slots: dict[int, list[Step]]) -> dict[int, list[Step]] | None:
    """What each slot is between two copies of an X or CX gate. None unless all hold phases."""
    moved: dict[int, list[Step]] = {}
    for slot, steps in slots.items():
        if not isinstance(gate, Gate) or len(gate.controls) > 1 or len(steps) > MAX_CONJUGATED:
            return None
        moved[slot] = []
        for step in steps:
            if not isinstance(step, Phase):
                return None
            moved[slot] += [step, *flipped(step, gate)]
    return moved


def flipped(phase: Phase, gate: Gate) -> list[Phase]:
    """What a phase gains when it is moved across a gate: t ⊕ c is t + c - 2tc."""
    own = [c for c in phase.controls if c in (gate.target, ~gate.target)]
    rest = [c for c in phase.controls if c not in own]
    if not own or any(~c in rest for c in gate.controls):
        return []
    both = tuple(dict.fromkeys((*rest, *gate.controls)))
    return [Phase(phase.turns, both), Phase(-2 * phase.turns % 1, (*both, *own))]


def without_swaps(steps: list[Step]) -> list[Step]:
    """Rename wires where three CX gates swap them, and put them right at the end."""
    kept: list[Step] = []
    places: dict[int, int] = {}
    for step in steps:
        kept.append(_renamed(step, places) if places else step)
        match kept[-3:]:
            case [Gate(a, (b,)) as first, middle, last] if last == first and middle == Gate(
                b, (a,)
            ):
                del kept[-3:]
                one, other = wires_of(step)
                places[one], places[other] = places.get(other, other), places.get(one, one)
    return kept + [gate for gate in permute(places) if isinstance(gate, Gate)]


def _renamed(step: Step, places: Mapping[int, int]) -> Step:
    if isinstance(step, Zero):
        return Zero(places.get(step.wire, step.wire))
    if isinstance(step, Hadamard):
        return Hadamard(places.get(step.target, step.target), step.source)
    controls = tuple([places.get(c, c) if c >= 0 else ~places.get(~c, ~c) for c in step.controls])
    if isinstance(step, Gate):
        return Gate(places.get(step.target, step.target), controls)
    return Phase(step.turns, controls)


def _reads(step: Step) -> tuple[int, ...]:
    if isinstance(step, Gate | Phase):
        return control_wires(step)
    return (step.wire,) if isinstance(step, Zero) else ()
