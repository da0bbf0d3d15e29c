"""The reading of a spec on every input at once, bit by bit."""

import ast
from collections.abc import Mapping, Sequence

from circuits.spec.concrete import to_number
from circuits.spec.machine import Machine, Wires
from circuits.spec.numbers import check_width
from circuits.spec.syntax import parse_expression
from encoders.graph import FALSE, TRUE
from encoders.words import Word, Words, aligned, constant, resize, trim


def as_word(value: Word | int) -> Word:
    return constant(value) if isinstance(value, int) else value


def as_value(word: Word) -> Word | int:
    """A number if every bit is known."""
    if max(word) > TRUE:
        return trim(word)
    return to_number(word[:-1]) - (word[-1] << (len(word) - 1))


class Symbolic(Machine[Word]):
    """`bits` holds a literal for each wire, and statements change it in place."""

    def __init__(self, registers: Mapping[str, Wires], bits: list[int], words: Words) -> None:
        super().__init__(registers)
        self.bits = bits
        self.words = words

    def holds(self, text: str) -> int:
        """The literal that says that an expression is not 0."""
        return self._nonzero(as_word(self.value(parse_expression(text)))) if text else TRUE

    def read(self, wires: Wires) -> Word | int:
        bits = self.bits
        if len(wires) == 1:
            bit = bits[wires[0]]
            return [bit, FALSE] if bit > TRUE else bit
        return as_value([bits[wire] for wire in wires] + [FALSE])

    def write(self, wires: Wires, value: Word | int) -> None:
        for wire, bit in zip(wires, resize(as_word(value), len(wires)), strict=True):
            self.bits[wire] = bit

    def select(self, test: Word, yes: Word | int, no: Word | int) -> Word | int:
        return as_value(self.words.mux(self._nonzero(test), as_word(yes), as_word(no)))

    def look_up(self, index: Word | int, entries: Sequence[ast.expr]) -> Word | int:
        if isinstance(index, int) or not entries or not self.words.trees:
            return super().look_up(index, entries)
        return as_value(self.words.look_up(index, [as_word(self.value(e)) for e in entries]))

    def width(self, value: Word) -> int:
        return len(value) - 1

    def combine(self, op: type[ast.AST], a: Word | int, b: Word | int) -> Word | int:
        if isinstance(b, int) and b > 0 and b.bit_count() == 1:
            if op is ast.Mod:
                op, b = ast.BitAnd, b - 1
            elif op is ast.FloorDiv:
                op, b = ast.RShift, b.bit_length() - 1
        if op is ast.RShift and isinstance(b, int) and b >= 0:
            return as_value(as_word(a)[b:] or as_word(a)[-1:])
        result = self._combine(op, as_word(a), as_word(b))
        check_width(len(result))
        return as_value(result)

    def _combine(self, op: type[ast.AST], a: Word, b: Word) -> Word:
        words, graph = self.words, self.words.graph
        match op:
            case ast.BitXor:
                return [graph.xor(x, y) for x, y in aligned(a, b)]
            case ast.BitAnd:
                return [graph.and_(x, y) for x, y in aligned(a, b)]
            case ast.BitOr:
                return [graph.or_(x, y) for x, y in aligned(a, b)]
            case ast.Eq:
                return [words.equal(a, b), FALSE]
            case ast.Lt:
                return [words.less(a, b), FALSE]
            case ast.Add:
                return words.add(a, b)
            case ast.Sub:
                return words.subtract(a, b)
            case ast.Mult:
                return words.multiply(a, b)
            case ast.FloorDiv | ast.Mod:
                return words.divide(a, b)[op is ast.Mod]
            case ast.LShift | ast.RShift:
                return words.shift(a, b, left=op is ast.LShift)
            case ast.Pow:
                return words.power(a, b)
        raise AssertionError(f"not an operator: {op}")

    def _nonzero(self, word: Word) -> int:
        return self.words.graph.none(word) ^ 1
