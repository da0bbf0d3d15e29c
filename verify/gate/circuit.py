"""The circuit of a claim, built or read afresh, under the claim's contract."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from certificates.proof import Certificate
from circuits import formats
from circuits.cost.programs import cost_of
from circuits.cost.tree import Cost, cost
from circuits.errors import InputError, UnsupportedError
from circuits.lifting.rewrite import Rewrite
from circuits.model import Block
from circuits.programs.program import Program
from verify.api import costing
from verify.api.catalog import build
from verify.claims.covers import same_claim
from verify.claims.prepare import Prepared, prepare
from verify.claims.subject import open_subject
from verify.gate.manifest import Claim
from verify.results.result import Result


@frozen
class Circuit:
    gates: object
    """A block, a path, or another library's circuit."""
    terms: dict[str, Any]
    """The keywords that state its contract."""
    reference: Path | None = None
    """The circuit that it must equal, if that is the claim."""

    def prepare(self, certificate: Certificate | None = None) -> Prepared:
        """What a certificate must be about. Raises UnsupportedError if the gates do not lift.

        One that is at hand brings its rewrites, so that passing never rests on a search.
        """
        if certificate and certificate.matrix and (prepared := self._outright()):
            return prepared
        if certificate and certificate.source:
            with suppress(InputError, UnsupportedError):
                return self._prepare(certificate.rewrites)
        try:
            return self._prepare(None)
        except UnsupportedError:
            if prepared := self._outright():
                return prepared
            raise

    def _outright(self) -> Prepared | None:
        from verify.claims.outright import prepare_outright

        return prepare_outright(self.gates, self.reference, **self.terms)

    def _prepare(self, rewrites: tuple[Rewrite, ...] | None) -> Prepared:
        if self.reference is not None:
            from verify.claims.miter import prepare_pair

            return prepare_pair(self.gates, self.reference, rewrites, **self.terms)
        if block := self._whole():
            return Prepared(block)
        return prepare(self.gates, rewrites=rewrites, **self.terms)

    def follows_from(self, certificate: Certificate) -> bool:
        """Whether it equates the gates even on the inputs that both circuits reset.

        That is more than `prepare` asks for, and it is what the first release wrote.
        """
        if self.reference is None or certificate.matrix:
            return False
        from verify.claims.miter import prepare_pair

        both = [open_subject(circuit) for circuit in (self.gates, self.reference)]
        if not all(subject.resets for subject in both):
            return False
        first, second = (evolve(subject.program(), resets=()) for subject in both)
        try:
            return same_claim(
                certificate, prepare_pair(first, second, certificate.rewrites, **self.terms)
            )
        except (InputError, UnsupportedError):
            return False

    def as_released(self) -> "Circuit | None":
        """Another library's circuit, with the gates that the first release read from it."""
        if isinstance(self.gates, Block | Program | str | os.PathLike):
            return None
        return evolve(self, gates=formats.from_object(self.gates, as_released=True))

    def frees_inputs(self) -> bool:
        """Of another library's circuit, in which nothing else is marked as garbage."""
        return bool(formats.from_object(self.gates).garbage)

    def prove(self, **options: Any) -> Result:
        """Nothing else here loads a solver."""
        from verify.api.checking import check
        from verify.api.comparing import equiv
        from verify.api.proving import prove

        if self.reference is not None:
            return equiv(self.gates, self.reference, **self.terms, **options)
        if block := self._whole():
            return prove(block, **options)
        return check(self.gates, **self.terms, **options)

    def cost(self, prepared: Prepared, thorough: bool) -> Cost:
        """Of the gates as they were given: not as lifted, and without the reference's."""
        given = prepared.costed or prepared.block
        if self.reference is not None:
            given = open_subject(self.gates).circuit
        if not isinstance(given, Block):
            return cost_of(given)
        return costing.cost(given) if thorough else cost(given)

    def _whole(self) -> Block | None:
        """A block that brings its own contract."""
        gates = self.gates
        return gates if isinstance(gates, Block) and gates.contract and not self.terms else None


def load_circuit(claim: Claim) -> Circuit:
    terms = dict(claim.arguments)
    if claim.kind == "construction":
        assert claim.n is not None
        return Circuit(build(claim.source, claim.n, **terms), {})
    gates: object = claim.folder / claim.source
    if claim.kind == "function":
        from verify.gate.functions import call

        gates = call(claim.source, claim.folder, claim.n, terms.pop("args", {}))
    if "reg" in terms:
        terms["registers"] = terms.pop("reg")
    reference = claim.folder / terms.pop("equiv") if "equiv" in terms else None
    return Circuit(gates, terms, reference)
