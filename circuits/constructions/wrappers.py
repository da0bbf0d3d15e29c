"""Blocks that add no gate: they run one other block, and say something else about it."""

from functools import lru_cache

from attrs import evolve

from circuits.contract import Contract, Role
from circuits.model import Block, Call, Hints


def restated(block: Block, name: str, spec: str) -> Block:
    """The same gates under another spec, so that one hard lemma becomes two easy ones."""
    return _around(block, name, {}, Contract(spec), Hints())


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
    contract = Contract(spec.format(**terms), assume.format(**terms))
    name = f"{block.name} for a given {' and '.join(given)}"
    return _around(block, name, given, contract, Hints(integers=integers))


def literal(number: int) -> str:
    """A number as a spec writes it."""
    return str(number) if number < 1 << 64 else hex(number)


def _around(
    block: Block, name: str, given: dict[str, str], contract: Contract, hints: Hints
) -> Block:
    """It shares the block's lists of wires, since an exponentiation has thousands of these."""
    registers = [r for r in block.registers if r.role is not Role.CLASSICAL]
    start = block.width
    for register in block.classical:
        if register.name not in given:
            registers.append(evolve(register, wires=range(start, start + len(register.wires))))
            start += len(register.wires)
    constants = tuple(given.get(register.name, register.name) for register in block.classical)
    call = Call(block, _all_wires(block.width), constants=constants)
    return Block(name, block.width, tuple(registers), (call,), contract, hints)


@lru_cache(maxsize=16)
def _all_wires(width: int) -> tuple[int, ...]:
    return tuple(range(width))
