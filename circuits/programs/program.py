"""A circuit as a file or a library gives it, before it is known to be a permutation."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction

from attrs import field, frozen

from circuits.measurement import Measure, Reset
from circuits.model import Gate, Zero
from circuits.spec.machine import Wires

Angle = Fraction | float
"""A `Fraction` is an exact multiple of π. A `float` is in radians, as the source gave it."""

Bit = tuple[str, int]
"""A classical bit: its register, or Cirq's key, and its index there."""


def _with_unit(angle: Angle) -> tuple[bool, Angle]:
    """Python holds `Fraction(1, 2) == 0.5`, but π/2 is not half a radian."""
    return isinstance(angle, float), angle


@frozen
class Unitary:
    """exp(iγ) · [[cos θ/2, −e^iλ sin θ/2], [e^iφ sin θ/2, e^i(φ+λ) cos θ/2]], under controls."""

    target: int
    controls: Wires
    theta: Angle = field(eq=_with_unit)
    phi: Angle = field(eq=_with_unit)
    lam: Angle = field(eq=_with_unit)
    gamma: Angle = field(eq=_with_unit)
    name: str = field(default="u", eq=False)
    line: int = field(default=0, eq=False)


@frozen(eq=False, repr=False)
class Definition:
    """A gate made of others, with its parameters filled in and its global phase kept."""

    name: str
    width: int
    body: tuple[Instruction, ...]

    def __repr__(self) -> str:
        return f"<Definition {self.name}: {self.width} qubits, {len(self.body)} instructions>"


@frozen
class Apply:
    """Runs a definition, or its inverse, on `wires`, under further controls."""

    definition: Definition
    wires: Wires
    controls: Wires = ()
    inverse: bool = False
    line: int = field(default=0, eq=False)


@frozen
class Opaque:
    """Something with no unitary that we know: a loop until success, an opaque gate."""

    reason: str
    line: int = field(default=0, eq=False)


Instruction = Gate | Unitary | Apply | Zero | Opaque | Measure | Reset


@frozen
class Program:
    """A whole circuit, with what its header says."""

    name: str
    wires: tuple[str, ...]
    """The name of each wire, such as `q[3]` or `x2`, in declared order."""
    registers: Mapping[str, Wires]
    body: tuple[Instruction, ...]
    fixed: Mapping[int, int] = field(factory=dict)
    """Declared constants and leading resets: the input value, by wire."""
    garbage: Wires = ()
    notes: tuple[str, ...] = ()
    """What the reader passed over, such as barriers and final measurements."""
    resets: Wires = ()
    """The fixed wires that are really reset, so that the gates alone are not the circuit."""
    allocated: Wires = ()
    """The fixed wires that are no inputs at all: a decomposition asked for them, at 0."""
    bits: tuple[str, ...] = ()
    """The names of the classical bits, which are the wires after the qubits. The inputs come first,
    and are only read. The others start at 0."""
    classical: Mapping[str, Wires] = field(factory=dict)
    """The registers of classical inputs, which hold each such bit once and in order."""
    clean: Wires = ()
    """The qubits that the format takes for clean ancillae, unless they are given another use."""
    strict_sign: bool = False
    """Whether the format's own checker wants the phase +1, whatever the results."""
    readout: Mapping[Bit, int] = field(factory=dict)
    """The wire that a final measurement leaves in each bit, in declared order. `~w` is inverted."""
    spare: Wires = ()
    """Wires that the author never named: the rest of a device, or a gap between two qubits."""
    added: int = 0
    """How many instructions at the end only bring outputs to their wires, and so cost nothing."""
    barriers: tuple[int, ...] = field(default=(), eq=False)
    """The places in the body of its first barriers."""
    qubits: Mapping[Hashable, int] = field(factory=dict, eq=False, repr=False)
    """The wire of each qubit object, where a library tells qubits by identity and not position."""

    @property
    def size(self) -> int:
        """The number of qubits and classical inputs."""
        return len(self.wires) + sum(map(len, self.classical.values()))

    @property
    def scratch(self) -> int:
        """The number of bits that are no inputs."""
        return len(self.wires) + len(self.bits) - self.size

    @property
    def measures(self) -> bool:
        """Whether it has bits, measurements or resets. A definition holds none of them."""
        return bool(self.bits) or not {Measure, Reset}.isdisjoint(map(type, self.body))

    @property
    def is_plain(self) -> bool:
        """Whether it has only X gates under controls, on qubits."""
        return not self.bits and set(map(type, self.body)) <= {Gate}
