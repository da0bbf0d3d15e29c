"""Simplifying a circuit that has no Hadamard left, so that the prover has little to do.

Both passes are attempts. When one runs out of work, the circuit stays as it was.
"""

import hashlib
from collections.abc import Mapping, Sequence

from circuits.lifting.budget import Budget
from circuits.lifting.paths import Stretch, to_wires, variable_order
from circuits.lifting.polynomials import CONSTANT, FALSE, TRUE, Poly, Polynomials
from circuits.lifting.steps import Step
from circuits.model import Gate, Phase

BORN = 1 << 30
"""The first variable for the result of a gate. Those below it are inputs."""

PARTS = 1 << 4
"""What is left of the phase is rounded to multiples of 1/PARTS, if it is close to them."""

MAX_WORK = 1 << 21


class Values:
    """Names each value that a wire takes. One that is computed again gets the same name.

    A name is a bit: a constant, a variable or its negation. Two values are known to be equal when
    they are the XOR of the same atoms, and an atom is an input or an AND of names.
    """

    def __init__(self, algebra: Polynomials, fixed: Mapping[int, int]) -> None:
        self.algebra = algebra
        self.inputs: list[int] = []
        """The wire of each input variable."""
        self.births: list[tuple[Poly, tuple[Poly, ...]]] = []
        """For each variable from `BORN` up, the target and the controls of its gate."""
        self._wires = {wire: TRUE if value else FALSE for wire, value in fixed.items()}
        self._sums = {FALSE: FALSE, TRUE: TRUE}
        self._names = {FALSE: FALSE, TRUE: TRUE}
        self._atoms: dict[int | tuple[Poly, ...], Poly] = {}

    def read(self, control: int) -> Poly:
        if control < 0:
            return self.algebra.add(self.read(~control), TRUE)
        if control not in self._wires:
            self._wires[control] = self._name(self._atom(control), len(self.inputs))
            self.inputs.append(control)
        return self._wires[control]

    def factors(self, controls: tuple[int, ...]) -> tuple[Poly, ...]:
        names = {self.read(control) for control in controls} - {TRUE}
        return (FALSE,) if FALSE in names else tuple(sorted(names)) or (TRUE,)

    def run(self, gate: Gate) -> None:
        before, factors = self.read(gate.target), self.factors(gate.controls)
        flip = self._sums[factors[0]] if len(factors) == 1 else self._atom(factors)
        total = self.algebra.add(self._sums[before], flip)
        if total not in self._names:
            self._name(total, BORN + len(self.births))
            self.births.append((before, factors))
        self._wires[gate.target] = self._names[total]

    def _atom(self, key: int | tuple[Poly, ...]) -> Poly:
        if key not in self._atoms:
            self._atoms[key] = self.algebra.bit(len(self._atoms))
        return self._atoms[key]

    def _name(self, total: Poly, variable: int) -> Poly:
        add, name = self.algebra.add, self.algebra.bit(variable)
        for key, bit in (total, name), (add(total, TRUE), add(name, TRUE)):
            self._names[key], self._sums[bit] = bit, key
        return name


def gather_phases(
    steps: list[Step], fixed: Mapping[int, int], reach: int, budget: Budget
) -> tuple[list[Step], int]:
    """Move all phases to the start, where those of a computation and its undoing cancel.

    Their total is written in the names of `Values`. Then the youngest name is replaced by what its
    gate computes, until only inputs are left.
    """
    places = [index for index, step in enumerate(steps) if isinstance(step, Phase)]
    if not places:
        return steps, 0
    with budget.attempt(_allowance(steps, 20)) as algebra:
        values = Values(algebra, fixed)
        collected: dict[tuple[Poly, ...], Poly] = {}
        for step in steps[: places[-1] + 1]:
            if isinstance(step, Gate):
                values.run(step)
            elif isinstance(step, Phase):
                key, turns = values.factors(step.controls), algebra.constant(step.turns)
                collected[key] = algebra.add(collected.get(key, FALSE), turns)

        # The total is the constant, plus each variable times its slope, which reads older ones.
        slopes: dict[int, Poly] = {}

        def deposit(f: Poly) -> None:
            while (variable := algebra.variable[f]) != CONSTANT:
                slopes[variable] = algebra.add(slopes.get(variable, FALSE), algebra.high[f])
                f = algebra.low[f]
            slopes[CONSTANT] = algebra.add(slopes.get(CONSTANT, FALSE), f)

        for factors, turns in collected.items():
            if turns != FALSE:
                deposit(algebra.when(turns, algebra.conjunction(factors)))
        for age in reversed(range(len(values.births))):
            if (slope := slopes.get(BORN + age, FALSE)) != FALSE:
                before, factors = values.births[age]
                deposit(algebra.when(slope, algebra.add(before, algebra.conjunction(factors))))
        total = slopes.get(CONSTANT, FALSE)
        for variable in range(len(values.inputs)):
            total = algebra.node(variable, total, slopes.get(variable, FALSE))
        phases, error = _phases(algebra, total, values.inputs, reach, len(places))
        return phases + [step for step in steps if not isinstance(step, Phase)], error
    return steps, 0


def summarise(steps: list[Step], reach: int, budget: Budget) -> tuple[list[Step], int]:
    """Work out the whole circuit as polynomials. If it changes one wire, keep only that change."""
    plain = [step for step in steps if isinstance(step, Gate | Phase)]
    gates = [step for step in plain if isinstance(step, Gate)]
    if len(plain) < len(steps) or (len(gates) == len(steps) and _changes_two_wires(gates)):
        return steps, 0
    with budget.attempt(_allowance(steps, 60)) as algebra:
        stretch = Stretch(algebra, variable_order(plain), None)
        for step in plain:
            stretch.run(step)
        phases, error = _phases(algebra, stretch.phase, stretch.order, reach, len(plain))
        changed = stretch.changed()
        if len(changed) <= 1:
            # In a permutation that keeps all other wires, this one's flip cannot read itself.
            gates = [
                Gate(wire, product)
                for wire in changed
                for _, product in stretch.terms(
                    algebra.add(stretch.values[wire], stretch.inputs[wire]), len(gates)
                )
            ]
        if len(phases) + len(gates) <= len(plain):
            return [*phases, *gates], error
    return steps, 0


def _changes_two_wires(gates: list[Gate]) -> bool:
    """Whether that is seen on 256 fixed inputs, which spares an attempt that is bound to fail."""
    before = {
        wire: int.from_bytes(hashlib.sha256(b"%d" % wire).digest())
        for wire in variable_order(gates)
    }
    after = dict(before)
    for gate in gates:
        fires = (1 << 256) - 1
        for control in gate.controls:
            fires &= after[control] if control >= 0 else ~after[~control]
        after[gate.target] ^= fires
    return sum(after[wire] != before[wire] for wire in before) > 1


def _phases(
    algebra: Polynomials, total: Poly, wires: Sequence[int], reach: int, limit: int
) -> tuple[list[Step], int]:
    """A function of the inputs as phases, with the noise of floating point rounded away."""
    offset = total
    while algebra.variable[offset] != CONSTANT:
        offset = algebra.low[offset]
    varying, error = algebra.rounded(algebra.add(total, algebra.negate(offset)), PARTS, reach)
    terms = algebra.terms(algebra.add(varying, offset), limit + 1)
    return [Phase(turns, to_wires(product, wires)) for turns, product in terms], error


def _allowance(steps: list[Step], each: int) -> int:
    size = sum(1 + len(step.controls) for step in steps if isinstance(step, Gate | Phase))
    return min(each * size + 20_000, MAX_WORK)
