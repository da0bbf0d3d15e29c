"""The certificate checker. It reads top to bottom: the claim, its lemmas, their cases, the proofs.

It believes no formula. Each case is encoded again from the blocks and their contracts, and the
stored refutations must fit the clauses that come out.
"""

from collections.abc import Callable, Collection, Sequence
from importlib import import_module
from pkgutil import iter_modules

from attrs import evolve, frozen

from certificates import methods
from certificates.errors import RejectedError
from certificates.proof import Case, Certificate, Count, Lemma
from certificates.refutations import Extract, Refutations
from circuits.errors import InputError, UnsupportedError, brief
from circuits.expand import same_gates
from circuits.model import Block, walk
from circuits.shares import Bound
from circuits.shown import Reported
from circuits.simulate import is_valid
from circuits.wording import describe
from encoders.scope import Scope, fixed_inputs, scopes


@frozen
class Checked(Reported):
    """What a certificate was found to prove."""

    claim: str
    lemmas: int
    z3_lemmas: tuple[str, ...]
    """The names of those that Z3 had to decide again."""
    proofs: int
    """The number of distinct refutations."""
    error: float
    """A bound on the distance between the source circuit and the lifted one."""
    notes: tuple[str, ...] = ()
    """How the claim reads in the names of a circuit that it was held against."""
    bdd_lemmas: tuple[str, ...] = ()
    """The names of the lemmas whose decision diagrams were built again."""
    max_failure: str = ""
    """The share of the valid inputs on which the claim allows the contract to fail."""


def check(certificate: Certificate, extract: Extract | None = None) -> Checked:
    """Return what the certificate proves, or raise `RejectedError`."""
    if certificate.matrix:
        return _check_matrix(certificate)
    top, refutations = certificate.block, Refutations(extract)
    needed = set() if certificate.count else {top.digest}
    order: list[tuple[Block, Lemma]] = []
    for block in reversed(walk(top)):  # callers first, so no lemma can rest on itself
        if block.digest in needed:
            needed.remove(block.digest)
            if (lemma := certificate.lemmas.get(block.digest)) is None:
                raise RejectedError(f"missing lemma: nothing proves the contract of {block.name}")
            needed.update(lemma.uses)
            order.append((block, lemma))
    if needed:
        raise RejectedError("a lemma depends on itself, or on a block that it does not call")
    try:
        _check_witness(top, certificate.witness)
        error = _check_lifting(certificate)
        if certificate.count:
            _check_count(top, certificate.count, certificate.max_failure)
    except (InputError, UnsupportedError) as fault:
        raise RejectedError(str(fault)) from None
    for block, lemma in reversed(order):
        _check_lemma(block, lemma, refutations)

    def by(engine: str) -> tuple[str, ...]:
        return tuple(block.name for block, lemma in reversed(order) if lemma.engine == engine)

    claim, bound = describe(top), certificate.max_failure
    counted = (top.name,) if certificate.count else ()
    return Checked(
        claim=bound.qualify(claim) if bound else claim,
        lemmas=len(order) + len(counted),
        z3_lemmas=by("z3"),
        proofs=len(refutations.done),
        error=error,
        bdd_lemmas=by("bdd") + counted,
        max_failure=bound.text if bound else "",
    )


def check_lemma(block: Block, lemma: Lemma) -> None:
    """Check that a block meets its contract, provided that the blocks it uses meet theirs."""
    _check_lemma(block, lemma, Refutations(None))


def _check_witness(block: Block, bits: Sequence[int]) -> None:
    fixed = fixed_inputs(block, Scope.PROMISED)
    fits = len(bits) == block.size and set(bits) <= {0, 1}
    if not fits or any(bits[wire] != fixed[wire] for wire in fixed) or not is_valid(block, bits):
        raise RejectedError("the witness is not a promised input, so the claim may be empty")


def _check_lifting(certificate: Certificate) -> float:
    block, source = certificate.block, certificate.source
    if source is None:
        return 0.0
    from circuits.lifting.erasures import twin_of
    from circuits.lifting.rewrite import lift_rewritten

    if (len(source.wires), source.size) != (block.width, block.size):
        raise RejectedError("the source circuit and the block differ in their wires")
    lifted = lift_rewritten(source, certificate.rewrites, block.terms.fixed, certificate.tolerance)
    again = evolve(block, body=lifted.body, bits=source.scratch)
    if not block.measures:
        again = twin_of(again) or again
    if not same_gates(again, block):
        raise RejectedError("a changed gate: the source circuit does not lift to the block")
    return lifted.error


def _check_matrix(certificate: Certificate) -> Checked:
    from certificates import matrices

    try:
        _check_witness(certificate.block, certificate.witness)
        claim, error = matrices.check(certificate)
    except (InputError, UnsupportedError) as fault:
        raise RejectedError(str(fault)) from None
    if bound := certificate.max_failure:
        return Checked(bound.qualify(claim), 0, (), 0, error, max_failure=bound.text)
    return Checked(claim, 0, (), 0, error)


def _check_count(block: Block, count: Count, bound: Bound | None) -> None:
    from certificates.counting import count_failures

    if bound is None:
        raise RejectedError("a count of failures, but no bound for them")
    if not bound.admits(*count_failures(block, count)):
        raise RejectedError(f"more than a share {bound.text} of the valid inputs fail")


def _check_lemma(block: Block, lemma: Lemma, refutations: Refutations) -> None:
    try:
        check_case = _method(lemma.method)
        for scope in scopes(block):
            cases = [case for case in lemma.cases if case.scope is scope]
            _check_cover(scope, {case.conditions for case in cases})
            for case in cases:
                check_case(block, lemma, case, refutations)
    except (RejectedError, InputError, UnsupportedError) as fault:
        raise RejectedError(f"lemma {block.name}: {fault}") from None
    except (ValueError, TypeError, LookupError, AttributeError) as fault:
        raise RejectedError(f"lemma {block.name}: malformed evidence: {brief(fault)}") from None


def _check_cover(scope: Scope, cases: Collection[tuple[tuple[str, bool], ...]]) -> None:
    """Two cases that differ in the value of their last condition cover the case without it."""
    if not cases:
        raise RejectedError(f"missing obligation: nothing is proved for {scope}")
    covered = set(cases)
    for length in range(max(map(len, cases)), 0, -1):
        for *earlier, (text, value) in [case for case in covered if len(case) == length]:
            if (*earlier, (text, not value)) not in covered:
                raise RejectedError(f"missing case: {scope} where '{text}' is {not value}")
            covered.add(tuple(earlier))


def _method(name: str) -> Callable[[Block, Lemma, Case, Refutations], None]:
    stem = name.replace(" ", "_").replace("-", "_")
    if "_" in name or stem not in {module.name for module in iter_modules(methods.__path__)}:
        raise RejectedError(f"unknown method '{brief(name)}'")
    return import_module(f"{methods.__name__}.{stem}").check  # type: ignore[no-any-return]
