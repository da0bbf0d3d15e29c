"""Running a body on literals, where a call is its callee's contract.

The caller learns exactly the callee's obligations, each under its own condition on the inputs.
Every other output is a fresh variable, bound by two facts about permutations: a call undoes the
opposite call on the same values, and a promise register that is not 0 does not become 0.

A condition can be *demanded*: taken as true here, and added to the goals. That is sound by
induction, since up to the first condition that fails, the literals are the wires' real values.

The result of a measurement is free: see `circuits.measurement`.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction

from attrs import define

from circuits.contract import Obligation, Role
from circuits.errors import UnsupportedError
from circuits.measurement import Collapse, Measure, subject
from circuits.model import Block, Call, Gate, Op, Phase, Zero
from circuits.spec.machine import NotReversibleError
from circuits.spec.syntax import parse_expression, parse_statements
from encoders.graph import FALSE, TRUE, Graph
from encoders.results import Polynomials, depends
from encoders.symbolic import Symbolic, as_value, as_word
from encoders.words import Words, resize

MAX_OPERATIONS = 50_000_000

Demand = Callable[[int, int], bool]
"""Given the count of earlier conditions and the literal of this one: whether to demand it."""


def never(count: int, literal: int) -> bool:
    return False


def has_summary(block: Block) -> bool:
    """Whether a contract can stand for the block. None says what phase a call adds.

    But one that measures adds a phase of its own results and classical inputs alone. Its callers
    measure too, so their phases may depend on those.
    """
    return block.contract is not None and (block.measures or Obligation.PHASE not in block.marks)


@define
class _Frame:
    block: Block
    bits: list[int]
    """A literal for each of the block's wires."""
    inverse: bool
    enabled: int
    """False where a classical condition leaves this call out."""
    ops: Iterator[Op]
    wires: tuple[int, ...]
    before: tuple[int, ...]


