"""The reading of a spec on whole numbers, as SMT-LIB terms of linear integer arithmetic.

A value is a sum of multiples of atoms, with bounds. Taking it modulo a known N drops the inner
remainders and reduces the coefficients, which is all that shift-and-add needs to meet `c * x % N`.
"""

import ast
from collections.abc import Iterable, Mapping
from itertools import groupby, repeat

from attrs import frozen

from circuits.errors import UnsupportedError
from circuits.spec.machine import Machine, Wires
from circuits.spec.numbers import check_width


@frozen(eq=False)
class Sum:
    terms: Mapping[int, int]
    """The coefficient of each atom, by its number."""
    offset: int
    low: int
    high: int


Value = Sum | int
Piece = tuple[Value, int, int]
"""What a wire holds: a value of some width, and which bit of it."""

# A remainder by an unknown modulus, away from the three cases that are linear.
_PRELUDE = "(declare-fun far (Int Int) Int)"
_REMAINDER = (
    "(ite (and (<= 0 {0}) (< {0} {1})) {0} (ite (and (<= {1} {0}) (< {0} (* 2 {1}))) (- {0} {1}) "
    "(ite (and (< {0} 0) (<= 0 (+ {0} {1}))) (+ {0} {1}) (far {0} {1}))))"
)


def _sum(value: Value) -> Sum:
    return Sum({}, value, value, value) if isinstance(value, int) else value


def _is_bit(value: Value) -> bool:
    return _sum(value).low >= 0 and _sum(value).high <= 1


def spread(value: Value, width: int) -> list[Piece]:
    return list(zip(repeat(value), repeat(width), range(width)))


def linear(*parts: tuple[int, Value]) -> Value:
    """A sum of multiples."""
    terms: dict[int, int] = {}
    offset = low = high = 0
    for factor, value in parts:
        part = _sum(value)
        for atom, coefficient in part.terms.items():
            terms[atom] = terms.get(atom, 0) + factor * coefficient
        offset += factor * part.offset
        low += min(factor * part.low, factor * part.high)
        high += max(factor * part.low, factor * part.high)
    check_width(max(-low, high).bit_length())
    terms = {atom: coefficient for atom, coefficient in terms.items() if coefficient}
    return Sum(terms, offset, low, high) if terms else offset


class Atoms:
    """The unknowns and the non-linear terms of one problem. Atom k is the integer `ak`."""

    def __init__(self) -> None:
        self._atoms: list[tuple[str, tuple[Value, ...], int, int]] = []

    def new(self, template: str, operands: tuple[Value, ...], low: int, high: int) -> Sum:
        """An atom that is `template` filled with its operands, or an input if that is empty."""
        self._atoms.append((template, operands, low, high))
        return Sum({len(self._atoms) - 1: 1}, 0, low, high)

    def remainder(self, value: Value, modulus: int) -> Value:
        if isinstance(value, int):
            return value % modulus
        if 0 <= value.low <= value.high < modulus:
            return value
        terms: dict[int, int] = {}
        offset = value.offset
        for atom, factor in value.terms.items():
            template, operands, _, _ = self._atoms[atom]
            inner = template == "(mod {} {})" and operands[1] == modulus
            part = _sum(operands[0]) if inner else Sum({atom: 1}, 0, 0, 0)
            offset += factor * part.offset
            if inner and factor == 1 and not terms:  # already reduced, as in a running total
                terms = dict(part.terms)
                continue
            for key, coefficient in part.terms.items():
                terms[key] = (terms.get(key, 0) + factor * coefficient) % modulus
                if not terms[key]:
                    del terms[key]
        if not terms:
            return offset % modulus
        reduced = Sum(terms, offset % modulus, 0, 0)  # only ever printed: no use for bounds
        return self.new("(mod {} {})", (reduced, modulus), 0, modulus - 1)

    def script(self, facts: Iterable[Value], goals: Iterable[Value]) -> str:
        """Unsatisfiable only if every goal is 0 wherever no fact is."""
        needed: set[int] = set()
        claims = [f"(assert (distinct 0 {_text(fact, needed)}))" for fact in facts]
        options = " ".join(f"(distinct 0 {_text(goal, needed)})" for goal in goals)
        lines = [*claims, f"(assert (or false {options}))"]
        for atom, (template, operands, low, high) in reversed(list(enumerate(self._atoms))):
            if atom in needed and template:
                term = template.format(*(_text(operand, needed) for operand in operands))
                lines.append(f"(define-fun a{atom} () Int {term})")
            elif atom in needed:
                bounds = f"(assert (<= {_numeral(low)} a{atom} {_numeral(high)}))"
                lines.append(f"(declare-const a{atom} Int) {bounds}")
        return "\n".join([_PRELUDE, *reversed(lines)])


