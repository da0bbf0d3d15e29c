"""Specs are written in a small part of Python's syntax. They are parsed and never executed.

This module admits exactly the forms that `machine.py` gives a meaning to.
"""

import ast
import re
import textwrap
import warnings
from collections.abc import Collection
from functools import lru_cache

from circuits.errors import InputError, brief
from circuits.spec.slips import explain

MAX_LENGTH = 4_000_000
MAX_NESTING = 200

# Each function with the numbers of arguments that it takes.
FUNCTIONS = {
    "int": (1,),
    "isqrt": (1,),
    "pow": (3,),
    "popcount": (1,),
    "rotl": (3,),
    "gf_mul": (3,),
    "signed": (1, 2),
}

_BINARY = (ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod, ast.Pow)
_BITWISE = (ast.LShift, ast.RShift, ast.BitAnd, ast.BitOr, ast.BitXor)
_ORDER = (ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE)
_LONG_DECIMAL = re.compile(r"(?<![\w.])[1-9][0-9]{600,}(?![\w.])")


class SpecError(InputError):
    """A fault in a spec, located at the offending part."""

    def __init__(self, node: ast.stmt | ast.expr, rule: str) -> None:
        try:
            given = brief(ast.unparse(node))
        except (ValueError, RecursionError):  # too long or too deep to print
            given = "…"
        super().__init__(f"spec, line {node.lineno}, column {node.col_offset + 1}: {rule}: {given}")

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        return InputError, (str(self),)


@lru_cache(maxsize=4096)
def parse_statements(text: str) -> tuple[ast.stmt, ...]:
    """The statements of a spec."""
    body = _parse(text)
    for statement in body:
        _check_statement(statement)
    return tuple(body)


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> ast.expr:
    """An assumption, a case split or the value of a classical register."""
    match _parse(text):
        case [ast.Expr(value)]:
            _check_expression(value, 0)
            return value
    raise InputError(f"expected one expression, such as 'x < 5', but got: {brief(text)}")


def refuse_idle_names(body: tuple[ast.stmt, ...], registers: Collection[str]) -> None:
    """A mistyped target would be a temporary, and the spec would quietly say nothing."""
    for node in _unread(body):
        if node.id not in registers:
            raise SpecError(
                node, f"assigned, but neither read nor a register ({listed(registers)})"
            )


def listed(registers: Collection[str]) -> str:
    """The names that a spec can use, for a message."""
    return brief(", ".join(filter(str.isidentifier, registers))) or "none"


@lru_cache(maxsize=4096)
def _unread(body: tuple[ast.stmt, ...]) -> list[ast.Name]:
    nodes = [node for statement in body for node in ast.walk(statement)]
    counters = {node.target for node in nodes if isinstance(node, ast.For)}
    names = [node for node in nodes if isinstance(node, ast.Name) and node not in counters]
    read = {node.id for node in names if isinstance(node.ctx, ast.Load)}
    return [node for node in names if node.id not in read]


def parse_decimal(digits: str) -> int:
    """`int(digits)`, without Python's limit on their number."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return parse_decimal(digits[:-half]) * shift + parse_decimal(digits[-half:])


def source(text: str) -> str:
    """The text that Python's parser is given, and that the places in a tree refer to."""
    return _LONG_DECIMAL.sub(lambda m: hex(parse_decimal(m[0])), textwrap.dedent(text).strip())


def is_plain(text: str) -> bool:
    """Whether it has none of the notation that `notation.py` rewrites."""
    if "·" in text:  # which Python takes for a letter
        return False
    try:
        _parse(text)
    except InputError:
        return len(text) > MAX_LENGTH
    return True


@lru_cache(maxsize=16)
def _parse(text: str) -> list[ast.stmt]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"spec: the limit is {MAX_LENGTH:,} characters, but got {len(text):,}")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(source(text)).body
    except SyntaxError as error:
        raise InputError(explain(error)) from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"spec: not text, or nested too deeply: {brief(ascii(text))}") from None


def _check_statement(node: ast.stmt) -> None:
    targets: list[ast.expr] = []
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
            pass
        case ast.Assign([target], value):
            targets, values = [target], [value]
        case ast.AugAssign(target, op, value) if isinstance(op, _BINARY + _BITWISE):
            targets, values = [target], [value]
        case ast.For(ast.Name(), ast.Call(ast.Name("range"), values, []), body, []) if (
            1 <= len(values) <= 3
        ):
            targets = []
            for statement in body:
                _check_statement(statement)
        case _:
            raise SpecError(node, "expected an assignment, such as 'b += a', or a 'for' loop")
    for part in targets:
        if not isinstance(part, ast.Name | ast.Subscript):
            raise SpecError(part, "only a name, a bit or a slice can be assigned")
    for part in (*targets, *values):
        _check_expression(part, 0)


def _check_expression(node: ast.expr, depth: int) -> None:
    if depth > MAX_NESTING:
        raise SpecError(node, f"an expression may nest {MAX_NESTING} deep")
    for operand in _operands(node):
        _check_expression(operand, depth + 1)


def _operands(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.Name() | ast.Constant(int()):
            return []
        case ast.BinOp(left, op, right) if isinstance(op, _BINARY + _BITWISE):
            return [left, right]
        case ast.BinOp(_, ast.Div(), _):
            raise SpecError(node, "division of whole numbers is written '//'")
        case ast.UnaryOp(_, operand):
            return [operand]
        case ast.BoolOp(_, values):
            return values
        case ast.Compare(left, ops, others) if all(isinstance(op, _ORDER) for op in ops):
            return [left, *others]
        case ast.IfExp(test, yes, no):
            return [test, yes, no]
        case ast.Subscript(ast.List(entries), index) if entries:
            return [*entries, index]
        case ast.Subscript(value, ast.Slice(lower, upper, step)):
            return [value, *(bound for bound in (lower, upper, step) if bound)]
        case ast.Subscript(value, index):
            return [value, index]
        case ast.Call(ast.Name(name), arguments, []) if name in FUNCTIONS:
            if len(arguments) not in FUNCTIONS[name]:
                counts = " or ".join(map(str, FUNCTIONS[name]))
                raise SpecError(node, f"{name} takes {counts} argument(s)")
            return arguments
        case ast.Call():
            raise SpecError(node, f"the functions are {', '.join(FUNCTIONS)}")
        case ast.List():
            raise SpecError(node, "a table needs an index, as in '[3, 5][x]'; brackets are '( )'")
    raise SpecError(node, "not part of the spec language, which has whole numbers, as in 'b += 2'")