class Execution:
    def __init__(
        self, words: Words, uses: Collection[str], demand: Demand, front: Graph | None = None
    ) -> None:
        """The gates run on `front`, if one stands before the graph of `words`."""
        self.words, self.graph = words, front or words.graph
        self.used: set[str] = set()
        """The blocks whose contracts were read. Even one that is then opened has left nodes."""
        self.loose: set[str] = set()
        """Those of them that left an output open."""
        self.opened: set[str] = set()
        self.demanded: dict[int, int] = {}
        self.phases: dict[int, Fraction] = {}
        """The turns that are added where a literal is true."""
        self.zeros: list[int] = []
        self.changed: list[int] = []
        """Like `zeros`, for the `Zero`s on bits."""
        self.leaks: list[int] = []
        """Where a block that measures gets an input of which its contract does not speak."""
        self.results: list[int] = []
        self._measured = 0
        self._uses, self._demand = uses, demand
        self._conditions = 0
        self._known: dict[tuple[str, bool, int, tuple[int, ...]], tuple[int, ...]] = {}

    def run(self, block: Block, inputs: list[int]) -> list[int]:
        """The outputs of the block's body."""
        top = _Frame(block, inputs + [FALSE] * block.bits, False, TRUE, iter(block.body), (), ())
        stack, operations = [top], 0
        while stack:
            frame = stack[-1]
            if (call := self._until_call(frame)) is None:
                stack.pop()
                if stack:
                    self._leave(frame, stack[-1])
                continue
            callee = self._enter(frame, call)
            key = (callee.block.digest, callee.inverse, callee.enabled, callee.before)
            if (known := self._known.get(key)) is not None:
                callee.bits = list(known)
            elif callee.enabled != FALSE and not self._apply_contract(callee):
                operations += len(call.block.body) + call.block.size // 8
                if operations > MAX_OPERATIONS:
                    raise UnsupportedError(f"more than {MAX_OPERATIONS:,} gates would be opened")
                self.opened.add(call.block.digest)
                stack.append(callee)
                continue
            self._leave(callee, frame)
        return top.bits[: block.size]

    def start_over(self) -> None:
        """Drop a run on polynomials. In the next, the results are variables like any other."""
        self.graph, self._measured = self.words.graph, 0
        self.zeros, self.changed, self.leaks, self.results = [], [], [], []
        self.phases, self._known = {}, {}

    def subtract(self, block: Block, reference: Sequence[int], inputs: list[int]) -> None:
        """Take off the phase that one value of the qubits gets, under the same results and
        classical inputs. Whichever value that is, what is taken off depends on those alone."""
        other = Execution(self.words, self._uses, never, self.graph)
        other.results = self.results
        qubits = [TRUE if bit else FALSE for bit in reference]
        other.run(block, qubits + inputs[block.width :])
        self.used |= other.used
        self.loose |= other.loose
        self.opened |= other.opened
        for literal, turns in other.phases.items():
            self.phases[literal] = self.phases.get(literal, 0) - turns

    def _until_call(self, frame: _Frame) -> Call | None:
        bits, and_, xor = frame.bits, self.graph.and_, self.graph.xor
        for op in frame.ops:
            if isinstance(op, Call):
                return op
            fires = frame.enabled
            if isinstance(op, Zero):
                claims = self.zeros if op.wire < frame.block.width else self.changed
                claims.append(and_(fires, bits[op.wire]))
                continue
            for control in op.controls if isinstance(op, Gate | Phase) else op.conditions:
                fires = and_(fires, bits[control] if control >= 0 else bits[~control] ^ 1)
            if isinstance(op, Gate):
                bits[op.target] = xor(bits[op.target], fires)
            elif isinstance(op, Phase):
                turns = -op.turns if frame.inverse else op.turns
                self.phases[fires] = self.phases.get(fires, 0) + turns
            else:
                self._collapse(op, frame, fires)
        return None

    def _collapse(self, op: Collapse, frame: _Frame, fires: int) -> None:
        graph, bits, wire = self.graph, frame.bits, subject(op)
        if wire < frame.block.width:
            if self._measured == len(self.results):
                self.results.append(
                    graph.result() if isinstance(graph, Polynomials) else graph.variable()
                )
            result, self._measured = self.results[self._measured], self._measured + 1
            flips = graph.and_(graph.and_(fires, result), bits[wire])
            self.phases[flips] = self.phases.get(flips, 0) + Fraction(1, 2)
            if isinstance(op, Measure):
                bits[op.bit] = graph.mux(fires, result if op.x_basis else bits[wire], bits[op.bit])
        if not isinstance(op, Measure) or op.x_basis:
            bits[wire] = graph.and_(fires ^ 1, bits[wire])

    def _enter(self, caller: _Frame, call: Call) -> _Frame:
        block, inverse = call.block, call.inverse != caller.inverse
        bits = [caller.bits[wire] for wire in call.wires]
        classical = {register.name: register.wires for register in caller.block.classical}
        machine = Symbolic(classical, caller.bits, self.words)
        for register, text in zip(block.classical, call.constants, strict=True):
            bits += resize(as_word(machine.value(parse_expression(text))), len(register.wires))
        enabled = self.graph.and_(caller.enabled, machine.holds(call.when))
        ops = reversed(block.body) if inverse else iter(block.body)
        bits += [FALSE] * block.bits
        return _Frame(block, bits, inverse, enabled, ops, call.wires, tuple(bits))

    def _leave(self, frame: _Frame, caller: _Frame) -> None:
        for wire, bit in zip(frame.wires, frame.bits, strict=False):
            caller.bits[wire] = bit
        if not frame.block.marks:  # such a block does more than move bits, so it is always run
            digest, after = frame.block.digest, tuple(frame.bits)
            self._known[digest, frame.inverse, frame.enabled, frame.before] = after
            self._known[digest, not frame.inverse, frame.enabled, after] = frame.before

    def _apply_contract(self, frame: _Frame) -> bool:
        """Put the call's outputs in the frame, or return False if the callee must be opened."""
        block, graph, before = frame.block, self.graph, frame.before
        contract, terms, roles = block.contract, block.terms, block.terms.roles
        if contract is None or not has_summary(block) or block.digest not in self._uses:
            return False
        if (frame.inverse and roles[Role.GARBAGE]) or depends(max(before, default=FALSE)):
            return False
        self.used.add(block.digest)
        controls = graph.all(before[wire] for wire in roles[Role.CONTROL])
        on, zero = graph.and_(frame.enabled, controls), self._promise_zero(block, before)
        machine = Symbolic(block.views, list(before), self.words)
        if on != FALSE and zero != FALSE:
            run = machine.run_backwards if frame.inverse else machine.run
            try:
                run(parse_statements(contract.spec), as_value([on, FALSE]))
            except NotReversibleError:
                return False

        # The contract speaks of the forward call's input, which is the inverse call's output.
        source = machine.bits if frame.inverse else list(before)
        fixed = terms.fixed
        valid = graph.all(source[wire] ^ value ^ 1 for wire, value in fixed.items())
        valid = graph.and_(valid, Symbolic(block.views, source, self.words).holds(contract.assume))
        valid = self._condition(graph.or_(frame.enabled ^ 1, valid))
        exact = graph.and_(valid, self._condition(graph.or_(on ^ 1, zero)))
        frame.bits = machine.bits
        claims = {Obligation.UNCOMPUTED: self.zeros, Obligation.CLASSICAL: self.changed}
        for mark in block.marks:  # its lemma shows these, on the inputs that it speaks of
            claims.get(mark, self.leaks).append(graph.and_(frame.enabled, exact ^ 1))
        if exact == TRUE and not roles[Role.GARBAGE]:
            return True

        self.loose.add(block.digest)
        total = not fixed and not contract.assume
        known = [exact] * block.width
        for wire in roles[Role.STRONG_PROMISE] + roles[Role.CONTROL]:
            known[wire] = valid if total or not frame.inverse else exact
        for wire in roles[Role.GARBAGE]:
            known[wire] = graph.and_(valid, on ^ 1)
        for wire, test in enumerate(known):
            if test != TRUE:
                frame.bits[wire] = graph.mux(test, frame.bits[wire], graph.variable())
        if total and roles[Role.PROMISE] and not block.measures:  # which makes no permutation
            graph.assume(graph.xor(zero, self._promise_zero(block, frame.bits)) ^ 1)
        return True

    def _promise_zero(self, block: Block, bits: list[int] | tuple[int, ...]) -> int:
        return self.graph.none(bits[wire] for wire in block.terms.promise)

    def _condition(self, literal: int) -> int:
        self._conditions += 1
        if literal > TRUE and self._demand(self._conditions, literal):
            self.demanded[self._conditions] = literal
            return TRUE
        return literal
