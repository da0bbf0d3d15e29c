"""One input of a circuit on a few wires, with every amplitude."""

import math
from collections.abc import Sequence

import numpy as np

from circuits.programs.dense import Simulator, opened
from circuits.programs.program import Instruction, Program
from circuits.programs.replay import Output


class Replayer:
    """As `replay`, which is far slower over a full state."""

    def __init__(self) -> None:
        self._simulators: dict[tuple[Instruction, ...], Simulator] = {}

    def __call__(self, program: Program, bits: Sequence[int]) -> Output:
        key, wires = program.body, range(len(program.wires))
        if key not in self._simulators or self._simulators[key].width != len(wires):
            self._simulators[key] = Simulator(len(wires), opened(program))
        simulator = self._simulators[key]
        states, lost = simulator.outputs([sum(bit << wire for wire, bit in enumerate(bits))])
        state = states[:, 0]
        best = int(abs(state).argmax())
        turns, state[best] = float(np.angle(state[best])) / math.tau % 1, 0
        others = np.arange(len(state)) ^ best
        doubts = {wire: float(np.linalg.norm(state[others >> wire & 1 == 1])) for wire in wires}
        after, stray = tuple(best >> wire & 1 for wire in wires), float(np.linalg.norm(state))
        return Output(after, turns, stray, simulator.noise(), doubts, lost[0] < 1e-6)
