"""A flat circuit with its claim, and the gates that every family is made of."""

import math
import random
from collections.abc import Sequence

from attrs import define, field

from circuits.contract import Contract, Register, Role
from circuits.model import Block, Gate

Wires = Sequence[int]
Gates = list[tuple[int, ...]]
"""Each is a target and its controls."""


@define
class Flat:
    gates: Gates = field(factory=list)
    registers: dict[str, list[int]] = field(factory=dict)
    roles: dict[str, Role] = field(factory=dict)
    spec: str = ""
    assume: str = ""
    width: int = 0

    def register(self, name: str, n: int, role: Role = Role.DATA) -> list[int]:
        """New wires, at the top of that register."""
        wires = list(range(self.width, self.width + n))
        self.width += n
        self.roles[name] = role
        self.registers.setdefault(name, []).extend(wires)
        return wires

    def clean(self, n: int) -> list[int]:
        return self.register("w", n, Role.CLEAN)

    def done(self, gates: Gates, spec: str, assume: str = "") -> "Flat":
        self.gates, self.spec, self.assume = gates, spec, assume
        return self

    def block(self) -> Block:
        registers = tuple(Register(n, wires, self.roles[n]) for n, wires in self.registers.items())
        body = tuple(Gate(target, tuple(controls)) for target, *controls in self.gates)
        return Block("flat", self.width, registers, body, Contract(self.spec, self.assume))

    def qasm(self) -> str:
        names = {w: f"{r}[{i}]" for r, wires in self.registers.items() for i, w in enumerate(wires)}
        lines = ["OPENQASM 2.0;", 'include "qelib1.inc";']
        lines += [f"qreg {name}[{len(wires)}];" for name, wires in self.registers.items()]
        for target, *controls in self.gates:
            lines.append(
                f"{'c' * len(controls)}x {','.join(names[w] for w in (*controls, target))};"
            )
        return "\n".join([*lines, ""])

    def flags(self) -> list[str]:
        """The arguments of `verify check` after the file."""
        roles = [f"--{role}={name}" for name, role in self.roles.items() if role is not Role.DATA]
        return ["--spec", self.spec, *roles, *(("--assume", self.assume) if self.assume else ())]


def constant(n: int, salt: int = 0) -> int:
    """An odd number of exactly n bits."""
    return random.Random(1000 * n + salt).getrandbits(n) | 1 | 1 << n - 1


def unit(n: int, modulus: int) -> int:
    number = constant(n, 1) % modulus
    while number < 2 or math.gcd(number, modulus) > 1:
        number = (number + 1) % modulus
    return number


def load(number: int, x: Wires, *controls: int) -> Gates:
    return [(wire, *controls) for i, wire in enumerate(x) if number >> i & 1]


def copy(x: Wires, y: Wires) -> Gates:
    return [(target, source) for source, target in zip(x, y, strict=False)]


def swap(x: Wires, y: Wires, *controls: int) -> Gates:
    pairs = zip(x, y, strict=True)
    return [gate for p, q in pairs for gate in ((p, q), (q, *controls, p), (p, q))]
