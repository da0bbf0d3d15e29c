"""The result of a job that was stopped, from the facts that it had learnt by then."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve

from verify.results.result import UNCOUNTED, ObligationResult, Result, Verdict


def unfinished(reason: str, stage: str, facts: Mapping[str, Any], seconds: float) -> Result:
    """Unknown, unless the fact `refuted` holds a result that only lacked its hints."""
    if (refuted := facts.get("refuted")) is not None:
        notes = (*refuted.notes, f"{reason}, while {stage}")
        return evolve(refuted, notes=notes, seconds=seconds)  # type: ignore[no-any-return]
    return Result(
        Verdict.UNKNOWN,
        facts.get("claim", "the claim was not reached"),
        tuple(ObligationResult(name, Verdict.UNKNOWN) for name in facts.get("obligations", ())),
        facts.get("cost", UNCOUNTED),
        seconds,
        reason=reason,
        notes=(*facts.get("obstacles", facts.get("recovered", ())), f"stopped while {stage}"),
    )
