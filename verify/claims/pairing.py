"""Two circuits on one list of wires, and the roles of those wires.

The wires of a pair of circuits are those of the first, and then those that only the second has.
Where a circuit lacks a wire, it counts as leaving that wire alone.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from attrs import frozen

from circuits.contract import Register, Role
from circuits.errors import InputError
from circuits.formats.assembly import PASSED_OVER
from circuits.programs.program import Program
from circuits.spec.machine import Wires
from verify.claims import matching
from verify.claims.readout import align
from verify.claims.request import Request
from verify.claims.resets import unmet
from verify.claims.stating import (
    LEFT_OUT,
    Roles,
    ancillae,
    header_notes,
    labels,
    merge_roles,
    not_overridden,
    spec_views,
)
from verify.claims.subject import Subject
from verify.claims.wires import Names, UnknownWireError

_Sides = tuple[Wires, Wires]


@frozen
class Pair:
    first: Program
    second: Program
    places: Wires
    """Where each wire of the second circuit stands among the pair's."""
    names: Names
    views: Mapping[str, Wires]
    roles: Roles
    notes: tuple[str, ...]
    terms: tuple[str, ...] = ()
    """What the claim must say of how the wires were paired."""
    resets: Wires = ()
    """The wires that either circuit resets."""
    obstacle: str = ""
    """As for a `Claim`."""
    classical: tuple[Register, ...] = ()
    """The classical inputs, which follow the pair's wires and go to both circuits."""

    @property
    def width(self) -> int:
        return len(self.names.wires)

    @property
    def measures(self) -> bool:
        return self.first.measures or self.second.measures


def describe_pair(pair: Pair, request: Request) -> str:
    terms = [f"{role} {pair.names.spell(wires)}" for role, wires in pair.roles.items()]
    terms += [f"assuming {request.assume}"] if request.assume else []
    claim = f"{pair.first.name} and {pair.second.name} are equal up to a global phase"
    claim += ", whatever results each measures" * pair.measures
    return "; ".join([claim, *pair.terms, *terms])


def pair_up(
    first: Subject, second: Subject, request: Request, map: matching.WireMap | None
) -> Pair:
    ours, theirs = first.names(), second.names()
    defined = ours.define(request.registers)
    listed = {
        role: [_find(ours, theirs, f"{role} wires", item) for item in items]
        for role, items in request.roles.items()
    }
    one, other = first.program(), second.program()
    mapped = matching.explicit(ours, theirs, map)
    if by_identity := matching.share_qubits(one, other):
        partners = matching.by_identity(one, other, mapped)
    else:
        spare = [
            _may_be_alone(subject, program, side, listed, request.headers)
            for side, (subject, program) in enumerate(((first, one), (second, other)))
        ]
        partners = matching.by_position(ours, theirs, mapped, *spare)
    places = matching.places_of(ours, theirs, partners)
    names = _joint_names(ours, theirs, places)

    def place(sides: _Sides) -> Iterator[int]:
        """A name is the first circuit's. It also covers wires of the second with no partner."""
        yield from sides[0]
        others = (places[wire] for wire in sides[1])
        yield from (wire for wire in others if not sides[0] or wire >= len(ours.wires))

    given = {
        role: tuple(w for item in found for w in place(item)) for role, found in listed.items()
    }

    def moved(roles: Roles) -> Roles:
        return {role: tuple(places[wire] for wire in wires) for role, wires in roles.items()}

    resets = first.resets, tuple(places[wire] for wire in second.resets)
    counting = first.header(request.headers), moved(second.header(request.headers))
    obeyed = [not_overridden(header, given) for header in counting]
    # Where both circuits reset a wire, its input cannot tell them apart.
    common = not_overridden({Role.ZERO: tuple(sorted({*resets[0]} & {*resets[1]}))}, given)
    views = spec_views(names, defined, request)
    named_wires = (views[name] for name in request.names() & views.keys())
    workspace = ancillae(_workspace(one, other, places), given, *named_wires)
    roles = merge_roles(names, given, *obeyed, common, workspace)
    fixed = dict.fromkeys(roles.get(Role.ZERO, ()) + roles.get(Role.CLEAN, ()), 0)
    fixed |= dict.fromkeys(roles.get(Role.ONE, ()), 1)

    notes, obstacles = [], []
    sides = (first, tuple(range(len(ours.wires)))), (second, places)
    for (subject, at), reset, used in zip(sides, resets, obeyed, strict=True):
        notes += [
            note if note.startswith(subject.name) else f"{subject.name}: {note}"
            for note in subject.notes
            if not (one.readout and other.readout and note.startswith(PASSED_OVER))
        ]
        named = Names(subject.name, names.wires, names.registers)
        notes += header_notes(named, labels(subject, used, at), used, request.headers)
        obstacles.append(unmet(named, reset, tuple(at[w] for w in subject.allocated), fixed))
    notes += matching.unpaired(ours, theirs, places)
    terms = [s.provisos.removeprefix("; ") for s in (first, second) if s.provisos]
    if not by_identity and matching.against_names(ours, theirs, places) and not mapped:
        terms.append("wires paired by position, not by name")
        notes.append(
            "wires were matched by position, though the circuits have the same names reordered"
        )
    if one.qubits and other.qubits and not by_identity and len(mapped) < len(partners):
        notes.append("the circuits share no qubit, so their wires were matched by position")
    aligned = align(one, other, places, {*roles.get(Role.CLEAN, ()), *roles.get(Role.GARBAGE, ())})
    if aligned.second.added > other.added:
        terms.append("outputs paired by the bits that they are measured into")
    if garbage := roles.get(Role.GARBAGE):
        if len(garbage) == len(names.wires):
            raise InputError(f"{names.circuit}: every wire is garbage, so nothing is compared")
        notes.append(f"{LEFT_OUT}: {names.spell(sorted(garbage))}")
    classical = _classical(one, other, len(names.wires), views)
    terms += [f"for all {', '.join(r.name for r in classical)}"] if classical else []
    obstacle = next(filter(None, (*obstacles, aligned.obstacle)), "")
    words = tuple(notes), tuple(terms), resets[0] + resets[1], obstacle
    return Pair(one, aligned.second, aligned.places, names, views, roles, *words, classical)


