"""A block's claim in words. A certificate is believed for what this prints, so it hides nothing."""

import ast
import re
from collections.abc import Iterator, Sequence

from circuits.contract import Contract, Register, Role
from circuits.model import Block
from circuits.spec.syntax import parse_expression, parse_statements, source

_ALWAYS_SHOWN = 8
_MARKS = (Role.ZERO, Role.ONE, Role.GARBAGE)


def describe(block: Block) -> str:
    """The spec, the assumption and every register with its width and role, on one line."""
    contract = block.contract or Contract()
    claim = _statements(parse_statements(contract.spec), _lines(contract.spec)) or "no wire changes"
    if contract.assume:
        claim += f" where {_text(parse_expression(contract.assume), _lines(contract.assume))}"
    claim += f" on {', '.join(_registers(shown_registers(block))) or f'{block.width} qubits'}"
    # Escaped, since a Cyrillic letter can pass for the name of a register.
    return "".join(c if c.isascii() and c.isprintable() else ascii(c)[1:-1] for c in claim)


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
    owners: dict[int, str] = {}
    for register in registers:
        text = register.name + (f"[{len(register.wires)}]" if register.name.isidentifier() else "")
        if register.role is not Role.DATA and not text.startswith(f"{register.role} "):
            text = f"{register.role} {text}"
        # A role that only fixes an input or drops an output goes with any other view.
        plain = register.role in _MARKS and not register.name.isidentifier()
        wires = () if plain else register.wires
        others = dict.fromkeys(owners.setdefault(wire, register.name) for wire in wires)
        others.pop(register.name, None)
        yield f"{text} (overlaps {' and '.join(others)})" if others else text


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
