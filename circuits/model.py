"""Gates, calls and blocks.

A block is checked when it is made and can only call blocks made before it, so every tree of
blocks is well formed and has no cycle, whether it came from a construction or a certificate.

Its wires are the qubits, then the classical registers, which it only reads, and then its own
*bits*. Those start at 0 in each call, take the results of measurements, and may end as they like.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from fractions import Fraction

from attrs import field, frozen

from circuits.contract import Contract, Obligation, Register, Role, Terms, resolve
from circuits.errors import InputError, brief
from circuits.measurement import Collapse, Measure, Reset, subject
from circuits.shown import Pictured
from circuits.spec.machine import Wires
from circuits.spec.syntax import parse_expression

MAX_WIRES = 1 << 20


@frozen
class Gate:
    """Flips `target` when every control holds: `w` if wire w is 1, `~w` if it is 0."""

    target: int
    controls: Wires = ()


@frozen
class Phase:
    """Multiplies the amplitude by exp(2πi · turns) when every control holds."""

    turns: Fraction
    controls: Wires = ()


@frozen
class Zero:
    """Claims that a wire is 0 here, as a measurement-based uncomputation needs it to be.

    On a bit, it claims that a classical input, of which the block changed a copy, is restored.
    """

    wire: int


@frozen
class Call:
    """Runs a block, or its inverse, with its wire i on `wires[i]`."""

    block: Block
    wires: Wires
    inverse: bool = False
    constants: tuple[str, ...] = ()
    """For each classical register of the block, an expression in the caller's. It wraps."""
    when: str = ""
    """If given, an expression in the caller's classical registers: at 0 the call is left out."""


Op = Gate | Phase | Zero | Call | Measure | Reset


@frozen
class Hints:
    """Advice to the prover. No hint can make a false claim pass."""

    splits: tuple[str, ...] = ()
    """Conditions on the inputs, each to be taken as true and then as false."""
    integers: bool = False
    """The lemma is about whole numbers, so Z3's integer arithmetic should be tried first."""
    sweep: bool = True
    """False where cut points lie too far apart for small windows, so one solver call is quicker."""
    reference: tuple[int, ...] | None = None
    """An input of the qubits. If given, every input must get the phase that this one gets under the
    same results and classical inputs. If not, there must be one phase for all."""
    composer: str = ""
    """If the callees' contracts are only guesses: the engine to compose them, or soon give up."""


