"""The verdict on a claim that allows a share of the inputs to fail."""

from attrs import evolve

from circuits.shares import Bound
from verify.results.result import ObligationResult, Result, Verdict


def under_bound(result: Result, bound: Bound | None) -> Result:
    """One input that fails refutes no such claim. Only a count does."""
    if bound is None:
        return result
    rate = result.failure_rate
    exceeded = rate is not None and rate.exact and not bound.admits(rate.failing, rate.inputs)
    if result.verdict is Verdict.REFUTED and bound.power and not exceeded:
        reason = "some inputs fail, and there is no exact count of them"
        result = evolve(result, verdict=Verdict.UNKNOWN, counterexample=None, reason=reason)
    notes = result.notes
    if result.block and (promise := len(result.block.terms.promise)):
        notes += (f"of the valid inputs, only those with 0 on {promise} promise wires have a spec",)
    return evolve(
        result,
        claim=bound.qualify(result.claim),
        obligations=(ObligationResult(bound.obligation, result.verdict),),
        notes=notes,
        max_failure=bound.text,
    )
