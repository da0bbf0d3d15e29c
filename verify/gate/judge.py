"""Deciding one claim. There is one way to pass: bytes that the checker accepts, about this circuit.

A new proof gets no credit for being new. It is turned into bytes and judged like any other file.
"""

import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from attrs import evolve

from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from certificates.proof import Certificate
from circuits.cost.tree import Cost
from circuits.errors import InputError, UnsupportedError
from circuits.wording import describe, with_error
from verify.claims.covers import same_claim
from verify.claims.prepare import Prepared
from verify.gate.circuit import Circuit, load_circuit
from verify.gate.manifest import Claim
from verify.gate.status import ClaimReport, Status
from verify.results.rates import rate_text
from verify.results.report import plural
from verify.results.result import Verdict

Judgement = tuple[ClaimReport, bytes | None]
"""With the certificate to write, if a new one was made."""

NEEDS_PROOF = (Status.MISSING, Status.STALE, Status.REJECTED)
UPDATE = "run 'verify gate --update' and commit the certificate"


def examine(claim: Claim) -> Judgement:
    """Hold a claim against its certificate. No SAT solver runs, but as `_excused` says."""

    def decide(circuit: Circuit) -> Judgement:
        try:
            content = claim.certificate.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            content = None
        except OSError as error:
            raise InputError(f"{claim.certificate}: cannot read: {error.strerror}") from None
        certificate = _read(content)
        report = _hold(claim, circuit, certificate)
        if report.status is Status.STALE and isinstance(certificate, Certificate):
            excused = _excused(claim, circuit, certificate)
            report = report if excused is None else excused
        return report, None

    return _attempt(claim, decide)


def _hold(
    claim: Claim, circuit: Circuit, certificate: Certificate | RejectedError | None
) -> ClaimReport:
    try:
        prepared = circuit.prepare(certificate if isinstance(certificate, Certificate) else None)
    except UnsupportedError as error:
        status = Status.MISSING if certificate is None else Status.STALE
        message = f"no certificate can cover these gates: {error}"
        step = "run 'verify gate --update' to look for a counterexample"
        return _failed(blank(claim), status, message, step)
    return _judge(claim, circuit, prepared, certificate)


def _excused(claim: Claim, circuit: Circuit, certificate: Certificate) -> ClaimReport | None:
    """The report, if the certificate covers the circuit as the first release read it.

    It does not show that an input which a bloq frees is at 0, so such a claim is proved again.
    """
    earlier = circuit.as_released()
    if earlier is None or (report := _hold(claim, earlier, certificate)).status in NEEDS_PROOF:
        return None
    if not circuit.frees_inputs():
        return report
    report, _ = renew(claim, {"jobs": 1})
    note = f"{claim.certificate} does not cover the freed inputs, so they were proved just now"
    return evolve(report, notes=(*report.notes, note)) if report.status is Status.PASSED else report


def renew(claim: Claim, options: Mapping[str, Any]) -> Judgement:
    """Prove a claim."""

    def decide(circuit: Circuit) -> Judgement:
        result = circuit.prove(certify=True, **options, **claim.proving)
        report = evolve(blank(claim), claim=result.claim, notes=result.notes)
        if result.verdict is Verdict.REFUTED:
            broken = ", ".join(o.name for o in result.obligations if o.verdict is Verdict.REFUTED)
            report = evolve(report, counterexample=result.counterexample)
            message = f"the circuit breaks its contract ({broken})"
            if result.failure_rate:
                message = f"the circuit fails {rate_text(result.failure_rate)}"
            return _failed(report, Status.REFUTED, message, "fix the circuit or the claim"), None
        if result.certificate is None:
            return unknown(report, result.reason or "the proof has no certificate"), None
        prepared = circuit.prepare(result.certificate)
        if prepared.error > _tolerance(claim) or (prepared.matrix and not _tolerance(claim)):
            message = f"the claim holds only to within an error of {prepared.error:.2g}"
            step = "write the angles exactly, or accept that with a tolerance in the claim"
            if prepared.matrix:
                message = "the claim was proved by simulation, and so only to within its rounding"
                step = "accept that with a tolerance in the claim, such as 1e-6"
            return _failed(report, Status.UNKNOWN, message, step), None
        content = dumps(result.certificate)
        report = _judge(claim, circuit, prepared, _read(content))
        if report.status in NEEDS_PROOF:
            return unknown(report, f"the new proof does not pass: {report.message}"), None
        cached = sum(lemma.cached for lemma in result.lemmas)
        return evolve(report, lemmas=len(result.lemmas), cached_lemmas=cached), content

    return _attempt(claim, decide)


