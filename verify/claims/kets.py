"""A spec written as a map of kets, such as `|a⟩|b⟩ → |a⟩|a+b⟩`, as an assignment and roles.

A ket on the left names a register. One that holds a number fixes a register's input: the register
of its subscript, as in `|0⟩_p`, or else the next one that the spec leaves unnamed.
"""

import re
from collections.abc import Iterator, Mapping

from attrs import evolve

from circuits.contract import Role
from circuits.errors import InputError, brief
from circuits.spec.machine import Wires
from circuits.spec.notation import plain_expression, plain_spec
from circuits.spec.syntax import is_plain
from verify.claims.request import Request
from verify.claims.wires import Names, identifier

_ARROW = re.compile(r"\s\|-+>|-+>|=>|[→↦⟶⟼]")
_KET = re.compile(r"[|∣](.*?)[>⟩〉〉](?:_\{(\w+)\}|_(\w+))?\s*⊗?\s*(?=[|∣]|$)", re.DOTALL)
_FORM = "write it like '|a>|b> -> |a>|a + b>'"

Ket = tuple[str, str]
"""What it holds, and its subscript."""


def in_plain_syntax(request: Request, names: Names, registers: Mapping[str, Wires]) -> Request:
    """The same request, with a spec that `circuits.spec.syntax` reads."""
    text = request.spec or ""
    if is_plain(text) or not _ARROW.search(text):
        return evolve(request, spec=request.spec and plain_spec(text))
    sides = [list(_kets(side.strip())) for side in _ARROW.split(text)]
    if len(sides) != 2:
        raise InputError(f"spec: expected one arrow, but got {len(sides) - 1}; {_FORM}")
    before, after = sides
    if len(before) != len(after):
        counts = f"{len(before)} before the arrow and {len(after)} after it"
        raise InputError(f"spec: each register needs a ket on both sides, but got {counts}")
    targets = _targets(before, request, names, registers)
    roles, assigned = dict(request.roles), {}
    for (name, wires), (old, _), (new, label) in zip(targets, before, after, strict=True):
        if label not in ("", name):
            raise InputError(f"spec: the kets must keep their order, but {name} became {label}")
        if new != old:
            assigned[name] = new
        if old.isdecimal():
            for role, wire in _fixing(name, wires, old, kept=new == old):
                roles[role] = (*roles.get(role, ()), wire)
    values = ", ".join(plain_expression(value) for value in assigned.values())
    spec = f"{', '.join(assigned)} = {values}" if assigned else ""
    return evolve(request, spec=spec, roles=roles)


def _kets(side: str) -> Iterator[Ket]:
    """A side may also be a plain list, as in `(a, b) -> (a, a + b)`."""
    if not side.startswith(("|", "∣")):
        inner = _listed(side[1:-1]) if side[:1] + side[-1:] == "()" else []
        yield from ((part, "") for part in (inner if inner[1:] else _listed(side)))
        return
    at = 0
    while at < len(side):
        if not (ket := _KET.match(side, at)):
            raise InputError(f"spec: a ket is not closed: {brief(side[at:])}; {_FORM}")
        parts = _listed(ket[1])
        yield from ((part, "" if parts[1:] else ket[2] or ket[3] or "") for part in parts)
        at = ket.end()


def _listed(text: str) -> list[str]:
    parts, depth = [""], 0
    for sign in text:
        depth += (sign in "([") - (sign in ")]")
        if sign == "," and not depth:
            parts.append("")
        else:
            parts[-1] += sign
    if not all(part.strip() for part in parts):
        raise InputError(f"spec: a ket is empty: '{brief(text)}'; {_FORM}")
    return [part.strip() for part in parts]


def _targets(
    before: list[Ket], request: Request, names: Names, registers: Mapping[str, Wires]
) -> list[tuple[str, Wires]]:
    """The register of each ket, by the name that a spec has for it."""
    whole = {identifier(name): wires for name, wires in {**names.registers, **registers}.items()}
    known = {identifier(name): wires for name, wires in names.known.items()} | whole
    given = [label if held.isdecimal() else held for held, label in before]
    for name in filter(None, given):
        if name not in known:
            raise InputError(
                f"spec: a ket before the arrow holds a number or a register "
                f"({brief(', '.join(whole))}), but got '{brief(name)}': --reg NAME=WIRES names one"
            )
        if given.count(name) > 1:
            raise InputError(f"spec: {name} has two kets before the arrow")
    taken = {wire for name in given if name for wire in known[name]}
    left = [name for name, wires in whole.items() if taken.isdisjoint(wires)]
    if len(left) > given.count(""):
        taken = {w for listed in request.roles.values() for w in names.parse("wires", listed)}
        left = [name for name in left if not taken.issuperset(whole[name])]
    if "" in given and len(left) != given.count(""):
        number = before[given.index("")][0]
        example = f"|{brief(number)}>_{left[0] if left else 'p'}"
        raise InputError(f"spec: cannot tell which register starts at a number: write {example}")
    return [(own := name or left.pop(0), known[own]) for name in given]


def _fixing(name: str, wires: Wires, number: str, kept: bool) -> Iterator[tuple[Role, int]]:
    if len(number) > 600 or int(number) >> len(wires) or re.match("0.", number):
        raise InputError(
            f"spec: {name} starts at a decimal number of {len(wires)} bits, but got {brief(number)}"
        )
    zero = Role.CLEAN if kept and not int(number) else Role.ZERO
    return ((Role.ONE if int(number) >> bit & 1 else zero, wire) for bit, wire in enumerate(wires))
