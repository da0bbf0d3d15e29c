"""Qualtran bloqs, opened down to the Cirq operations of their atoms.

A bloq may hand its qubits back in another order than it took them, with no gate to show for it.
So its graph is followed here, and swaps at the end bring each output to its register.
"""

from collections.abc import Collection
from typing import Any

import cirq
import numpy as np
import qualtran
from attrs import evolve
from qualtran.bloqs.basic_gates import OneEffect, TwoBitCSwap, ZeroEffect
from qualtran.bloqs.bookkeeping import Free
from qualtran.bloqs.data_loading.qroam_clean import QROAMCleanAdjointWrapper
from qualtran.bloqs.mcmt import And
from qualtran.cirq_interop import BloqAsCirqGate, CirqGateAsBloq

from circuits.errors import InputError, brief
from circuits.formats.cirq_reader import Reader
from circuits.formats.listing import unused
from circuits.formats.qualtran_erasures import Qubits, condition, erase, without_bits
from circuits.model import Gate, Zero
from circuits.programs.gates import permute, place
from circuits.programs.program import Opaque, Program
from circuits.recursion import deep_recursion
from circuits.spec.machine import Wires

_DEPTH = 10_000  # Qualtran's generators nest once for each bit, and on the C stack


def read(bloq: Any, as_released: bool = False) -> Program:
    bloq = bloq.bloq if isinstance(bloq, BloqAsCirqGate) else bloq
    if not isinstance(bloq, qualtran.Bloq):
        raise InputError(f"expected a Qualtran bloq, but got a {type(bloq).__name__}")
    reader = Reader(brief(bloq), run_on_qubits, as_released)
    if not all(isinstance(n, int | np.integer) for r in bloq.signature for n in _shape(r)):
        raise reader.out.error("the sizes of the registers must be numbers, not symbols")
    reader.out.make_room(bloq.signature.n_qubits())
    inputs = {r.name: np.empty(_shape(r), dtype=object) for r in bloq.signature.lefts()}
    given = _labelled(inputs, ())
    for label, part in given.items():
        part[:] = [cirq.NamedQubit(f"{label}[{i}]") for i in range(len(part))]
    reader.declare([qubit for part in given.values() for qubit in part])
    reader.ancilla = unused(reader.ancilla, reader.out.registers, {r.name for r in bloq.signature})
    outputs = without_bits(reader, _run(reader, bloq, inputs, (), 0))
    kept = {r.name: inputs[r.name] for r in bloq.signature if r.side == qualtran.Side.THRU}
    moved = _gather(reader, outputs, kept, ())
    consumed = [reader.wire(q) for name in inputs.keys() - kept.keys() for q in inputs[name].flat]
    new = {name: qubits for name, qubits in outputs.items() if name not in kept}
    made = {
        label: tuple(moved.get(wire, wire) for wire in map(reader.wire, part))
        for label, part in _labelled(new, {*reader.out.registers, reader.ancilla}).items()
    }
    # An input that is freed is no output, but must be at 0. An ancilla ends as it began anyway.
    freed = {moved.get(wire, wire): said for wire, said in reader.freed.items()}
    reader.out.garbage = () if as_released else tuple(sorted(freed.keys() & consumed))
    reader.out.body += (Zero(wire) for wire in reader.out.garbage if not freed[wire])
    return _with_outputs(reader.finish(), dict(sorted(made.items())), reader.ancilla)


