"""Measured erasures as the gates that they stand for.

Let a wire be measured in the X basis, and let the result 1 run a *repair*: gates that change no
wire in the end, but bring the sign of some products on the way. If the wire held the XOR of those
products, the signs cancel and the wire is 0. The *twin* always runs the repair, XORs each product
onto the wire instead, and then claims that it is 0.

So where the twin meets a contract, the circuit that measures does too. The converse is false: a
sign may be repaired elsewhere.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction

from attrs import evolve

from circuits.measurement import Collapse, Measure, Reset, written
from circuits.model import Block, Gate, Op, Phase, Zero, control_wires

_SIGN = Fraction(1, 2)
_MAX_NESTING = 4


class _NoTwinError(Exception):
    pass


def twin_of(block: Block) -> Block | None:
    """Reversible gates and `Zero`s, or None if the block has other uses for bits or phases."""
    if block.classical or not block.results:
        return None
    try:
        return evolve(block, body=tuple(_twin(deque(block.body), block.width, ())), bits=0)
    except _NoTwinError:
        return None


def _twin(ops: deque[Op], width: int, erased: tuple[int, ...]) -> Iterator[Gate | Zero]:
    """`erased` has the wires whose repairs these operations are in, the innermost last."""
    while ops:
        op = ops.popleft()
        if isinstance(op, Measure) and op.x_basis and not op.conditions:
            _require(len(erased) < _MAX_NESTING)
            gates = list(_twin(_repair(op, ops), width, (*erased, op.qubit)))
            _require(_cancel(g for g in gates if isinstance(g, Gate) and g.target != op.qubit))
            yield from (*gates, Zero(op.qubit))
        elif isinstance(op, Reset) and not op.conditions:
            yield from [Zero(op.cleared)] * (op.cleared < width)
        elif isinstance(op, Gate | Zero):
            _require(max(_wires(op)) < width)
            yield op
        elif isinstance(op, Phase) and erased and max(_wires(op), default=0) < width:
            _require(op.turns % 1 == _SIGN)
            yield Gate(erased[-1], op.controls)
        else:  # a phase of the bits alone is the same for every input
            _require(isinstance(op, Phase) and all(wire >= width for wire in _wires(op)))


def _repair(erasure: Measure, ops: deque[Op]) -> deque[Op]:
    """Take the operations that wait on the result off the front, and drop that condition."""
    wire, bit, repair = erasure.qubit, erasure.bit, deque[Op]()
    holds_result = False  # OpenQASM's measurement leaves it on the wire
    while ops:
        if (op := ops[0]) in (Gate(wire, (bit,)), Reset(wire)):
            holds_result = isinstance(op, Gate) and not holds_result
        elif isinstance(op, Gate | Phase) and bit in op.controls:
            repair.append(evolve(op, controls=tuple(c for c in op.controls if c != bit)))
        elif isinstance(op, Collapse) and bit in op.conditions:
            repair.append(evolve(op, conditions=tuple(c for c in op.conditions if c != bit)))
        else:
            break
        ops.popleft()
    _require(not holds_result and all({wire, bit}.isdisjoint(_wires(op)) for op in repair))
    return repair


def _cancel(gates: Iterable[Gate]) -> bool:
    """Whether each wire surely ends as it began. A value is an XOR of inputs, products and ~0."""
    values: dict[int, frozenset[int]] = {}
    products: dict[frozenset[frozenset[int]], int] = {}

    def value(control: int) -> frozenset[int]:
        return value(~control) ^ {~0} if control < 0 else values.get(control, frozenset([control]))

    for gate in gates:
        if len(factors := frozenset(map(value, gate.controls))) > 1:
            change = frozenset([~products.setdefault(factors, len(products) + 1)])
        else:
            change = min(factors, default=frozenset([~0]))
        values[gate.target] = value(gate.target) ^ change
    return all(final == {wire} for wire, final in values.items())


def _wires(op: Op) -> tuple[int, ...]:
    if isinstance(op, Gate | Phase):
        return control_wires(op) + ((op.target,) if isinstance(op, Gate) else ())
    if isinstance(op, Collapse):
        return (*written(op), *(max(c, ~c) for c in op.conditions))
    return (op.wire,) if isinstance(op, Zero) else op.wires


def _require(condition: bool) -> None:
    if not condition:
        raise _NoTwinError
