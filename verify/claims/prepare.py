"""A circuit and a contract as one block, ready for the prover. No solver runs here."""

import re
from typing import Unpack

from attrs import evolve, frozen

from certificates.proof import Matrix
from circuits.errors import InputError, UnsupportedError
from circuits.lifting.rewrite import Rewrite, lift_rewritten
from circuits.model import Block
from circuits.programs.program import Program
from circuits.shares import Bound
from circuits.wording import describe
from verify.claims.request import ContractKeywords, Request, Spec, read_keywords
from verify.claims.stating import Claim, state_claim
from verify.claims.subject import Subject, open_subject
from verify.decompiling.attempts import lift_somehow

_PRODUCT = re.compile(r"(?<!\*)\*(?!\*)|//|%|\b(isqrt|pow)\(")
"""In a spec whose circuit is many adders."""


@frozen
class Prepared:
    block: Block
    program: Program | None = None
    """The gates that the block was made from, unless it came as a block."""
    tolerance: float = 0.0
    error: float = 0.0
    """How far the block may be from those gates: 0 when the lifting was exact."""
    notes: tuple[str, ...] = ()
    claim: str = ""
    """In words, where the block's own contract would not say it."""
    max_failure: Bound | None = None
    rewrites: tuple[Rewrite, ...] = ()
    """With which the program lifts to the block."""
    matrix: Matrix | None = None
    """If given, the block has no gates: the program is simulated instead."""

    @property
    def source(self) -> Program | None:
        """The program, if a certificate must hold it for the checker to lift again."""
        program = self.program
        return program if program and (self.matrix or not program.is_plain) else None

    @property
    def costed(self) -> Program | None:
        """The program, if the block's gates are not the ones that were given."""
        return self.program if self.program and self.program.added else self.source


def prepare(
    circuit: object,
    spec: Spec | None = None,
    rewrites: tuple[Rewrite, ...] | None = None,
    **terms: Unpack[ContractKeywords],
) -> Prepared:
    """The claim that `check` would decide. Raises UnsupportedError if the gates do not lift."""
    request, _ = read_keywords(spec, terms)
    subject = open_subject(circuit, request)
    return fill(claim_for(subject, request), subject.circuit, request.tolerance, rewrites)


def load(circuit: object, spec: Spec | None = None, **terms: Unpack[ContractKeywords]) -> Block:
    """A file or object as a block that a `Builder` can call. With a spec it has a contract.

    The contract is proved along with whatever calls the block. The circuit's header plays no part.
    """
    if refused := {"headers", "tolerance", "max_failure", "failure_rate"} & terms.keys():
        raise TypeError(f"unexpected keyword '{min(refused)}'")
    request, _ = read_keywords(spec, terms, headers=False)
    subject = open_subject(circuit, request)
    if spec is None and request.assume:
        raise InputError(f"{subject.name}: an assumption needs a spec")
    if subject.resets:
        wires = subject.names().spell(subject.resets, 60)
        raise InputError(f"{subject.name}: a block must be reversible, but this resets {wires}")
    shell = state_claim(subject, request).shell
    contract = None if spec is None else shell.contract
    if isinstance(subject.circuit, Block):
        return evolve(
            shell, body=subject.circuit.body, contract=contract, bits=subject.circuit.bits
        )
    try:
        # A caller may break the contract's preconditions, so the gates must be right on any input.
        body = lift_somehow(subject.circuit, {}, 0.0, patient=True)[0].body
    except UnsupportedError as error:
        raise InputError(f"a block must be exactly a permutation with phases: {error}") from None
    return evolve(shell, body=body, contract=contract, bits=subject.circuit.scratch)


def claim_for(subject: Subject, request: Request) -> Claim:
    """The claim to check. With no spec, it is a block's own contract."""
    block = subject.circuit
    if request.spec is not None:
        return state_claim(subject, request)
    if not isinstance(block, Block) or block.contract is None:
        raise InputError(
            f"{subject.name}: a check needs a spec, such as 'b += a'; "
            "survey reports the wires that are restored"
        )
    both = [text for text in (block.contract.assume, request.assume) if text]
    assume = " and ".join(f"({text})" for text in both) if both[1:] else "".join(both)
    whole = evolve(request, spec=block.contract.spec, assume=assume)
    if request == Request(tolerance=request.tolerance):
        return Claim(evolve(block, body=()), subject.names(), ())
    return state_claim(subject, whole)


def fill(
    claim: Claim,
    circuit: Program | Block,
    tolerance: float,
    rewrites: tuple[Rewrite, ...] | None = None,
) -> Prepared:
    """Put the gates under the claim. Rewrites are searched for, unless they are given."""
    if claim.obstacle:
        raise UnsupportedError(claim.obstacle)
    shell, notes = claim.shell, claim.notes
    if isinstance(circuit, Block):
        block = evolve(shell, body=circuit.body, bits=circuit.bits)
        return Prepared(block, notes=notes, max_failure=claim.max_failure)
    if rewrites is None:
        rows = bool(shell.contract and _PRODUCT.search(shell.contract.spec))
        lifted, rewrites = lift_somehow(circuit, shell.terms.fixed, tolerance, rows=rows)
    else:
        lifted = lift_rewritten(circuit, rewrites, shell.terms.fixed, tolerance)
    if lifted.error:
        notes += (f"angles were rounded: the whole circuit's error is at most {lifted.error:.2g}",)
    block = evolve(shell, body=lifted.body, bits=circuit.scratch)
    words = claim.provisos and describe(block) + claim.provisos
    facts = lifted.error, notes, words, claim.max_failure, rewrites
    return Prepared(block, circuit, tolerance, *facts)
