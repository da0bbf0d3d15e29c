"""Spelling a script with a pair of Hadamards around each whole gate, as pairing likes it.

A wire is *open* between two Hadamards, where its X is spelled as a Z. Any choice of where to open
gives the same circuit. A gate is whole when the wire has turned about X by half turns only,
whatever its controls hold, and a few random values of those show when that is. A compiler adds the
last rotation of one gate to the first of the next, so that one is split again.
"""

from collections import defaultdict
from random import Random

from attrs import Factory, define

from circuits.lifting.fourier import hadamard
from circuits.lifting.frame import RIGHT, TURN
from circuits.lifting.rewrite import Plain
from circuits.lifting.steps import HALF
from circuits.model import Gate, Phase
from verify.decompiling.peeling import simplest
from verify.decompiling.script import Join, Rotation, Script, Stay, Wide, X, Z

_SAMPLES = 10


@define
class _Wire:
    open: bool = False
    owed: int = 0
    """A rotation about X that is yet to be spelled."""
    tilts: list[int] = Factory(list)
    """Since the last whole gate, for each sample. Empty at rest."""
    turns: int = 0
    just_closed: bool = False


def spell(script: Script) -> list[Plain]:
    speller = _Speller(script.slack)
    for line in script.lines:
        if isinstance(line, Stay):
            speller.begin(line)
        elif isinstance(line, Join):
            speller.join(*line.stays)
        elif isinstance(line, Rotation):
            speller.rotate(line)
        else:
            speller.wide(line)
    return speller.finish()


class _Speller:
    def __init__(self, slack: int) -> None:
        self._slack, dice = slack, Random(0)
        self._steps: list[Plain] = []
        self._wires = defaultdict[int, _Wire](_Wire)
        self._values = defaultdict[Stay, int](lambda: dice.getrandbits(_SAMPLES))

    def finish(self) -> list[Plain]:
        for wire in self._wires:
            self._pay(wire)
            self._switch(wire, False)
        return self._steps

    def begin(self, stay: Stay) -> None:
        state = self._wires[stay.wire]
        if stay.letter == X:
            state.owed += stay.angle
            if state.open:
                self._pay(stay.wire)
                if stay.next and self._is_some(stay.next.angle):
                    self._switch(stay.wire, False)
        elif self._is_some(stay.angle):
            self._pay(stay.wire)
            self._switch(stay.wire, False)
            self._phase(stay.wire, stay.angle)

    def join(self, *stays: Stay) -> None:
        first, second = sorted(stays, key=lambda stay: (-stay.letter, -stay.crossings))
        for stay in stays:
            if stay.letter == Z:
                self._pay(stay.wire)
        if wrapped := first.letter == X and not self._wires[first.wire].open:
            self._steps.append(hadamard(first.wire))
        elif self._is_target(first) and self._is_target(second):
            self._switch(first.wire, False)
        if not wrapped and self._is_target(first):
            self._steps.append(Gate(first.wire, (second.wire,)))
        elif self._is_target(second):
            self._steps.append(Gate(second.wire, (first.wire,)))
        else:
            self._steps.append(Phase(HALF, (first.wire, second.wire)))
        if wrapped:
            self._steps.append(hadamard(first.wire))
        for stay, other in (first, second), (second, first):
            state = self._wires[stay.wire]
            state.just_closed = False
            if stay.letter == other.letter == Z and state.tilts:
                value = self._values[other]
                state.tilts = [-t if value >> k & 1 else t for k, t in enumerate(state.tilts)]
                self._rest_if_whole(stay.wire)

    def rotate(self, rotation: Rotation) -> None:
        first, second = rotation.stays
        self._read(first, second)
        self._steps.append(parity := Gate(first.wire, (second.wire,)))
        self._phase(first.wire, rotation.angle)
        self._steps.append(parity)
        for stay, other in (first, second), (second, first):
            if stay.letter == X and other.letter == Z:
                self._tilt(stay.wire, rotation.angle, self._values[other])
                self._rest_if_whole(stay.wire)

    def wide(self, gate: Wide) -> None:
        pairs = zip(gate.stays, gate.negated, strict=True)
        controls = tuple(~stay.wire if negated else stay.wire for stay, negated in pairs)
        if gate.turns is not None:
            self._read(*gate.stays)
            self._steps.append(Phase(gate.turns, controls))
            return
        *others, target = gate.stays
        self._read(*others)
        if target.letter == Z:
            self._pay(target.wire)
        self._switch(target.wire, target.letter == Z)
        around = [Phase(HALF, (target.wire,))] * gate.negated[-1]
        self._steps += *around, Gate(target.wire, controls[:-1]), *around

    def _read(self, *stays: Stay) -> None:
        """Get ready to spell each letter as a Z."""
        for stay in stays:
            if stay.letter == Z:
                self._pay(stay.wire)
            self._switch(stay.wire, stay.letter == X)

    def _is_target(self, stay: Stay) -> bool:
        return self._wires[stay.wire].open != (stay.letter == X)

    def _is_some(self, angle: int) -> bool:
        return abs(angle) > self._slack

    def _pay(self, wire: int) -> None:
        state = self._wires[wire]
        angle, state.owed = state.owed, 0
        if self._is_some(angle):
            self._switch(wire, True)
            self._phase(wire, angle)
            self._tilt(wire, angle, 0)

    def _tilt(self, wire: int, angle: int, value: int) -> None:
        state = self._wires[wire]
        tilts = state.tilts or [0] * _SAMPLES
        state.tilts = [t - angle if value >> k & 1 else t + angle for k, t in enumerate(tilts)]
        state.turns += 1

    def _rest_if_whole(self, wire: int) -> None:
        """If one more rotation would end a gate, borrow it from those to come."""
        state = self._wires[wire]
        last = _small(-state.tilts[0])
        if state.turns > 1 and not any(self._is_some(_small(t + last)) for t in state.tilts):
            if self._is_some(last):
                self._switch(wire, True)
                self._phase(wire, last)
                state.owed -= last
            self._switch(wire, False)
            state.tilts, state.turns, state.just_closed = [], 0, True

    def _switch(self, wire: int, opened: bool) -> None:
        if (state := self._wires[wire]).open != opened:
            if state.just_closed:  # or the two Hadamards would cancel before each is paired
                self._steps += [Phase(HALF, (wire,))] * 2
            self._steps.append(hadamard(wire))
            state.open, state.just_closed = opened, False

    def _phase(self, wire: int, angle: int) -> None:
        self._steps.append(Phase(simplest(angle % TURN, self._slack // 4), (wire,)))
        self._wires[wire].just_closed = False


def _small(angle: int) -> int:
    """Up to half turns."""
    return (angle + RIGHT) % (2 * RIGHT) - RIGHT
