"""From a claim to a verdict: lift, prove, and let the original gates have the last word."""

from collections.abc import Iterable
from contextlib import suppress

from attrs import evolve

from circuits.cost.programs import cost_of
from circuits.errors import UnsupportedError
from circuits.programs.program import Program
from circuits.spec.concrete import to_bits
from circuits.wording import describe
from verify.claims.prepare import Prepared
from verify.claims.stating import LEFT_OUT, Claim
from verify.deciding.originals import Finding, Judge, first_fault
from verify.results.result import Counterexample, ObligationResult, Result, Verdict
from verify.search.proof import prove_block
from verify.solver.witness import find_witness
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage


def prove_prepared(prepared: Prepared, options: Options, costed: Program | None = None) -> Result:
    """`costed` has the gates as they were given: lifting may turn a thousand into one."""
    stage("counting the gates")
    spent = cost_of(costed) if costed else None
    if prepared.max_failure or options.failure_rate:
        from verify.search.counting import count_block

        result = count_block(prepared.block, prepared.max_failure, options, spent)
    else:
        result = prove_block(prepared.block, options, spent, source=prepared.program)
    certificate = result.certificate
    if certificate and prepared.source:
        certificate = evolve(
            certificate,
            source=prepared.source,
            tolerance=prepared.tolerance,
            rewrites=prepared.rewrites,
        )
    named = prepared.program or any(note.startswith(LEFT_OUT) for note in prepared.notes)
    notes = (note for note in result.notes if not (named and note.startswith(LEFT_OUT)))
    return evolve(result, notes=(*prepared.notes, *notes), certificate=certificate)


def confirm(result: Result, prepared: Prepared, judge: Judge) -> Result:
    """A refutation stands only if the judge finds a fault on the same input."""
    if (example := result.counterexample) is None:
        return result
    stage("replaying")
    shared = [
        b for r in prepared.block.classical for b in to_bits(example.inputs[r.name], len(r.wires))
    ]
    shared += map(int, example.results)
    texts = filter(None, (example.other_bits, example.input_bits))
    inputs = [(*map(int, text), *shared) for text in texts]
    try:
        fault = first_fault(map(judge, inputs), prepared.tolerance if prepared.error else 0.0)
        reason = "the fault of the lifted circuit is too small to show on the original gates"
    except UnsupportedError as error:
        fault, reason = None, f"the lifted circuit fails, but cannot be replayed: {error}"
    if fault is None:
        return evolve(_withdraw(result), reason=reason)
    return with_fault(result, fault)


def without_lifting(
    claim: Claim,
    program: Program,
    reason: str,
    findings: Iterable[Finding],
    tolerance: float,
) -> Result:
    """A circuit that does not lift may still be refuted by one of the inputs tried."""
    learn(obstacles=(reason,))
    stage("simulating")
    with suppress(UnsupportedError):
        find_witness(claim.shell)  # refuses an assumption that no input meets
    obligations = tuple(ObligationResult(name, Verdict.UNKNOWN) for name in claim.shell.obligations)
    text, cost = describe(claim.shell), cost_of(program)
    result = Result(Verdict.UNKNOWN, text, obligations, cost, 0.0, reason=reason, notes=claim.notes)
    learn(cost=cost)
    with suppress(UnsupportedError):
        if fault := first_fault(findings, tolerance):
            notes = (*claim.notes, *filter(None, [claim.obstacle]))
            return evolve(with_fault(result, fault), reason="", notes=notes)
    return result


def with_fault(result: Result, fault: Counterexample) -> Result:
    verdicts = {obligation.name: obligation.verdict for obligation in result.obligations}
    verdicts[fault.obligation] = Verdict.REFUTED
    obligations = tuple(ObligationResult(*pair) for pair in verdicts.items())
    return evolve(result, verdict=Verdict.REFUTED, obligations=obligations, counterexample=fault)


def _withdraw(result: Result) -> Result:
    obligations = tuple(
        evolve(o, verdict=Verdict.UNKNOWN) if o.verdict is Verdict.REFUTED else o
        for o in result.obligations
    )
    return evolve(result, verdict=Verdict.UNKNOWN, obligations=obligations, counterexample=None)
