"""The instructions of a Qiskit circuit that measure, reset, or act on classical bits.

They are followed where they stand, since a definition may hold none of them.
"""

from collections.abc import Callable, Mapping
from typing import Any

from qiskit import circuit as qc
from qiskit.circuit.classical import expr

from circuits.errors import UnsupportedError, brief
from circuits.formats.assembly import Assembly
from circuits.formats.feedback import Key, Test, Word, constant
from circuits.formats.limits import MAX_STEPS
from circuits.programs.program import Opaque
from circuits.spec.machine import Wires

Bits = Mapping[Any, Key]
"""For each `Clbit`, what the assembly calls it."""

_OPERATORS = {
    **{"BIT_AND": "&", "BIT_OR": "|", "BIT_XOR": "^", "LOGIC_AND": "&&", "LOGIC_OR": "||"},
    **{"EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<="},
    **{"GREATER": ">", "GREATER_EQUAL": ">="},
}


class Flow:
    def __init__(self, out: Assembly, gate: Callable[[Any, Wires], None]) -> None:
        """`gate` takes each operation that is none of these."""
        self._out, self._feedback, self._gate = out, out.feedback, gate
        self._steps = 0

    def run(self, circuit: Any, wires: Wires, keys: list[Key], depth: int = 0) -> None:
        """The global phase is left out: in a block, it depends on nothing but bits."""
        out = self._out
        out.check_extent(f"'{brief(circuit.name)}'", 0, depth)
        self._steps += (len(circuit.data) + 1) * bool(depth)
        if self._steps > MAX_STEPS:
            raise out.error(f"the circuit unrolls past the limit of {MAX_STEPS:,} steps")
        index = dict(zip(circuit.qubits, wires, strict=True))
        bits = dict(zip(circuit.clbits, keys, strict=True))
        for item in circuit.data:
            operation, on = item.operation, tuple([index[qubit] for qubit in item.qubits])
            kind, own = getattr(operation, "base_class", None), [bits[bit] for bit in item.clbits]
            if kind is qc.Measure:
                out.measure(on[0], own[0])
            elif kind is qc.Reset:
                out.reset(on[0])
            elif isinstance(operation, qc.ControlFlowOp | qc.Store):
                try:
                    self._control(operation, on, own, bits, depth + 1)
                except UnsupportedError as error:
                    out.body.append(Opaque(str(error)))
            elif kind is qc.Instruction and _collapses(operation.definition):
                self.run(operation.definition, on, own, depth + 1)
            else:
                self._gate(operation, on)

    def _control(self, op: Any, wires: Wires, own: list[Key], bits: Bits, depth: int) -> None:
        feedback = self._feedback
        if type(op) is qc.IfElseOp:
            test = self._condition(op.condition, bits)
            test = feedback.kept(test) if op.blocks[1:] else test
            for block in op.blocks:
                with feedback.when(test):
                    self.run(block, wires, own, depth)
                test = feedback.opposite(test)
        elif type(op) is qc.SwitchCaseOp:
            target = [feedback.kept(test) for test in self._word(expr.lift(op.target), bits)]
            taken: list[Test] = []
            for values, block in op.cases_specifier():
                if qc.CASE_DEFAULT in values:
                    test = feedback.opposite(feedback.nonzero(taken))
                else:
                    equal = [feedback.apply("==", target, constant(int(v)))[0] for v in values]
                    taken.append(test := feedback.nonzero(equal))
                with feedback.when(test):
                    self.run(block, wires, own, depth)
        elif type(op) is qc.ForLoopOp and op.params[1] is None:
            for _ in op.params[0]:
                self.run(op.params[2], wires, own, depth)
        elif type(op) is qc.BoxOp:
            self.run(op.body, wires, own, depth)
        elif type(op) is qc.Store:
            places = [test[0] for test in self._word(op.lvalue, bits) if test]
            feedback.store(places, self._word(op.rvalue, bits))
        else:
            raise UnsupportedError(f"the run-time control flow '{op.name}'")

    def _condition(self, condition: Any, bits: Bits) -> Test:
        if isinstance(condition, tuple):
            word = self._word(expr.lift(condition[0]), bits)
            return self._feedback.apply("==", word, constant(int(condition[1])))[0]
        return self._feedback.nonzero(self._word(condition, bits))

    def _word(self, node: Any, bits: Bits) -> Word:
        feedback, kind = self._feedback, type(node.type).__name__
        width = getattr(node.type, "width", 1)
        if kind not in ("Bool", "Uint"):
            raise UnsupportedError(f"a run-time value of the type {kind}")
        word: Word
        if isinstance(node, expr.Value):
            word = constant(int(node.value))
        elif isinstance(node, expr.Var) and not node.standalone:
            members = [node.var] if isinstance(node.var, qc.Clbit) else list(node.var)
            if not all(bit in bits for bit in members):
                raise UnsupportedError("a condition on bits that its block is not given")
            word = feedback.word(bits[bit] for bit in members)
        elif isinstance(node, expr.Cast):
            word = self._word(node.operand, bits)
            word = [feedback.nonzero(word)] if kind == "Bool" else word
        elif isinstance(node, expr.Unary) and node.op.name in ("BIT_NOT", "LOGIC_NOT"):
            word = list(map(feedback.opposite, self._word(node.operand, bits)))
        elif isinstance(node, expr.Binary) and node.op.name in _OPERATORS:
            left, right = self._word(node.left, bits), self._word(node.right, bits)
            word = feedback.apply(_OPERATORS[node.op.name], left, right)
        elif isinstance(node, expr.Index) and isinstance(node.index, expr.Value):
            word = self._word(node.target, bits)[node.index.value :]
        else:
            raise UnsupportedError(f"the run-time value {brief(node, 60)}")
        return [*word, *[None] * width][:width]


def _collapses(circuit: Any) -> bool:
    """Whether the definition of a plain instruction uses bits, or resets a qubit."""
    if circuit is None:
        return False
    if circuit.num_clbits and any(item.clbits for item in circuit.data):
        return True
    return "reset" in circuit.count_ops()
