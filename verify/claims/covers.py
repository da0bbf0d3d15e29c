"""Whether a certificate is about a given circuit, or a given claim. Nothing here checks a proof."""

from itertools import zip_longest

from certificates.errors import RejectedError
from certificates.proof import Certificate
from circuits.contract import Role
from circuits.expand import is_rescheduled
from circuits.lifting.erasures import twin_of
from circuits.model import Block
from circuits.programs.flat import steps
from circuits.programs.program import Program
from circuits.wording import shown_registers
from verify.claims.prepare import Prepared
from verify.claims.request import Request
from verify.claims.resets import unmet
from verify.claims.subject import open_subject
from verify.claims.wires import identifier


def hold_against(
    certificate: Certificate, circuit: object, request: Request | None = None
) -> tuple[str, tuple[str, ...]]:
    """Reject a certificate that is not about exactly these gates, in whatever blocks and schedule.

    Returns what the claim must add, which is each name that the circuit gives to other wires, and
    notes on where its registers and fixed inputs are not the circuit's own.
    """
    subject, block = open_subject(circuit, request), certificate.block
    if difference := _difference(certificate.source or block, subject.circuit):
        raise RejectedError(f"not about this circuit: {difference}")
    names, notes = subject.input_names(), []
    places = {
        register.name: names.spell(register.wires)
        for register in shown_registers(block)
        if max(register.wires, default=0) < len(names.wires)
        and register.wires != names.known.get(register.name)
        and register.name != names.spell(register.wires)
    }
    if places:
        listed = "; ".join(f"{name} = {wires}" for name, wires in places.items())
        notes.append(f"on the wires of {subject.name}: {listed}")
    own = {identifier(name) for name in names.known}
    renamed = "".join(
        f"; {name} is {wires} of {subject.name}"
        for name, wires in places.items()
        if name in own and name != identifier(wires)
    )
    fixed = block.terms.fixed
    if obstacle := unmet(names, subject.resets, subject.allocated, fixed):
        raise RejectedError(f"not about this circuit: {obstacle}")
    for bit, role in enumerate((Role.ZERO, Role.ONE)):
        if wires := [wire for wire in subject.declared.get(role, ()) if fixed.get(wire) != bit]:
            notes.append(f"{subject.name} fixes {names.spell(wires)} to {bit}: ignored")
    return renamed + subject.provisos, tuple(notes)


def same_claim(certificate: Certificate, prepared: Prepared) -> bool:
    """Whether it has these registers, this contract and these gates, in whatever tree of blocks."""
    ours, theirs = prepared.block, certificate.block
    if (ours.registers, ours.contract) != (theirs.registers, theirs.contract):
        return False
    if (certificate.max_failure, certificate.matrix) != (prepared.max_failure, prepared.matrix):
        return False
    if prepared.source is None:
        return certificate.source is None and not _difference(theirs, ours)
    if not theirs.measures:
        ours = twin_of(ours) or ours
    return (
        certificate.source is not None
        and certificate.tolerance == prepared.tolerance
        and not _difference(certificate.source, prepared.source)
        and not _difference(theirs, ours)
    )


def _difference(proved: Program | Block, given: Program | Block) -> str:
    if isinstance(proved, Block) and proved == given:
        return ""
    if _width(proved) != _width(given):
        return f"it is about {_width(proved)} wires, but {given.name} has {_width(given)}"
    if any(isinstance(circuit, Block) and circuit.classical for circuit in (proved, given)):
        return "a circuit with classical registers has no single list of gates to compare"
    if proved.size != given.size:
        counts = (circuit.size - _width(circuit) for circuit in (proved, given))
        return "it is about {} classical inputs, but {name} has {}".format(*counts, name=given.name)
    for index, (ours, theirs) in enumerate(zip_longest(steps(proved), steps(given)), 1):
        if ours != theirs:
            if is_rescheduled(steps(proved), steps(given)):
                break
            if ours is None or theirs is None:
                return f"{given.name} has {'more' if ours is None else 'fewer'} gates"
            return f"gate {index} of {given.name} is not the one that was proved"
    return ""


def _width(circuit: Program | Block) -> int:
    return circuit.width if isinstance(circuit, Block) else len(circuit.wires)
