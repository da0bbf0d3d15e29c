"""Running a program's real gates on one basis input.

It shares nothing with the lifter, so a counterexample never rests on a rewrite. Wires with a
definite value are plain bits. The others are kept in groups, each with a sparse state of its own,
and groups are joined only when a gate entangles them.
"""

import cmath
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from types import MappingProxyType

from attrs import frozen

from circuits.errors import InputError, UnsupportedError
from circuits.model import Gate, Zero
from circuits.quantum.model import Angle, Apply, Instruction, Opaque, Program

Bits = tuple[int, ...]
Matrix = tuple[complex, complex, complex, complex]
NOT: Matrix = (0, 1, 1, 0)

MAX_AMPLITUDES = 1 << 16
MAX_WORK = 1 << 25
SEARCH_WORK = 1 << 21
MAX_SAMPLES = 1 << 12

NEGLIGIBLE = 1e-11
"""An amplitude below this is dropped, and counted as noise."""
ROUNDING = 4e-15
"""More than one gate's arithmetic can move a state."""


@frozen
class Output:
    """The state that a circuit makes of one input."""

    bits: Bits
    """The likeliest output."""
    turns: float
    """Its phase, from 0 to 1."""
    stray: float
    """The norm of the rest of the state: 0 for a basis state."""
    noise: float
    """How far floating point may have moved the state."""
    open_wires: tuple[int, ...]
    """The wires that are in superposition."""
    uncomputed: bool
    """Whether every `Zero` held."""

    def superposed(self, tolerance: float = 1e-6) -> bool:
        """Whether the state is surely further than this from every basis state."""
        return self.stray > tolerance + self.noise


class _Group:
    """Entangled wires. Bit i of a key is the value of `wires[i]`."""

    def __init__(self, wires: list[int], amplitudes: dict[int, complex]) -> None:
        self.wires = wires
        self.amplitudes = amplitudes