def _text(value: Value, needed: set[int]) -> str:
    if isinstance(value, int):
        return _numeral(value)
    needed.update(value.terms)
    terms = (f"(* {_numeral(factor)} a{atom})" for atom, factor in sorted(value.terms.items()))
    return f"(+ {_numeral(value.offset)} {' '.join(terms)})"


def _numeral(number: int) -> str:
    if number < 0:
        return f"(- {_numeral(-number)})"
    groups = []  # Python refuses to print very long numbers in one go
    while number >= 10**600:
        number, group = divmod(number, 10**600)
        groups.append(f"{group:0600}")
    return str(number) + "".join(reversed(groups))


class Integers(Machine[Sum]):
    """`pieces` says what each wire holds, and statements change it in place."""

    def __init__(self, registers: Mapping[str, Wires], pieces: list[Piece], atoms: Atoms) -> None:
        super().__init__(registers)
        self.pieces = pieces
        self.atoms = atoms

    def read(self, wires: Wires) -> Value:
        parts: list[tuple[int, Value]] = []
        held = list(map(self.pieces.__getitem__, wires))
        if held and held == spread(held[0][0], len(wires)):
            return held[0][0]
        for _, members in groupby(
            enumerate(held), lambda m: (id(m[1][0]), m[1][1], m[1][2] - m[0])
        ):
            (place, (value, width, first)), *others = members
            value = self.apply(ast.RShift, value, first) if first else value
            if first + len(others) + 1 < width:
                value = self.atoms.remainder(value, 2 << len(others))
            parts.append((1 << place, value))
        return parts[0][1] if len(parts) == 1 else linear(*parts)

    def write(self, wires: Wires, value: Value) -> None:
        value = self.atoms.remainder(value, 1 << len(wires))
        for wire, piece in zip(wires, spread(value, len(wires)), strict=True):
            self.pieces[wire] = piece

    def select(self, test: Sum, yes: Value, no: Value) -> Value:
        if _is_bit(test) and isinstance(yes, int) and isinstance(no, int):
            return linear((yes - no, test), (1, no))
        low, high = min(_sum(yes).low, _sum(no).low), max(_sum(yes).high, _sum(no).high)
        return self.atoms.new("(ite (distinct 0 {}) {} {})", (test, yes, no), low, high)

    def width(self, value: Sum) -> int:
        return value.high.bit_length()

    def combine(self, op: type[ast.AST], a: Value, b: Value) -> Value:
        if op in (ast.Add, ast.Sub):
            return linear((1, a), (1 if op is ast.Add else -1, b))
        if op in (ast.Eq, ast.Lt):
            return self._order(op, _sum(linear((1, a), (-1, b))))
        if isinstance(a, int) and op in (ast.Mult, ast.BitAnd, ast.BitOr, ast.BitXor):
            a, b = b, a
        if isinstance(b, int) and (result := self._with_number(op, _sum(a), b)) is not None:
            return result
        x, y = _sum(a), _sum(b)
        if op is ast.Mult and (_is_bit(x) or _is_bit(y)):
            return self.select(x, y, 0) if _is_bit(x) else self.select(y, x, 0)
        if op in (ast.BitAnd, ast.BitOr, ast.BitXor) and _is_bit(x) and _is_bit(y):
            flipped = linear((1, 1), (-1, b))
            yes, no = {ast.BitAnd: (b, 0), ast.BitOr: (1, b), ast.BitXor: (flipped, b)}[op]
            return self.select(x, yes, no)
        if op is ast.Mod and y.low >= 0:
            return self.atoms.new(_REMAINDER, (a, b), min(x.low, 0), max(x.high, y.high))
        raise UnsupportedError(f"{op.__name__} on these operands is not linear integer arithmetic")

    def _order(self, op: type[ast.AST], difference: Sum) -> Value:
        if difference.high < 0 or difference.low > 0:
            return int(op is ast.Lt and difference.high < 0)
        if not difference.terms:
            return int(op is ast.Eq)
        template = "(ite (< {} 0) 1 0)" if op is ast.Lt else "(ite (= {} 0) 1 0)"
        return self.atoms.new(template, (difference,), 0, 1)

    def _with_number(self, op: type[ast.AST], a: Sum, b: int) -> Value | None:
        if op in (ast.LShift, ast.RShift) and b >= 0:
            check_width(b)
            op, b = ast.Mult if op is ast.LShift else ast.FloorDiv, 1 << b
        mask = b >= 0 and b & (b + 1) == 0
        if op is ast.Mult:
            return linear((b, a))
        if op is ast.FloorDiv and b > 0:
            return self.atoms.new("(div {} {})", (a, b), a.low // b, a.high // b)
        if op is ast.Mod and b > 0:
            return self.atoms.remainder(a, b)
        if op is ast.BitAnd and mask:
            return self.atoms.remainder(a, b + 1)
        if op is ast.BitXor and (b == -1 or (mask and 0 <= a.low <= a.high <= b)):
            return linear((1, b), (-1, a))
        return a if op in (ast.BitXor, ast.BitOr) and b == 0 else None
