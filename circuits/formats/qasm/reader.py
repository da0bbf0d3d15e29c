"""Running an OpenQASM program's statements, to collect the gates that it applies.

Loops are unrolled and constant conditions decided. A definition is built once for each list of
parameters. Most of a large file is flat lines such as `cx q[0],q[1];`: one regular expression
reads those, and whatever it does not fully recognise goes to the parser.
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Sequence
from itertools import repeat

from attrs import define, field, frozen

from circuits.errors import brief
from circuits.formats.assembly import Assembly, count
from circuits.formats.qasm import numbers, syntax
from circuits.formats.qasm.names import unescape
from circuits.formats.qasm.numbers import Exact, Number
from circuits.formats.qasm.parser import Parser
from circuits.formats.qasm.powers import power
from circuits.formats.qasm.scope import Qubits, RunTimeValueError, Scope, Variable
from circuits.model import Gate
from circuits.quantum.gates import GATES, PI, Body, Standard, add, inverse, phase, place
from circuits.quantum.model import Angle, Apply, Instruction, Opaque, Program, Unitary

_FLAT = re.compile(
    r"(?:\s++|//[^\n]*+)*+((?:\w++(?:\([^();\n]*+\))?+ ?@ ?)*+\w++(?:\([^();\n]*+\))?+)"
    r"[ \t]*+([\w\[\], ]++);"
)
_ALIASES = {"U": "u", "CX": "cx"}


def _u3(theta: Angle, phi: Angle, lam: Angle) -> Body:
    return (Unitary(0, (), theta, phi, lam, -add(phi, lam) / 2),)


_VERSION_3 = {
    "U": Standard("U", 3, 1, lambda theta, phi, lam: (Unitary(0, (), theta, phi, lam, theta / 2),)),
    "u3": Standard("u3", 3, 1, _u3),
    "u2": Standard("u2", 2, 1, lambda phi, lam: _u3(PI / 2, phi, lam)),
}
"""The gates to which OpenQASM 3 gives another global phase than Qiskit does."""


@define
class _Defined:
    """A gate whose body is in the file."""

    source: syntax.Define
    gates: int
    depth: int
    disputed: bool
    """Whether it uses a gate of `_VERSION_3`."""
    built: dict[tuple[Number, ...], Body] = field(factory=dict)


@frozen
class _Form:
    """A gate with its modifiers and parameters, before it is given qubits."""

    controls: tuple[bool, ...]
    """For each control that a modifier adds, whether it is positive."""
    width: int
    body: Body

    def on(self, wires: Sequence[int], line: int) -> Iterable[Instruction]:
        if not self.controls:
            return place(self.body, wires, (), line)
        held = tuple([w if on else ~w for w, on in zip(wires, self.controls, strict=False)])
        if self.width:
            return place(self.body, wires[len(held) :], held, line)
        return [
            phase(op.gamma, held, line=line) if isinstance(op, Unitary) else op for op in self.body
        ]


def read(text: str, name: str) -> Program:
    return _Reader(text, Assembly(name)).run()


class _Reader:
    def __init__(self, text: str, out: Assembly) -> None:
        self.out = out
        self.parser = Parser(text, out)
        self.parser.header()
        self.scope = Scope(out)
        self.standard = GATES | {alias: GATES[name] for alias, name in _ALIASES.items()}
        if self.parser.version == 3:
            self.standard |= _VERSION_3
        self.defined: dict[str, _Defined] = {}
        self.named: set[str] = set()
        """The gates that were taken from the table."""
        self.forms: dict[tuple[str, int], tuple[_Form, bool]] = {}
        """For flat lines, by the text before the qubits and their number. True if it is a NOT."""
        self.body = out.body
        self.rounds = 1
        """How often the loops around the current statement run it."""

    def run(self) -> Program:
        parser = self.parser
        try:
            while parser.token:
                match = self._flat_lines()
                if parser.token and (statement := parser.statement()):
                    self._run(statement)
                    if match and isinstance(statement, syntax.Use):
                        self._remember(match[1], statement)
                    elif isinstance(statement, syntax.Assign | syntax.Loop | syntax.Branch):
                        self.forms.clear()  # a variable may have changed
        except OverflowError:
            raise self.out.error("a number is too large") from None
        except ArithmeticError as error:
            raise self.out.error(str(error)) from None
        for name, wires in list(self.out.registers.items()):
            self.out.registers.setdefault(unescape(name), wires)
        return self.out.finish()

    def _flat_lines(self) -> re.Match[str] | None:
        """Read on while the gates are known. Returns the next line if it looks flat too."""
        parser, forms, body, wire = self.parser, self.forms, self.body, self.out.index.__getitem__
        text, at, flat = parser.text, parser.start, _FLAT.match
        while match := flat(text, at):
            head, operands = match.groups()
            try:
                wires = [*map(wire, operands.replace(", ", ",").split(","))]
                form, is_not = forms[head, len(wires)]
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
        return match

    def _remember(self, head: str, use: syntax.Use) -> None:
        form = self._form(use)
        plain = (Gate(form.width - 1, tuple(range(form.width - 1))),)
        self.forms[head, len(use.operands)] = form, form.body == plain and all(form.controls)

    def _run(self, statement: syntax.Statement) -> None:
        self.out.line = statement.line
        match statement:
            case syntax.Use():
                self._use(statement)
            case syntax.Define():
                self._define(statement)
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
            case syntax.Assign(name=name, value=value):
                variable = self.scope.names.get(name)
                if not isinstance(variable, Variable) or variable.constant:
                    raise self.out.error(f"'{brief(name)}' is not a variable that can be assigned")
                variable.set(self.scope.value(value))

    def _block(
        self, body: Sequence[syntax.Statement], names: ChainMap[str, Variable | Qubits]
    ) -> None:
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
            self._block(loop.body, scope.names.new_child({loop.variable.name: variable}))
        self.rounds = outer

    def _branch(self, branch: syntax.Branch) -> None:
        try:
            taken = branch.then if self.scope.value(branch.condition) else branch.otherwise
        except RunTimeValueError:
            self.body.append(Opaque("a condition on bits that are read at run time", branch.line))
        else:
            self.scope.spend(len(taken))
            self._block(taken, self.scope.names.new_child())

    def _at_top(self, what: str) -> None:
        if len(self.scope.names.maps) > 1:
            raise self.out.error(f"{what} must not be inside a gate, a loop or a condition")

    def _declare(self, declaration: syntax.Declare) -> None:
        scope, name = self.scope, declaration.name
        if declaration.kind != "qubit":
            variable = scope.variable(declaration.kind, declaration.size)
            if declaration.value:
                variable.set(scope.value(declaration.value))
            variable.constant = declaration.constant
            scope.bind(name, variable)
            if declaration.measured:
                self._touch(declaration.measured)
            return
        self._at_top("a qubit declaration")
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
            self.out.barriers += 1
            return
        wires = operands[0].wires
        self.scope.spend(max(0, len(wires) - 1))
        if touch.result and (bits := self.scope.bits(touch.result)) != len(wires):
            raise self.out.error(
                f"cannot measure {count(len(wires), 'qubit')} into {count(bits, 'bit')}"
            )
        for wire in wires:
            (self.out.measure if touch.kind == "measure" else self.out.reset)(wire)

    def _use(self, use: syntax.Use) -> None:
        form = self._form(use)
        operands = list(map(self.scope.qubits, use.operands))
        sizes = {len(qubits.wires) for qubits in operands if not qubits.single}
        if len(sizes) > 1:
            raise self.out.error(f"'{brief(use.name)}' needs registers of one size")
        size = sizes.pop() if sizes else 1
        if size > 1 or self.rounds > 1:
            self.scope.spend(size * (max(1, len(form.body)) + len(operands) // 8) - 1)
        if not operands:
            for op in form.body:
                if isinstance(op, Unitary) and self.body is self.out.body:
                    self.out.add_phase(op.gamma)
                else:
                    self.body.append(op)
        columns = [repeat(q.wires[0], size) if q.single else q.wires for q in operands]
        for wires in zip(*columns, strict=True):
            self.out.distinct(use.name, wires)
            self.body.extend(form.on(wires, use.line))

    def _form(self, use: syntax.Use) -> _Form:
        scope, given = self.scope, len(use.operands)
        controls: list[bool] = []
        for modifier, argument in use.modifiers:
            if modifier.endswith("ctrl"):
                number = scope.integer(argument) if argument else 1
                if not 0 < number <= given - len(controls):
                    raise self.out.error(f"{modifier}({brief(number)}) has {count(given, 'qubit')}")
                controls += [modifier == "ctrl"] * number
        parameters, width = self._signature(use.name, given - len(controls))
        if (parameters, width + len(controls)) != (len(use.parameters), given):
            raise self.out.error(
                f"'{brief(use.name)}' takes {count(parameters, 'parameter')} and "
                f"{count(width + len(controls), 'qubit')}, but got {len(use.parameters)} and {given}"
            )
        values = tuple(numbers.real(scope.value(p)) for p in use.parameters)
        body = self._build(use.name, width, values)
        self.out.line = use.line
        for modifier, argument in reversed(use.modifiers):
            if modifier == "inv":
                body = inverse(body)
            elif modifier == "pow" and argument:
                exponent = numbers.plain(scope.value(argument))
                body = power(self.out, use.name, max(width, 1), body, exponent)
        if controls and self._disputed(use.name):
            self.out.note("a controlled U, u2 or u3 has the phase of OpenQASM 3, not of Qiskit")
        return _Form(tuple(controls), width, body)

    def _signature(self, name: str, offered: int) -> tuple[int, int]:
        """How many parameters and qubits a gate takes."""
        if defined := self.defined.get(name):
            return len(defined.source.parameters), len(defined.source.qubits)
        self.named.add(name)
        if gate := self.standard.get(name):
            return gate.parameters, gate.width
        if name == "mcx":
            return 0, max(offered, 1)
        if name == "gphase":
            return 1, 0
        hint = f": did you mean '{name.lower()}'?" if name.lower() in self.standard else ""
        raise self.out.error(f"the gate '{brief(name)}' is not defined{hint}")

    def _disputed(self, name: str) -> bool:
        return self.defined[name].disputed if name in self.defined else name in _VERSION_3

    def _build(self, name: str, width: int, values: tuple[Exact | float, ...]) -> Body:
        if not (defined := self.defined.get(name)):
            if name == "mcx":
                return (Gate(width - 1, tuple(range(width - 1))),)
            angles = list(map(numbers.angle, values))
            return (phase(*angles[:1]),) if name == "gphase" else self.standard[name](*angles)
        source = defined.source
        if source.body is None:
            inner: list[Instruction] = [Opaque(f"the opaque gate '{brief(name)}'", self.out.line)]
        elif values not in defined.built:
            names: dict[str, Variable | Qubits] = {}
            for parameter, value in zip(source.parameters, values, strict=True):
                names[parameter] = Variable("float", value=value)
            names |= {qubit: Qubits((i,), single=True) for i, qubit in enumerate(source.qubits)}
            self.scope.spend(len(source.body) + width // 8 if defined.built else 0)
            outer, self.body, rounds, self.rounds = self.body, [], self.rounds, 1
            self._block(source.body, ChainMap(names, self.scope.constants))
            inner, self.body, self.rounds = self.body, outer, rounds
        if values not in defined.built:
            definition = self.out.define(name, width, inner)
            defined.built[values] = (Apply(definition, tuple(range(width))),)
        return defined.built[values]

    def _define(self, source: syntax.Define) -> None:
        out, name = self.out, source.name
        self._at_top("a gate definition")
        what = f"the gate '{brief(name)}'"
        if name in self.defined or name in self.named:
            raise out.error(f"{what} is defined {'twice' if name in self.defined else 'too late'}")
        formal = (*source.parameters, *source.qubits)
        if not source.qubits or len(set(formal)) < len(formal):
            raise out.error(f"{what} needs a qubit, and a different name for each argument")
        gates, depth, disputed = 0, 0, False
        for statement in syntax.walk(source.body or ()):
            out.line = statement.line
            if isinstance(statement, syntax.Use):
                if statement.name == name:
                    raise out.error(f"{what} calls itself")
                self._signature(statement.name, 1)
                callee = self.defined.get(statement.name)
                gates += callee.gates if callee else 1
                depth = max(depth, callee.depth if callee else 0)
                disputed |= self._disputed(statement.name)
            elif not isinstance(statement, syntax.Loop) and (
                not isinstance(statement, syntax.Touch) or statement.kind != "barrier"
            ):
                raise out.error(f"{what} may hold only gates, barriers and loops")
        out.line = source.line
        out.check_extent(what, gates, depth + 1)
        self.defined[name] = _Defined(source, max(gates, 1), depth + 1, disputed)
