"""Tracing a compiled circuit back to the gates that went in, one pair of wires at a time.

At the end of a run of gates on two wires, a compiler has changed nothing but where each qubit is
and in which basis. So each run is rebuilt from the fewest entangling gates, and its swaps and
changes of basis are handed on. No gate is recognised here: that is left to pairing.

What is handed on hides one thing: whether an eighth turned left or right. A source turns about X
and Z only. So where a Y shows, the rotation before it was a quarter turn off.
"""

from collections.abc import Iterable, Iterator

from attrs import Factory, define

from circuits.lifting.frame import RIGHT, Axis, Frame, Pauli, centred, times
from circuits.lifting.rewrite import Plain
from circuits.lifting.steps import HALF, Step
from circuits.model import Gate, Phase
from circuits.programs.gates import permute
from verify.decompiling.bracketing import spell
from verify.decompiling.joins import plan
from verify.decompiling.script import Script, X, Y, Z

_LONGEST = 12
"""A run with more rotations is cut."""


@define
class _Run:
    places: tuple[int, ...]
    wires: tuple[int, ...]
    """Of the source."""
    rotations: list[tuple[Pauli, int]] = Factory(list)


class Tracing(Frame):
    """The gates so far equal the script, then the open runs' rotations, and then the frame."""

    def __init__(self, width: int, slack: int) -> None:
        super().__init__(width, slack)
        self._script = Script(width, slack)
        self._runs: dict[int, _Run] = {}

    def steps(self) -> list[Plain]:
        """The whole circuit."""
        places = range(len(self.paulis) // 2)
        for place in places:
            self._end_run(place)
        flips = [step for place in places for step in self._straighten(self._alone(place))]
        moves = permute({place: self._alone(place).wires[0] for place in places})
        return [*spell(self._script), *flips, *(gate for gate in moves if isinstance(gate, Gate))]

    def run(self, steps: Iterable[Step]) -> None:
        for step in steps:
            if isinstance(step, Gate | Phase) and len(step.controls) + isinstance(step, Gate) > 2:
                self._write_wide(step)
                continue
            if isinstance(step, Gate) and step.controls and step.controls[0] >= 0:
                self._run_on(step.controls[0], step.target)
            super().run((step,))

    def rotate(self, axis: Axis, angle: int) -> None:
        rest, place = centred(angle), axis[0] >> 1
        if axis[-1] >> 1 != place:
            self._run_on(place, axis[-1] >> 1)
        if abs(rest) > self.slack:
            run = self._runs.get(place) or self._alone(place)
            run.rotations.append((self.pauli(axis), rest))
            if place not in self._runs:
                self._write_rotation(run)
        if angle != rest:
            super().rotate(axis, angle - rest)
        if place in self._runs and len(self._runs[place].rotations) > _LONGEST:
            self._end_run(place)

    def _alone(self, place: int) -> _Run:
        x, z, _, _ = self.paulis[2 * place]
        return _Run((place,), ((x | z).bit_length() - 1,))

    def _run_on(self, *places: int) -> None:
        run = self._runs.get(places[0])
        if run is None or run is not self._runs.get(places[1]):
            for place in places:
                self._end_run(place)
            wires = tuple(self._alone(place).wires[0] for place in places)
            self._runs.update(dict.fromkeys(places, _Run(places, wires)))

    def _end_run(self, place: int) -> None:
        if (run := self._runs.get(place)) is None:
            return
        while True:
            shown = [pauli for pauli, _ in run.rotations] + self.paulis[2 * place : 2 * place + 2]
            unseen = sum(self._script.unseen_axis(w) << 2 * k for k, w in enumerate(run.wires))
            _, move, letters = plan(tuple(_letters(pauli, run.wires) for pauli in shown), unseen)
            pair = list(zip(run.wires, (letters & 3, letters >> 2), strict=True))
            if move == "end":
                break
            if move != "join":
                run.rotations.insert(0, run.rotations.pop(letters))
                self._write_rotation(run, move == "overturn")
            elif not self._turn_a_y_away(run, pair):
                self._script.join(*pair)
                first, second = (_pauli(*one) for one in pair)
                for pauli, quarters in (first, 1), (second, 1), (times(first, second), 3):
                    self._written(run, pauli, quarters)
        for place in run.places:
            del self._runs[place]

    def _write_rotation(self, run: _Run, overturn: bool = False) -> None:
        """The run's first, and with it a quarter turn more on request."""
        while True:
            pauli, angle = run.rotations[0]
            axis = [(w, letter) for w in run.wires if (letter := _letters(pauli, (w,)))]
            if not self._turn_a_y_away(run, axis):
                break
        del run.rotations[0]
        angle = -angle if pauli[2] & 2 else angle
        extra = self._script.rotate(axis, angle + overturn * RIGHT)
        self._written(run, (*pauli[:2], 0, 0), overturn + extra)

    def _write_wide(self, step: Gate | Phase) -> None:
        """No compiler has taken this gate apart, so it stays whole."""
        uses = [(2 * (c if c >= 0 else ~c) + 1, c < 0) for c in step.controls]
        uses += [(2 * step.target, False)] if isinstance(step, Gate) else []
        letters, negated = [], []
        for index, is_negated in uses:
            self._end_run(index >> 1)
            run = self._alone(index >> 1)
            self._turn_a_y_away(run, [(run.wires[0], _letters(self.paulis[index], run.wires))])
            letters.append((run.wires[0], _letters(self.paulis[index], run.wires)))
            negated.append(is_negated != bool(self.paulis[index][2]))
        self._script.wide(letters, negated, step.turns if isinstance(step, Phase) else None)

    def _turn_a_y_away(self, run: _Run, axis: Iterable[tuple[int, int]]) -> bool:
        """Whether there was one."""
        for wire, letter in axis:
            if letter == Y:
                self._turn(run, wire, self._script.unseen_axis(wire))
                return True
        return False

    def _turn(self, run: _Run, wire: int, letter: int) -> None:
        """By a quarter."""
        extra = self._script.rotate([(wire, letter)], RIGHT)
        self._written(run, _pauli(wire, letter), 1 + extra)

    def _written(self, run: _Run, axis: Pauli, quarters: int) -> None:
        """Take quarter turns out of what is open, now that the script has them."""

        def turned(p: Pauli) -> Pauli:
            if not (p[0] & axis[1] ^ p[1] & axis[0]).bit_count() & 1:
                return p
            return times(axis, p, 2 + quarters) if quarters & 1 else (p[0], p[1], p[2] ^ 2, 0)

        if quarters % 4:
            run.rotations = [(turned(pauli), angle) for pauli, angle in run.rotations]
            for place in run.places:
                self.paulis[2 * place] = turned(self.paulis[2 * place])
                self.paulis[2 * place + 1] = turned(self.paulis[2 * place + 1])

    def _straighten(self, run: _Run) -> Iterator[Plain]:
        """Write what is left on one wire, but for these half turns."""
        (place,), (wire,) = run.places, run.wires
        for name, wrong, about in (1, X, Z), (1, Y, X), (0, Y, Z):
            if _letters(self.paulis[2 * place + name], run.wires) == wrong:
                self._turn(run, wire, about)
        flips: tuple[Plain, Plain] = Phase(HALF, (wire,)), Gate(wire)
        for name, step in enumerate(flips):
            if self.paulis[2 * place + name][2]:
                yield step


def _pauli(wire: int, letter: int) -> Pauli:
    return (letter & 1) << wire, (letter >> 1) << wire, 0, 0


def _letters(pauli: Pauli, wires: tuple[int, ...]) -> int:
    """Two bits for each wire."""
    x, z = pauli[:2]
    return sum((x >> w & 1 | (z >> w & 1) << 1) << 2 * k for k, w in enumerate(wires))
