"""From a circuit with any gates to a permutation with phases, which is what the prover reads.

Each gate is lowered to X gates, phases and Hadamards. The Hadamards are removed by rewriting, and
the phases are cancelled as far as they can be. Each rewrite is an identity of operators, or comes
with a bound on its error. A definition is lifted once, as far as it goes, and then inlined.

The certificate checker lifts a circuit again, so the result depends on the arguments alone.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType

from attrs import frozen

from circuits.errors import InputError, UnsupportedError, brief
from circuits.lifting.budget import Budget
from circuits.lifting.dense import tabulate
from circuits.lifting.hadamards import LARGE_WORK, remove_hadamards
from circuits.lifting.measured import Lifting, lift_between
from circuits.lifting.peephole import fold
from circuits.lifting.size import Inlining
from circuits.lifting.steps import GRAIN, Hadamard, Step, count, lower, norm, place, where
from circuits.lifting.tidy import gather_phases, summarise
from circuits.measurement import Measure, Reset
from circuits.model import Gate, Op, Phase, Zero
from circuits.programs.gates import wires_of
from circuits.programs.program import Apply, Definition, Instruction, Opaque, Program, Unitary
from circuits.recursion import deep_recursion

BASE_WORK = 3 << 20
WORK_PER_GATE = 100


@frozen
class Lifted:
    body: tuple[Op, ...]
    """Equal to the circuit up to one global phase, on the inputs that have the fixed values."""
    error: float = 0.0
    """A bound on the distance between the two, in operator norm. It is 0 when they are equal."""


class TooRoughError(UnsupportedError):
    """The circuit lifts, but only with this error."""

    def __init__(self, message: str, error: float = math.inf) -> None:
        super().__init__(message)
        self.error = error


def check_tolerance(tolerance: object) -> None:
    if not isinstance(tolerance, int | float) or not 0 <= tolerance <= 0.1:
        raise InputError(f"tolerance must be between 0 and 0.1, but got {brief(tolerance)}")


def lift(
    program: Program,
    fixed: Mapping[int, int] = MappingProxyType({}),
    tolerance: float = 1e-6,
    patience: int | None = None,
) -> Lifted:
    """The program as X gates and phases, or `UnsupportedError` naming the gate in the way."""
    check_tolerance(tolerance)
    if program.measures:

        def unitary(part: Program, known: Mapping[int, int], left: float) -> Lifting:
            lifted = lift(part, known, left, patience)
            return lifted.body, lifted.error

        return Lifted(*lift_between(program, fixed, tolerance, unitary))
    classical = [op for op in program.body if isinstance(op, Gate | Zero)]
    if len(classical) == len(program.body):
        return Lifted(tuple(classical))
    with deep_recursion():
        lifter = _Lifter(program, math.floor(Fraction(tolerance) * GRAIN / 7), patience)
        steps, error = lifter.lift(program.body, len(program.wires), fixed, top=True)
    body: list[Op] = []
    for step in steps:
        if isinstance(step, Hadamard):
            cause = (
                "no later gate was found that undoes its superposition"
                if lifter.budget.left > 0 and not lifter.budget.overran
                else "the limit on work was reached"
            )
            raise UnsupportedError(f"{program.name}: cannot lift {where(step.source)}: {cause}")
        if not isinstance(step, Phase) or step.controls:
            body.append(step)
    return Lifted(tuple(body), within(tolerance, norm(error), program.name))


def within(tolerance: float, error: float, name: str) -> float:
    """The error, if the tolerance allows it."""
    if not error <= tolerance:
        above = f"above the tolerance of {tolerance:g}"
        raise TooRoughError(f"{name}: lifting has an error of up to {error:.2g}, {above}", error)
    return error


class _Lifter:
    def __init__(self, program: Program, reach: int, patience: int | None) -> None:
        self.reach = reach
        self.budget = Budget(BASE_WORK, patience)
        self.definitions: dict[Definition, tuple[list[Step], int]] = {}
        self.inlining = Inlining(program.body, self.definitions, self.budget)

    def lift(
        self, body: Sequence[Instruction], width: int, fixed: Mapping[int, int], top: bool
    ) -> tuple[list[Step], int]:
        check_wires(body, width)
        steps, error = self._lower(body, top)
        if all(isinstance(step, Gate | Zero) for step in steps):
            return steps, error
        self.budget.left += WORK_PER_GATE * len(body)
        # A definition may be used many times, and a small angle in it may cancel outside.
        reach = self.reach if top else self.reach >> 8
        steps, more = remove_hadamards(steps, not error, reach, self.budget)
        error += more
        if count(steps) and fixed:
            steps, more = remove_hadamards(fold(steps, fixed), not error, reach, self.budget)
            error += more
        if count(steps):
            table = None
            with self.budget.attempt(2 * LARGE_WORK) as algebra:
                table = tabulate(algebra, steps, fixed, reach)
            if table is None:
                return steps, error
            steps, error = table[0], error + table[1]
        steps, more = gather_phases(steps, fixed, reach if error else 0, self.budget)
        error += more
        steps, more = summarise(steps, reach if error else 0, self.budget)
        return steps, error + more

    def _lower(self, body: Sequence[Instruction], top: bool) -> tuple[list[Step], int]:
        steps: list[Step] = []
        error = 0
        for instruction in body:
            if isinstance(instruction, Gate | Zero):
                steps.append(instruction)
                continue
            if isinstance(instruction, Opaque):
                line = f"line {instruction.line}: " if instruction.line else ""
                raise UnsupportedError(line + instruction.reason)
            if isinstance(instruction, Measure | Reset):
                raise UnsupportedError("a measurement or a reset within a gate's definition")
            if isinstance(instruction, Unitary):
                more, cost = lower(instruction, keep_global=not top)
            else:
                more, cost = self._inline(instruction)
            steps += more
            error += cost
        return steps, error

    def _inline(self, use: Apply) -> tuple[list[Step], int]:
        definition = use.definition
        if definition not in self.definitions:
            self.definitions[definition] = self.lift(
                definition.body, definition.width, {}, top=False
            )
        steps, error = self.definitions[definition]
        self.inlining.add(use, len(steps))
        return place(steps, use.wires, use.controls, use.inverse), error


def check_wires(body: Iterable[Instruction], width: int) -> None:
    """The rewrites take distinct wires for granted, and a certificate's circuit may be forged."""
    for op in body:
        wires = wires_of(op)
        if len(set(wires)) < len(wires) or not all(0 <= wire < width for wire in wires):
            raise InputError(f"a gate needs distinct wires below {width}, but got {brief(wires)}")
        if isinstance(op, Apply) and len(op.wires) != op.definition.width:
            name, needs = brief(op.definition.name), op.definition.width
            raise InputError(f"'{name}' needs {needs} wires, but got {len(op.wires)}")
