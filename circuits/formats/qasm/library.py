"""What the name of a gate means at a point of an OpenQASM file, with parameters and modifiers.

The file's own definition always wins over the table. It is built once for each list of parameters.
"""

from collections import ChainMap
from collections.abc import Callable, Iterable, Sequence

from attrs import define, field, frozen

from circuits.errors import brief
from circuits.formats.assembly import count
from circuits.formats.powers import power
from circuits.formats.qasm import numbers, syntax
from circuits.formats.qasm.numbers import Exact
from circuits.formats.qasm.scope import Names, Qubits, Scope, Variable
from circuits.model import Gate
from circuits.programs.gates import GATES, PI, Body, Standard, add, inverse, phase, place
from circuits.programs.program import Angle, Apply, Instruction, Opaque, Unitary

Values = tuple[Exact | float, ...]


def _u(theta: Angle, phi: Angle, lam: Angle) -> Body:
    return (Unitary(0, (), theta, phi, lam, theta / 2),)


def _u3(theta: Angle, phi: Angle, lam: Angle) -> Body:
    return (Unitary(0, (), theta, phi, lam, -add(phi, lam) / 2),)


_BUILT_IN = {"U": GATES["u"], "CX": GATES["cx"]}
_VERSION_3 = {
    "U": Standard("U", 3, 1, _u),
    "u3": Standard("u3", 3, 1, _u3),
    "u2": Standard("u2", 2, 1, lambda phi, lam: _u3(PI / 2, phi, lam)),
}
"""The gates to which OpenQASM 3 gives another global phase than Qiskit does."""


@frozen
class Form:
    """A gate with its modifiers and parameters, before it is given qubits."""

    controls: tuple[bool, ...]
    """For each control that a modifier adds, whether it is positive."""
    width: int
    """0 for a global phase."""
    body: Body

    @property
    def is_not(self) -> bool:
        """Whether it flips its last qubit when all others are 1."""
        last = self.width - 1
        return all(self.controls) and self.body == (Gate(last, tuple(range(last))),)

    def on(self, wires: Sequence[int], line: int) -> Iterable[Instruction]:
        if self.width and not self.controls:
            return place(self.body, wires, (), line)
        held = tuple([w if on else ~w for w, on in zip(wires, self.controls, strict=False)])
        if self.width:
            return place(self.body, wires[len(held) :], held, line)
        if len(self.body) == 1 and isinstance(only := self.body[0], Unitary):
            return [phase(only.gamma, held, line=line)]
        return [Opaque("a power of gphase that depends on rounding", line)]


@define
class _Defined:
    source: syntax.Define
    gates: int
    depth: int
    disputed: bool
    """Whether it uses a gate of `_VERSION_3`."""
    built: dict[Values, Body] = field(factory=dict)


class Library:
    def __init__(
        self, scope: Scope, collect: Callable[[Sequence[syntax.Statement], Names], Body]
    ) -> None:
        """`collect` runs the body of a definition."""
        self.scope, self.out, self.collect = scope, scope.out, collect
        self.standard = GATES | _BUILT_IN | (_VERSION_3 if scope.version == 3 else {})
        self.defined: dict[str, _Defined] = {}
        self.named: set[str] = set()
        """The gates that were taken from the table."""

    def form(self, use: syntax.Use) -> Form:
        scope, given = self.scope, len(use.operands)
        controls: list[bool] = []
        for modifier, argument in use.modifiers:
            if modifier.endswith("ctrl"):
                number, left = scope.integer(argument) if argument else 1, given - len(controls)
                if not 0 < number <= left:
                    raise self.out.error(
                        f"{modifier} needs from 1 to the {count(left, 'qubit')} that follow, "
                        f"but got {brief(number)}"
                    )
                controls += [modifier == "ctrl"] * number
        parameters, width = self._signature(use.name, given - len(controls))
        if (parameters, needs := width + len(controls)) != (len(use.parameters), given):
            raise self.out.error(
                f"'{brief(use.name)}' takes {count(parameters, 'parameter')} and "
                f"{count(needs, 'qubit')}, but got {len(use.parameters)} and {given}"
            )
        values = tuple([numbers.real(scope.value(p)) for p in use.parameters])
        body = self._build(use.name, width, values)
        self.out.line = use.line
        for modifier, argument in reversed(use.modifiers):
            if modifier == "inv":
                body = inverse(body)
            elif modifier == "pow" and argument:
                exponent = numbers.plain(scope.value(argument))
                body = power(self.out, use.name, max(width, 1), body, exponent)
        if any(modifier != "inv" for modifier, _ in use.modifiers) and self._disputed(use.name):
            self.out.note("under ctrl or pow, U, u2 and u3 have OpenQASM 3's phase, not Qiskit's")
        return Form(tuple(controls), width, body)

    def define(self, source: syntax.Define) -> None:
        out, name = self.out, source.name
        what = f"the gate '{brief(name)}'"
        if name in self.defined or name in self.named:
            raise out.error(f"{what} is defined {'twice' if name in self.defined else 'after use'}")
        formal, qubits = (*source.parameters, *source.qubits), set(source.qubits)
        if not qubits or len(set(formal)) < len(formal):
            raise out.error(f"{what} needs a qubit, and a different name for each argument")
        gates, depth, disputed = 0, 0, False
        for statement in syntax.walk(source.body or ()):
            out.line = statement.line
            match statement:
                case syntax.Use(name=callee) if callee == name:
                    raise out.error(f"{what} calls itself")
                case syntax.Use(name=callee, operands=operands):
                    if unknown := {operand.name for operand in operands} - qubits:
                        raise out.error(f"'{brief(min(unknown))}' is not a qubit of {what}")
                    self._signature(callee, 1)
                    inner = self.defined.get(callee)
                    gates += inner.gates if inner else 1
                    depth = max(depth, inner.depth if inner else 0)
                    disputed |= self._disputed(callee)
                case syntax.Loop() | syntax.Touch(kind="barrier"):
                    pass
                case _:
                    raise out.error(f"{what} may hold only gates, barriers and loops")
        out.line = source.line
        out.check_extent(what, gates, depth + 1)
        self.defined[name] = _Defined(source, max(gates, 1), depth + 1, disputed)
        if source.body and not source.parameters:  # a fault shows even if the gate is not used
            self._build(name, len(qubits), ())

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

    def _build(self, name: str, width: int, values: Values) -> Body:
        if not (defined := self.defined.get(name)):
            if name == "mcx":
                return (Gate(width - 1, tuple(range(width - 1))),)
            angles = list(map(numbers.angle, values))
            return (phase(angles[0]),) if name == "gphase" else self.standard[name](*angles)
        source = defined.source
        if source.body is None:
            return (Opaque(f"the opaque gate '{brief(name)}'"),)
        if values not in defined.built:
            names: dict[str, Variable | Qubits] = {}
            for parameter, value in zip(source.parameters, values, strict=True):
                names[parameter] = Variable("float", value=value)
            names |= {qubit: Qubits((i,), single=True) for i, qubit in enumerate(source.qubits)}
            if defined.built:
                self.scope.spend(len(source.body) + width // 8)
            body = self.collect(source.body, ChainMap(names, self.scope.constants))
            defined.built[values] = (Apply(self.out.define(name, width, body), (*range(width),)),)
        return defined.built[values]
