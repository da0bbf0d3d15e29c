"""Whether a certificate is about a given circuit, or a given claim. Nothing here checks a proof."""

from itertools import zip_longest

from certificates.proof import Certificate
from circuits.model import Block
from circuits.quantum.model import Program
from verify.checking.prepare import Prepared
from verify.checking.steps import steps
from verify.checking.subject import open_subject


def covers(certificate: Certificate, circuit: object) -> bool:
    """Whether it is about exactly these gates. Comments, names and line numbers do not matter."""
    return not mismatch(certificate, circuit)


def mismatch(certificate: Certificate, circuit: object) -> str:
    """How the circuit differs from the certificate's, or nothing if it does not."""
    return _difference(certificate.source or certificate.block, open_subject(circuit).circuit)


def same_claim(certificate: Certificate, prepared: Prepared) -> bool:
    """Whether it has these registers, this contract and these gates, in whatever tree of blocks."""
    ours, theirs = prepared.block, certificate.block
    if (ours.registers, ours.contract) != (theirs.registers, theirs.contract):
        return False
    if prepared.source is None:
        return certificate.source is None and not _difference(theirs, ours)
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
    for index, (ours, theirs) in enumerate(zip_longest(steps(proved), steps(given)), 1):
        if ours != theirs:
            if ours is None or theirs is None:
                return f"{given.name} has {'more' if ours is None else 'fewer'} gates"
            return f"gate {index} of {given.name} is not the one that was proved"
    return ""


def _width(circuit: Program | Block) -> int:
    return circuit.width if isinstance(circuit, Block) else len(circuit.wires)
