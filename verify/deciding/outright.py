"""A verdict from the circuit's matrix, for one on a few wires that the prover cannot decide."""

from collections.abc import Callable

from attrs import evolve

from certificates.proof import Certificate
from circuits.cost.programs import cost_of
from circuits.errors import UnsupportedError
from circuits.wording import with_error
from verify.claims.prepare import Prepared
from verify.deciding.lifted import with_fault
from verify.deciding.originals import Judge, Replay, first_fault, passing_tolerance
from verify.results.rates import FailureRate
from verify.results.result import ObligationResult, Result, Verdict
from verify.solver.witness import find_witness
from verify.tasks.options import Options
from verify.tasks.progress import stage


def decide_outright(
    prepared: Prepared | None, judge: Callable[[Replay], Judge], options: Options
) -> Result | None:
    """None if there is no such claim, or some gate has no matrix."""
    if prepared is None:
        return None
    from certificates.matrices import distance
    from circuits.programs.dense_replay import Replayer

    shell, program, matrix = prepared.block, prepared.program, prepared.matrix
    assert program and matrix
    stage("simulating every input")
    witness, tolerance = find_witness(shell), prepared.tolerance
    try:
        found = distance(shell, program, matrix.split, tolerance)
    except UnsupportedError:
        return None
    certificate = Certificate(shell, {}, witness, program, tolerance, prepared.max_failure)
    certificate = evolve(certificate, matrix=matrix)
    claim, proved = prepared.claim, found.error <= tolerance
    verdict = Verdict.PROVED if proved else Verdict.UNKNOWN
    obligations = tuple(ObligationResult(name, verdict) for name in certificate.obligations)
    result = Result(verdict, claim, obligations, cost_of(program), 0.0, notes=prepared.notes)
    if proved:
        counted = options.failure_rate or prepared.max_failure
        return evolve(
            result,
            claim=with_error(claim, found.error),
            notes=(*result.notes, "every input was simulated: the error bound covers the rounding"),
            certificate=certificate if options.certify else None,
            failure_rate=FailureRate(True, found.inputs, 0, 0, 0) if counted else None,
        )
    advice = passing_tolerance(found.error)
    if fault := first_fault(map(judge(Replayer()), found.suspects), tolerance):
        return evolve(with_fault(result, fault), notes=(*result.notes, *filter(None, [advice])))
    if not advice:
        return evolve(result, reason="the outputs differ, perhaps in superposed garbage alone")
    return evolve(result, reason=f"no one input is off by more than the tolerance, but {advice}")


def better(unknown: Result, simulated: Result | None) -> Result:
    """The prover's reason is kept, unless the simulation has a verdict."""
    return unknown if simulated is None or simulated.verdict is Verdict.UNKNOWN else simulated
