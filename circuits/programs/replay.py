"""Running a program's real gates on one basis input.

It knows no rule of the lifter, so a counterexample never rests on a rewrite.
"""

import cmath
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, TypeVar

from attrs import frozen

from circuits.errors import InputError, UnsupportedError
from circuits.programs.program import Apply, Program
from circuits.programs.sparse import MAX_AMPLITUDES, Bits, State, TooWideError

if TYPE_CHECKING:
    from circuits.programs.schedule import Schedule

MAX_WORK = 1 << 24
MAX_CHOICES = 5
SEARCH_WORK = 1 << 21
MAX_SAMPLES = 1 << 12
LONG = 1000
WORK_PER_GATE = 6
_BASE_WORK = 1 << 16

Key = TypeVar("Key")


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
    doubts: Mapping[int, float]
    """By wire: the norm of the part of the state in which it has the other value."""
    uncomputed: bool
    """Whether every `Zero` on a qubit held."""
    restored: bool = True
    """Whether every `Zero` on a bit held."""
    vague: bool = False
    """Whether a wire with no doubt may yet be in superposition, along with one that has."""

    def superposed(self, tolerance: float = 1e-6) -> bool:
        """Whether the state is surely further than this from every basis state."""
        return self.stray > tolerance + self.noise

    def open_wires(self, tolerance: float = 1e-6) -> set[int]:
        """The wires that are surely in superposition."""
        return {wire for wire, doubt in self.doubts.items() if doubt > tolerance + self.noise}


class _Runner:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.length = _spelled(program)
        self.work = 0
        self._chained = False

    def run(self, bits: Sequence[int], work: int) -> Output:
        """Few amplitudes are the rule. A long circuit that has many may still entangle little."""
        if resets := set(self.program.resets):
            bits = [0 if wire in resets else bit for wire, bit in enumerate(bits)]
        self.work = work
        if self.length >= LONG and not self.program.measures:
            for way, share in ((self._sparsely, 1), (self._as_chain, 4)):
                if way != self._sparsely or not self._chained:
                    spare = max(0, self.work - share * (WORK_PER_GATE * self.length + _BASE_WORK))
                    self.work -= spare
                    try:
                        with suppress(UnsupportedError):
                            return way(bits)
                    finally:
                        self.work += spare
        return self._sparsely(bits)

    @cached_property
    def _schedule(self) -> "Schedule | None":
        from circuits.programs.schedule import schedule

        with suppress(UnsupportedError):
            return schedule(self.program)
        return None

    def _as_chain(self, bits: Sequence[int]) -> Output:
        from circuits.programs.chain import Chain

        if self._schedule is None:
            raise self._too_wide()
        chain = Chain(bits, self.work)
        try:
            chain.run(self._schedule)
        finally:
            self.work = chain.work
        self._chained = True
        turns, stray = cmath.phase(chain.amplitude) / math.tau, _norm(chain.doubts.values())
        output = tuple(chain.bits), turns % 1, min(stray, 1), chain.noise, chain.doubts
        return Output(*output, uncomputed=True, vague=stray > 0.1)

    def _sparsely(self, bits: Sequence[int]) -> Output:
        """A state that grows too wide is split at its oldest superposition, and the parts summed.

        That tames a wire that is borrowed while in superposition, and so entangles all the others.
        """
        total: defaultdict[Bits, complex] = defaultdict(complex)
        noise = 0.0
        pending: list[dict[int, int]] = [{}]
        while pending:
            choices = pending.pop()
            state = State(bits, choices, self.work)
            try:
                state.run(self.program)
                if not choices:
                    return _from_groups(state)
                if not state.uncomputed:
                    raise self._too_wide()  # another part might have cancelled this one
                for key, amplitude in state.expanded():
                    total[key] += amplitude
                noise += state.noise
            except TooWideError as error:
                # The two parts sum to this run only if they are the same run up to the split.
                if len(choices) == MAX_CHOICES or error.birth <= max(choices, default=0):
                    raise self._too_wide() from None
                pending += [choices | {error.birth: bit} for bit in (0, 1)]
            finally:
                self.work = state.work
        best, turns, weight = _likeliest(total)
        doubts = {
            wire: _norm(value for key, value in total.items() if key[wire] != bit)
            for wire, bit in enumerate(best)
        }
        return Output(best, turns % 1, math.sqrt(weight), noise, doubts, True)

    def _too_wide(self) -> UnsupportedError:
        return UnsupportedError(
            f"{self.program.name}: the state of one input has over {MAX_AMPLITUDES:,} amplitudes"
        )


def _spelled(program: Program) -> int:
    """The number of instructions, if each definition that it uses directly is opened."""
    return sum(1 + len(op.definition.body) if isinstance(op, Apply) else 1 for op in program.body)


def _from_groups(state: State) -> Output:
    bits, turns, weight = state.bits, cmath.phase(state.factor) / math.tau, 0.0
    doubts = {}
    for group in dict.fromkeys(state.groups.values()):
        best, more, rest = _likeliest(group.amplitudes)
        for index, wire in enumerate(group.wires):
            bits[wire] = best >> index & 1
            doubts[wire] = _norm(v for k, v in group.amplitudes.items() if (k ^ best) >> index & 1)
        turns += more
        weight += rest * (1 - weight)
    claims = state.uncomputed, state.restored
    return Output(tuple(bits), turns % 1, math.sqrt(weight), state.noise, doubts, *claims)


def _norm(amplitudes: Iterable[complex]) -> float:
    return math.hypot(*map(abs, amplitudes))


def _likeliest(amplitudes: Mapping[Key, complex]) -> tuple[Key, float, float]:
    """The likeliest basis state, its phase, and the probability of all the others."""
    best = max(amplitudes, key=lambda key: abs(amplitudes[key]))
    # Summing the small weights keeps their precision, which 1 - |best|² would lose.
    rest = sum(abs(value) ** 2 for key, value in amplitudes.items() if key != best)
    return best, cmath.phase(amplitudes[best]) / math.tau, rest


def replay(program: Program, bits: Sequence[int]) -> Output:
    """The output for one input. `UnsupportedError` if the state or the work grows too large.

    After the qubits come the classical inputs, and then the results to follow, which default to 0.
    """
    fits = len(bits) == program.size or (len(bits) > program.size and program.measures)
    if not fits or not set(bits) <= {0, 1}:
        raise InputError(
            f"{program.name}: an input needs a 0 or 1 for each of {program.size} wires"
        )
    runner = _Runner(program)
    return runner.run(bits, MAX_WORK + WORK_PER_GATE * runner.length)


def sample(
    program: Program,
    fixed: Mapping[int, int] = MappingProxyType({}),
    valid: Callable[[Bits], bool] | None = None,
    seed: int = 0,
) -> Iterator[tuple[Bits, Output]]:
    """Distinct valid inputs with their outputs, until a set amount of work is spent."""
    runner = _Runner(program)
    work = whole = SEARCH_WORK + 4 * WORK_PER_GATE * runner.length
    seen: set[Bits] = set()
    for drawn in _inputs(program.size, fixed, random.Random(seed)):
        bits = tuple(fixed.get(wire, bit) for wire, bit in enumerate(drawn))
        work -= len(bits)
        if bits not in seen and (valid is None or valid(bits)):
            seen.add(bits)
            allowed = max(work, whole // 2)
            with suppress(UnsupportedError):
                yield bits, runner.run(bits, allowed)
            work -= allowed - runner.work
        if work <= 0:
            return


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
