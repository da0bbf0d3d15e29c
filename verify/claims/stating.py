"""From what a user says to the registers, roles and contract of a block.

A circuit may declare roles of its own: constants and garbage marks. They count unless the user
says otherwise, and either way a note tells what was done with them. A leading reset fixes its
input too, but is no mere label: a claim that says otherwise cannot be proved.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain

from attrs import evolve, frozen

from circuits.contract import Contract, Register, Role
from circuits.errors import InputError
from circuits.model import Block
from circuits.shares import Bound
from circuits.spec.concrete import Concrete
from circuits.spec.machine import Wires
from circuits.spec.syntax import parse_expression, parse_statements
from verify.claims.kets import in_plain_syntax
from verify.claims.request import Request
from verify.claims.resets import unmet
from verify.claims.subject import Subject
from verify.claims.wires import Names, identifier

Roles = Mapping[Role, Wires]

LEFT_OUT = "left out as garbage"

_MAX_SHOWN = 12  # registers that the user never named, before they are shown as one
_MAX_NAME = 32
_POWER = re.compile(r"\b2 ?\^ ?[0-9]{1,9}")


@frozen
class Claim:
    shell: Block
    """The registers, roles and contract, with no gates yet."""
    names: Names
    notes: tuple[str, ...]
    max_failure: Bound | None = None
    obstacle: str = ""
    """Something that the circuit does and the claim leaves out. It can then only be refuted."""
    provisos: str = ""
    """As for a `Subject`."""


def state_claim(subject: Subject, request: Request) -> Claim:
    names, inputs = subject.names(), subject.input_names()
    defined = define(names, inputs, request)
    request = in_plain_syntax(request, inputs, defined)
    given = {role: names.parse(f"{role} wires", listed) for role, listed in request.roles.items()}
    views, classical = part_classical(subject, spec_views(inputs, defined, request))
    everything = views | {register.name: register.wires for register in classical}
    assigned = Concrete(everything, []).assigned(parse_statements(request.spec or ""))

    obeyed = {
        role: tuple(w for w in wires if role is not Role.GARBAGE or w not in assigned)
        for role, wires in not_overridden(subject.header(request.headers), given).items()
    }
    named = (everything[name] for name in request.names() & everything.keys())
    roles = merge_roles(names, given, obeyed, ancillae(subject.clean, given, *named))
    dropped = tuple(wire for wire in roles.get(Role.GARBAGE, ()) if wire not in assigned)
    registers = (*lay_out(names, views, {**roles, Role.GARBAGE: dropped}), *classical)
    contract = Contract(request.spec or "", request.assume)
    shell = Block(subject.name, len(names.wires), registers, (), contract)
    try_contract(shell)

    notes = [*subject.notes, *shared_names(names, defined, request)]
    notes += header_notes(names, labels(subject, obeyed), obeyed, request.headers, assigned)
    if kept := [wire for wire in given.get(Role.GARBAGE, ()) if wire in assigned]:
        notes.append(f"given as garbage, but checked, since the spec assigns: {names.spell(kept)}")
    if power := _POWER.search(request.assume):
        notes.append(f"in the assumption, '{power[0]}' is an exclusive or: a power is '**'")
    if dropped:
        notes.append(f"{LEFT_OUT}: {names.spell(sorted(dropped))}")
    obstacle = unmet(names, subject.resets, subject.allocated, shell.terms.fixed)
    return Claim(shell, names, tuple(notes), request.max_failure, obstacle, subject.provisos)


def define(names: Names, inputs: Names, request: Request) -> dict[str, Wires]:
    """The user's registers, which may hold classical inputs. Only qubits can be given a role."""
    defined = inputs.define(request.registers)
    for name, wires in defined.items():
        if max(wires) < len(names.wires):
            names.known.setdefault(name, wires)
    return defined


def part_classical(
    subject: Subject, views: Mapping[str, Wires]
) -> tuple[dict[str, Wires], tuple[Register, ...]]:
    """A view of a file's whole classical register becomes its name. The other views are left."""
    left, classical = dict(views), []
    if isinstance(subject.circuit, Block):  # its calls know the registers by their own names
        return left, subject.classical
    for register in subject.classical:
        name = next((n for n, wires in left.items() if wires == register.wires), None)
        if name is not None:
            del left[name]
        name = name or register.name + "'" * (register.name in views)
        classical.append(evolve(register, name=name))
    return left, tuple(classical)


def ancillae(spare: Wires, given: Roles, *named: Wires) -> Roles:
    """A format's ancillae are clean, but for those that the contract names or gives a role.

    One that is only called garbage still starts at 0.
    """
    data = set(chain.from_iterable(named))
    zero = not_overridden({Role.ZERO: tuple(w for w in spare if w not in data)}, given)[Role.ZERO]
    return not_overridden({Role.CLEAN: zero}, given) | {Role.ZERO: zero}


def labels(subject: Subject, obeyed: Roles, places: Wires | None = None) -> Roles:
    """What a circuit declares, at these places. A reset is never said to be ignored."""
    at = places or range(len(subject.wires))
    live = {at[wire] for wire in subject.resets} - set(obeyed.get(Role.ZERO, ()))
    return {
        role: tuple(at[wire] for wire in wires if role is not Role.ZERO or at[wire] not in live)
        for role, wires in subject.declared.items()
    }