def _workspace(first: Program, second: Program, places: Wires) -> Wires:
    """The wires that a format takes for ancillae, unless either such file holds data on them.

    A file with no register of qubits tells nothing: it would be compared on the zero input alone.
    """
    spare: list[int] = []
    data: set[int] = set()
    for program, at in ((first, range(len(first.wires))), (second, places)):
        if program.strict_sign and program.registers:
            spare += (at[wire] for wire in program.clean)
            data.update(at[wire] for wires in program.registers.values() for wire in wires)
    return tuple(wire for wire in spare if wire not in data)


def _classical(
    first: Program, second: Program, width: int, views: Mapping[str, Wires]
) -> tuple[Register, ...]:
    """The classical inputs are paired by position, and go by the first circuit's names."""
    ours, theirs = (program.size - len(program.wires) for program in (first, second))
    if ours != theirs:
        raise InputError(
            f"{first.name} has {ours} classical input bits and {second.name} has {theirs}: "
            "they are paired by position, so there must be as many"
        )
    shift = width - len(first.wires)
    return tuple(
        Register(name + "'" * (name in views), [wire + shift for wire in wires], Role.CLASSICAL)
        for name, wires in first.classical.items()
    )


def _find(ours: Names, theirs: Names, what: str, item: str | int) -> _Sides:
    """What each circuit means by this item. At least one of them must know it."""
    other: Wires = ()
    with suppress(UnknownWireError):
        other = theirs.find(what, item)
    try:
        return ours.find(what, item), other
    except UnknownWireError:
        if not other:
            raise
        return (), other


def _may_be_alone(
    subject: Subject,
    program: Program,
    side: int,
    listed: Mapping[Role, list[_Sides]],
    headers: bool,
) -> list[int]:
    """A circuit's wires that may go without a partner, the likeliest last."""
    rank = {wire: 0 for wires in subject.header(headers).values() for wire in wires}
    rank |= dict.fromkeys(subject.clean, 2)
    for role, found in listed.items():
        for sides in found:
            likely = 1 + (role in (Role.CLEAN, Role.DIRTY)) + 2 * (not sides[1 - side])
            rank.update({wire: max(rank.get(wire, 0), likely) for wire in sides[side]})
    if not program.qubits:  # a gap among Cirq's qubits holds a position
        rank |= dict.fromkeys(program.spare, 5)
    return sorted(rank, key=lambda wire: (rank[wire], wire))


def _joint_names(ours: Names, theirs: Names, places: Wires) -> Names:
    wires, registers = list(ours.wires), dict(ours.registers)
    for wire, place in enumerate(places):
        if place >= len(ours.wires):
            name = theirs.wires[wire]
            wires.append(f"{name}'" if name in ours.known else name)
    for name, members in theirs.registers.items():
        moved = tuple(places[wire] for wire in members)
        if name not in ours.known and all(place >= len(ours.wires) for place in moved):
            registers[name] = moved
    return Names(f"{ours.circuit} and {theirs.circuit}", wires, registers)
