"""The statements of OpenQASM that a circuit can use."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from attrs import frozen

from circuits.formats.qasm.numbers import Number

Expression = tuple[tuple[str, "str | Number"], ...]
"""In postfix order. A step is ("number", value), ("name", n), ("call", f) or ("binary", op)."""


@frozen
class Range:
    """Both ends are included."""

    start: Expression | None
    step: Expression | None
    stop: Expression | None


Selection = Range | list[Expression]


@frozen
class Operand:
    name: str
    index: Expression | Selection | None = None
    further: tuple[Expression | Selection, ...] = ()
    """Indices that select from that selection, as in `q[2:5][0]`."""


@frozen
class Statement:
    line: int


@frozen
class Use(Statement):
    """A gate applied to qubits."""

    name: str
    modifiers: tuple[tuple[str, Expression | None], ...]
    parameters: tuple[Expression, ...]
    operands: tuple[Operand, ...]


@frozen
class Define(Statement):
    name: str
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Statement, ...] | None
    """None for an opaque gate."""


@frozen
class Declare(Statement):
    kind: str
    size: Expression | None
    name: str
    value: Expression | None = None
    measured: Touch | None = None
    constant: bool = False
    is_input: bool = False


@frozen
class Assign(Statement):
    target: Operand
    value: Expression


@frozen
class Alias(Statement):
    name: str
    parts: tuple[Operand, ...]


@frozen
class Touch(Statement):
    """A `measure`, `reset` or `barrier`."""

    kind: str
    operands: tuple[Operand, ...]
    result: Operand | None = None


@frozen
class Loop(Statement):
    variable: Declare
    values: Selection
    body: tuple[Statement, ...]


@frozen
class Branch(Statement):
    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@frozen
class Dynamic(Statement):
    """A `while`, `break` or `continue`, which no list of gates can stand for."""

    keyword: str


def walk(body: Iterable[Statement]) -> Iterator[Statement]:
    """The statements, and those inside their loops."""
    for statement in body:
        yield statement
        if isinstance(statement, Loop):
            yield from walk(statement.body)
