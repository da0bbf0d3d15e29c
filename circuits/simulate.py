"""Running the real gates on given inputs, and holding the outputs against the contract."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from attrs import frozen

from circuits.contract import Contract, Obligation, Role
from circuits.expand import expand
from circuits.model import Block, Gate, Phase
from circuits.spec.concrete import Concrete
from circuits.spec.syntax import parse_expression, parse_statements

Bits = tuple[int, ...]
"""A 0 or 1 for each wire of a block, the classical ones last."""

_DIGITS, _VALUES = bytes.maketrans(b"\0\1", b"01"), bytes.maketrans(b"01", b"\0\1")


@frozen
class Run:
    """What the gates did to one input."""

    before: Bits
    after: Bits
    turns: Fraction = Fraction(0)
    uncomputed: bool = True
    """Whether every `Zero` held."""


def run(block: Block, inputs: Sequence[Sequence[int]]) -> list[Run]:
    """Simulate the inputs. Those that share their constants take one pass over the gates."""
    rows = [tuple(bits) for bits in inputs]
    groups: dict[Bits, list[Bits]] = {}
    for bits in rows:
        groups.setdefault(bits[block.width :], []).append(bits)
    runs = {result.before: result for group in groups.values() for result in _run(block, group)}
    return [runs[bits] for bits in rows]


def _run(block: Block, rows: list[Bits]) -> Iterator[Run]:
    """Each wire is one integer, with a bit for each input."""
    everyone = (1 << len(rows)) - 1
    state = [int(bytes(column).translate(_DIGITS), 2) for column in zip(*rows, strict=True)]
    phases: dict[int, Fraction] = {}
    nonzero = 0
    for op in expand(block, rows[0][block.width :]):
        if not isinstance(op, Gate | Phase):
            nonzero |= state[op.wire]
            continue
        fires = everyone
        for control in op.controls:
            fires &= state[control] if control >= 0 else ~state[~control]
        if isinstance(op, Gate):
            state[op.target] ^= fires
        else:
            phases[fires] = phases.get(fires, 0) + op.turns
    table = "".join(f"{column:0{len(rows)}b}" for column in state).encode().translate(_VALUES)
    for row, before in enumerate(rows):
        place = len(rows) - 1 - row
        turns = sum((t for fires, t in phases.items() if fires >> place & 1), Fraction(0))
        after = tuple(table[row :: len(rows)])
        yield Run(before, after, turns % 1, not nonzero >> place & 1)


def is_valid(block: Block, bits: Sequence[int]) -> bool:
    """Whether the clean and fixed wires have their values and the assumption holds."""
    if any(bits[wire] != value for wire, value in block.terms.fixed.items()):
        return False
    assume = (block.contract or Contract()).assume
    return not assume or bool(Concrete(block.views, list(bits)).value(parse_expression(assume)))


def demands(block: Block, bits: Sequence[int]) -> dict[Obligation, dict[int, int]]:
    """For each obligation that speaks of this input, the outputs that it demands, by wire."""
    if not is_valid(block, bits):
        return {}
    roles = block.terms.roles
    on = all(bits[wire] for wire in roles[Role.CONTROL])
    promised = not any(bits[wire] for wire in block.terms.promise)
    wires = {
        Obligation.STRONG_PROMISE: roles[Role.STRONG_PROMISE],
        Obligation.CONTROL: roles[Role.CONTROL],
        Obligation.UNCOMPUTED: (),
    }
    machine = Concrete(block.views, list(bits))
    if promised:
        if on:
            machine.run(parse_statements((block.contract or Contract()).spec))
        wires[Obligation.FUNCTION] = roles[Role.DATA]
        wires[Obligation.CLEAN] = roles[Role.CLEAN]
        wires[Obligation.DIRTY] = roles[Role.DIRTY]
        wires[Obligation.PROMISE] = block.terms.promise
    if not on:
        wires[Obligation.OFF] = tuple(range(block.width))
    if promised or not on:
        wires[Obligation.PHASE] = ()
    return {
        name: {wire: machine.bits[wire] for wire in wires[name]}
        for name in block.obligations
        if name in wires
    }


def broken(block: Block, result: Run, turns: Fraction | None = None) -> list[Obligation]:
    """The obligations that a run breaks. `turns` is the phase that another input got."""
    return [
        name
        for name, outputs in demands(block, result.before).items()
        if any(result.after[wire] != value for wire, value in outputs.items())
        or (name is Obligation.UNCOMPUTED and not result.uncomputed)
        or (name is Obligation.PHASE and turns is not None and result.turns != turns)
    ]
