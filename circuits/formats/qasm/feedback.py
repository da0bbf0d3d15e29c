"""Measurements, resets and gates that wait on bits, as OpenQASM 3 spells them."""

from collections.abc import Callable, Iterator, Sequence

from attrs import evolve

from circuits.formats.listing import Listing, unused
from circuits.formats.qasm.names import escape
from circuits.measurement import Measure, Reset
from circuits.model import Gate
from circuits.programs.gates import exact_phases, phase, wires_of
from circuits.programs.program import Apply, Instruction, Unitary

Write = Callable[[Gate | Unitary | Apply, Sequence[str]], Iterator[str]]


def declare(listing: Listing, body: Sequence[Instruction], taken: set[str]) -> dict[str, list[str]]:
    """Each declaration of bits, with their names. Other tools take no initial value, so there is
    one only where a bit may be read before it is measured."""
    declared = {}
    for wanted, wires in listing.classical.items():
        taken.add(name := unused(escape(wanted), taken))
        declared[f"input bit[{len(wires)}] {name};"] = [f"{name}[{i}]" for i in range(len(wires))]
    first = listing.width + sum(map(len, listing.classical.values()))
    if (count := listing.width + len(listing.bits) - first) > 0:
        unset, early = set(range(first, first + count)), False
        for op in body:
            if isinstance(op, Measure) and not op.conditions:
                unset.discard(op.bit)
            early = early or not unset.isdisjoint(wires_of(op))
        taken.add(name := unused("m", taken))
        zeros = f' = "{"0" * count}"' * early
        declared[f"bit[{count}] {name}{zeros};"] = [f"{name}[{i}]" for i in range(count)]
    return declared


def lines(
    op: Gate | Unitary | Apply | Measure | Reset, names: Sequence[str], width: int, write: Write
) -> Iterator[str]:
    """`write` spells a gate on qubits alone."""
    if isinstance(op, Unitary) and op.target >= width:
        for part in exact_phases(op) or ():
            qubits = tuple(c for c in part.controls if max(c, ~c) < width)
            bits = [c for c in part.controls if c not in qubits]
            yield from _under(bits, names, [*write(phase(2 * part.turns, qubits), names)])
    elif isinstance(op, Measure | Reset):
        yield from _under(op.conditions, names, _collapse(op, names, width))
    else:
        qubits = tuple(c for c in op.controls if max(c, ~c) < width)
        if isinstance(op, Gate) and op.target >= width:
            inner = [f"{names[op.target]} = !{names[op.target]};"]
        else:
            inner = [*write(evolve(op, controls=qubits), names)]
        yield from _under([c for c in op.controls if c not in qubits], names, inner)


def _collapse(op: Measure | Reset, names: Sequence[str], width: int) -> list[str]:
    if isinstance(op, Reset):
        return [
            f"reset {names[op.cleared]};" if op.cleared < width else f"{names[op.cleared]} = 0;"
        ]
    qubit, bit = names[op.qubit], names[op.bit]
    measure = f"{bit} = measure {qubit};"
    return [f"h {qubit};", measure, f"reset {qubit};"] if op.x_basis else [measure]


def _under(bits: Sequence[int], names: Sequence[str], inner: list[str]) -> list[str]:
    for bit in reversed(bits):
        test = names[bit] if bit >= 0 else f"!{names[~bit]}"
        inner = [f"if ({test}) {{ {' '.join(inner)} }}"] if inner else []
    return inner
