"""The one table of named gates, and the few ways of making a gate from another.

Each gate is a short list of instructions on wires 0, 1, …, with exactly the matrix that Qiskit
gives it. That includes the global phase, which a control makes relative. Every reader and writer
takes its gates from here, whatever its format calls them.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, frozen

from circuits.measurement import Measure, Reset, moved, written
from circuits.model import Gate, Phase, Zero
from circuits.programs.program import Angle, Apply, Instruction, Opaque, Unitary
from circuits.spec.machine import Wires

Body = tuple[Instruction, ...]
Step = Gate | Unitary | Zero | Opaque | Measure | Reset

ZERO = Fraction(0)
PI = Fraction(1)


def radians(angle: Angle) -> float:
    return angle if isinstance(angle, float) else float(angle) * math.pi


def from_radians(value: float) -> Angle:
    """A library's float. It is exact if it is, to the last bit, what `k * pi / 2**m` gives."""
    pis = Fraction(value / math.pi)
    return pis if abs(pis.numerator) < 1 << 20 and radians(pis) == value else value


def add(*angles: Angle) -> Angle:
    """The sum, exact if the terms are. Plain `+` would mix multiples of π with radians."""
    exact = sum((angle for angle in angles if not isinstance(angle, float)), ZERO)
    rest = math.fsum(angle for angle in angles if isinstance(angle, float))
    return radians(exact) + rest if rest else exact


def matrix(gate: Unitary) -> tuple[tuple[complex, complex], tuple[complex, complex]]:
    """The rows of what the gate does to its target."""
    half = radians(gate.theta) / 2
    phi, lam, gamma = (cmath.exp(1j * radians(a)) for a in (gate.phi, gate.lam, gate.gamma))
    cos, sin = gamma * math.cos(half), gamma * math.sin(half)
    return (cos, -lam * sin), (phi * sin, phi * lam * cos)


def wires_of(instruction: Instruction) -> Wires:
    """Every wire that an instruction reads or writes."""
    if isinstance(instruction, Opaque):
        return ()
    if isinstance(instruction, Zero):
        return (instruction.wire,)
    if isinstance(instruction, Measure | Reset):
        read = [max(c, ~c) for c in instruction.conditions]
        return tuple(dict.fromkeys((*read, *written(instruction))))
    targets = instruction.wires if isinstance(instruction, Apply) else (instruction.target,)
    return (*(c if c >= 0 else ~c for c in instruction.controls), *targets)


def place(
    body: Iterable[Instruction], wires: Sequence[int], controls: Wires = (), line: int = 0
) -> Iterator[Instruction]:
    """The instructions with wire i on `wires[i]`, under further controls."""
    for op in body:
        if isinstance(op, Opaque):
            yield Opaque(op.reason, line or op.line)
        elif isinstance(op, Zero):
            yield Opaque("a controlled uncomputation", line) if controls else Zero(wires[op.wire])
        elif isinstance(op, Measure | Reset):
            held = controls + tuple([wires[c] if c >= 0 else ~wires[~c] for c in op.conditions])
            yield moved(op, wires.__getitem__, held)
        else:
            held = controls + tuple([wires[c] if c >= 0 else ~wires[~c] for c in op.controls])
            if isinstance(op, Gate):
                yield Gate(wires[op.target], held)
            elif isinstance(op, Unitary):
                angles = op.theta, op.phi, op.lam, op.gamma
                yield Unitary(wires[op.target], held, *angles, op.name, line or op.line)
            else:
                places = tuple([wires[w] for w in op.wires])
                yield Apply(op.definition, places, held, op.inverse, line or op.line)


def inverse(body: Sequence[Instruction]) -> Body:
    return tuple(map(_undo, reversed(body)))


def _undo(op: Instruction) -> Instruction:
    if isinstance(op, Measure | Reset):
        return Opaque("the inverse of a measurement or a reset")
    if isinstance(op, Unitary):
        if not op.theta:
            return evolve(op, phi=-op.phi, lam=-op.lam, gamma=-op.gamma)
        return evolve(op, theta=-op.theta, phi=-op.lam, lam=-op.phi, gamma=-op.gamma)
    return evolve(op, inverse=not op.inverse) if isinstance(op, Apply) else op


def flatten(body: Iterable[Instruction]) -> Iterator[Step]:
    """The instructions with every definition opened, streamed."""
    stack = [iter(body)]
    while stack:
        for op in stack[-1]:
            if isinstance(op, Apply):
                inner = inverse(op.definition.body) if op.inverse else op.definition.body
                stack.append(place(inner, op.wires, op.controls))
                break
            yield op
        else:
            stack.pop()


def phase(angle: Angle, controls: Wires = (), name: str = "gphase", line: int = 0) -> Unitary:
    """exp(i · angle) when every control holds. With no control it is carried by wire 0."""
    if not controls:
        return Unitary(0, (), ZERO, ZERO, ZERO, angle, name, line)
    if (last := controls[-1]) >= 0:
        return Unitary(last, controls[:-1], ZERO, ZERO, angle, ZERO, name, line)
    return Unitary(~last, controls[:-1], ZERO, ZERO, -angle, angle, name, line)


def exact_phases(op: Unitary) -> Iterator[Phase] | None:
    """A diagonal gate with exact angles, as phases."""
    phi, lam, gamma = op.phi, op.lam, op.gamma
    if op.theta or isinstance(phi, float) or isinstance(lam, float) or isinstance(gamma, float):
        return None
    halves: tuple[tuple[Fraction, Wires], ...]
    halves = (gamma, op.controls), (phi + lam, (*op.controls, op.target))
    return (Phase(half / 2 % 1, controls) for half, controls in halves if half % 2)


