"""Which wire of one circuit stands for which of another, and the roles of the pairs.

The wires of a pair of circuits are those of the first, and then those that only the second has.
Where a circuit lacks a wire, it counts as leaving that wire alone.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from attrs import frozen

from circuits.contract import Role
from circuits.errors import InputError, brief
from circuits.programs.program import Program
from circuits.spec.machine import Wires
from verify.claims.request import Request
from verify.claims.stating import (
    LEFT_OUT,
    Roles,
    header_notes,
    merge_roles,
    not_overridden,
    spec_views,
)
from verify.claims.subject import Subject
from verify.claims.wires import Names, UnknownWireError, WireList

WireMap = Mapping[str, WireList] | Mapping[int, WireList] | Iterable[tuple[WireList, WireList]]
"""Wires of the first circuit, each with its partner in the second."""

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

    @property
    def width(self) -> int:
        return len(self.names.wires)


def describe_pair(pair: Pair, request: Request) -> str:
    terms = [f"{role} {pair.names.spell(wires, 40)}" for role, wires in pair.roles.items()]
    terms += [f"assuming {request.assume}"] if request.assume else []
    claim = f"{pair.first.name} and {pair.second.name} are equal up to a global phase"
    return "; ".join([claim, *terms])


def pair_up(first: Subject, second: Subject, request: Request, map: WireMap | None) -> Pair:
    ours, theirs = first.names(), second.names()
    defined = ours.define(request.registers)
    listed = {
        role: [_find(ours, theirs, f"{role} wires", item) for item in items]
        for role, items in request.roles.items()
    }
    spare = [
        _with_roles(subject, side, listed, request.headers)
        for side, subject in enumerate((first, second))
    ]
    places = _match(ours, theirs, _explicit(ours, theirs, map), *spare)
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

    headers = first.declared, moved(second.declared)
    counting = first.header(request.headers), moved(second.header(request.headers))
    obeyed = [not_overridden(header, given) for header in counting]
    roles = merge_roles(names, given, *obeyed)

    notes = []
    for subject, header, used in zip((first, second), headers, obeyed, strict=True):
        notes += [
            n if n.startswith(subject.name) else f"{subject.name}: {n}" for n in subject.notes
        ]
        named = Names(subject.name, names.wires, names.registers)
        notes += header_notes(named, header, used, request.headers)
    notes += _matching_notes(ours, theirs, places)
    if garbage := roles.get(Role.GARBAGE):
        if len(garbage) == len(names.wires):
            raise InputError(f"{names.circuit}: every wire is garbage, so nothing is compared")
        notes.append(f"{LEFT_OUT}: {names.spell(sorted(garbage))}")
    views = spec_views(names, defined, request)
    return Pair(first.program(), second.program(), places, names, views, roles, tuple(notes))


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


def _with_roles(
    subject: Subject, side: int, listed: Mapping[Role, list[_Sides]], headers: bool
) -> list[int]:
    """A circuit's wires that may go without a partner, the likeliest last."""
    rank = {wire: 0 for wires in subject.header(headers).values() for wire in wires}
    for role, found in listed.items():
        for sides in found:
            likely = 1 + (role in (Role.CLEAN, Role.DIRTY)) + 2 * (not sides[1 - side])
            rank.update({wire: max(rank.get(wire, 0), likely) for wire in sides[side]})
    return sorted(rank, key=lambda wire: (rank[wire], wire))


def _explicit(ours: Names, theirs: Names, map: WireMap | None) -> dict[int, int]:
    """The partner in the first circuit of each wire of the second that the map names."""
    left: list[int] = []
    right: list[int] = []
    for entry in map.items() if isinstance(map, Mapping) else map or ():
        if not isinstance(entry, tuple | list) or len(entry) != 2:
            raise InputError(f"map: expected pairs of wire lists, but got {brief(entry)}")
        one, other = ours.parse("map", entry[0]), theirs.parse("map", entry[1])
        if len(one) != len(other):
            sizes = f"{len(one)} wires of {ours.circuit} with {len(other)} of {theirs.circuit}"
            raise InputError(f"map: cannot match {sizes}: {ours.spell(one, 40)}")
        left += one
        right += other
    if not left:
        return {}
    distinct = theirs.distinct("map", tuple(right)), ours.distinct("map", tuple(left))
    return dict(zip(*distinct, strict=True))


def _match(
    ours: Names, theirs: Names, mapped: dict[int, int], our_spare: list[int], their_spare: list[int]
) -> Wires:
    """Wires outside the map pair up in order, once the wider circuit's ancillae are set aside."""
    excess = len(ours.wires) - len(theirs.wires)
    left = _remaining(ours, set(mapped.values()), our_spare, excess, theirs)
    right = _remaining(theirs, set(mapped), their_spare, -excess, ours)
    places = mapped | dict(zip(right, left, strict=True))
    alone = (wire for wire in range(len(theirs.wires)) if wire not in places)
    places |= {wire: place for place, wire in enumerate(alone, len(ours.wires))}
    return tuple(places[wire] for wire in range(len(theirs.wires)))


def _remaining(
    names: Names, mapped: set[int], spare: list[int], excess: int, other: Names
) -> list[int]:
    aside = set([wire for wire in spare if wire not in mapped][-excess:] if excess > 0 else [])
    if len(aside) < excess:
        raise InputError(
            f"{names.circuit} has {len(names.wires)} wires and {other.circuit} has "
            f"{len(other.wires)}: give the {excess} extra a role, such as clean or dirty"
        )
    return [wire for wire in range(len(names.wires)) if wire not in mapped and wire not in aside]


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


def _matching_notes(ours: Names, theirs: Names, places: Wires) -> Iterator[str]:
    only_ours = sorted(set(range(len(ours.wires))) - set(places))
    only_theirs = [wire for wire, place in enumerate(places) if place >= len(ours.wires)]
    for names, wires in ((ours, only_ours), (theirs, only_theirs)):
        if wires:
            yield f"only {names.circuit} has {names.spell(wires)}; the other wires are in pairs"
    reordered = ours.wires != theirs.wires and sorted(ours.wires) == sorted(theirs.wires)
    if reordered and places == tuple(range(len(places))):
        yield "wires were matched by position, though the circuits have the same names reordered"
