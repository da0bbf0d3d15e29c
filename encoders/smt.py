"""The second opinion: goals as SMT-LIB text, with Z3's own bit-vector arithmetic for the specs."""

from collections.abc import Sequence

from encoders.graph import FALSE, Graph
from encoders.words import Word, Words, resize


class BitVectors(Words):
    """Sums, products, quotients and comparisons are new variables that a bit-vector term binds."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._results: dict[tuple[str, tuple[int, ...], tuple[int, ...]], Word] = {}

    def add(self, a: Word, b: Word) -> Word:
        return self._apply("bvadd", a, b, max(len(a), len(b)) + 1)

    def subtract(self, a: Word, b: Word) -> Word:
        return self._apply("bvsub", a, b, max(len(a), len(b)) + 1)

    def less(self, a: Word, b: Word) -> int:
        return self._apply("bvslt", a, b, max(len(a), len(b)))[0]

    def multiply(self, a: Word, b: Word) -> Word:
        return self._apply("bvmul", a, b, len(a) + len(b))

    def divide_naturals(self, a: Word, b: Word) -> tuple[Word, Word]:
        width = max(len(a), len(b))
        quotient, rest = self._apply("bvudiv", a, b, width), self._apply("bvurem", a, b, width)
        return [*quotient[: len(a) - 1], FALSE], [*rest[: len(b) - 1], FALSE]

    def _apply(self, operator: str, a: Word, b: Word, width: int) -> Word:
        key = (operator, tuple(resize(a, width)), tuple(resize(b, width)))
        if key not in self._results:
            size = 1 if operator == "bvslt" else width
            self._results[key] = [self.graph.variable() for _ in range(size)]
        return list(self._results[key])

    def script(self, goals: Sequence[int]) -> str:
        """Unsatisfiable exactly if every goal is false. Node k is the Boolean `nk`."""
        graph = self.graph
        needed = set(graph.cone([*graph.facts, *(goal >> 1 for goal in goals)]))
        claims = [f"(or false {' '.join(map(_boolean, goals))})"]
        claims += [_boolean(2 * node + (not value)) for node, value in graph.facts.items()]
        for (operator, a, b), result in reversed(self._results.items()):
            if not needed.isdisjoint(bit >> 1 for bit in result):
                needed.update(graph.cone(bit >> 1 for bit in (*a, *b, *result)))
                left = _boolean(result[0]) if operator == "bvslt" else _vector(result)
                claims.append(f"(= {left} ({operator} {_vector(a)} {_vector(b)}))")
        lines = []
        for node in sorted(needed):
            lines.append(f"(declare-const n{node} Bool)")
            if fanins := " ".join(map(_boolean, graph.fanins[node])):
                claims.append(f"(= n{node} ({'xor' if graph.leaves[node] else 'and'} {fanins}))")
        return "\n".join(lines + [f"(assert {claim})" for claim in claims])


def _boolean(literal: int) -> str:
    name = f"n{literal >> 1}" if literal >> 1 else "false"
    return f"(not {name})" if literal & 1 else name


def _vector(word: Sequence[int]) -> str:
    bits = [f"(ite {_boolean(bit)} #b1 #b0)" if bit > 1 else f"#b{bit}" for bit in reversed(word)]
    return f"(concat {' '.join(bits)})" if bits[1:] else bits[0]
