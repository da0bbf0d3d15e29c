"""A claim on so few wires that the circuit's matrix decides it, with no lifting."""

from typing import Any

from attrs import evolve

from certificates.proof import MAX_MATRIX_WIRES, Matrix
from circuits.contract import Role
from circuits.cost.programs import cost_of
from circuits.model import Block
from circuits.programs.gates import flatten
from circuits.programs.program import Program
from circuits.wording import describe
from verify.claims.miter import join, there_and_back
from verify.claims.pairing import Pair, describe_pair, pair_up
from verify.claims.prepare import Prepared, claim_for
from verify.claims.request import Request, read_keywords
from verify.claims.stating import Claim
from verify.claims.subject import open_pair, open_subject

_MAX_GATES = 1 << 19


def prepare_outright(circuit: object, reference: object, **terms: Any) -> Prepared | None:
    """What `check` would simulate, or `equiv` if there is a reference."""
    spec, map = terms.pop("spec", None), terms.pop("map", None)
    request, _ = read_keywords(spec, terms, headers=reference is None)
    if reference is not None:
        return outright_pair(
            pair_up(*open_pair(circuit, reference, request), request, map), request
        )
    subject = open_subject(circuit, request)
    return outright(claim_for(subject, request), subject.circuit, request.tolerance)


def outright(claim: Claim, circuit: Program | Block, tolerance: float) -> Prepared | None:
    """The claim with the gates beside it, if it is one of those."""
    if isinstance(circuit, Block) or claim.obstacle or circuit.measures:
        return None
    if not 0 < claim.shell.size <= MAX_MATRIX_WIRES or cost_of(circuit).gates > _MAX_GATES:
        return None
    words = describe(claim.shell) + claim.provisos
    facts = claim.notes, words, claim.max_failure
    return Prepared(claim.shell, circuit, tolerance, 0.0, *facts, matrix=Matrix())


def outright_pair(pair: Pair, request: Request) -> Prepared | None:
    """One circuit and then the inverse of the other, which needs no second copy of the wires."""
    if pair.width > MAX_MATRIX_WIRES or pair.first.measures or pair.second.measures:
        return None
    miter = join(pair, request)
    claim = evolve(miter.claim, shell=miter.shell)
    if (prepared := outright(claim, there_and_back(pair), request.tolerance)) is None:
        return None
    if not pair.roles.keys() <= {Role.ZERO, Role.ONE}:
        prepared = evolve(prepared, matrix=Matrix(sum(1 for _ in flatten(pair.first.body))))
    return evolve(prepared, claim=describe_pair(pair, request))