def swap(first: int, second: int, controls: Wires = ()) -> Body:
    """A swap, or with controls a Fredkin gate."""
    outer = Gate(first, (second,))
    return outer, Gate(second, (*controls, first)), outer


def permute(sources: Mapping[int, int], controls: Wires = ()) -> Iterator[Instruction]:
    """Swaps after which each wire `w` holds what `sources[w]` held."""
    now: dict[int, int] = {}
    held: dict[int, int] = {}
    for wire, source in sources.items():
        if (at := now.get(source, source)) != wire:
            yield from swap(wire, at, controls)
            displaced = held.get(wire, wire)
            now[displaced], held[at] = at, displaced


@frozen
class Standard:
    """A row of the table."""

    name: str
    parameters: int
    width: int
    build: Callable[..., Body]

    def __call__(self, *angles: Angle) -> Body:
        return tuple(
            [
                Unitary(op.target, op.controls, op.theta, op.phi, op.lam, op.gamma, self.name)
                if isinstance(op, Unitary)
                else op
                for op in self.build(*angles)
            ]
        )


GATES: dict[str, Standard] = {}


def _define(names: str, parameters: int, width: int, build: Callable[..., Body]) -> None:
    GATES.update({name: Standard(name, parameters, width, build) for name in names.split()})


def _control(names: str, base: str, count: int = 1) -> None:
    gate = GATES[base]
    wires, controls = range(count, count + gate.width), tuple(range(count))
    _define(
        names, gate.parameters, wires.stop, lambda *a: (*place(gate.build(*a), wires, controls),)
    )


def _u(theta: Angle, phi: Angle, lam: Angle, gamma: Angle = ZERO) -> Body:
    return (Unitary(0, (), theta, phi, lam, gamma),)


def _on(name: str, *wires: int, angle: Angle | None = None) -> Body:
    return tuple(place(GATES[name]() if angle is None else GATES[name](angle), wires))


def _between(outer: Body, inner: Body) -> Body:
    return (*outer, *inner, *inverse(outer))


_define("id", 0, 1, lambda: ())
_define("u0", 1, 1, lambda _: ())
_define("x", 0, 1, lambda: (Gate(0),))
_define("y", 0, 1, lambda: _u(PI, PI / 2, PI / 2))
_define("z", 0, 1, lambda: _u(ZERO, ZERO, PI))
_define("h", 0, 1, lambda: _u(PI / 2, ZERO, PI))
_define("s", 0, 1, lambda: _u(ZERO, ZERO, PI / 2))
_define("sdg", 0, 1, lambda: _u(ZERO, ZERO, -PI / 2))
_define("t", 0, 1, lambda: _u(ZERO, ZERO, PI / 4))
_define("tdg", 0, 1, lambda: _u(ZERO, ZERO, -PI / 4))
_define("sx", 0, 1, lambda: _u(PI / 2, -PI / 2, PI / 2, PI / 4))
_define("sxdg", 0, 1, lambda: _u(-PI / 2, -PI / 2, PI / 2, -PI / 4))
_define("p u1 phase", 1, 1, lambda lam: _u(ZERO, ZERO, lam))
_define("rx", 1, 1, lambda theta: _u(theta, -PI / 2, PI / 2))
_define("ry", 1, 1, lambda theta: _u(theta, ZERO, ZERO))
_define("rz", 1, 1, lambda lam: _u(ZERO, ZERO, lam, -lam / 2))
_define("r", 2, 1, lambda theta, phi: _u(theta, add(phi, -PI / 2), add(-phi, PI / 2)))
_define("u2", 2, 1, lambda phi, lam: _u(PI / 2, phi, lam))
_define("u u3", 3, 1, _u)

for _base in ("x", "y", "z", "h", "s", "sdg", "sx", "p", "u1", "phase", "rx", "ry", "rz", "u3"):
    _control(f"c{_base}", _base)
_control("ccx", "x", 2)
_control("c3x", "x", 3)
_control("c4x", "x", 4)
_control("ccz", "z", 2)
_control("c3sx c3sqrtx", "sx", 3)
_define("cu", 4, 2, lambda *angles: (*place(_u(*angles), (1,), (0,)),))

_define("swap", 0, 2, lambda: swap(0, 1))
_define("cswap", 0, 3, lambda: swap(1, 2, (0,)))
_define("peres", 0, 3, lambda: (Gate(2, (0, 1)), Gate(1, (0,))))
_define("dcx", 0, 2, lambda: (Gate(1, (0,)), Gate(0, (1,))))
_define("iswap", 0, 2, lambda: (*_on("s", 0), *_on("s", 1), *_on("cz", 0, 1), *swap(0, 1)))

# The relative-phase Toffolis, as the permutation and the phases that they are.
_define("rccx", 0, 3, lambda: (*_on("cz", 0, 2), Gate(2, (0, 1)), *_on("cs", 0, 1)))
_define(
    "rc3x rcccx",
    0,
    4,
    lambda: (*_on("ccz", 0, 1, 3), Gate(3, (0, 1, 2)), *_on("cs", 0, 1), phase(PI / 2, (0, 1, 2))),
)

_define("rzz", 1, 2, lambda a: _between(_on("cx", 0, 1), _on("rz", 1, angle=a)))
_define("rxx", 1, 2, lambda a: _between(_on("cx", 0, 1), _on("rx", 0, angle=a)))
_define("ryy", 1, 2, lambda a: _between(_on("s", 0) + _on("s", 1), _on("rxx", 0, 1, angle=a)))