def blank(claim: Claim) -> ClaimReport:
    return ClaimReport(claim.name, Status.UNKNOWN, claim.certificate)


def unknown(report: ClaimReport, reason: str) -> ClaimReport:
    late = "timed out" in reason
    step = "allow more time" if late else "remove that cause, then run 'verify gate --update'"
    return _failed(report, Status.UNKNOWN, reason, step)


def _attempt(claim: Claim, decide: Callable[[Circuit], Judgement]) -> Judgement:
    """A fault in one claim is that claim's result, so that the others are still reported."""
    start, content = time.perf_counter(), None
    try:
        report, content = decide(load_circuit(claim))
    except InputError as error:
        report = _failed(blank(claim), Status.ERROR, str(error), "fix that, and run the gate again")
    except (UnsupportedError, OSError) as error:  # the latter: no room for a solver's proof
        report = unknown(blank(claim), str(error))
    return evolve(report, seconds=time.perf_counter() - start), content


def _read(content: bytes | None) -> Certificate | RejectedError | None:
    try:
        return None if content is None else loads(content)
    except RejectedError as error:
        return error


def _judge(
    claim: Claim,
    circuit: Circuit,
    prepared: Prepared,
    certificate: Certificate | RejectedError | None,
) -> ClaimReport:
    report = evolve(blank(claim), claim=_words(prepared, prepared.error), notes=prepared.notes)
    path = claim.certificate
    if certificate is None:
        return _failed(report, Status.MISSING, f"there is no certificate at {path}", UPDATE)
    if isinstance(certificate, RejectedError):
        return _failed(report, Status.REJECTED, f"{path}: {certificate}", UPDATE)
    try:
        if not (same_claim(certificate, prepared) or circuit.follows_from(certificate)):
            change = _difference(certificate, prepared)
            return _failed(report, Status.STALE, f"{path} {change}", UPDATE)
        checked = check(certificate)
    except (RejectedError, InputError) as error:
        return _failed(report, Status.REJECTED, f"{path}: {error}", UPDATE)
    report = evolve(report, claim=_words(prepared, checked.error))
    if checked.error > _tolerance(claim):
        message = f"{path} holds only to within an error of {checked.error:.2g}"
        return _failed(report, Status.STALE, message, UPDATE)
    notes = report.notes
    if bound := prepared.max_failure:  # the plain report does not print a claim that passes
        notes = (f"the claim is only that {bound.obligation}", *notes)
    if checked.z3_lemmas:
        notes += (f"{plural(len(checked.z3_lemmas), 'lemma')} checked by running Z3 again",)
    if checked.bdd_lemmas:
        notes += (f"{plural(len(checked.bdd_lemmas), 'lemma')} checked by building BDDs again",)
    spent = circuit.cost(prepared, thorough=bool(claim.budgets))
    report = evolve(report, status=Status.PASSED, cost=spent, notes=notes)
    if excess := "; ".join(_excess(claim.budgets, spent)):
        step = "make the circuit cheaper, or raise the budget"
        return _failed(report, Status.OVER_BUDGET, excess, step)
    return report


def _words(prepared: Prepared, error: float) -> str:
    words = with_error(prepared.claim or describe(prepared.block), error)
    return prepared.max_failure.qualify(words) if prepared.max_failure else words


def _tolerance(claim: Claim) -> float:
    """Unlike `verify check`, the gate allows no error unless it is asked to."""
    return float(claim.arguments.get("tolerance", 0))


def _difference(certificate: Certificate, prepared: Prepared) -> str:
    proved, now, bound = certificate.block, prepared.block, certificate.max_failure
    if bound != prepared.max_failure:
        return f"has {f'the max_failure {bound.text}' if bound else 'no max_failure'}"
    if (proved.registers, proved.contract) == (now.registers, now.contract):
        return "is about other gates"
    return f"is about another claim ({describe(proved)})"


def _excess(budgets: Mapping[str, int], spent: Cost) -> Iterator[str]:
    """A budget is met only where that is certain, so an upper bound has to fit it."""
    for name, limit in budgets.items():
        if (value := getattr(spent, name)) <= limit:
            continue
        if name in spent.upper_bounds:
            yield f"max_{name} is {limit:,}, but the best bound known for the circuit is {value:,}"
        else:
            yield f"max_{name} is {limit:,}, but the circuit has {value:,}"


def _failed(report: ClaimReport, status: Status, message: str, next_step: str) -> ClaimReport:
    return evolve(report, status=status, message=message, next_step=next_step)
