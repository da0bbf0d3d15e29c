"""The last resort: simulating steps on a few wires, input by input, whatever their angles.

Amplitudes are pairs of integers with `BITS` binary places, so every machine gets the same ones. The
permutation and its phases are only guessed from them. The error is then measured: it is the
Frobenius norm of the difference, which bounds the operator norm.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from circuits.lifting.paths import to_wires
from circuits.lifting.polynomials import Poly, Polynomials
from circuits.lifting.steps import GRAIN, HALF, TAU, Hadamard, Step, count, grains, wires_of
from circuits.model import Gate, Phase, Zero

MAX_WIRES = 10

BITS = 192
ONE = 1 << BITS
ROOT_HALF = math.isqrt(ONE * ONE // 2)
SLACK = 1 << 24
"""In the last place: far more than one step's rounding can move a whole matrix."""

PARTS = 3 << 10
"""A phase that is close to a multiple of 1/PARTS is taken for it."""

Amplitude = tuple[int, int]


def tabulate(
    algebra: Polynomials, steps: Sequence[Step], fixed: Mapping[int, int], reach: int
) -> tuple[list[Step], int] | None:
    """Phases and X gates within `reach` of these steps, and their error. None if there are none."""
    wires = sorted({wire for step in steps for wire in wires_of(step)})
    if len(wires) > MAX_WIRES or any(isinstance(step, Zero) for step in steps):
        return None
    bit = {wire: 1 << index for index, wire in enumerate(wires)}
    inputs = range(1 << len(wires))
    known = [(bit[wire], fixed[wire]) for wire in wires if wire in fixed]
    outputs: dict[int, int] = {}
    phases: dict[int, Fraction] = {}
    squares = 0
    for row in (x for x in inputs if all(bool(x & mask) == value for mask, value in known)):
        state = _simulate(algebra, steps, bit, row)
        outputs[row] = best = max(state, key=lambda key: _square(state[key]))
        base = next(iter(phases.values()), Fraction(0))
        phases[row] = base + _snap(_turns(state[best]) - base, reach >> MAX_WIRES if phases else 0)
        (re, im), (cos, sin) = state[best], _circle(phases[row])
        state[best] = re - cos, im - sin
        squares += sum(map(_square, state.values()))
        distance = math.isqrt(squares) + SLACK * (len(steps) + 1)
        # A grain is 2π / GRAIN of norm, and 6 < 2π.
        if (error := distance * GRAIN // (6 * ONE) + 1) > reach + 1:
            return None
    if len(set(outputs.values())) < len(outputs):
        return None
    if _must_be_equal(steps, list(phases.values()), distance):
        error = 0
    spare = iter(sorted(set(inputs) - set(outputs.values())))
    table = [outputs[row] if row in outputs else next(spare) for row in inputs]
    total = _polynomial(algebra, [phases.get(row, base) for row in inputs])
    lifted: list[Step] = [Phase(t, to_wires(p, wires)) for t, p in algebra.terms(total, len(table))]
    return lifted + _synthesise(algebra, table, wires), error


def _must_be_equal(steps: Sequence[Step], phases: list[Fraction], distance: int) -> bool:
    """Whether two matrices of this kind that differ cannot be so close.

    Let all phases be multiples of 1/n, with 8 | n. An entry of the difference, times √2 for each of
    h Hadamards, is a cyclotomic integer. It has at most n/2 conjugates, each at most 2·√2ʰ in size,
    as the conjugates of a unitary are unitary. Unless it is 0, their product is at least 1.
    """
    n = 8
    for turns in phases + [step.turns for step in steps if isinstance(step, Phase)]:
        if (n := math.lcm(n, turns.denominator)) > BITS:
            return False
    return distance.bit_length() + n * (count(steps) + 2) // 4 < BITS


def _simulate(
    algebra: Polynomials, steps: Sequence[Step], bit: dict[int, int], row: int
) -> dict[int, Amplitude]:
    state = {row: (ONE, 0)}
    for step in steps:
        algebra.spend(1 + len(state) // 2)
        if isinstance(step, Hadamard):
            flip = bit[step.target]
            after = {}
            for low in {key & ~flip for key in state}:
                (a, b), (c, d) = state.get(low, (0, 0)), state.get(low | flip, (0, 0))
                for key, re, im in (low, a + c, b + d), (low | flip, a - c, b - d):
                    if abs(re) + abs(im) > 1 << 8:
                        after[key] = re * ROOT_HALF >> BITS, im * ROOT_HALF >> BITS
            state = dict(sorted(after.items()))
        elif isinstance(step, Gate | Phase):
            on = sum(bit[c] for c in step.controls if c >= 0)
            mask = on + sum(bit[~c] for c in step.controls if c < 0)
            if isinstance(step, Gate):
                flip = bit[step.target]
                state = {key ^ flip if key & mask == on else key: z for key, z in state.items()}
            else:
                turn = _circle(step.turns)
                state = {
                    key: _times(z, turn) if key & mask == on else z for key, z in state.items()
                }
    return state


def _times(z: Amplitude, w: Amplitude) -> Amplitude:
    return z[0] * w[0] - z[1] * w[1] >> BITS, z[0] * w[1] + z[1] * w[0] >> BITS


def _square(z: Amplitude) -> int:
    return z[0] * z[0] + z[1] * z[1]


@lru_cache(maxsize=4096)
def _circle(turns: Fraction) -> Amplitude:
    """exp(2πi · turns) by its series, to within 2¹³ in the last place."""
    angle = round(((turns + HALF) % 1 - HALF) * TAU * ONE)
    re, im, a, b = 0, 0, ONE, 0
    for k in range(1, 80):
        re, im = re + a, im + b
        a, b = -b * angle // k >> BITS, a * angle // k >> BITS
    return re, im


def _turns(z: Amplitude) -> Fraction:
    """The argument of z, by bisection."""
    total = 0
    for part, turn in enumerate(_halvings(), 1):
        back = _times(z, turn)
        if z[1] < 0 or (z[1] == 0 and z[0] < 0) if part == 1 else back[1] >= 0:
            z, total = back, total + (1 << 64 - part)
    return Fraction(total, 1 << 64)


@lru_cache(maxsize=1)
def _halvings() -> list[Amplitude]:
    return [(-ONE, 0), *(_circle(Fraction(-1, 1 << part)) for part in range(2, 65))]


def _snap(turns: Fraction, reach: int) -> Fraction:
    near = Fraction(round(turns * PARTS), PARTS)
    return near if grains(near - turns) <= max(reach, GRAIN >> 60) else turns


def _polynomial(algebra: Polynomials, table: list[Fraction]) -> Poly:
    level = [algebra.constant(turns) for turns in table]
    for variable in range(len(table).bit_length() - 1):
        level = [
            algebra.node(variable, off, algebra.add(on, algebra.negate(off)))
            for off, on in zip(level[::2], level[1::2], strict=True)
        ]
    return level[0]


def _synthesise(algebra: Polynomials, table: list[int], wires: list[int]) -> list[Step]:
    """X gates for a permutation: put the rows right in turn, by gates that spare those before."""
    gates: list[Step] = []
    for row in range(len(table)):
        for adding in (True, False):
            for index, wire in enumerate(wires):
                flip = 1 << index
                if (table[row] ^ row) & flip and bool(row & flip) == adding:
                    algebra.spend(len(table) // 16)
                    on = table[row] if adding else row
                    table = [value ^ flip if value & on == on else value for value in table]
                    gates.append(Gate(wire, tuple(w for i, w in enumerate(wires) if on >> i & 1)))
    return gates[::-1]
