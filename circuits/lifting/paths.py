"""What a stretch of X gates and phases computes, and how two Hadamards around it cancel.

The first Hadamard puts a path variable y on its wire t. Suppose that just before the second one

* only that gate's wire depends on y, and it holds y ⊕ h(x), and
* the phase is φ(x) + y · g(x) / 2, for a bit g.

Then the sum over y leaves one path. In order of time the whole equals: the phase φ; t ^= g; the
phase t · h / 2; t ^= h; and the X gates of the stretch. That is an identity of operators, so it
holds whatever is in superposition around it.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from circuits.lifting.polynomials import FALSE, TRUE, Poly, Polynomials, Term
from circuits.lifting.steps import HALF, QUARTER, Hadamard, Step
from circuits.model import Gate, Phase, Zero, control_wires

Y = 1 << 40
"""The path variable. It is above all others, so a function's top node shows its part in y."""

MAX_TERMS = 1 << 10


class Stretch:
    """The wires and the phase after some steps, as functions of the wires before them."""

    def __init__(self, algebra: Polynomials, order: Sequence[int], opened: int | None) -> None:
        self.algebra = algebra
        self.order = order
        """The wire of each variable."""
        self.opened = opened
        self.inputs = {wire: algebra.bit(variable) for variable, wire in enumerate(order)}
        if opened is not None:
            self.inputs[opened] = algebra.bit(Y)
        self.restart()

    def restart(self) -> None:
        self.values: dict[int, Poly] = {}
        self.phase = FALSE
        self.gates: list[Gate] = []
        self.carriers = {self.opened}
        """The wires that depend on y."""

    def value(self, wire: int) -> Poly:
        return self.values.get(wire, self.inputs[wire])

    def run(self, step: Gate | Phase) -> None:
        algebra, values, inputs = self.algebra, self.values, self.inputs
        bits = []
        for control in step.controls:
            wire = control if control >= 0 else ~control
            bit = values.get(wire, inputs[wire])
            bits.append(bit if control >= 0 else algebra.add(bit, TRUE))
        fires = algebra.conjunction(bits)
        if isinstance(step, Phase):
            self.phase = algebra.add(self.phase, algebra.when(algebra.constant(step.turns), fires))
            return
        self.gates.append(step)
        values[step.target] = after = algebra.add(self.value(step.target), fires)
        if algebra.variable[after] == Y:
            self.carriers.add(step.target)
        else:
            self.carriers.discard(step.target)

    def split(self, f: Poly) -> tuple[Poly, Poly]:
        """The two functions of x in `low + y · high`."""
        algebra = self.algebra
        return (algebra.low[f], algebra.high[f]) if algebra.variable[f] == Y else (f, FALSE)

    def closes(self, wire: int) -> bool:
        """Whether a Hadamard on this wire would now leave one path."""
        return self.carriers == {wire} and self.algebra.is_bit[self.split(self.phase)[1]]

    def changed(self) -> list[int]:
        return [wire for wire, value in self.values.items() if value != self.inputs[wire]]

    def terms(self, f: Poly, limit: int = MAX_TERMS) -> list[Term]:
        """A function of x as a sum of products of wires."""
        terms = self.algebra.terms(f, limit)
        return [(turns, to_wires(product, self.order)) for turns, product in terms]

    def closed(self, opened: int, wire: int) -> list[Step]:
        """The steps that equal this stretch between its Hadamards, given that it `closes`."""
        phi, g = self.split(self.phase)
        # The steps are a permutation and no other wire reads y, so this one is y ⊕ h.
        h = self.terms(self.split(self.value(wire))[0])
        steps: list[Step] = [Phase(turns, product) for turns, product in self.terms(phi)]
        steps += [Gate(opened, product) for _, product in self.terms(g)]
        steps += [Phase(HALF, (*product, opened)) for _, product in h]
        if wire == opened and set(self.changed()) <= {opened}:
            return steps
        if wire == opened and not any(opened in control_wires(gate) for gate in self.gates):
            return steps + [gate for gate in self.gates if gate.target != opened]
        return steps + [Gate(opened, product) for _, product in h] + self.gates


def to_wires(product: tuple[int, ...], wires: Sequence[int]) -> tuple[int, ...]:
    """A product of variables as controls."""
    return tuple(wires[v] if v >= 0 else ~wires[~v] for v in product)


def variable_order(steps: Iterable[Step]) -> list[int]:
    """Wires in the order in which Toffolis first meet them, which interleaves an adder's."""
    early: dict[int, None] = {}
    late: dict[int, None] = {}
    for step in steps:
        if isinstance(step, Gate):
            wires = early if len(step.controls) > 1 else late
            wires.update(dict.fromkeys((step.target, *control_wires(step))))
        elif isinstance(step, Phase):
            late.update(dict.fromkeys(control_wires(step)))
    return list(early | late)


def close(
    algebra: Polynomials,
    first: Hadamard,
    between: Sequence[Step],
    second: Hadamard,
    reach: int,
    quarters: bool,
) -> tuple[list[Step], int] | None:
    """Steps with fewer Hadamards that equal these, and their error. None if no rule applies.

    The phase may be rounded by up to `reach`. With `quarters`, a quarter turn on y may be left
    over, since H S H = ω S† H S† has one Hadamard fewer too.
    """
    opened, wire = first.target, second.target
    stretch = Stretch(algebra, variable_order(between), opened)
    steps: list[Step] = []
    for step in between:
        if isinstance(step, Phase):
            stretch.run(step)
            continue
        if isinstance(step, Gate):
            touches = opened == step.target or opened in step.controls or ~opened in step.controls
            if touches or not stretch.closes(opened):
                stretch.run(step)
                continue
        elif step in (Zero(opened), first) or not stretch.closes(opened):
            return None
        # Inserting H H here ends one pair and starts the next, and this step passes between them.
        # So what the other wires compute meanwhile never has to be written as a polynomial.
        steps += stretch.closed(opened, opened)
        steps.append(step)
        stretch.restart()
    if stretch.carriers != {wire}:
        return None
    phi, slope = stretch.split(stretch.phase)
    error = 0
    if not algebra.is_bit[slope]:
        slope, error = algebra.rounded(slope, 4, reach)
    tail: list[Step] = []
    if quarters and not algebra.is_bit[slope]:
        # Take an S off the end of the stretch. It acts on y ⊕ h, which is y + h - 2 y h.
        stretch.phase = algebra.node(Y, phi, slope)
        stretch.run(Phase(-QUARTER, (wire,)))
        phi, slope = stretch.split(stretch.phase)
        undo = Phase(3 * QUARTER, (wire,))
        tail = [Phase(Fraction(1, 8)), undo, second, undo]
    if not algebra.is_bit[slope]:
        return None
    stretch.phase = algebra.node(Y, phi, slope)
    return steps + stretch.closed(opened, wire) + tail, error
