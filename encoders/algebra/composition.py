"""Running a body on polynomials, where a call is its callee's contract.

Each precondition is proved before the contract is used, so at every step the wires' polynomials
have the wires' real values, on every input of the scope.
"""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from circuits.contract import Contract, Role
from circuits.errors import UnsupportedError
from circuits.model import Block, Call, Gate, Zero
from circuits.spec.machine import NotReversibleError, Wires
from circuits.spec.numbers import ArithmeticLimitError
from circuits.spec.syntax import parse_expression, parse_statements
from encoders.algebra.operators import Algebra, Reading
from encoders.algebra.polynomials import Poly
from encoders.algebra.values import STRIDE, Bit, Value, and_, bits_of, term, total, xor
from encoders.execution import has_summary
from encoders.scope import Scope, fixed_inputs, watched

_MAX_DEPTH = 100
_MAX_OPENED = 1_000_000


def fixings(
    block: Block, scope: Scope, conditions: Iterable[tuple[str, bool]]
) -> list[dict[int, int]]:
    """The fixed wires of runs that cover a case: where a control is off, one for each control.

    A condition fixes a wire if it is written `name[place]`. Any other is done without.
    """
    fixed = {}
    for text, value in conditions:
        match parse_expression(text):
            case ast.Subscript(ast.Name(name), ast.Constant(int(place))):
                fixed[block.views[name][place]] = int(value)
    fixed |= fixed_inputs(block, scope)
    if scope is Scope.OFF:
        return [fixed | {wire: 0} for wire in block.terms.roles[Role.CONTROL]]
    return [fixed]