@frozen(eq=False, repr=False)
class Block(Pictured):
    """A circuit on `width` qubits. Classical registers take the wires from `width` up."""

    name: str
    width: int
    registers: tuple[Register, ...]
    body: tuple[Op, ...]
    contract: Contract | None = None
    """Without one, callers see the block's gates."""
    hints: Hints = Hints()
    bits: int = 0
    """How many bits it has. They take the wires from `size` up."""

    views: dict[str, Wires] = field(init=False)
    classical: tuple[Register, ...] = field(init=False)
    size: int = field(init=False)
    """The number of wires, the classical ones included."""
    callees: tuple[Block, ...] = field(init=False)
    terms: Terms = field(init=False)
    marks: frozenset[Obligation] = field(init=False)
    """The obligations that `Phase` and `Zero` bring, here or in any block below."""
    all_bits: int = field(init=False)
    """Its bits and those of every call below, as a gate list needs them."""
    results: int = field(init=False)
    """The most measurements and resets of qubits that its gate list can have."""
    digest: str = field(init=False)
    """Of all that has a meaning: the name and the hints are left out."""

    def __attrs_post_init__(self) -> None:
        classical = tuple(r for r in self.registers if r.role is Role.CLASSICAL)
        object.__setattr__(self, "classical", classical)
        object.__setattr__(self, "size", self.width + sum(len(r.wires) for r in classical))
        object.__setattr__(self, "views", {r.name: r.wires for r in self.registers})
        callees = dict.fromkeys(op.block for op in self.body if isinstance(op, Call))
        object.__setattr__(self, "callees", tuple(callees))
        self._check_registers()
        terms = resolve(self.name, self.width, self.registers, self.contract or Contract())
        object.__setattr__(self, "terms", terms)
        object.__setattr__(self, "marks", frozenset(self._check_body()))
        self._count_classical()
        content = (self.width, self.registers, self.contract, [_content(op) for op in self.body])
        content += (self.bits,) if self.bits else ()  # type: ignore[assignment]
        object.__setattr__(self, "digest", hashlib.sha256(ascii(content).encode()).hexdigest())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Block) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<Block {self.name}: {self.width} qubits, {len(self.body)} operations>"

    @property
    def measures(self) -> bool:
        """Whether it has bits, measurements or resets, here or below. Then it has no inverse."""
        return bool(self.all_bits or self.results)

    @property
    def obligations(self) -> list[Obligation]:
        roles = self.terms.roles
        present = {
            Obligation.FUNCTION: True,
            Obligation.CLEAN: roles[Role.CLEAN],
            Obligation.DIRTY: roles[Role.DIRTY],
            Obligation.PROMISE: self.terms.promise,
            Obligation.STRONG_PROMISE: roles[Role.STRONG_PROMISE],
            Obligation.CONTROL: roles[Role.CONTROL],
            Obligation.OFF: roles[Role.CONTROL],
        }
        return [name for name in Obligation if present.get(name) or name in self.marks]

    def _count_classical(self) -> None:
        bits, results = self.bits, 0
        for op in self.body if Obligation.PHASE in self.marks else ():
            if isinstance(op, Call):
                bits, results = bits + op.block.all_bits, results + op.block.results
            elif isinstance(op, Measure | Reset):
                results += subject(op) < self.width
        object.__setattr__(self, "all_bits", bits)
        object.__setattr__(self, "results", results)

    def _check_registers(self) -> None:
        total = self.size + self.bits
        if not 0 <= self.width <= self.size <= total <= MAX_WIRES:
            raise InputError(f"{self.name}: the limit is {MAX_WIRES:,} wires, but got {total:,}")
        if self.hints.reference is not None and len(self.hints.reference) != self.width:
            raise InputError(f"{self.name}: the reference input needs a value for each qubit")
        if len(self.views) != len(self.registers):
            raise InputError(f"{self.name}: two registers have the same name")
        if [w for r in self.classical for w in r.wires] != list(range(self.width, self.size)):
            raise InputError(f"{self.name}: classical registers must follow the qubits, in order")
        for register in self.registers:
            if register.role is not Role.CLASSICAL:
                limit = self.size if register.role is Role.DATA else self.width
                self._check_wires(f"register '{brief(register.name)}'", register.wires, limit)

    def _check_body(self) -> Iterator[Obligation]:
        width, size = self.width, self.size + self.bits
        every = set(range(size) if len(self.body) > size // 8 else ())  # or it would not pay
        if self.bits:
            yield Obligation.PHASE
        for index, op in enumerate(self.body):
            if isinstance(op, Gate):
                wires = {op.target, *op.controls}
                if len(wires) > len(op.controls) and wires <= every and op.target < width:
                    continue  # every sound gate that has no negative control
                if width <= op.target < self.size:
                    raise InputError(f"{self.name}: gate {index} writes a classical wire")
                self._check_wires(f"gate {index}", (op.target, *control_wires(op)), size)
                if op.target >= width:
                    self._check_conditions(f"gate {index}, on a bit,", op.controls)
            elif isinstance(op, Call):
                self._check_call(f"call {index} (to {op.block.name})", op)
                yield from op.block.marks
            elif isinstance(op, Phase):
                self._check_wires(f"phase {index}", control_wires(op), size)
                yield Obligation.PHASE
            elif isinstance(op, Zero) and self._is_bit(op.wire):
                yield Obligation.CLASSICAL
            elif isinstance(op, Zero):
                self._check_wires(f"operation {index}", (op.wire,), width)
                yield Obligation.UNCOMPUTED
            else:
                self._check_collapse(f"operation {index}", op)
                yield Obligation.PHASE

    def _is_bit(self, wire: int) -> bool:
        return 0 <= wire - self.size < self.bits

    def _check_collapse(self, what: str, op: Collapse) -> None:
        self._check_conditions(what, op.conditions)
        if isinstance(op, Measure) and not self._is_bit(op.bit):
            raise InputError(f"{self.name}: {what} must measure into a bit, but got wire {op.bit}")
        if isinstance(op, Measure) or not self._is_bit(op.cleared):
            self._check_wires(what, (subject(op),), self.width)

    def _check_conditions(self, what: str, conditions: Wires) -> None:
        if not all(self.width <= max(c, ~c) < self.size + self.bits for c in conditions):
            raise InputError(f"{self.name}: {what} can depend only on bits and classical wires")

    def _check_call(self, what: str, call: Call) -> None:
        if call.inverse and call.block.measures:
            raise InputError(f"{self.name}: {what} is inverted, but a measurement has no inverse")
        self._check_wires(what, call.wires, self.width)
        needs = (call.block.width, len(call.block.classical))
        if (given := (len(call.wires), len(call.constants))) != needs:
            raise InputError(
                f"{self.name}: {what} needs {needs[0]} wires and {needs[1]} constants, "
                f"but got {given[0]} and {given[1]}"
            )
        for text in call.constants + ((call.when,) if call.when else ()):
            parse_expression(text)

    def _check_wires(self, what: str, wires: Wires, limit: int) -> None:
        if len(set(wires)) != len(wires):
            raise InputError(f"{self.name}: {what} names one wire twice: {brief(wires)}")
        if wires and not 0 <= min(wires) <= max(wires) < limit:
            raise InputError(f"{self.name}: {what} needs wires below {limit}: {brief(wires)}")


def control_wires(op: Gate | Phase) -> Wires:
    """The wires of the controls, positive and negative alike."""
    return tuple(c if c >= 0 else ~c for c in op.controls)


def invert(op: Op) -> Op:
    """The operation that undoes this one."""
    if isinstance(op, Measure | Reset):
        raise InputError("a measurement or a reset has no inverse")
    if isinstance(op, Call):
        return Call(op.block, op.wires, not op.inverse, op.constants, op.when)
    return Phase(-op.turns, op.controls) if isinstance(op, Phase) else op


def walk(top: Block) -> list[Block]:
    """Each distinct block of a tree, callees before their callers."""
    done: dict[Block, None] = {}
    stack = [(top, iter(top.callees))]
    while stack:
        block, callees = stack[-1]
        if (callee := next((c for c in callees if c not in done), None)) is not None:
            stack.append((callee, iter(callee.callees)))
        else:
            done[block] = None
            stack.pop()
    return list(done)


def _content(op: Op) -> object:
    if isinstance(op, Gate):
        return op.target, op.controls
    if isinstance(op, Call):
        return op.block.digest, op.wires, op.inverse, op.constants, op.when
    return op
