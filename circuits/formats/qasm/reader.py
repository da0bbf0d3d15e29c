"""Running an OpenQASM program's statements, to collect the gates that it applies.

Loops are unrolled and constant conditions decided. Most of a large file is flat lines such as
`cx q[0],q[1];`. Once the parser has read a gate, one regular expression reads its further uses,
and whatever that does not fully recognise goes to the parser again.
"""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import repeat

from circuits.errors import brief
from circuits.formats.assembly import Assembly, count
from circuits.formats.feedback import Key
from circuits.formats.qasm import bits, quantinuum, syntax
from circuits.formats.qasm.library import Form, Library
from circuits.formats.qasm.names import unescape
from circuits.formats.qasm.numbers import Number
from circuits.formats.qasm.parser import Parser
from circuits.formats.qasm.scope import Names, Qubits, RunTimeValueError, Scope, Variable
from circuits.model import Gate
from circuits.programs.gates import ZERO, Body
from circuits.programs.program import Angle, Opaque, Program, Unitary

_WORD = r"\w++(?:\((?:[^();\n/]++|/(?![/*]))*+\))?+"
_FLAT = re.compile(rf"(?:\s++|//[^\n]*+)*+({_WORD}(?: ?@ ?{_WORD})*+)[ \t]*+([\w\[\], $]++);")
_DECIMAL = r"(?:pi\*)?-?[0-9]{1,5}(?:\.[0-9]{1,20}(?:e-[0-9]{1,2})?)?"  # below MAX_RADIANS
_ROTATION = re.compile(rf"(\w++)\(({_DECIMAL}(?:, ?{_DECIMAL})*+)\)")


def read(text: str, name: str) -> Program:
    out = Assembly(name)
    try:
        _Reader(text, out).run()
    except OverflowError:
        raise out.error("a number is too large") from None
    except ArithmeticError as error:
        raise out.error(str(error)) from None
    except RecursionError:
        raise out.error("loops and definitions are nested too deeply") from None
    for register, wires in list(out.registers.items()):
        out.registers.setdefault(unescape(register), wires)
    if "$0" in out.index:
        out.registers.setdefault("q", tuple(out.index.values()))
    return out.finish()


def _decimal(text: str) -> Angle:
    """What the parser makes of `0.25` or `pi*0.25`, without the parser."""
    if not text.startswith("pi*"):
        return float(text) or ZERO
    value = float(text[3:])
    return Fraction(value) if Decimal(text[3:]) == Decimal(value) else math.pi * value


