"""Holding a guess against sampled inputs, and seeing which ancillae need to be clean."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from itertools import chain
from operator import or_

from circuits.contract import Contract, Register, Role
from circuits.errors import InputError
from circuits.model import Block
from circuits.simulate import Run, broken
from circuits.spec.concrete import to_bits
from verify.finding.box import Box, mask, put
from verify.finding.guess import Guess

_INPUTS = 32
_INPUTS_PER_ANCILLA = 6
_MOST_WIRES_TRIED = 200_000


class Trial:
    def __init__(self, box: Box, guess: Guess, qubits: int) -> None:
        self._box, self._guess = box, guess
        used = {*chain(*guess.words.values()), *guess.controls}
        self.ancillae = tuple(wire for wire in box.free if wire < qubits and wire not in used)
        self._draw = random.Random(0)
        self._states = list(self._inputs())
        changed = reduce(or_, box.changes(self._states))
        self.litter = tuple(wire for wire in self.ancillae if changed >> wire & 1)
        """The ancillae that are not restored. The guess is held with those as garbage."""
        self.ancillae = tuple(wire for wire in self.ancillae if not changed >> wire & 1)

    def fit(self) -> float:
        """The share of the sampled inputs that meet the guess while every ancilla is clean."""
        if 2 * len(self.litter) > len(max(self._guess.words.values(), key=len)):
            return 0.0  # most of what the circuit does would be left out
        # With enough wires at 0, any circuit does something simple.
        held = self.ancillae or self.litter or self._guess.zero
        if self._guess.points or not held or self._box.is_busy(self._states):
            with suppress(InputError):  # such as a modulus that is too long to write down
                return 1 - sum(self._failures(self._states)) / len(self._states)
        return 0.0

    @property
    def held(self) -> tuple[int, ...]:
        """The wires that must start at 0."""
        guess = self._guess
        bounds = {name: bound for name, bound in guess.below.items() if isinstance(bound, int)}
        high = (guess.words[name][bound.bit_length() :] for name, bound in bounds.items())
        return (*self.clean, *self.litter, *guess.zero, *chain(*high))

    @cached_property
    def clean(self) -> tuple[int, ...]:
        """The ancillae that seem to need it."""
        everything, draw = mask(self.ancillae), self._draw.getrandbits
        noisy = [state | draw(self._box.size) & everything for state in self._states]
        if not any(self._failures([*noisy, *(state | everything for state in self._states)])):
            return ()
        if len(self.ancillae) * self._box.size > _MOST_WIRES_TRIED:
            return self.ancillae
        few = self._states[:_INPUTS_PER_ANCILLA]
        failures = list(self._failures([s | 1 << wire for wire in self.ancillae for s in few]))
        places = enumerate(self.ancillae)
        return tuple(w for k, w in places if any(failures[k * len(few) : (k + 1) * len(few)]))

    def _failures(self, states: Sequence[int]) -> Iterator[bool]:
        guess, box = self._guess, self._box
        names = {name: name for name in guess.words}
        registers = [Register(name, wires) for name, wires in guess.words.items()]
        registers.append(Register("on", guess.controls, Role.CONTROL))
        registers.append(
            Register(
                "left out", sorted(box.garbage.union(self.litter) - {*guess.controls}), Role.GARBAGE
            )
        )
        contract = Contract(guess.spec.format_map(names), guess.assume.format_map(names))
        shell = Block("guess", box.size, tuple(registers), (), contract)
        held, free = mask(w for w, bit in box.fixed.items() if bit), ~mask(box.fixed)
        inputs = [state & free | held for state in states]
        for state, change in zip(inputs, box.changes(inputs), strict=True):
            before, after = (tuple(to_bits(bits, box.size)) for bits in (state, state ^ change))
            yield bool(broken(shell, Run(before, after)))

    def _inputs(self) -> Iterator[int]:
        """Uniform words, extreme ones, and ones that are nearly equal to each other."""
        guess, draw = self._guess, self._draw
        on, zero = mask(guess.controls), mask(guess.zero)
        wires = list(chain(*guess.words.values()))
        yield from (point & ~zero for point in guess.points)
        for k in range(_INPUTS):
            values: dict[str, int] = {}
            shared = draw.getrandbits(len(wires))
            for name in sorted(guess.words, key=guess.below.__contains__):
                bits, bound = len(guess.words[name]), guess.below.get(name)
                limit = values[bound] if isinstance(bound, str) else bound or 1 << bits
                near = shared ^ draw.getrandbits(1) << draw.randrange(bits)
                extreme = draw.choice((-1, -1, -2, 1))
                values[name] = (draw.getrandbits(bits + 8), near, extreme)[k % 4 % 3] % max(
                    limit, 1
                )
            state = sum(put(guess.words[name], value) for name, value in values.items())
            yield (state | (on if k % 5 < 4 else on & draw.getrandbits(self._box.size))) & ~zero
        for point in guess.points:
            yield from ((point ^ 1 << wire) & ~zero for wire in wires[:: len(wires) // _INPUTS + 1])
