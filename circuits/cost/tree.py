"""What a circuit costs, read from its tree, so that billions of gates need not be expanded.

Counts add up over the tree. Depth is that of the gate list with each gate placed as early as its
wires allow: it is found by carrying a time for each wire through the calls, and a call that meets
the same pattern of times again is looked up. Where that would be more work than a budget allows,
the largest blocks become boxes that wait for all their wires, and constants are taken at their
worst. Both can only add to a figure, and the cost then names the figures that are upper bounds.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import Any, TypeVar

from attrs import define, field, frozen

from circuits.cost.feedback import Feedback
from circuits.errors import InputError
from circuits.expand import bind
from circuits.measurement import Measure, Reset
from circuits.model import Block, Call, Gate, Phase, Zero, walk
from circuits.shown import Reported

FIGURES = ("qubits", "gates", "toffoli", "depth", "toffoli_depth")
BUDGET = 4_000_000
"""In steps of about one gate each, so that a cost never depends on the machine."""

_BINDING_STEPS = 150
_WORTH_LOOKING_UP = 3  # steps a wire: a smaller call is quicker to run again
_T = TypeVar("_T")


@frozen
class Cost(Reported):
    qubits: int
    gates: int
    toffoli: int
    """Gates that flip a wire under two or more controls."""
    depth: int
    toffoli_depth: int
    """The most Toffolis on any path through the circuit."""
    upper_bounds: tuple[str, ...] = ()
    """The names of the figures that are only upper bounds. All others are exact."""
    measurements: int = 0
    """They are no gates, but each takes a step of depth, as a reset does. Like gates, they count
    whatever the results before them."""


def cost(block: Block, constants: Sequence[int] | None = None, budget: int = BUDGET) -> Cost:
    """`constants` has a bit for each classical wire. Without it, the cost bounds every choice."""
    if constants is not None and len(constants) != block.size - block.width:
        raise InputError(
            f"{block.name}: needs {block.size - block.width} classical bits, "
            f"but got {len(constants)}"
        )
    nodes = _compile(
        block, None if constants is None and block.classical else constants or (), budget
    )
    top = nodes[-1]
    clock = _Clock()
    limit = _box_limit(nodes, budget)
    for node in nodes[:-1]:
        if node.work > limit:
            clock.boxes[node] = clock.depths(node)
    depth, toffoli_depth = clock.depths(top)
    bounded = {
        "gates": top.unsure_gates,
        "toffoli": top.unsure_toffoli,
        "depth": top.unsure_gates or clock.boxes,
        "toffoli_depth": top.toffoli and (top.unsure_gates or clock.boxes),
        "measurements": top.unsure_measurements,
    }
    names = tuple(name for name, is_bound in bounded.items() if is_bound)
    return Cost(block.width, top.gates, top.toffoli, depth, toffoli_depth, names, top.measurements)


def count_gates(block: Block) -> int:
    """At least the number of gates, for any constants, at far less work than the whole cost."""
    counts: dict[Block, int] = {}
    for part in walk(block):
        calls = [op.block for op in part.body if isinstance(op, Call)] if part.callees else []
        counts[part] = len(part.body) + sum(counts[callee] - 1 for callee in calls)
    return counts[block]


@define(eq=False)
class _Node:
    """A block with its constants decided, or taken at their worst."""

    steps: list[tuple[Any, Any, Any, int]] = field(factory=list)
    """A gate as `(wire, wire, wire, is_toffoli)`, repeating a wire if it has fewer; a wider gate
    as `(None, wires, None, is_toffoli)`; a call as `(None, wires, node, inverse)`; what has to
    do with bits as `(None, None, feedback, 0)`."""
    width: int = 0
    callees: list[_Node] = field(factory=list)
    gates: int = 0
    toffoli: int = 0
    measurements: int = 0
    unsure_measurements: bool = False
    unsure_gates: bool = False
    unsure_toffoli: bool = False
    """Whether some that were counted depend on a constant that was not decided."""
    own_work: int = 0
    work: int = 0
    """The steps to time its own body, and its whole expansion."""


class _OverBudgetError(Exception):
    pass


def _compile(top: Block, constants: Sequence[int] | None, budget: int) -> list[_Node]:
    """The nodes of a tree, callees first."""
    compiler = _Compiler(budget)
    try:
        _drive(compiler.node(top, None if constants is None else tuple(constants)))
    except _OverBudgetError:
        return _compile(top, None, budget)
    return list(compiler.nodes.values())


@define
class _Compiler:
    budget: int
    nodes: dict[tuple[str, tuple[int, ...] | None], _Node] = field(factory=dict)

    def node(self, block: Block, bits: tuple[int, ...] | None) -> Generator[Any, _Node, _Node]:
        node = _Node(width=block.width)
        if bits:
            self._spend(5 * len(block.body))
        add, only_qubits = node.steps.append, not block.classical and not block.bits
        for op in block.body:
            if isinstance(op, Call):
                inner = None
                if bits is not None:
                    if op.constants or op.when:
                        self._spend(_BINDING_STEPS + len(bits) + op.block.size - op.block.width)
                    if (bound := bind(block, bits, op)) is None:
                        continue
                    inner = tuple(bound)
                callee = self.nodes.get((op.block.digest, inner))
                callee = callee or (yield self.node(op.block, inner))
                _add_call(node, callee, op, unsure=bits is None and bool(op.when))
            elif isinstance(op, Gate) and only_qubits and len(op.controls) <= 2:
                target, controls = op.target, op.controls  # nearly every gate: keep this quick
                a, b = (controls[0], controls[-1]) if controls else (target, target)
                add((a if a >= 0 else ~a, b if b >= 0 else ~b, target, int(a != b)))
                node.gates += 1
                node.toffoli += a != b
            elif not isinstance(op, Zero):
                _add_step(node, op, block.size, bits)
        node.own_work += len(node.steps)
        node.work += node.own_work
        self.nodes[block.digest, bits] = node
        return node

    def _spend(self, steps: int) -> None:
        self.budget -= steps
        if self.budget < 0:
            raise _OverBudgetError


def _add_step(
    node: _Node, op: Gate | Phase | Measure | Reset, size: int, bits: Sequence[int] | None
) -> None:
    wires, unsure = [], False
    for control in op.controls if isinstance(op, Gate | Phase) else op.conditions:
        wire = control if control >= 0 else ~control
        if wire < node.width or wire >= size:
            wires.append(wire)
        elif bits is None:
            unsure = True
        elif bits[wire - node.width] != (control >= 0):
            return
    toffoli = int(isinstance(op, Gate) and len(wires) >= 2)
    if isinstance(op, Gate):
        wires.append(op.target)
    if isinstance(op, Measure | Reset) or max(wires, default=0) >= size:
        step = Feedback.of(op, wires, node.width)
        node.steps.append((None, None, step, 0))
        node.measurements += isinstance(op, Measure)
        node.unsure_measurements |= unsure and isinstance(op, Measure)
        if isinstance(op, Measure | Reset) or not step.qubits:
            return
        toffoli = step.toffoli
    elif len(wires) > 3:
        node.steps.append((None, wires, None, toffoli))
    elif wires:
        node.steps.append((wires[0], wires[len(wires) // 2], wires[-1], toffoli))
    else:
        return  # a global phase is no gate
    node.gates += 1
    node.toffoli += toffoli
    node.unsure_gates |= unsure
    node.unsure_toffoli |= unsure and bool(toffoli)


def _add_call(node: _Node, callee: _Node, call: Call, unsure: bool) -> None:
    if not callee.steps:
        return
    node.steps.append((None, call.wires, callee, call.inverse))
    node.callees.append(callee)
    node.gates += callee.gates
    node.toffoli += callee.toffoli
    node.measurements += callee.measurements
    node.unsure_measurements |= (unsure and callee.measurements > 0) or callee.unsure_measurements
    node.unsure_gates |= unsure or callee.unsure_gates
    node.unsure_toffoli |= (unsure and callee.toffoli > 0) or callee.unsure_toffoli
    node.own_work += len(call.wires) // 4
    node.work += callee.work


def _box_limit(nodes: list[_Node], budget: int) -> int:
    """The most work that a block may be and still be opened wherever it is called."""
    top = nodes[-1]
    budget += sum(node.own_work for node in nodes)
    limit = top.work
    while limit:
        timed = [node for node in nodes if node.work > limit or node is top]
        opened = sum(c.work for node in timed for c in node.callees if c.work <= limit)
        if opened <= budget:
            break
        limit //= 2
    return limit


_Times = tuple[list[int], list[int]]
"""For each wire, the depth and the Toffoli depth at which it is next free."""


@define
class _Clock:
    boxes: dict[_Node, tuple[int, int]] = field(factory=dict)
    _seen: dict[tuple[_Node, bool, tuple[int, ...], tuple[int, ...]], _Times] = field(factory=dict)

    def depths(self, node: _Node) -> tuple[int, int]:
        times, toffolis = _drive(self._run(node, False, [0] * node.width, [0] * node.width))
        return max(times, default=0), max(toffolis, default=0)

    def _run(
        self, node: _Node, inverse: bool, t: list[int], u: list[int]
    ) -> Generator[Any, _Times, _Times]:
        ready: dict[int, tuple[int, int]] = {}
        for a, b, c, flag in reversed(node.steps) if inverse else node.steps:
            if a is not None:
                # Written out, since max() would double the time of the whole function.
                x, y, z = t[a], t[b], t[c]
                x = x if x > y else y
                t[a] = t[b] = t[c] = (x if x > z else z) + 1
                x, y, z = u[a], u[b], u[c]
                x = x if x > y else y
                u[a] = u[b] = u[c] = (x if x > z else z) + flag
                continue
            if b is None:
                c.schedule(t, u, ready)
                continue
            ins = [t[w] for w in b], [u[w] for w in b]
            if not b:
                continue
            if c is None or c in self.boxes:
                depth, toffoli_depth = (1, flag) if c is None else self.boxes[c]
                outs = [max(ins[0]) + depth] * len(b), [max(ins[1]) + toffoli_depth] * len(b)
            elif c.work < _WORTH_LOOKING_UP * c.width:
                outs = yield self._run(c, inverse != flag, *ins)
            else:
                outs = yield self._look_up(c, inverse != flag, ins)
            for w, x, y in zip(b, *outs, strict=True):
                t[w] = x
                u[w] = y
        return t, u

    def _look_up(self, node: _Node, inverse: bool, ins: _Times) -> Generator[Any, _Times, _Times]:
        """Shifting every time by the same amount only shifts the result."""
        start, toffoli_start = max(ins[0]), max(ins[1])
        t, u = [x - start for x in ins[0]], [y - toffoli_start for y in ins[1]]
        key = (node, inverse, tuple(t), tuple(u))
        if key not in self._seen:
            self._seen[key] = yield self._run(node, inverse, t, u)
        t, u = self._seen[key]
        return [x + start for x in t], [y + toffoli_start for y in u]


def _drive(top: Generator[Any, _T, _T]) -> _T:
    """Run a recursion whose calls are yielded, so that its depth has no limit."""
    stack = [top]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as done:
            stack.pop()
            value = done.value
    result: _T = value
    return result
