"""A lemma about whole numbers: a body of calls and a few gates, read on integers.

Every callee is its contract, and every precondition is demanded (see `execution.py`).
"""

import ast
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from attrs import frozen

from circuits.contract import Contract, Role
from circuits.errors import UnsupportedError
from circuits.model import Block, Call, Gate
from circuits.spec.machine import NotReversibleError, Wires
from circuits.spec.syntax import parse_expression, parse_statements
from encoders.integers import Atoms, Integers, Piece, Value, linear, spread
from encoders.obligations import Goal
from encoders.scope import Scope, fixed_inputs, watched

_MAX_OPENED = 100_000


@frozen
class IntegerFormula:
    scripts: Mapping[Goal, str]
    """SMT-LIB text that must be unsatisfiable."""
    fixed: Mapping[int, int]
    inputs: Mapping[str, Wires]
    """The wires of each unknown."""
    used: set[str]


def encode_integers(block: Block, scope: Scope, uses: Collection[str]) -> Iterator[IntegerFormula]:
    """Formulas that together cover the scope: where a control is off, one for each control."""
    if block.marks:
        raise UnsupportedError("phases are not integer arithmetic")
    cases = [{wire: 0} for wire in block.terms.roles[Role.CONTROL]] if scope is Scope.OFF else [{}]
    for case in cases:
        yield _encode(block, scope, uses, fixed_inputs(block, scope) | case)


def _encode(
    block: Block, scope: Scope, uses: Collection[str], fixed: Mapping[int, int]
) -> IntegerFormula:
    atoms, contract = Atoms(), block.contract or Contract()
    inputs, unknowns = _inputs(block, fixed, _groups(block, uses), atoms)
    expected = Integers(block.views, list(inputs), atoms)
    facts = [expected.value(parse_expression(contract.assume or "1"))]
    if scope is Scope.PROMISED:
        expected.run(parse_statements(contract.spec))
    execution, actual = _Execution(uses), Integers({}, list(inputs), atoms)
    execution.run(block, actual, False, 1, 0)

    goals: dict[Goal, list[Value]] = {None: execution.unmet}
    for name, wires in watched(block, scope).items():
        ends = {register.wires[-1] for register in block.registers if register.wires}
        cuts = [0, *(i + 1 for i, wire in enumerate(wires) if wire in ends), len(wires)]
        parts = [wires[start:end] for start, end in pairwise(cuts)]
        goals[name] = [linear((1, actual.read(p)), (-1, expected.read(p))) for p in parts]
    goals = {name: [value for value in values if value != 0] for name, values in goals.items()}
    scripts = {name: atoms.script(facts, values) for name, values in goals.items() if values}
    return IntegerFormula(scripts, fixed, unknowns, execution.used)


def _groups(block: Block, uses: Collection[str]) -> set[Wires]:
    """The wires that are read together, here and one level into the callees that are opened."""

    def operands(call: Call) -> Iterator[Wires]:
        for register in call.block.registers:
            if register.role in (Role.DATA, Role.CONTROL):
                yield tuple(map(call.wires.__getitem__, register.wires))

    groups = {register.wires for register in block.registers}
    for call in (op for op in block.body if isinstance(op, Call)):
        groups.update(operands(call))
        if call.block.digest not in uses:
            inner = {g for op in call.block.body if isinstance(op, Call) for g in operands(op)}
            groups.update(tuple(map(call.wires.__getitem__, wires)) for wires in inner)
    return groups


def _inputs(
    block: Block, fixed: Mapping[int, int], groups: set[Wires], atoms: Atoms
) -> tuple[list[Piece], dict[str, Wires]]:
    """One unknown for each stretch of wires that no group divides."""
    cuts = {0, block.size}
    for wires in groups | {(wire,) for wire in fixed}:
        for before, after in pairwise((-2, *wires, -2)):
            if after != before + 1:
                cuts.update((before + 1, after))
    pieces: list[Piece] = []
    unknowns = {}
    for start, end in pairwise(sorted(cut for cut in cuts if cut >= 0)):
        value: Value = fixed.get(start, 0)
        if start not in fixed:
            value = atoms.new("", (), 0, (1 << (end - start)) - 1)
            unknowns[f"a{min(value.terms)}"] = tuple(range(start, end))
        pieces += spread(value, end - start)
    return pieces, unknowns


def _all(machine: Integers, controls: Wires) -> Value:
    result: Value = 1
    for control in controls:
        bit = machine.read((control if control >= 0 else ~control,))
        result = machine.apply(ast.Mult, result, bit if control >= 0 else linear((1, 1), (-1, bit)))
    return result


class _Execution:
    def __init__(self, uses: Collection[str]) -> None:
        self.unmet: list[Value] = []
        """Each must be 0."""
        self.used: set[str] = set()
        self._uses = uses
        self._opened = 0

    def run(self, block: Block, state: Integers, inverse: bool, enabled: Value, depth: int) -> None:
        self._opened += len(block.body) if depth else 0
        if depth > 50 or self._opened > _MAX_OPENED:
            raise UnsupportedError("too many gates for integer arithmetic")
        classical = Integers({r.name: r.wires for r in block.classical}, state.pieces, state.atoms)
        for op in reversed(block.body) if inverse else block.body:
            if isinstance(op, Gate):
                fires = state.apply(ast.Mult, enabled, _all(state, op.controls))
                state.write((op.target,), state.apply(ast.BitXor, state.read((op.target,)), fires))
                continue
            assert isinstance(op, Call)
            callee, backwards = op.block, op.inverse != inverse
            pieces = [state.pieces[wire] for wire in op.wires]
            pieces += [(0, 1, 0)] * (callee.size - callee.width)
            inner = Integers(callee.views, pieces, state.atoms)
            for register, text in zip(callee.classical, op.constants, strict=True):
                inner.write(register.wires, classical.value(parse_expression(text)))
            runs = state.choose(classical.value(parse_expression(op.when or "1")), enabled, 0)
            if callee.contract is not None and callee.digest in self._uses:
                self._apply_contract(callee, callee.contract, inner, backwards, runs)
            else:
                self.run(callee, inner, backwards, runs, depth + 1)
            for wire, piece in zip(op.wires, pieces, strict=False):
                state.pieces[wire] = piece

    def _apply_contract(
        self, block: Block, contract: Contract, state: Integers, inverse: bool, enabled: Value
    ) -> None:
        roles = block.terms.roles
        if roles[Role.GARBAGE]:
            raise UnsupportedError("garbage is not integer arithmetic")
        self.used.add(block.digest)
        on = state.apply(ast.Mult, enabled, _all(state, roles[Role.CONTROL]))
        source = state if inverse else Integers(block.views, list(state.pieces), state.atoms)
        try:
            (state.run_backwards if inverse else state.run)(parse_statements(contract.spec), on)
        except NotReversibleError:
            raise UnsupportedError(f"the spec of {block.name} cannot be run backwards") from None
        invalid = [
            source.read(roles[Role.CLEAN] + roles[Role.ZERO]),
            source.apply(ast.Eq, _all(source, roles[Role.ONE]), 0),
            source.apply(ast.Eq, source.value(parse_expression(contract.assume or "1")), 0),
        ]
        self.unmet += [source.choose(enabled, value, 0) for value in invalid if value != 0]
        if block.terms.promise:
            self.unmet.append(source.choose(on, source.read(block.terms.promise), 0))
