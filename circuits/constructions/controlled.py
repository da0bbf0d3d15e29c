"""Theorem 1, Corollary 2 and Lemma 5: controls on blocks that someone else wrote.

Of V, U, V† only U needs the controls, and one ancilla can stand for them all. While that ancilla
is on, the controls are known to be 1, so V and U can take them for clean ancillae. While it is
off, V† undoes whatever V made of them.

The dirty forms are right only for involutions. The public API proves that before it builds.
"""

from collections.abc import Sequence
from itertools import cycle

from circuits.constructions.builder import Builder
from circuits.constructions.controlled_specs import (
    ANCILLA_ROLES,
    ancillae,
    gates,
    joined,
    meaning,
    renamed,
    stored,
    unused,
)
from circuits.constructions.controls import controlled_layer
from circuits.constructions.fanout import fan_out
from circuits.constructions.mcx import flip
from circuits.contract import Contract, Register, Role
from circuits.errors import InputError
from circuits.model import Block, Call, Gate, Hints, control_wires


def conjugation(v: Block | None, u: Block, k: int, dirty: bool, spec: str | None) -> Block:
    """Figure 3b, or 3c if dirty. Registers of V and U that share a name are the same wires."""
    parts = [u] if v is None else [v, u]
    name = f"controlled({', '.join(part.name for part in parts)}, controls={k})"
    c = tuple(range(k))
    operands, places, end = _operands(name, parts, start=k)
    extra = max(max(len(ancillae(part)) for part in parts) - k, 0)
    on, zeros = end + extra, (*c, *range(end, end + extra))
    for part, place in zip(parts, places, strict=True):
        place.update(zip(ancillae(part), zeros, strict=False))

    b = Builder(name)
    with b.record() as body:
        with b.record() as detect:
            flip(b, c, on, range(k, on))
        with b.record() as act, b.flipped(c[: max(len(ancillae(part)) for part in parts)]):
            with b.record() as compute:
                if v is not None:
                    b.extend([Call(v, tuple(places[0][wire] for wire in range(v.width)))])
            for layer in _layers([_placed(gate, places[-1]) for gate in gates(u)]):
                busy = {wire for gate in layer for wire in (gate.target, *control_wires(gate))}
                idle = next(([wire] for wire in range(on) if wire not in busy), [])
                controlled_layer(b, [on], layer, idle)
            b.undo(compute)
        b.undo(detect)
        if dirty:
            b.undo(act)

    taken = [register.name for register in operands]
    registers = [Register(unused("c", taken), c, Role.CONTROL), *operands]
    if clean := range(end, on + (not dirty)):
        registers.append(Register(unused("w", taken), clean, Role.CLEAN))
    if dirty:
        registers.append(Register(unused("g", taken), [on], Role.DIRTY))
    if spec is None:
        steps = [(part, meaning(part)) for part in parts]
        steps += [] if v is None else [(v, meaning(v, backwards=True))]
        spec = joined(steps, (register.name for register in registers))
    contract = Contract(spec, (parts[0].contract or Contract()).assume)
    hints = Hints((registers[-1].name,) if dirty else ())
    return Block(name, on + 1, tuple(registers), tuple(body), contract, hints)


def layer(blocks: Sequence[Block], k: int) -> Block:
    """Involutions side by side. The registers of block i have `_i` added to their names.

    Each runs twice under a borrowed qubit, which the controls toggle in between. A Toffoli under
    that qubit must borrow a second one, so the blocks go in three turns and not in the paper's two.
    """
    c = tuple(range(k))
    registers, specs, assumptions = [Register("c", c, Role.CONTROL)], [], []
    spans: list[range] = []
    for i, block in enumerate(blocks):
        start = spans[-1].stop if spans else k
        spans.append(range(start, start + block.width))
        spec = meaning(block)
        names = {name: f"{name}_{i}" for name in (*block.views, *stored(spec))}
        for register in block.registers:
            wires = [spans[-1][wire] for wire in register.wires]
            registers.append(Register(names[register.name], wires, outer_role(register)))
        specs.append(renamed(spec, names))
        if block.contract and block.contract.assume:
            assumptions.append(f"({renamed(block.contract.assume.strip(), names)})")

    b = Builder(f"controlled layer({len(blocks)}, controls={k})")
    with b.record() as body:
        for turn in range(min(3, len(blocks))):
            idle = [wire for i, span in enumerate(spans) if i % 3 != turn for wire in span]
            active = list(zip(blocks[turn::3], spans[turn::3], strict=True))
            toggles, spares = idle[: len(active)], cycle([*idle[len(active) :], *c])
            with b.record() as once:
                fan_out(b, c, toggles, spans[turn])
                for (block, span), toggle, spare in zip(active, toggles, spares, strict=False):
                    for gate in gates(block):
                        controlled_layer(b, [toggle], [_placed(gate, span)], [spare])
            b.extend(once)
    contract = Contract("\n".join(filter(None, specs)), " and ".join(assumptions))
    return Block(b.name, spans[-1].stop, tuple(registers), tuple(body), contract)


def outer_role(register: Register) -> Role:
    """What a register is to a caller that keeps its promise and has controls of its own."""
    if register.role in ANCILLA_ROLES:
        return Role.CLEAN
    return Role.DIRTY if register.role is Role.DIRTY else Role.DATA


def _operands(
    name: str, parts: Sequence[Block], start: int
) -> tuple[list[Register], list[dict[int, int]], int]:
    """The registers other than ancillae, where each part's wires go, and the next free wire."""
    operands: dict[str, Register] = {}
    places = []
    for part in parts:
        place: dict[int, int] = {}
        own = set(ancillae(part))
        kept = [
            r for r in part.registers if r.role not in ANCILLA_ROLES and own.isdisjoint(r.wires)
        ]
        for register in sorted(kept, key=lambda r: r.name not in operands):
            role = outer_role(register)
            if known := operands.get(register.name):
                for inner, outer in zip(register.wires, known.wires, strict=False):
                    place.setdefault(inner, outer)
                role = role if known.role is Role.DIRTY else Role.DATA
            for wire in register.wires:
                if wire not in place:
                    place[wire], start = start, start + 1
            wires = tuple(place[wire] for wire in register.wires)
            if known and wires != known.wires:
                raise InputError(
                    f"{name}: register '{register.name}' must be the same wires in V and U, "
                    f"but has {len(known.wires)} in V and {len(wires)} in U, or overlaps otherwise"
                )
            operands[register.name] = Register(register.name, wires, role)
        places.append(place)
    return list(operands.values()), places, start


def _placed(gate: Gate, place: Sequence[int] | dict[int, int]) -> Gate:
    controls = tuple(place[c] if c >= 0 else ~place[~c] for c in gate.controls)
    return Gate(place[gate.target], controls)


def _layers(body: Sequence[Gate]) -> list[list[Gate]]:
    """Each gate as early as its wires allow."""
    layers: list[list[Gate]] = []
    free: dict[int, int] = {}
    for gate in body:
        wires = (gate.target, *control_wires(gate))
        depth = max(free.get(wire, 0) for wire in wires)
        if depth == len(layers):
            layers.append([])
        layers[depth].append(gate)
        free.update(dict.fromkeys(wires, depth + 1))
    return layers
