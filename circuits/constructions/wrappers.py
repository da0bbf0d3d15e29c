"""Blocks that add no gate: they run one other block, and say something else about it."""

from collections.abc import Sequence

from circuits.builder import Builder
from circuits.contract import Role
from circuits.model import Block, Call


def restated(block: Block, name: str, spec: str, splits: Sequence[str] = ()) -> Block:
    """The same gates under another spec, so that one hard lemma becomes two easy ones."""
    b = _around(block, name, {})
    return b.build(spec, splits=splits)


def with_constants(
    block: Block, spec: str, *, assume: str = "", integers: bool = False, **values: int | None
) -> Block:
    """The block with values for classical registers. A value of None leaves one symbolic.

    `spec` and `assume` name each of those registers in braces, as in `x += {c}`.
    """
    given = {name: literal(value) for name, value in values.items() if value is not None}
    if not given:
        return block
    terms = {name: given.get(name, name) for name in values}
    b = _around(block, f"{block.name} for a given {' and '.join(given)}", given)
    return b.build(spec.format(**terms), assume=assume.format(**terms), integers=integers)


def literal(number: int) -> str:
    """A number as a spec writes it."""
    return str(number) if number < 1 << 64 else hex(number)


def _around(block: Block, name: str, given: dict[str, str]) -> Builder:
    b = Builder(name)
    for register in block.registers:
        if register.role is not Role.CLASSICAL or register.name not in given:
            b.register(register.name, len(register.wires), register.role)
    constants = tuple(given.get(register.name, register.name) for register in block.classical)
    b.extend([Call(block, tuple(range(block.width)), constants=constants)])
    return b
