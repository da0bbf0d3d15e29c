"""Cirq's measurements, and the conditions of its classical controls as tests on their bits."""

from functools import reduce
from typing import Any

import cirq
import sympy  # type: ignore[import-untyped]

from circuits.errors import UnsupportedError, brief
from circuits.formats.assembly import Assembly
from circuits.formats.feedback import OPERATORS, Test, Word, constant
from circuits.formats.listing import unused
from circuits.programs.program import Opaque
from circuits.spec.machine import Wires

_LOGIC = {sympy.And: "&&", sympy.Or: "||", sympy.Xor: "^"}


class Records:
    """A key that is used again does not overwrite its results: Cirq keeps them all."""

    def __init__(self, out: Assembly) -> None:
        self._out, self._feedback = out, out.feedback
        self._words: dict[str, list[Word]] = {}
        """The results of each key, as numbers. The first qubit is the highest bit."""
        self._names: set[str] = set()

    def measure(self, gate: Any, wires: Wires) -> None:
        if gate.confusion_map:
            self._out.body.append(Opaque("a measurement with a confusion map"))
        words = self._words.setdefault(gate.key, [])
        name = unused(f"{gate.key}#{len(words)}" if words else gate.key, self._names)
        self._names.add(name)
        for at, (wire, inverted) in enumerate(zip(wires, gate.full_invert_mask(), strict=True)):
            self._out.measure(wire, (name, at), inverted)
        words.append(self._feedback.word((name, at) for at in reversed(range(len(wires)))))

    def test(self, conditions: Any) -> Test:
        """Raises `UnsupportedError` if one takes more than logic and comparisons."""
        return self._join("&&", [*map(self._holds, sorted(conditions, key=str)), constant(1)])[0]

    def _join(self, operator: str, words: list[Word]) -> Word:
        return reduce(lambda a, b: self._feedback.apply(operator, a, b), words)

    def _record(self, key: object, index: int = -1) -> Word:
        try:
            return self._words[str(key)][index]
        except LookupError:
            raise self._out.error(
                f"a condition reads '{brief(key)}' before it is measured"
            ) from None

    def _holds(self, condition: Any) -> Word:
        if type(condition) is cirq.SympyCondition:
            return self._value(condition.expr)
        if type(condition) is cirq.KeyCondition:
            return self._record(condition.key, condition.index)
        if type(condition) is not cirq.BitMaskKeyCondition or condition.target_value < 0:
            raise UnsupportedError(f"the condition {brief(condition, 60)}")
        word = self._record(condition.key, condition.index)
        if condition.bitmask is not None:
            word = self._join("&", [word, constant(condition.bitmask % (1 << len(word)))])
        relation = "==" if condition.equal_target else "!="
        return self._join(relation, [word, constant(condition.target_value)])

    def _value(self, node: Any) -> Word:
        if isinstance(node, sympy.Symbol):
            return self._record(node.name)
        if isinstance(node, sympy.Indexed) and len(node.indices) == 1:
            word, (at,) = self._record(node.base)[::-1], node.indices
            if at.is_Integer and 0 <= at < len(word):
                return [word[int(at)]]
        if isinstance(node, sympy.Integer) and node >= 0:
            return constant(int(node))
        if isinstance(node, sympy.Rel) and node.rel_op in OPERATORS:
            return self._join(node.rel_op, [self._value(node.lhs), self._value(node.rhs)])
        words = list(map(self._value, node.args)) if type(node) in (sympy.Not, *_LOGIC) else []
        if not words or any(len(word) > 1 for word in words):  # SymPy's logic takes only 0 and 1
            raise UnsupportedError(f"the condition {brief(node, 60)}")
        if isinstance(node, sympy.Not):
            return [self._feedback.opposite(self._feedback.nonzero(words[0]))]
        return self._join(_LOGIC[type(node)], words)