class _State:
    def __init__(self, bits: Sequence[int], work: int) -> None:
        self.bits = list(bits)
        self.groups: dict[int, _Group] = {}
        self.factor: complex = 1
        self.noise = 0.0
        self.uncomputed = True
        self.work = work

    def run(self, program: Program) -> Output:
        stack: list[tuple[Iterator[Instruction], Sequence[int], Bits, bool]]
        stack = [(iter(program.body), range(len(self.bits)), (), False)]
        while stack:
            body, wires, outer, inverse = stack[-1]
            for op in body:
                self.work -= 1
                if self.work < 0:
                    raise UnsupportedError(f"{program.name}: too much work to simulate one input")
                if isinstance(op, Opaque):
                    raise UnsupportedError(f"{program.name}: {op.reason}")
                if isinstance(op, Zero):
                    self._expect_zero(wires[op.wire], outer)
                elif (controls := self._open_controls(op.controls, wires, outer)) is None:
                    continue
                elif isinstance(op, Apply):
                    back, inner = inverse != op.inverse, op.definition.body
                    steps = reversed(inner) if back else iter(inner)
                    stack.append((steps, [wires[w] for w in op.wires], controls, back))
                    break
                elif isinstance(op, Gate):
                    self._apply(NOT, wires[op.target], controls)
                else:
                    matrix, noise = _matrix(op.theta, op.phi, op.lam, op.gamma, inverse)
                    self.noise += noise
                    self._apply(matrix, wires[op.target], controls)
            else:
                stack.pop()
        return self._output()

    def _open_controls(self, controls: Bits, wires: Sequence[int], outer: Bits) -> Bits | None:
        """The controls that are in superposition, or None if another one is off."""
        if not controls and not outer:
            return ()
        kept = []
        for control in (*outer, *[wires[c] if c >= 0 else ~wires[~c] for c in controls]):
            wire = control if control >= 0 else ~control
            if wire in self.groups:
                kept.append(control)
            elif self.bits[wire] != (control >= 0):
                return None
        return tuple(kept)

    def _apply(self, matrix: Matrix, target: int, controls: Bits) -> None:
        a, b, c, d = matrix
        if not controls and target not in self.groups:
            stay, flip = (d, b) if self.bits[target] else (a, c)
            if not stay or not flip:
                self.bits[target] ^= not stay
                self.factor *= stay or flip
                return
        group = self._join([target, *(c if c >= 0 else ~c for c in controls)])
        bit = 1 << group.wires.index(target)
        mask, wanted = self._pattern(group, controls)
        after: dict[int, complex] = {}
        for key, amplitude in group.amplitudes.items():
            if key & mask != wanted:
                after[key] = amplitude
                continue
            stay, flip = (d, b) if key & bit else (a, c)
            if stay:
                after[key] = after.get(key, 0) + stay * amplitude
            if flip:
                after[key ^ bit] = after.get(key ^ bit, 0) + flip * amplitude
        self.work -= len(after)
        group.amplitudes = after
        self._settle(group)

    def _pattern(self, group: _Group, controls: Bits) -> tuple[int, int]:
        mask = wanted = 0
        for control in controls:
            bit = 1 << group.wires.index(control if control >= 0 else ~control)
            mask |= bit
            wanted |= bit if control >= 0 else 0
        return mask, wanted

    def _join(self, wires: list[int]) -> _Group:
        """One group that holds all of these wires."""
        whole = None
        for wire in wires:
            part = self.groups.get(wire) or _Group([wire], {self.bits[wire]: 1})
            if whole is None:
                whole = self.groups[wire] = part
            elif part is not whole:
                if len(whole.amplitudes) * len(part.amplitudes) > MAX_AMPLITUDES:
                    raise UnsupportedError(f"the state has over {MAX_AMPLITUDES:,} amplitudes")
                shift = len(whole.wires)
                whole.amplitudes = {
                    low | high << shift: first * second
                    for low, first in whole.amplitudes.items()
                    for high, second in part.amplitudes.items()
                }
                whole.wires += part.wires
                self.groups.update(dict.fromkeys(part.wires, whole))
                self.noise += ROUNDING
        assert whole is not None
        return whole

    def _settle(self, group: _Group) -> None:
        """Drop what has cancelled, and release the wires that have one value again."""
        kept: dict[int, complex] = {}
        some, every = 0, -1
        for key, amplitude in group.amplitudes.items():
            if abs(amplitude) < NEGLIGIBLE:
                self.noise += abs(amplitude)
            else:
                kept[key] = amplitude
                some, every = some | key, every & key
        if len(kept) > MAX_AMPLITUDES:
            raise UnsupportedError(f"the state has over {MAX_AMPLITUDES:,} amplitudes")
        settled = ~(some ^ every) & (1 << len(group.wires)) - 1
        while settled:
            index = settled.bit_length() - 1
            below = (1 << index) - 1
            settled &= below
            wire = group.wires.pop(index)
            self.bits[wire] = every >> index & 1
            del self.groups[wire]
            kept = {key & below | key >> 1 & ~below: value for key, value in kept.items()}
        group.amplitudes = kept
        if not group.wires:
            self.factor *= kept[0]

    def _expect_zero(self, wire: int, controls: Bits) -> None:
        if controls:
            raise UnsupportedError("a measured uncomputation cannot be put under a control")
        if (group := self.groups.get(wire)) is None:
            self.uncomputed &= not self.bits[wire]
        else:
            bit = 1 << group.wires.index(wire)
            weight = sum(abs(value) ** 2 for key, value in group.amplitudes.items() if key & bit)
            self.uncomputed &= weight < 1e-12

    def _output(self) -> Output:
        bits, factor, stray = self.bits, self.factor, 0.0
        for group in dict.fromkeys(self.groups.values()):
            amplitudes = group.amplitudes
            best = max(amplitudes, key=lambda key: abs(amplitudes[key]))
            for index, wire in enumerate(group.wires):
                bits[wire] = best >> index & 1
            factor *= amplitudes[best] / abs(amplitudes[best])
            # Summing the small weights keeps their precision, which 1 - |best|² would lose.
            rest = sum(abs(value) ** 2 for key, value in amplitudes.items() if key != best)
            stray += rest * (1 - stray)
        turns = cmath.phase(factor) / math.tau % 1
        wires = tuple(sorted(self.groups))
        return Output(tuple(bits), turns, math.sqrt(stray), self.noise, wires, self.uncomputed)