class Composition:
    def __init__(self, algebra: Algebra, uses: Collection[str]) -> None:
        self.algebra, self._uses = algebra, uses
        self.used: set[str] = set()
        """The blocks whose contracts were read. Even one that is then opened has taken advice."""
        self.reopened: set[str] = set()
        """The blocks of `uses` whose contracts do not say what their inverses do."""
        self.inputs: list[Bit] = []
        self.outputs: list[Bit] = []
        self.assumed: list[Poly] = []
        """For a search: none is negative exactly on the valid inputs."""
        self._opened = 0
        self._results: dict[tuple[object, ...], Sequence[Bit]] = {}

    def prove(self, block: Block, scope: Scope, fixed: Mapping[int, int]) -> None:
        """Return only if every obligation holds on the scope's inputs that have these bits."""
        try:
            self._prove(block, scope, fixed)
        except ArithmeticLimitError as error:
            raise UnsupportedError(str(error)) from None

    def _prove(self, block: Block, scope: Scope, fixed: Mapping[int, int]) -> None:
        self._start(block, fixed)
        self.outputs, self.assumed = list(self.inputs), list(self.algebra.ledger.facts)
        self._run(block, self.outputs, False, 1, 0)
        expected = Reading(block.views, list(self.inputs), self.algebra)
        if scope is Scope.PROMISED:
            expected.run(_spec(block))
        wires = {wire for part in watched(block, scope).values() for wire in part}
        self._require_same(block, wires, self.outputs, expected.bits)

    def _require_same(
        self, block: Block, wires: Iterable[int], first: list[Bit], second: list[Bit]
    ) -> None:
        for part in _partition(block, wires):
            self.algebra.require_same([first[w] for w in part], [second[w] for w in part])

    def _start(self, block: Block, fixed: Mapping[int, int]) -> None:
        """A word for the free wires of each register. The assumption gives facts and bounds."""
        ledger, bits = self.algebra.ledger, dict(fixed)
        for part in _partition(block, set(range(block.size)) - fixed.keys()):
            bits.update(zip(part, bits_of(ledger.new(0, (1 << len(part)) - 1)), strict=True))
        self.inputs = [bits[wire] for wire in range(block.size)]
        for fact in list(self._conditions(block, self.inputs)):
            terms = dict(term(fact).poly)
            ledger.facts.append(term(fact).poly)
            offset = terms.pop((), 0)
            match list(terms.items()):
                case [(((number, 0, width),), 1)] if width == ledger.words[number].width:
                    ledger.words[number].low = max(ledger.words[number].low, -offset)
                case [(((number, 0, width),), -1)] if width == ledger.words[number].width:
                    ledger.words[number].high = min(ledger.words[number].high, offset)
        for wire, bit in bits.items():  # the bits above a word's upper bound are 0
            number, place = divmod(bit, STRIDE)
            if place and number and not ledger.words[number].high >> place:
                self.inputs[wire] = 0

    def _conditions(self, block: Block, bits: list[Bit]) -> Iterator[Value]:
        """Values of which none is negative exactly if the block's assumption holds."""
        machine = Reading(block.views, bits, self.algebra)
        pending = [parse_expression((block.contract or Contract()).assume or "1")]
        while pending:
            match node := pending.pop():
                case ast.BoolOp(ast.And(), parts):
                    pending += parts
                case ast.Compare(left, orders, others) if ast.NotEq not in map(type, orders):
                    values = [machine.value(part) for part in (left, *others)]
                    for order, a, b in zip(orders, values, values[1:], strict=False):
                        gap = int(isinstance(order, ast.Lt | ast.Gt))
                        if isinstance(order, ast.Lt | ast.LtE | ast.Eq):
                            yield total((1, b), (-1, a), (-gap, 1))
                        if isinstance(order, ast.Gt | ast.GtE | ast.Eq):
                            yield total((1, a), (-1, b), (-gap, 1))
                case _:
                    yield total((1, machine.choose(machine.value(node), 1, 0)), (-1, 1))

    def _run(self, block: Block, bits: list[Bit], inverse: bool, enabled: Bit, depth: int) -> None:
        self._opened += len(block.body) if depth else 0
        if depth > _MAX_DEPTH or self._opened > _MAX_OPENED:
            raise UnsupportedError("too many gates for arithmetic on words")
        if block.bits or not all(isinstance(op, Gate | Zero | Call) for op in block.body):
            raise UnsupportedError("phases and measurements are not arithmetic on words")
        algebra = self.algebra
        classical = Reading({r.name: r.wires for r in block.classical}, bits, algebra)
        undone = {op.block for op in block.body if isinstance(op, Call) and op.inverse}
        for op in reversed(block.body) if inverse else block.body:
            if isinstance(op, Gate):
                old, fires = bits[op.target], self._all(bits, op.controls, enabled)
                bits[op.target] = new = xor(old, fires)
                if not isinstance(new, int) and not {old, fires} & {0, 1}:  # maybe a flag, cleared
                    [bits[op.target]] = algebra.wrapped(algebra.number([new]), 1)
            elif isinstance(op, Zero):
                algebra.require_same([and_(enabled, bits[op.wire])], [0])
            else:
                assert isinstance(op, Call)
                inner = list(map(bits.__getitem__, op.wires))
                for register, text in zip(op.block.classical, op.constants, strict=True):
                    value = classical.value(parse_expression(text))
                    inner += algebra.wrapped(value, len(register.wires))
                when = classical.choose(classical.value(parse_expression(op.when or "1")), 1, 0)
                runs, backwards = and_(enabled, algebra.lowest(when, 1)[0]), op.inverse != inverse
                after = self._call(op.block, inner, backwards, runs, depth, op.block in undone)
                for wire, bit in zip(op.wires, after, strict=False):
                    bits[wire] = bit

    def _call(
        self, block: Block, bits: list[Bit], inverse: bool, enabled: Bit, depth: int, keep: bool
    ) -> Sequence[Bit]:
        """A call is a permutation, so the opposite call on its outputs gives its inputs back."""
        if enabled == 0:
            return bits
        before = tuple(bits)
        if keep and (known := self._results.pop((block, inverse, enabled, before), None)):
            return known
        after = None
        if has_summary(block) and block.digest in self._uses:
            self.used.add(block.digest)
            after = (self._backwards if inverse else self._forwards)(block, list(bits), enabled)
            if after is None:
                self.reopened.add(block.digest)
        if after is None:
            self._run(block, after := bits, inverse, enabled, depth + 1)
        if keep:
            self._results[block, not inverse, enabled, tuple(after)] = before
        return after

    def _forwards(self, block: Block, bits: list[Bit], enabled: Bit) -> list[Bit]:
        roles, algebra = block.terms.roles, self.algebra
        on = self._all(bits, roles[Role.CONTROL], enabled)
        self._require_input(block, bits, on)
        if on != 0:
            Reading(block.views, bits, algebra).run(_spec(block), algebra.number([on]))
            for wire in roles[Role.GARBAGE]:
                [bits[wire]] = bits_of(algebra.ledger.new(0, 1))
        return bits

    def _backwards(self, block: Block, bits: list[Bit], enabled: Bit) -> list[Bit] | None:
        """A valid input that the forward call takes to these bits, if one is to be had."""
        roles, algebra = block.terms.roles, self.algebra
        if roles[Role.GARBAGE]:
            return None
        on, source = self._all(bits, roles[Role.CONTROL], enabled), list(bits)
        with suppress(NotReversibleError):
            if on != 0:
                machine = Reading(block.views, source, algebra)
                machine.run_backwards(_spec(block), algebra.number([on]))
            self._require_input(block, source, on)
            return source
        if not (guess := algebra.advice.undo(block)):
            return None
        source = list(bits)
        Reading(block.views, source, algebra).run(parse_statements(guess), algebra.number([on]))
        image = self._forwards(block, list(source), enabled)
        self._require_same(block, range(block.size), image, bits)
        return source

    def _all(self, bits: list[Bit], controls: Wires, enabled: Bit) -> Bit:
        short = self.algebra.short
        for control in controls:
            bit = short(bits[control if control >= 0 else ~control])
            enabled = short(and_(enabled, bit if control >= 0 else xor(bit, 1)))
        return enabled

    def _require_input(self, block: Block, bits: list[Bit], on: Bit) -> None:
        """It is valid, and promised unless the call is known to be off."""
        fixed = block.terms.fixed | dict.fromkeys(block.terms.promise if on != 0 else (), 0)
        self.algebra.require_same([bits[wire] for wire in fixed], list(fixed.values()))
        for wire, bit in fixed.items():
            bits[wire] = bit
        for condition in self._conditions(block, bits):
            self.algebra.require(condition)


def _spec(block: Block) -> Sequence[ast.stmt]:
    return parse_statements((block.contract or Contract()).spec)


def _partition(block: Block, wires: Iterable[int]) -> list[list[int]]:
    """The wires by register, the widest first, and then those of no register."""
    left, parts = set(wires), []
    for view in (*sorted(block.views.values(), key=len, reverse=True), range(block.size)):
        parts.append([wire for wire in view if wire in left])
        left.difference_update(view)
    return [part for part in parts if part]