def run_on_qubits(reader: Reader, operation: Any, controls: Wires, depth: int) -> None:
    """A bloq that is a gate in a Cirq circuit, where its outputs have their qubits already."""
    gate = operation.gate
    bloq = gate.bloq if isinstance(gate, BloqAsCirqGate) else gate
    if type(bloq) is And:
        _and(reader, bloq, tuple(map(reader.wire, operation.qubits)), controls)
        return
    if not isinstance(bloq, qualtran.Bloq):
        reader.decompose(operation, controls, depth)
        return
    given, rest = {}, list(operation.qubits)
    for register in bloq.signature:
        size = register.total_bits()
        given[register.name], rest = np.array(rest[:size]).reshape(_shape(register)), rest[size:]
    inputs = {register.name: given[register.name] for register in bloq.signature.lefts()}
    for name in sorted(given.keys() - inputs.keys()):
        wires = tuple(map(reader.wire, given[name].flat))
        reader.out.body += place(map(Zero, range(len(wires))), wires, controls)
    outputs = without_bits(reader, _run(reader, bloq, inputs, controls, depth + 1))
    _gather(reader, outputs, {name: given[name] for name in outputs}, controls)


def _run(reader: Reader, bloq: Any, inputs: Qubits, controls: Wires, depth: int) -> Qubits:
    reader.step(bloq, depth)
    if type(bloq) is QROAMCleanAdjointWrapper:
        reader.out.note(
            "Qualtran has no gates for QROAMClean's adjoint: it is the exact inverse here"
        )
    if bloq not in reader.decomposed:
        composite = _decompose(bloq)
        parts = None if composite is None else list(composite.iter_bloqnections())
        reader.decomposed[bloq] = composite, parts  # putting them in order takes long
    composite, parts = reader.decomposed[bloq]
    if parts is None:
        return _atom(reader, bloq, inputs, controls, depth)
    live = {(qualtran.LeftDangle, name): qubits for name, qubits in inputs.items()}

    def collect(registers: Any, connections: Any) -> Qubits:
        found = {r.name: np.empty(_shape(r), dtype=object) for r in registers}
        for link in connections:
            source, sink = link.left, link.right
            found[sink.reg.name][sink.idx] = live[source.binst, source.reg.name][source.idx]
        return found

    for instance, incoming, _ in parts:
        taken = collect(instance.bloq.signature.lefts(), incoming)
        for name, qubits in _run(reader, instance.bloq, taken, controls, depth + 1).items():
            live[instance, name] = qubits
    last = (link for link in composite.connections if link.right.binst is qualtran.RightDangle)
    return collect(composite.signature.rights(), last)


def _decompose(bloq: Any) -> Any:
    if isinstance(bloq, qualtran.CompositeBloq):
        return bloq
    if type(bloq) in (And, CirqGateAsBloq):
        return None
    try:
        with deep_recursion(_DEPTH):
            if type(bloq) is QROAMCleanAdjointWrapper:  # it has no gates, and is `qroam.adjoint()`
                return bloq.qroam_clean.decompose_bloq().adjoint()
            return bloq.decompose_bloq()
    except RecursionError:
        raise InputError(f"{brief(bloq)}: Qualtran recurses too deeply to decompose it") from None
    except (qualtran.DecomposeTypeError, qualtran.DecomposeNotImplementedError):
        return None


def _atom(reader: Reader, bloq: Any, inputs: Qubits, controls: Wires, depth: int) -> Qubits:
    if type(bloq) is TwoBitCSwap:  # which names no Cirq gate
        reader.run(cirq.CSWAP(*(inputs[r.name].item() for r in bloq.signature)), controls, depth)
        return inputs
    if type(bloq) in (ZeroEffect, OneEffect):  # a projection, which is nothing if its claim holds
        body = (Gate(0), Zero(0)) if bloq.bit else (Zero(0),)
        reader.out.body += place(body, [wire := reader.wire(inputs["q"].item())], controls)
        reader.freed[wire] = True
        return {}
    if type(bloq) is Free and not bloq.dirty:
        reader.freed |= dict.fromkeys(map(reader.wire, inputs["reg"].flat), False)
    if not controls and (erased := erase(reader, bloq, inputs)) is not None:
        return erased
    if (test := condition(reader, bloq, inputs)) is not None:
        inner = {r.name: inputs[r.name] for r in bloq.subbloq.signature}
        with reader.out.feedback.when(test):
            _gather(reader, _run(reader, bloq.subbloq, inner, controls, depth + 1), inner, controls)
        return inputs
    outputs: Qubits
    try:
        operation, outputs = bloq.as_cirq_op(reader.manager, **inputs)
    except (ValueError, TypeError, NotImplementedError):
        known = False
        outputs = {
            r.name: np.array(reader.manager.qalloc(r.total_bits())).reshape(_shape(r))
            for r in bloq.signature.rights()
        } | {r.name: inputs[r.name] for r in bloq.signature if r.side == qualtran.Side.THRU}
    else:
        gate = getattr(operation, "gate", None)
        known = type(bloq) is And or bloq != getattr(gate, "bloq", gate)
    if not known:
        reader.out.body.append(Opaque(f"'{brief(bloq, 40)}', which has no decomposition"))
    elif operation is not None:
        reader.run(operation, controls, depth + 1)
    return {r.name: np.asarray(outputs[r.name]).reshape(_shape(r)) for r in bloq.signature.rights()}