class _Reader:
    def __init__(self, text: str, out: Assembly) -> None:
        self.out = out
        self.parser = Parser(text, out)
        self.parser.header()
        self.scope = Scope(out, self.parser.version)
        self.library = Library(self.scope, self._collect)
        if self.parser.for_quantinuum:
            self.library.standard |= quantinuum.NATIVE
        self.forms: dict[tuple[str, int], tuple[Form, bool]] = {}
        """For flat lines, by the text before the qubits and their number. True if it is a NOT."""
        self.body = out.body
        self.rounds = 1
        """How often the loops around the current statement run it."""

    def run(self) -> None:
        parser = self.parser
        while parser.token:
            head = self._flat_lines()
            statement = parser.statement() if parser.token else None
            if statement:
                form = self._run(statement)
                if head and form and isinstance(statement, syntax.Use):
                    self.forms[head, len(statement.operands)] = form, form.is_not
                if isinstance(statement, syntax.Assign | syntax.Loop | syntax.Branch):
                    self.forms.clear()  # a variable may have changed

    def _flat_lines(self) -> str | None:
        """Read on while the gates are known. If the next line is flat too, return its gate."""
        parser, forms, body, wire = self.parser, self.forms, self.body, self.out.index.__getitem__
        text, at, flat = parser.text, parser.start, _FLAT.match
        while match := flat(text, at):
            head, operands = match.groups()
            try:
                wires = [*map(wire, operands.replace(", ", ",").split(","))]
                form, is_not = forms.get((head, len(wires))) or self._rotation(head, len(wires))
            except KeyError:
                break
            if len(set(wires)) < len(wires):
                break
            if is_not:
                body.append(Gate(wires.pop(), tuple(wires)))
            else:
                body.extend(form.on(wires, parser.line_at(match.start(1))))
            at = match.end()
        if at != parser.start:
            parser.seek(at)
        return match[1] if match else None

    def _rotation(self, head: str, width: int) -> tuple[Form, bool]:
        """A gate of the table with plain decimals, which are often new on every line."""
        if (match := _ROTATION.fullmatch(head)) and match[1] in self.library.named:
            gate = self.library.standard[match[1]]
            angles = [_decimal(text.strip()) for text in match[2].split(",")]
            if (gate.parameters, gate.width) == (len(angles), width):
                return Form((), width, gate(*angles)), False
        raise KeyError(head)

    def _run(self, statement: syntax.Statement) -> Form | None:
        """The gate, if the statement applies one."""
        self.out.line = statement.line
        try:
            if isinstance(statement, syntax.Use):
                return self._use(statement)
            self._other(statement)
        except RunTimeValueError as error:
            self.body.append(Opaque(str(error), statement.line))
        return None

    def _other(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.Define():
                self._at_top("a gate definition")
                self.library.define(statement)
            case syntax.Declare():
                self._declare(statement)
            case syntax.Touch():
                self._touch(statement)
            case syntax.Loop():
                self._loop(statement)
            case syntax.Branch():
                self._branch(statement)
            case syntax.Alias(name=name, parts=parts):
                self._alias(name, [self.scope.qubits(part) for part in parts])
            case syntax.Assign():
                self._assign(statement)
            case syntax.Dynamic(keyword=keyword):
                raise RunTimeValueError(f"the run-time control flow '{keyword}'")

    def _assign(self, assignment: syntax.Assign) -> None:
        name = assignment.target.name
        variable = self.scope.names.get(name)
        if not isinstance(variable, Variable) or variable.constant:
            raise self.out.error(f"'{brief(name)}' is not a variable that can be assigned")
        if variable.kind == "bit":
            bits.assign(self.scope, assignment)
        elif assignment.target.index is not None:
            raise self.out.error("only bits can be assigned to part of a variable")
        else:
            self._set(variable, assignment.value)

    def _set(self, variable: Variable, value: syntax.Expression) -> None:
        try:
            variable.set(self.scope.value(value))
            variable.run_time = variable.conditions < self.scope.conditions
        except RunTimeValueError:
            variable.run_time = True

    def _collect(self, body: Sequence[syntax.Statement], names: Names) -> Body:
        outer = self.body, self.rounds
        self.body, self.rounds = [], 1
        self._block(body, names)
        inner = tuple(self.body)
        self.body, self.rounds = outer
        return inner

    def _block(self, body: Sequence[syntax.Statement], names: Names) -> None:
        outer, self.scope.names = self.scope.names, names
        for statement in body:
            self._run(statement)
        self.scope.names = outer

    def _loop(self, loop: syntax.Loop) -> None:
        scope, outer = self.scope, self.rounds
        values: Sequence[Number]
        if isinstance(loop.values, list):
            values = list(map(scope.value, loop.values))
            rounds = len(values)
        else:
            values = span = scope.span(loop.values)
            rounds = (span[-1] - span[0]) // span.step + 1 if span else 0
        self.rounds *= rounds
        scope.foresee(self.rounds * max(1, len(loop.body)))
        scope.spend(rounds * max(1, len(loop.body)))
        variable = scope.variable(loop.variable.kind, loop.variable.size)
        for value in values:
            variable.set(value)
            variable.run_time = False
            self._block(loop.body, scope.names.new_child({loop.variable.name: variable}))
        self.rounds = outer

    def _branch(self, branch: syntax.Branch) -> None:
        scope, feedback = self.scope, self.out.feedback
        try:
            taken = branch.then if scope.value(branch.condition) else branch.otherwise
        except RunTimeValueError:
            test = feedback.nonzero(bits.run_time_value(scope, branch.condition))
        else:
            scope.spend(len(taken))
            self._block(taken, scope.names.new_child())
            return
        test = feedback.kept(test) if branch.otherwise else test
        scope.conditions += 1
        scope.spend(len(branch.then) + len(branch.otherwise))
        with feedback.when(test):
            self._block(branch.then, scope.names.new_child())
        if branch.otherwise:
            with feedback.when(feedback.opposite(test)):
                self._block(branch.otherwise, scope.names.new_child())
        scope.conditions -= 1

    def _at_top(self, what: str) -> None:
        if len(self.scope.names.maps) > 1:
            raise self.out.error(f"{what} must not be inside a gate, a loop or a condition")

    def _declare(self, declaration: syntax.Declare) -> None:
        scope, name = self.scope, declaration.name
        if declaration.kind != "qubit":
            variable = scope.variable(declaration.kind, declaration.size)
            variable.constant = declaration.constant
            if declaration.is_input:
                self._at_top("an input")
            if declaration.kind == "bit":
                bits.declare(scope, declaration, variable)
            else:
                if declaration.value:
                    self._set(variable, declaration.value)
                scope.bind(name, variable)
            if declaration.measured:
                self._touch(declaration.measured)
            return
        self._at_top("a qubit declaration")
        scope.demand_physical(False)
        scope.bind(name, qubits := Qubits((), single=declaration.size is None))
        if declaration.size is None:
            qubits.wires = self.out.registers[name] = self.out.add_wires([name])
        elif (size := scope.integer(declaration.size)) < 0:
            raise self.out.error(
                f"'{brief(name)}' needs a size of 0 or more, but got {brief(size)}"
            )
        else:
            qubits.wires = self.out.add_register(name, size)

    def _alias(self, name: str, parts: list[Qubits]) -> None:
        self.scope.spend(sum(len(part.wires) for part in parts))
        wires = tuple(wire for part in parts for wire in part.wires)
        self.out.distinct(name, wires)
        self.scope.bind(name, Qubits(wires, len(parts) == 1 and parts[0].single))
        if len(self.scope.names.maps) == 1:
            self.out.registers[name] = wires

    def _touch(self, touch: syntax.Touch) -> None:
        operands = list(map(self.scope.qubits, touch.operands))
        if touch.kind == "barrier":
            self.out.barrier()
            return
        wires = operands[0].wires
        self.scope.spend(max(0, len(wires) - 1))
        if touch.kind == "reset":
            for wire in wires:
                self.out.reset(wire)
            return
        keys: Sequence[Key | None] = [None] * len(wires)
        if touch.result and len(keys := self.scope.bits(touch.result)) != len(wires):
            raise self.out.error(
                f"cannot measure {count(len(wires), 'qubit')} into {count(len(keys), 'bit')}"
            )
        for wire, key in zip(wires, keys, strict=True):
            self.out.measure(wire, key)

    def _use(self, use: syntax.Use) -> Form:
        form = self.library.form(use)
        operands = list(map(self.scope.qubits, use.operands))
        sizes = {len(qubits.wires) for qubits in operands if not qubits.single}
        if len(sizes) > 1:
            raise self.out.error(f"'{brief(use.name)}' needs registers of one size")
        size = sizes.pop() if sizes else 1
        if size > 1 or self.rounds > 1:
            steps = size * (max(1, len(form.body)) + len(operands) // 8)
            self.scope.foresee(steps * self.rounds)
            self.scope.spend(steps - 1)
        if not operands:
            for op in form.on((), use.line):
                if isinstance(op, Unitary) and self.body is self.out.body:
                    self.out.add_phase(op.gamma)
                else:
                    self.body.append(op)
        columns = [repeat(q.wires[0], size) if q.single else q.wires for q in operands]
        for wires in zip(*columns, strict=True):
            self.out.distinct(use.name, wires)
            self.body.extend(form.on(wires, use.line))
        return form
