"""A block's claim in words."""

import re

from circuits.contract import Contract, Register, Role
from circuits.model import Block


def describe(block: Block) -> str:
    """The spec, the assumption and every register with its width and role, on one line."""
    contract = block.contract or Contract()
    registers = [
        _register(register)
        for register in block.registers
        if register.wires and (register.role is not Role.DATA or _matters(block, register.name))
    ]
    claim = _one_line(contract.spec) or "no wire changes"
    if contract.assume:
        claim += f" where {_one_line(contract.assume)}"
    claim += f" on {', '.join(registers) or f'{block.width} qubits'}"
    return "".join(c if c.isprintable() else "?" for c in claim)


def _register(register: Register) -> str:
    name = register.name + (f"[{len(register.wires)}]" if register.name.isidentifier() else "")
    said = register.role is Role.DATA or name.startswith(f"{register.role} ")
    return name if said else f"{register.role} {name}"


def _matters(block: Block, name: str) -> bool:
    """A file may have hundreds of one-wire registers. Those that the contract names are shown."""
    contract = block.contract or Contract()
    mention = rf"(?<!\w){re.escape(name)}(?!\w)"
    return len(block.registers) <= 8 or bool(
        re.search(mention, f"{contract.spec} {contract.assume}")
    )


def _one_line(text: str) -> str:
    """Comments are dropped, and the body of a loop that other lines follow is put in braces."""
    lines = [line.partition("#")[0].rstrip() for line in re.split(r"[\r\n]", text.expandtabs())]
    lines = [line for line in lines if line]
    result = ""
    indents: list[int] = []
    for line in lines:
        indent = len(line) - len(line.lstrip())
        while indents and indent <= indents[-1]:
            result += " }"
            indents.pop()
        result += " " if result.endswith("{") else "; " if result else ""
        line = line.strip()
        if line.endswith(":"):
            result += line + " {"
            indents.append(indent)
        else:
            result += f"({line})" if line.startswith("for ") and len(lines) > 1 else line
    return result + " }" * len(indents)
