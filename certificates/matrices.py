"""How far a circuit on a few wires is from its claim, by its matrix. No gate needs lifting.

On each valid input the contract leaves one basis state, but for the garbage, or only some wires'
values if the promise is broken. The distance is the operator norm of what the real outputs differ
by, at one common phase, plus a bound on the rounding.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from attrs import frozen

from certificates.errors import RejectedError
from certificates.proof import MAX_MATRIX_WIRES, Certificate
from circuits.contract import Obligation, Role
from circuits.errors import InputError, UnsupportedError
from circuits.lifting.lift import check_tolerance
from circuits.model import Block
from circuits.programs.dense import Norms, Simulator, States, opened
from circuits.programs.gates import flatten, inverse
from circuits.programs.program import Program
from circuits.simulate import Bits, demands
from circuits.wording import describe

_FAR = 0.5  # no tolerance is so large, so one such input ends the work
_BATCH = 1 << 17  # amplitudes, which then stay in the processor's cache
_QUICK = 1 << 8  # columns, up to which the exact norm costs nothing

_Run = Callable[[Sequence[int]], tuple[States, Norms]]


@frozen
class Distance:
    error: float
    suspects: tuple[Bits, ...]
    """The input that strays most, and those whose phases are furthest apart."""
    inputs: int
    """How many are valid."""


@frozen
class _Demand:
    """On this input, the output has `value` on the wires of `mask`."""

    input: int
    mask: int
    value: int
    whole: bool
    """Whether it must also be a basis state, at the common phase."""


def check(certificate: Certificate) -> tuple[str, float]:
    """The claim in words, and its error."""
    block, source, matrix = certificate.block, certificate.source, certificate.matrix
    if source is None or matrix is None or block.body:
        raise RejectedError("a matrix needs a source circuit, and a block with no gates")
    check_tolerance(tolerance := certificate.tolerance)
    if not (error := distance(block, source, matrix.split, tolerance).error) <= tolerance:
        raise RejectedError(f"the source circuit is not within {tolerance:g} of its claim")
    if matrix.split is None:
        return describe(block), error
    halves = f"its first {matrix.split:,} gates and the inverse of the rest"
    return f"two circuits, {halves}, each keep the roles, and between them {describe(block)}", error


def distance(shell: Block, program: Program, split: int | None, tolerance: float) -> Distance:
    """With `split`, the program is that many gates of one circuit and then the inverse of another.

    The claim is then that both keep the wires that their roles say, and that they are equal but for
    flips of the garbage. The tolerance says only how sharp a bound is worth the time.
    """
    width = shell.width
    if not width == shell.size == len(program.wires) <= MAX_MATRIX_WIRES or program.measures:
        raise UnsupportedError(f"a matrix needs at most {MAX_MATRIX_WIRES} qubits, and no bits")
    steps = opened(program)
    if split is None:
        whole = Simulator(width, steps)
        return _distance(width, whole.outputs, whole.noise, list(_demands(shell)), tolerance)

    if not 0 <= split <= len(steps) or (shell.contract and shell.contract.spec):
        raise InputError("two circuits need a split within their gates, and no spec")
    halves = steps[:split], list(flatten(inverse(steps[split:])))
    first, second = (Simulator(width, half) for half in halves)
    kept = [_Demand(d.input, d.mask, d.value, False) for d in _demands(shell, Obligation.FUNCTION)]
    parts = [_distance(width, c.outputs, c.noise, kept, tolerance) for c in (first, second)]
    if all(part.error < _FAR for part in parts):
        same = [_Demand(d.input, -1, d.input, True) for d in _demands(shell) if d.whole]
        garbage = sum(1 << wire for wire in shell.terms.roles[Role.GARBAGE])
        back = Simulator(width, steps[split:])
        run = _there_and_back(first, second, back, garbage)
        parts.append(
            _distance(width, run, lambda n: first.noise(n) + back.noise(n), same, tolerance)
        )
    suspects = tuple(dict.fromkeys(bits for part in parts for bits in part.suspects))
    return Distance(sum(part.error for part in parts), suspects, len(kept))


def _demands(shell: Block, ignored: Obligation | None = None) -> Iterator[_Demand]:
    for number in range(1 << shell.width):
        if demanded := demands(shell, _bits(number, shell.width)):
            wires = {
                w: b for name, ws in demanded.items() if name != ignored for w, b in ws.items()
            }
            mask, value = sum(1 << w for w in wires), sum(bit << w for w, bit in wires.items())
            whole = Obligation.FUNCTION in demanded or Obligation.OFF in demanded
            yield _Demand(number, mask, value, whole)


def _there_and_back(first: Simulator, second: Simulator, back: Simulator, garbage: int) -> _Run:
    """Between the two, the garbage may be flipped in any way, so the likeliest is tried."""

    def run(inputs: Sequence[int]) -> tuple[States, Norms]:
        ours, rows = first.outputs(inputs)[0], np.arange(1 << first.width)
        for one, other in zip(ours.T, second.outputs(inputs)[0].T, strict=True) if garbage else ():
            here, there = (np.bincount(rows & garbage, abs(s) ** 2).argmax() for s in (one, other))
            flipped = one[rows ^ here ^ there]
            if abs(np.vdot(other, flipped)) > abs(np.vdot(other, one)):
                one[:] = flipped
        return back.run(ours)

    return run


def _distance(
    width: int, run: _Run, noise: Callable[[int], float], wanted: list[_Demand], tolerance: float
) -> Distance:
    rows, batch = np.arange(1 << width), max(1, _BATCH >> width)
    rest = np.empty((len(wanted), len(rows)), np.complex128)  # a row for each input
    strays, lost = np.zeros(len(wanted)), np.zeros(len(wanted))
    peaks: dict[int, tuple[int, complex]] = {}  # by input: its basis state, with the amplitude
    angles: dict[int, float] = {}
    for start in range(0, len(wanted), batch):
        some = wanted[start : start + batch]
        states, lost[start : start + batch] = run([demand.input for demand in some])
        rest[start : start + batch] = states.T
        for index, demand in enumerate(some, start):
            state, allowed = rest[index], np.flatnonzero(rows & demand.mask == demand.value)
            if demand.whole:
                allowed = allowed[abs(state[allowed]).argmax()]
                peaks[index] = int(allowed), state[allowed]
                angles[index] = np.angle(state[allowed] * np.conj(next(iter(peaks.values()))[1]))
            state[allowed] = 0
            strays[index] = np.linalg.norm(state) + lost[index]
        if far := strays.max() > _FAR or max(map(abs, angles.values()), default=0) > _FAR:
            break
    ends = [end(angles, key=angles.__getitem__) for end in (min, max) if angles]
    # Phases are held against the first suspect's. The ends may be one phase, as -π and π are.
    worst, phased = int(strays.argmax()), (*ends, *list(angles)[:1])
    order = (worst, *phased) if strays[worst] > tolerance else (*phased, worst)
    suspects = tuple(_bits(wanted[index].input, width) for index in order)
    if far:
        return Distance(math.inf, suspects, len(wanted))
    if peaks:
        first = next(iter(peaks.values()))[1]
        common = np.exp(1j * (np.angle(first) + sum(angles[end] for end in ends) / 2))
        for index, (row, amplitude) in peaks.items():
            rest[index, row] = amplitude - common
    error = _norm(rest, tolerance) + float(np.linalg.norm(lost)) + noise(len(rest))
    return Distance(error, suspects, len(wanted))


def _norm(rest: States, tolerance: float) -> float:
    """An upper bound on the operator norm, which is the norm itself where that matters."""
    sizes = abs(rest)
    lengths = np.sqrt(np.einsum("ij,ij->i", sizes, sizes))
    bound = min(math.hypot(*lengths), math.sqrt(sizes.sum(0).max() * sizes.sum(1).max()))
    if len(rest) <= _QUICK or lengths.max() <= tolerance < bound:
        bound = math.sqrt(abs(np.linalg.eigvalsh(rest @ rest.conj().T)).max())
    return bound * (1 + 2**-20)  # for the rounding of these sums


def _bits(number: int, width: int) -> Bits:
    return tuple(number >> wire & 1 for wire in range(width))
