"""Running the real gates on given inputs, and holding the outputs against the contract."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest

from attrs import frozen

from circuits.contract import Contract, Obligation, Role
from circuits.expand import expand
from circuits.measurement import Collapse, Measure, subject
from circuits.model import Block, Gate, Phase, Zero
from circuits.spec.concrete import Concrete
from circuits.spec.syntax import parse_expression, parse_statements

Bits = tuple[int, ...]
"""A 0 or 1 for each wire of a block, the classical ones last.

An input of a block that measures may go on with the results. Those left out are 0.
"""

_DIGITS, _VALUES = bytes.maketrans(b"\0\1", b"01"), bytes.maketrans(b"01", b"\0\1")


@frozen
class Run:
    """What the gates did to one input."""

    before: Bits
    after: Bits
    turns: Fraction = Fraction(0)
    uncomputed: bool = True
    """Whether every `Zero` on a qubit held."""
    restored: bool = True
    """Whether every `Zero` on a bit held."""


def run(block: Block, inputs: Sequence[Sequence[int]]) -> list[Run]:
    """Simulate the inputs. Those that share their constants take one pass over the gates."""
    rows = [tuple(bits) for bits in inputs]
    groups: dict[Bits, list[Bits]] = {}
    for bits in rows:
        groups.setdefault(bits[block.width : block.size], []).append(bits)
    runs = {result.before: result for group in groups.values() for result in _run(block, group)}
    return [runs[bits] for bits in rows]


def _run(block: Block, rows: list[Bits]) -> Iterator[Run]:
    """Each wire is one integer, with a bit for each input."""
    everyone = (1 << len(rows)) - 1
    state = [int(bytes(bits).translate(_DIGITS), 2) for bits in zip_longest(*rows, fillvalue=0)]
    results = iter(state[block.size :])
    state[block.size :] = [0] * block.all_bits
    phases: dict[int, Fraction] = {}
    nonzero = changed = signs = 0
    for op in expand(block, rows[0][block.width : block.size], idle=True):
        fires = everyone
        if isinstance(op, Gate):
            for control in op.controls:
                fires &= state[control] if control >= 0 else ~state[~control]
            state[op.target] ^= fires
            continue
        if isinstance(op, Zero):
            nonzero |= state[op.wire] if op.wire < block.width else 0
            changed |= state[op.wire] if op.wire >= block.width else 0
            continue
        for control in op.controls if isinstance(op, Phase) else op.conditions:
            fires &= state[control] if control >= 0 else ~state[~control]
        if not isinstance(op, Phase):
            result = next(results, 0) if subject(op) < block.width else 0
            signs ^= _collapse(op, state, fires, result)
        elif op.turns.denominator == 2:
            signs ^= fires
        else:
            phases[fires] = phases.get(fires, 0) + op.turns
    phases[signs] = phases.get(signs, 0) + Fraction(1, 2)
    columns = (f"{column:0{len(rows)}b}" for column in state[: block.size])
    table = "".join(columns).encode().translate(_VALUES)
    for row, before in enumerate(rows):
        place = len(rows) - 1 - row
        turns = sum((t for fires, t in phases.items() if fires >> place & 1), Fraction(0))
        after = tuple(table[row :: len(rows)])
        yield Run(before, after, turns % 1, not nonzero >> place & 1, not changed >> place & 1)


def _collapse(op: Collapse, state: list[int], fires: int, result: int) -> int:
    """Measure or reset on the inputs in `fires`, and return those whose sign flips."""
    value = state[subject(op)]
    if isinstance(op, Measure):
        state[op.bit] ^= fires & (state[op.bit] ^ (result if op.x_basis else value))
    if not isinstance(op, Measure) or op.x_basis:
        state[subject(op)] &= ~fires
    return fires & value & result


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
        Obligation.CLASSICAL: (),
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
        or (name is Obligation.CLASSICAL and not result.restored)
        or (name is Obligation.PHASE and turns is not None and result.turns != turns)
    ]
