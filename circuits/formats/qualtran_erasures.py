"""Qualtran's atoms that measure, or act on classical bits. It gives no Cirq operation for them.

A classical bit travels through a bloq's graph as a Cirq qubit does, and its wire is a bit.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import cirq
import numpy as np
from qualtran import CBit, Side
from qualtran.bloqs.basic_gates import Discard, DiscardQ, MeasureX, MeasureZ
from qualtran.bloqs.data_loading.qroam_clean import QROAMCleanAdjoint
from qualtran.bloqs.gf_arithmetic.gf2_multiplication import Parity
from qualtran.bloqs.mcmt.classically_controlled import ClassicallyControlled

from circuits.formats.cirq_reader import Reader
from circuits.formats.feedback import FIRST_BIT
from circuits.measurement import Measure, Reset
from circuits.model import Gate, Zero
from circuits.programs.program import Instruction, Opaque
from circuits.spec.machine import Wires

Qubits = Mapping[str, Any]
"""For each register an array of Cirq qubits, with the bits on the last axis, highest first."""


def erase(reader: Reader, bloq: Any, inputs: Qubits) -> Qubits | None:
    """Run such an atom, and give its outputs. None if the bloq is something else."""
    kind, body = type(bloq), reader.out.body
    if kind in (MeasureX, MeasureZ):
        (qubit,), (bit, result) = _wires(reader, inputs["q"]), _new_bit(reader)
        body += [Measure(qubit, bit, x_basis=kind is MeasureX)]
        body += [Reset(qubit)] * (kind is MeasureZ)
        return {"c": result}
    if kind is DiscardQ:
        body += map(Reset, _wires(reader, inputs["q"]))
        return {}
    if kind is Discard and _are_bits(reader, inputs["c"]):
        return {}
    if kind is Parity and _are_bits(reader, inputs["x"]):
        bit, result = _new_bit(reader)
        body += (Gate(bit, (wire,)) for wire in _wires(reader, inputs["x"]))
        return {"x": inputs["x"], "parity": result}
    if kind is QROAMCleanAdjoint and bloq.has_data():
        body += _unlookup(reader, bloq, inputs)
        return {r.name: inputs[r.name] for r in bloq.signature.rights()}
    return None


def condition(reader: Reader, bloq: Any, inputs: Qubits) -> Wires | None:
    """The controls on bits under which a bloq runs its `subbloq`, if that is what it does."""
    if type(bloq) is not ClassicallyControlled or any(r.side != Side.THRU for r in bloq.signature):
        return None
    spec, bits = bloq.ctrl_spec, [inputs[name] for name in bloq.ctrl_reg_names]
    if set(spec.qdtypes) != {CBit()} or not all(_are_bits(reader, part) for part in bits):
        return None
    return tuple(
        wire if value else ~wire
        for part, values in zip(bits, spec.cvs, strict=True)
        for wire, value in zip(_wires(reader, part), values.flat, strict=True)
    )


def without_bits(reader: Reader, outputs: Qubits) -> Qubits:
    """A spec speaks of qubits, so nothing can be claimed of a bloq that returns bits."""
    found = dict(outputs)
    for name, part in outputs.items():
        if any(reader.index.get(qubit, 0) >= FIRST_BIT for qubit in part.flat):
            reader.out.body.append(Opaque(f"the classical output '{name}'"))
            found[name] = np.array(reader.manager.qalloc(part.size)).reshape(part.shape)
    return found


def _unlookup(reader: Reader, bloq: Any, inputs: Qubits) -> Iterator[Instruction]:
    """The lookup once more, with the claims that make an erasure by measurement equal to it: the
    address is in the table, and the targets end at 0."""
    held = _wires(reader, inputs["control"]) if bloq.num_controls else ()
    addresses = [_wires(reader, inputs[r.name]) for r in bloq.selection_registers]
    outside, selected = map(reader.wire, reader.manager.qalloc(2))
    yield Gate(outside, held)
    for index in np.ndindex(bloq.data_shape):
        reader.step(bloq, 1)
        parts = (at for at, size in zip(index, bloq.data_shape, strict=True) if size > 1)
        controls = held + tuple(
            wire if at >> place & 1 else ~wire
            for at, wires in zip(parts, addresses, strict=True)
            for place, wire in enumerate(reversed(wires))
        )
        yield from (Gate(selected, controls), Gate(outside, (selected,)))
        for number, data in enumerate(bloq.data):
            targets = inputs.get(f"target{number}_", np.empty((0, 0)))
            for at in np.ndindex(targets.shape[:-1]):
                value = int(np.broadcast_to(data[index], targets.shape[:-1])[at])
                wires = reversed(_wires(reader, targets[at]))
                yield from (Gate(w, (selected,)) for i, w in enumerate(wires) if value >> i & 1)
        yield Gate(selected, controls)
    yield Zero(outside)
    for register in bloq.target_registers:
        yield from map(Zero, _wires(reader, inputs[register.name]))


def _new_bit(reader: Reader) -> tuple[int, Any]:
    bit = reader.out.feedback.bit()
    reader.index[token := cirq.NamedQid(f"bit {bit}", dimension=1)] = bit
    return bit, np.array([token])


def _wires(reader: Reader, qubits: Any) -> Wires:
    return tuple(map(reader.wire, qubits.flat))


def _are_bits(reader: Reader, qubits: Any) -> bool:
    return all(wire >= FIRST_BIT for wire in _wires(reader, qubits))
