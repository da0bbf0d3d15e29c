"""Simulating a block by register values, with no use of its spec."""

import itertools
import random
from collections.abc import Callable, Iterable, Mapping

from circuits.contract import Role
from circuits.expand import expand
from circuits.model import Block
from circuits.simulate import run
from circuits.spec.concrete import to_bits, to_number

Values = dict[str, int]


def simulate(block: Block, inputs: list[Values]) -> list[Values]:
    """The value of every register after the real gates."""
    rows = [
        [bit for r in block.registers for bit in to_bits(values[r.name], len(r.wires))]
        for values in inputs
    ]
    return [
        {r.name: to_number(result.after[w] for w in r.wires) for r in block.registers}
        for result in run(block, rows)
    ]


def every_input(block: Block) -> list[Values]:
    """Every input whose clean and promise registers are 0."""
    ranges = [range(1 if _is_zero(r.role) else 1 << len(r.wires)) for r in block.registers]
    return [dict(zip(block.views, row, strict=True)) for row in itertools.product(*ranges)]


def some_inputs(block: Block, count: int, **fixed: int) -> list[Values]:
    """Inputs with long runs of ones and zeros, most of them with the controls on."""
    rng = random.Random(block.width)

    def draw(width: int, role: Role) -> int:
        ones = (1 << width) - 1
        if _is_zero(role) or not width:
            return 0
        if role is Role.CONTROL and rng.random() < 0.7:
            return ones
        noise = rng.getrandbits(rng.randint(0, width)) ^ rng.getrandbits(1) << rng.randrange(width)
        return rng.choice((0, ones)) ^ noise

    return [
        {r.name: draw(len(r.wires), r.role) for r in block.registers} | fixed for _ in range(count)
    ]


def assert_computes(
    block: Block, inputs: Iterable[Values], changes: Callable[..., Mapping[str, int]]
) -> None:
    """`changes` takes the registers by name, and gives those that change when the block is on."""
    inputs = list(inputs)
    assert inputs
    controls = [r for r in block.registers if r.role is Role.CONTROL]
    for before, after in zip(inputs, simulate(block, inputs), strict=True):
        on = all(before[r.name] == (1 << len(r.wires)) - 1 for r in controls)
        assert after == before | dict(changes(**before) if on else {}), before


def assert_elementary(block: Block) -> None:
    """Only X, CX and CCX, with positive controls, whatever the constants."""
    for bit in (0, 1):
        for gate in expand(block, [bit] * (block.size - block.width)):
            assert len(gate.controls) <= 2 and min(gate.controls, default=0) >= 0


def _is_zero(role: Role) -> bool:
    return role in (Role.CLEAN, Role.PROMISE, Role.STRONG_PROMISE)