@lru_cache(maxsize=4096, typed=True)
def _matrix(
    theta: Angle, phi: Angle, lam: Angle, gamma: Angle, inverse: bool
) -> tuple[Matrix, float]:
    """A `Unitary`'s matrix by rows, and the noise that one use of it adds."""
    angles = [
        a if isinstance(a, float) else float(a % 4) * math.pi for a in (theta, phi, lam, gamma)
    ]
    if not all(map(math.isfinite, angles)):
        raise UnsupportedError("a gate has an angle that is not finite")
    cos, sin = (
        x if abs(x) > 1e-15 else 0 for x in (math.cos(angles[0] / 2), math.sin(angles[0] / 2))
    )
    last, first, whole = (cmath.rect(1, angle) for angle in angles[1:])
    a, b, c, d = (whole * x for x in (cos, -first * sin, last * sin, first * last * cos))
    if inverse:
        a, b, c, d = (x.conjugate() for x in (a, c, b, d))
    return (a, b, c, d), 3 * ROUNDING


def replay(program: Program, bits: Sequence[int]) -> Output:
    """The output for one input. `UnsupportedError` if the state or the work grows too large."""
    if len(bits) != len(program.wires) or not set(bits) <= {0, 1}:
        raise InputError(
            f"{program.name}: an input needs a 0 or 1 for each of {len(program.wires)} wires"
        )
    return _State(bits, MAX_WORK).run(program)


def sample(
    program: Program,
    fixed: Mapping[int, int] = MappingProxyType({}),
    valid: Callable[[Bits], bool] | None = None,
    seed: int = 0,
) -> Iterator[tuple[Bits, Output]]:
    """Distinct valid inputs with their outputs, until a set amount of work is spent."""
    work = SEARCH_WORK
    seen: set[Bits] = set()
    for drawn in _inputs(len(program.wires), fixed, random.Random(seed)):
        bits = tuple(fixed.get(wire, bit) for wire, bit in enumerate(drawn))
        work -= len(bits)
        if bits not in seen and (valid is None or valid(bits)):
            seen.add(bits)
            allowed = max(work, SEARCH_WORK // 2)
            state = _State(bits, allowed)
            with suppress(UnsupportedError):
                yield bits, state.run(program)
            work -= allowed - state.work
        if work <= 0:
            return


def find_superposition(
    program: Program,
    fixed: Mapping[int, int] = MappingProxyType({}),
    valid: Callable[[Bits], bool] | None = None,
    tolerance: float = 1e-6,
    seed: int = 0,
) -> tuple[Bits, Output] | None:
    """A valid input that ends in a superposition, if a bounded search finds one."""
    runs = sample(program, fixed, valid, seed)
    return next((run for run in runs if run[1].superposed(tolerance)), None)


def _inputs(width: int, fixed: Mapping[int, int], rng: random.Random) -> Iterator[list[int]]:
    """All inputs if they are few. Else lopsided ones too, as wide gates fire on no others."""
    free = [wire for wire in range(width) if wire not in fixed]
    if 1 << len(free) <= MAX_SAMPLES:
        numbers = list(range(1, (1 << len(free)) - 1))
        rng.shuffle(numbers)
        for number in (0, (1 << len(free)) - 1, *numbers):
            values = {wire: number >> index & 1 for index, wire in enumerate(free)}
            yield [values.get(wire, 0) for wire in range(width)]
        return
    yield [0] * width
    yield [1] * width
    for _ in range(MAX_SAMPLES):
        ones = rng.choice((0.5, 0.5, 0.1, 0.9, 1.5 / width, 1 - 1.5 / width))
        yield [int(rng.random() < ones) for _ in range(width)]