def spec_views(names: Names, defined: Mapping[str, Wires], request: Request) -> dict[str, Wires]:
    """The user's registers, and those registers and single wires that the contract names."""
    used = request.names()
    known = names.known | dict(names.registers)
    spelled = {identifier(name): name for name in known if not name.endswith("]")}
    views = {name: known[spelled[name]] for name in used & spelled.keys()}
    views |= {name: known[name] for name in used & known.keys()}
    return dict(sorted(views.items())) | dict(defined)


def not_overridden(declared: Roles, given: Roles) -> dict[Role, Wires]:
    """A given role replaces a declared one. A fixed input and a garbage output can go together."""
    left = {}
    for role, wires in declared.items():
        taken = {w for other in given if not _go_together(role, other) for w in given[other]}
        left[role] = tuple(wire for wire in wires if wire not in taken)
    return left


def merge_roles(names: Names, *sources: Roles) -> dict[Role, Wires]:
    """The wires of each role, once each. No wire may have two roles that contradict each other."""
    roles: dict[Role, dict[int, None]] = {role: {} for role in Role}
    for source in sources:
        for role, wires in source.items():
            roles[role].update(dict.fromkeys(wires))
    roles[Role.ZERO] = {wire: None for wire in roles[Role.ZERO] if wire not in roles[Role.CLEAN]}
    for role, members in roles.items():
        for other in roles:
            both = role is not other and not _go_together(role, other)
            if both and (shared := sorted(members.keys() & roles[other].keys())):
                raise InputError(
                    f"{names.circuit}: {names.spell(shared, 60)} cannot be both {role} and {other}"
                )
    return {role: tuple(members) for role, members in roles.items() if members}


def lay_out(names: Names, views: Mapping[str, Wires], roles: Roles) -> list[Register]:
    """Registers that carry these roles and cover every wire, under names that the user knows."""
    named = dict(views)
    covered = set(chain.from_iterable(views.values()))
    untouched = {}
    for name, wires in names.registers.items():
        if name not in named and wires and covered.isdisjoint(wires):
            untouched[name] = wires
            covered.update(wires)
    if len(untouched) <= _MAX_SHOWN:
        named |= untouched
    registers = {name: Register(name, wires) for name, wires in named.items()}

    def add(wires: Wires, role: Role, otherwise: str) -> None:
        name = names.spell(wires)
        if len(name) > _MAX_NAME or name in registers:
            name = otherwise
        while name in registers:
            name += "'"
        registers[name] = Register(name, wires, role)

    for role, wires in roles.items():
        members, rest = set(wires), dict.fromkeys(wires)
        for name, view in named.items():
            if registers[name].role is Role.DATA and members.issuperset(view):
                registers[name] = Register(name, view, role)
                for wire in view:
                    rest.pop(wire, None)
        if rest:
            add(tuple(rest), role, f"{role} wires")
    covered = {wire for register in registers.values() for wire in register.wires}
    loose = tuple(wire for wire in range(len(names.wires)) if wire not in covered)
    groups: dict[str, Wires]
    if len(loose) <= _MAX_SHOWN and not any("[" in names.wires[wire] for wire in loose):
        groups = {names.wires[wire]: (wire,) for wire in loose}
    else:
        groups = names.families(loose)
    for stem, wires in groups.items() if len(groups) <= _MAX_SHOWN else [("", loose)]:
        add(wires, Role.DATA, f"other {stem} wires" if stem else "other wires")
    return sorted(registers.values(), key=lambda r: (min(r.wires, default=0), r.name))


def try_contract(shell: Block) -> None:
    """Run the contract once, so that a fault in it is reported before any long work."""
    contract, machine = shell.contract or Contract(), Concrete(shell.views, [0] * shell.size)
    if contract.assume:
        machine.value(parse_expression(contract.assume))
    machine.run(parse_statements(contract.spec))


def shared_names(names: Names, defined: Mapping[str, Wires], request: Request) -> Iterator[str]:
    """A name of the circuit's that the user gave to other wires means two things."""
    for role, listed in request.roles.items():
        for name in defined.keys() & set(listed):
            if set(defined[name]) != set(names.known[name]):
                yield f"among the {role} wires, '{name}' is the circuit's own, not your register"


def header_notes(
    names: Names, declared: Roles, obeyed: Roles, headers: bool, assigned: Iterable[int] = ()
) -> Iterator[str]:
    """What became of each thing that the circuit says about itself."""
    written = set(assigned)
    for role, wires in declared.items():
        used = set(obeyed.get(role, ()))
        spared = written - used if headers and role is Role.GARBAGE else set()
        fates = {
            "taken as given": [wire for wire in wires if wire in used],
            "checked all the same, since the spec assigns them": [w for w in wires if w in spared],
            "overridden by your roles" if headers else "ignored": [
                wire for wire in wires if wire not in used and wire not in spared
            ],
        }
        for fate, members in fates.items():
            if members:
                yield f"{names.circuit} {_says(role, names.spell(sorted(members)))}: {fate}"


def _says(role: Role, wires: str) -> str:
    if role in (Role.ZERO, Role.ONE):
        return f"fixes {wires} to {int(role is Role.ONE)}"
    return f"marks {wires} as {role}"


def _go_together(role: Role, other: Role) -> bool:
    return {role, other} in ({Role.ZERO, Role.GARBAGE}, {Role.ONE, Role.GARBAGE})
