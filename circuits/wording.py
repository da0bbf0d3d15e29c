"""A block's claim in words. A certificate is believed for what this prints, so it hides nothing.

Whoever wrote the certificate chose the registers' names. So a name is printed only as a variable
that a spec could use, always with its true width. Any other register is told by its wires.
"""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, Context

from circuits.contract import Contract, Register, Role
from circuits.model import Block
from circuits.spec.syntax import parse_expression, parse_statements, source

_ALWAYS_SHOWN = 8
_LONG_RUN = 16  # evenly spaced numbers, past which only their step is given


def describe(block: Block) -> str:
    """The spec, the assumption and every register with its width and role, on one line."""
    contract = block.contract or Contract()
    claim = _statements(parse_statements(contract.spec), _lines(contract.spec)) or "no wire changes"
    if contract.assume:
        claim += f" where {_text(parse_expression(contract.assume), _lines(contract.assume))}"
    claim += f" on {', '.join(_registers(shown_registers(block))) or f'{block.width} qubits'}"
    # Escaped, since a Cyrillic letter can pass for the name of a register.
    return "".join(c if c.isascii() and c.isprintable() else ascii(c)[1:-1] for c in claim)


def with_error(claim: str, error: float) -> str:
    """The claim of gates that were rounded to prove it. The bound is rounded up."""
    return f"{claim}; to within an error of {rounded_up(error):.2g}" if error else claim


def rounded_up(bound: float) -> float:
    """To two digits."""
    return float(Context(prec=2, rounding=ROUND_CEILING).create_decimal(repr(float(bound))))


def shown_registers(block: Block) -> list[Register]:
    """A file may have hundreds of one-wire registers. Those that the contract needs are shown."""
    contract = block.contract or Contract()
    trees = (*parse_statements(contract.spec), parse_expression(contract.assume or "1"))
    named = {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}
    few = len(block.registers) <= _ALWAYS_SHOWN
    return [
        register
        for register in block.registers
        if register.name in named or (register.wires and (few or register.role is not Role.DATA))
    ]


def _registers(registers: Sequence[Register]) -> Iterator[str]:
    owners: dict[int, tuple[str, int]] = {}
    """The first variable that has each wire, and as which bit."""
    variables = {r.name: r.wires for r in registers if r.name.isidentifier()}
    for name, wires in variables.items():
        for bit, wire in enumerate(wires):
            owners.setdefault(wire, (name, bit))
    for register in registers:
        name, wires = register.name, register.wires
        role = "" if register.role is Role.DATA else f"{register.role} "
        if name not in variables:
            yield role + _where(sorted(wires), owners)
            continue
        shared = [wire for wire in wires if owners[wire][0] != name]
        text = f"{role}{name}[{len(wires)}]"
        if not shared:
            yield text
        elif variables[other := owners[shared[0]][0]] == wires:
            yield f"{text} (overlaps {other})"
        else:
            yield f"{text} (overlaps {_overlap(register, owners)})"


def _overlap(register: Register, owners: dict[int, tuple[str, int]]) -> str:
    """Which of its bits are which of each earlier variable."""
    pairs: dict[str, list[tuple[int, int]]] = {}
    for own, wire in enumerate(register.wires):
        other, bit = owners[wire]
        pairs.setdefault(other, []).append((own, bit))
    pairs.pop(register.name, None)
    return " and ".join(
        f"{other}, whose {_numbered('bit', [bit for _, bit in both])} "
        f"{'are' if both[1:] else 'is'} its {_numbered('bit', [own for own, _ in both])}"
        for other, both in pairs.items()
    )


def _where(wires: Iterable[int], owners: dict[int, tuple[str, int]]) -> str:
    """As bits of the variables, and as positions in the circuit where no variable has them."""
    groups: dict[str, list[int]] = {}
    for wire in wires:
        name, bit = owners.get(wire, ("", wire))
        groups.setdefault(name, []).append(bit)
    return " and ".join(
        f"{_numbered('bit', sorted(bits))} of {name}" if name else _numbered("qubit", bits)
        for name, bits in groups.items()
    )


def _numbered(noun: str, numbers: Sequence[int]) -> str:
    """Such as `bit 3` or `bits 0..2,7`, with both ends of a range included."""
    parts, start = [], 0
    while start < len(numbers):
        end = start + 1
        step = numbers[end] - numbers[start] if end < len(numbers) else 0
        while end < len(numbers) and numbers[end] - numbers[end - 1] == step:
            end += 1
        if abs(step) == 1 or end - start > _LONG_RUN:
            by = "" if abs(step) == 1 else f" by {abs(step)}"
            parts.append(f"{numbers[start]}..{numbers[end - 1]}{by}")
            start = end
        else:
            parts.append(str(numbers[start]))
            start += 1
    return f"{noun}{'s' * (len(numbers) > 1)} {','.join(parts)}"


def _statements(body: Sequence[ast.stmt], lines: list[bytes]) -> str:
    """The body of a loop that other statements follow is put in braces."""
    parts = []
    for node in body:
        if isinstance(node, ast.For):
            inner = _statements(node.body, lines)
            inner = inner if len(body) == len(node.body) == 1 else f"{{ {inner} }}"
            parts.append(f"for {_text(node.target, lines)} in {_text(node.iter, lines)}: {inner}")
        else:
            parts.append(_text(node, lines))
    return "; ".join(parts)


def _lines(text: str) -> list[bytes]:
    return source(text).encode().splitlines()


def _text(node: ast.stmt | ast.expr, lines: list[bytes]) -> str:
    """As it was written, without comments and line breaks."""
    own = lines[node.lineno - 1 : node.end_lineno]
    own[-1] = own[-1][: node.end_col_offset]
    own[0] = own[0][node.col_offset :]
    return " ".join(re.sub(r"#.*|\\", "", b"\n".join(own).decode()).split())
