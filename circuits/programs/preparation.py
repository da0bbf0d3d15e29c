"""The one-qubit gates with which a tutorial or a benchmark loads an input before its circuit.

Only a barrier can say where they end. Without one, they are the bit flips that come first on their
wires, and a gate after those that puts a wire in superposition for good.
"""

import math
from collections import Counter
from collections.abc import Iterator

from attrs import evolve

from circuits.model import Gate
from circuits.programs.gates import flatten, wires_of
from circuits.programs.program import Instruction, Program, Unitary

OneQubit = Gate | Unitary


def without_preparation(program: Program) -> tuple[Program, list[OneQubit]]:
    """The rest of the program, and the gates that were left out."""
    skipped = _before_a_barrier(program) or dict(_first_on_their_wires(program))
    body = tuple(op for at, op in enumerate(program.body) if at not in skipped)
    return evolve(program, body=body, barriers=()), [skipped[at] for at in sorted(skipped)]


def _one_qubit(op: Instruction, program: Program) -> OneQubit | None:
    if isinstance(op, Gate | Unitary) and not op.controls and op.target < len(program.wires):
        return op
    return None


def _before_a_barrier(program: Program) -> dict[int, OneQubit]:
    """Barriers may part the loading of different wires. A second go at one is the circuit's."""
    skipped: dict[int, OneQubit] = {}
    for end in program.barriers:
        loaded = {op.target for op in skipped.values()}
        stretch = {at: _one_qubit(program.body[at], program) for at in range(len(skipped), end)}
        if any(op is None or op.target in loaded for op in stretch.values()):
            break
        skipped |= {at: op for at, op in stretch.items() if op}
    return skipped


def _first_on_their_wires(program: Program) -> Iterator[tuple[int, OneQubit]]:
    runs: dict[int, list[tuple[int, OneQubit]]] = {}
    busy: set[int] = set()
    for at, instruction in enumerate(program.body[: len(program.body) - program.added]):
        if (op := _one_qubit(instruction, program)) is None:
            busy.update(wires_of(instruction))
        elif op.target not in busy:
            runs.setdefault(op.target, []).append((at, op))
        if len(busy) >= len(program.wires) + len(program.bits):
            break
    mixing = Counter[int]()
    if any(_mixes(op) for run in runs.values() for _, op in run):
        steps = (op for op in flatten(program.body) if isinstance(op, Unitary))
        mixing.update(op.target for op in steps if _mixes(op))
    for wire, run in runs.items():
        first = next((k for k, (_, op) in enumerate(run) if _mixes(op)), len(run))
        # The H that opens a Toffoli or a Fourier transform has a partner that closes it.
        lone = mixing[wire] == 1 or (mixing[wire] % 2 and _is_h(run[first:]))
        if first < len(run) and lone:
            yield from run[: first + 1]
        else:
            flips = [k for k, (_, op) in enumerate(run[:first]) if _flips(op)]
            yield from run[: max(flips, default=-1) + 1]


def _is_h(run: list[tuple[int, OneQubit]]) -> bool:
    return any(isinstance(op, Unitary) and op.name == "h" for _, op in run[:1])


def _half_turns(op: OneQubit) -> float:
    if isinstance(op, Gate):
        return 1.0
    return (op.theta / math.pi if isinstance(op.theta, float) else float(op.theta)) % 2


def _flips(op: OneQubit) -> bool:
    return math.isclose(_half_turns(op), 1, abs_tol=1e-6)


def _mixes(op: OneQubit) -> bool:
    return not math.isclose(_half_turns(op), round(_half_turns(op)), abs_tol=1e-6)
