"""Specs written with Python's operators. An expression only ever yields the text of a spec."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from typing import Never

from circuits.errors import InputError, brief

_COMMUTATIVE = (ast.Add, ast.BitXor)


def symbols(names: str) -> tuple[Expression, ...]:
    """One expression for each name of a register or temporary: `a, b = symbols("a b")`."""
    parts = re.findall(r"[^\s,]+", names)
    if not parts or not all(map(str.isidentifier, parts)):
        raise InputError(f"expected names such as 'a b carry', but got '{brief(names)}'")
    return tuple(Expression(ast.Name(part)) for part in parts)


def _node(value: Expression | int) -> ast.expr:
    if isinstance(value, Expression):
        return value._node
    if not isinstance(value, int):
        raise TypeError(f"a spec holds whole numbers and expressions, but got {brief(value)}")
    if value < 0:
        return ast.UnaryOp(ast.USub(), _node(-value))
    return ast.Name(str(int(value)) if value < 1 << 16 else hex(value))


def _binary(
    op: ast.operator, mirrored: bool = False
) -> Callable[[Expression, Expression | int], Expression]:
    def method(self: Expression, other: Expression | int) -> Expression:
        left, right = (other, self) if mirrored else (self, other)
        return Expression(ast.BinOp(_node(left), op, _node(right)))

    return method


def _comparison(op: ast.cmpop) -> Callable[[Expression, Expression | int], Expression]:
    return lambda self, other: Expression(ast.Compare(_node(self), [op], [_node(other)]))


def _call(name: str, *arguments: Expression | int) -> Expression:
    return Expression(ast.Call(ast.Name(name), [_node(value) for value in arguments], []))


class Expression:
    """A value in a spec. `str` gives its text, and `becomes` makes a statement of it.

    Python lets no class define `and`, `or` and `not`: join comparisons with `&` and `|`.
    """

    def __init__(self, node: ast.expr) -> None:
        self._node = node

    def becomes(self, value: Expression | int) -> str:
        """The statement that assigns the value to this register, bit, slice or temporary."""
        node, target = _node(value), str(self)
        if not isinstance(self._node, ast.Name | ast.Subscript):
            raise InputError(f"only a name, a bit or a slice can be assigned, but got {target}")
        # As an update, the statement also gives the contract of the inverse.
        if isinstance(node, ast.BinOp) and isinstance(node.op, (*_COMMUTATIVE, ast.Sub)):
            orders = [(node.left, node.right), (node.right, node.left)]
            for old, operand in orders if isinstance(node.op, _COMMUTATIVE) else orders[:1]:
                if ast.unparse(old) == target:
                    return ast.unparse(ast.AugAssign(self._node, node.op, operand))
        return f"{target} = {ast.unparse(node)}"

    def choose(self, yes: Expression | int, no: Expression | int) -> Expression:
        """`yes if self else no`."""
        return Expression(ast.IfExp(self._node, _node(yes), _node(no)))

    def popcount(self) -> Expression:
        return _call("popcount", self)

    def isqrt(self) -> Expression:
        return _call("isqrt", self)

    def rotl(self, steps: Expression | int, bits: int) -> Expression:
        return _call("rotl", self, steps, bits)

    def gf_mul(self, other: Expression | int, polynomial: int) -> Expression:
        return _call("gf_mul", self, other, polynomial)

    def signed(self, bits: int | None = None) -> Expression:
        return _call("signed", self) if bits is None else _call("signed", self, bits)

    def __getitem__(self, index: Expression | int | slice) -> Expression:
        if not isinstance(index, slice):
            return Expression(ast.Subscript(self._node, _node(index)))
        bounds = (index.start, index.stop, index.step)
        lower, upper, step = (None if bound is None else _node(bound) for bound in bounds)
        return Expression(ast.Subscript(self._node, ast.Slice(lower, upper, step)))

    def __pow__(
        self, exponent: Expression | int, modulus: Expression | int | None = None
    ) -> Expression:
        if modulus is None:
            return _binary(ast.Pow())(self, exponent)
        return _call("pow", self, exponent, modulus)

    def __neg__(self) -> Expression:
        return Expression(ast.UnaryOp(ast.USub(), self._node))

    def __invert__(self) -> Expression:
        if isinstance(self._node, ast.Compare):  # ~1 is -2, which an assumption would take as true
            raise TypeError(f"~ flips every bit of a number: to negate {self}, compare it with 0")
        return Expression(ast.UnaryOp(ast.Invert(), self._node))

    def __bool__(self) -> Never:
        raise TypeError(f"{self} has no truth value yet: use &, | and choose, not and, or and if")

    def __iter__(self) -> Never:
        raise TypeError(f"the width of {self} is not known yet: index it with a range")

    def __repr__(self) -> str:
        return ast.unparse(self._node)

    __add__, __radd__ = _binary(ast.Add()), _binary(ast.Add(), True)
    __sub__, __rsub__ = _binary(ast.Sub()), _binary(ast.Sub(), True)
    __mul__, __rmul__ = _binary(ast.Mult()), _binary(ast.Mult(), True)
    __floordiv__, __rfloordiv__ = _binary(ast.FloorDiv()), _binary(ast.FloorDiv(), True)
    __mod__, __rmod__ = _binary(ast.Mod()), _binary(ast.Mod(), True)
    __rpow__ = _binary(ast.Pow(), True)
    __lshift__, __rlshift__ = _binary(ast.LShift()), _binary(ast.LShift(), True)
    __rshift__, __rrshift__ = _binary(ast.RShift()), _binary(ast.RShift(), True)
    __and__, __rand__ = _binary(ast.BitAnd()), _binary(ast.BitAnd(), True)
    __or__, __ror__ = _binary(ast.BitOr()), _binary(ast.BitOr(), True)
    __xor__, __rxor__ = _binary(ast.BitXor()), _binary(ast.BitXor(), True)
    __lt__, __le__ = _comparison(ast.Lt()), _comparison(ast.LtE())
    __gt__, __ge__ = _comparison(ast.Gt()), _comparison(ast.GtE())
    __eq__, __ne__ = _comparison(ast.Eq()), _comparison(ast.NotEq())  # type: ignore[assignment]
