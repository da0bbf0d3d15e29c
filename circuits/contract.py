"""What a block claims: a spec, an assumption, and a role for each register.

An input is *valid* when its clean and fixed wires have their values and the assumption holds,
and *promised* when it is valid and every promise register is 0. A contract unfolds into
obligations, each of the form "on these inputs, this holds".
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from attrs import field, frozen

from circuits.errors import InputError, brief
from circuits.spec.concrete import Concrete
from circuits.spec.machine import Wires
from circuits.spec.syntax import parse_expression, parse_statements, refuse_idle_names


class Role(StrEnum):
    DATA = "data"
    CLEAN = "clean"
    DIRTY = "dirty"
    PROMISE = "promise"
    STRONG_PROMISE = "strong promise"
    CONTROL = "control"
    GARBAGE = "garbage"
    ZERO = "zero"
    ONE = "one"
    CLASSICAL = "classical"


class Obligation(StrEnum):
    FUNCTION = "function"
    CLEAN = "clean ancilla restored"
    DIRTY = "dirty ancilla restored"
    PROMISE = "promise on the zero subspace"
    STRONG_PROMISE = "promise preserved"
    CONTROL = "control preserved"
    OFF = "identity when off"
    PHASE = "phase independent of the input"
    UNCOMPUTED = "target holds the AND"
    CLASSICAL = "classical input restored"


def _wires(wires: Sequence[int]) -> Wires:
    return tuple(wires)


@frozen
class Register:
    """A named view of wires, lowest bit first. Registers may overlap."""

    name: str
    wires: Wires = field(converter=_wires)
    role: Role = field(default=Role.DATA, converter=Role)


@frozen
class Contract:
    """What happens when every control is on. With a control off, no wire changes."""

    spec: str = ""
    assume: str = ""


@frozen
class Terms:
    """A contract and its roles, resolved to wires."""

    roles: Mapping[Role, Wires]
    """The wires of each role, in the order of the registers. Data wires end as the spec says."""

    @property
    def promise(self) -> Wires:
        return self.roles[Role.PROMISE] + self.roles[Role.STRONG_PROMISE]

    @property
    def fixed(self) -> dict[int, int]:
        """The value of each wire that has only one on valid inputs."""
        zeros = dict.fromkeys(self.roles[Role.CLEAN] + self.roles[Role.ZERO], 0)
        return zeros | dict.fromkeys(self.roles[Role.ONE], 1)


# Fixing an input says nothing about the output, so such a wire is also data or garbage.
_COMPATIBLE = ({Role.ZERO, Role.GARBAGE}, {Role.ONE, Role.GARBAGE}, {Role.ZERO, Role.CLEAN})
_KEPT = (Role.CLEAN, Role.DIRTY, Role.PROMISE, Role.STRONG_PROMISE, Role.CONTROL, Role.CLASSICAL)


def resolve(name: str, width: int, registers: Sequence[Register], contract: Contract) -> Terms:
    """Give each wire its roles, and refuse a contract that contradicts itself."""
    if contract.assume:
        parse_expression(contract.assume)
    views = {register.name: register.wires for register in registers}
    statements = parse_statements(contract.spec)
    refuse_idle_names(statements, views)
    assigned = Concrete(views, []).assigned(statements)
    wires: dict[Role, dict[int, None]] = {role: {} for role in Role}
    for register in registers:
        what = f"{name}: {register.role} register '{brief(register.name)}'"
        if register.role in _KEPT and not assigned.isdisjoint(register.wires):
            raise InputError(f"{what} must keep its value, but the spec assigns it")
        if register.role is Role.DATA:
            continue
        for role, taken in wires.items():
            clash = role is not register.role and {role, register.role} not in _COMPATIBLE
            if clash and taken and not taken.keys().isdisjoint(register.wires):
                raise InputError(f"{what} shares a wire with a {role} register")
        wires[register.role].update(dict.fromkeys(register.wires))
    wires[Role.GARBAGE] = {wire: None for wire in wires[Role.GARBAGE] if wire not in assigned}
    others = set().union(*(wires[role] for role in (*_KEPT, Role.GARBAGE)))
    wires[Role.DATA] = {wire: None for wire in range(width) if wire not in others}
    return Terms({role: tuple(members) for role, members in wires.items()})