def _and(reader: Reader, bloq: Any, wires: Wires, controls: Wires) -> None:
    """A Toffoli gate, with the claim that makes the cheaper circuit equal to it."""
    if not {bloq.cv1, bloq.cv2} <= {0, 1}:
        raise reader.out.error("the control values of an And must be 0 or 1")
    toffoli = Gate(2, (0 if bloq.cv1 else ~0, 1 if bloq.cv2 else ~1))
    body = (toffoli, Zero(2)) if bloq.uncompute else (Zero(2), toffoli)
    reader.out.body += place(body, wires, controls)


def _gather(reader: Reader, outputs: Qubits, homes: Qubits, controls: Wires) -> dict[int, int]:
    """Swap outputs onto their own qubits. Returns where that puts what each wire held."""
    sources = {
        reader.wire(home): reader.wire(qubit)
        for name in homes
        for home, qubit in zip(homes[name].flat, outputs[name].flat, strict=True)
    }
    moved = {source: home for home, source in sources.items()}
    vacated = sorted(moved.keys() - sources.keys())
    sources |= zip(vacated, sorted(sources.keys() - moved.keys()), strict=True)
    reader.out.body += permute(sources, controls)
    return {source: home for home, source in sources.items()}


def _shape(register: Any) -> tuple[Any, ...]:
    return (*register.shape_symbolic, register.bitsize)


def _labelled(arrays: Qubits, taken: Collection[str]) -> dict[str, Any]:
    """The parts of all the arrays, each under a name of its own.

    Part 0 of an array `x` would be `x_0`, but gives way to a register that is really called so.
    """
    parts: dict[str, Any] = {}
    for name, qubits in arrays.items():
        for label, part in _parts(name, qubits).items():
            parts[unused(label, parts, taken, arrays.keys() - {name})] = part
    return parts


def _parts(name: str, qubits: Any) -> dict[str, Any]:
    """Views of an array as registers, lowest bit first. An array of single bits is one register."""
    if qubits.shape[-1] == 1:
        return {name: qubits.reshape(-1)}
    places = np.ndindex(qubits.shape[:-1])
    return {"_".join([name, *map(str, place)]): qubits[place][::-1] for place in places}


def _with_outputs(program: Program, made: dict[str, Wires], ancilla: str) -> Program:
    """Name the registers that the bloq allocates and returns: they are no ancillae."""
    taken = {wire for wires in made.values() for wire in wires}
    allocated = program.registers.get(ancilla, ())
    registers = {**program.registers, **made}
    registers[ancilla] = tuple(wire for wire in allocated if wire not in taken)
    labels = {w: f"{r}[{i}]" for r in (*made, ancilla) for i, w in enumerate(registers[r])}
    if not registers[ancilla]:
        del registers[ancilla]
    first = min(allocated, default=len(program.wires))
    wires = tuple(labels[w] if w >= first else name for w, name in enumerate(program.wires))
    return evolve(program, wires=wires, registers=registers)
