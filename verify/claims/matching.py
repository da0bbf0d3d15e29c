"""Which wire of one circuit stands for which of another, at the start.

A user's map comes first. Circuits that share a qubit object are then paired by their qubits, since
Cirq leaves idle ones out and a position says nothing. All others are paired by position.
"""

from collections.abc import Iterable, Iterator, Mapping

from circuits.errors import InputError, brief
from circuits.programs.program import Program
from circuits.spec.machine import Wires
from verify.claims.wires import Names, WireList

WireMap = Mapping[str, WireList] | Mapping[int, WireList] | Iterable[tuple[WireList, WireList]]
"""Wires of the first circuit, each with its partner in the second."""

Partners = dict[int, int]
"""For wires of the second circuit, the wire of the first."""


def explicit(ours: Names, theirs: Names, map: WireMap | None) -> Partners:
    """The pairs that the map names."""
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


def share_qubits(first: Program, second: Program) -> bool:
    return not first.qubits.keys().isdisjoint(second.qubits)


def by_identity(first: Program, second: Program, mapped: Partners) -> Partners:
    """A qubit that only one circuit has stays alone: the other leaves it idle."""
    same = {wire: first.qubits[q] for q, wire in second.qubits.items() if q in first.qubits}
    # A reader adds the idle qubits that lie between others. They have only their names.
    named = {name: wire for wire, name in enumerate(first.wires)}
    for wire, name in enumerate(second.wires):
        if name in named and (wire in second.spare or named[name] in first.spare):
            same[wire] = named[name]
    taken = set(mapped.values())
    partners = {w: p for w, p in same.items() if w not in mapped and p not in taken} | mapped
    # Those whose partner the map took pair up in order, and so do the decompositions' ancillae.
    for left, right in ((same.values(), same), (_workspace(first), _workspace(second))):
        free = sorted(set(right) - partners.keys()), sorted(set(left) - set(partners.values()))
        partners |= zip(*free, strict=False)
    return partners


def _workspace(program: Program) -> set[int]:
    return set(range(len(program.wires))) - set(program.qubits.values()) - set(program.spare)


def by_position(
    ours: Names, theirs: Names, mapped: Partners, our_spare: list[int], their_spare: list[int]
) -> Partners:
    """Wires outside the map pair up in order, once the wider circuit's ancillae are set aside."""
    excess = len(ours.wires) - len(theirs.wires)
    left = _remaining(ours, set(mapped.values()), our_spare, excess, theirs)
    right = _remaining(theirs, set(mapped), their_spare, -excess, ours)
    return mapped | dict(zip(right, left, strict=True))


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


def places_of(ours: Names, theirs: Names, partners: Partners) -> Wires:
    """Where each wire of the second circuit stands. Those with no partner follow the first's."""
    alone = (wire for wire in range(len(theirs.wires)) if wire not in partners)
    places = partners | {wire: place for place, wire in enumerate(alone, len(ours.wires))}
    return tuple(places[wire] for wire in range(len(theirs.wires)))


def against_names(ours: Names, theirs: Names, places: Wires) -> bool:
    """Whether position has paired wires that the circuits' common names would pair otherwise."""
    reordered = ours.wires != theirs.wires and sorted(ours.wires) == sorted(theirs.wires)
    return reordered and places == tuple(range(len(places)))


def unpaired(ours: Names, theirs: Names, places: Wires) -> Iterator[str]:
    only_ours = sorted(set(range(len(ours.wires))) - set(places))
    only_theirs = [wire for wire, place in enumerate(places) if place >= len(ours.wires)]
    for names, wires in ((ours, only_ours), (theirs, only_theirs)):
        if wires:
            yield f"only {names.circuit} has {names.spell(wires)}; the other wires are in pairs"
