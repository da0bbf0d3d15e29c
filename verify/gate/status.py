"""What the gate found."""

from enum import StrEnum
from pathlib import Path

from attrs import field, frozen

from circuits.cost.tree import Cost
from circuits.shown import Reported
from verify.results.result import Counterexample


class Status(StrEnum):
    PASSED = "passed"
    MISSING = "missing"
    STALE = "stale"
    REJECTED = "rejected"
    OVER_BUDGET = "over budget"
    REFUTED = "refuted"
    UNKNOWN = "unknown"
    ERROR = "error"


@frozen
class ClaimReport(Reported):
    name: str
    status: Status
    certificate: Path
    message: str = ""
    """What is wrong."""
    next_step: str = ""
    claim: str = ""
    """The contract, in one line."""
    cost: Cost | None = None
    counterexample: Counterexample | None = None
    notes: tuple[str, ...] = ()
    updated: bool = False
    """Whether this run wrote the certificate."""
    lemmas: int = 0
    cached_lemmas: int = 0
    """Of the lemmas of a new certificate, those that came from the cache."""
    seconds: float = field(default=0.0, eq=False)

    def __bool__(self) -> bool:
        return self.status is Status.PASSED


@frozen
class GateReport(Reported):
    """True only when every claim passed."""

    claims: tuple[ClaimReport, ...]
    seconds: float = field(eq=False)

    def __bool__(self) -> bool:
        return all(self.claims)

    @property
    def exit_code(self) -> int:
        """0 if all passed; else 2 if a circuit is unreadable, 1 if a claim fails, 3 if unknown."""
        failures = {claim.status for claim in self.claims if not claim}
        if Status.ERROR in failures:
            return 2
        return 1 if failures - {Status.UNKNOWN} else 3 if failures else 0

    @property
    def summary(self) -> str:
        """Such as "4 of 6 claims passed; 1 missing, 1 stale"."""
        statuses = [claim.status for claim in self.claims]
        total, passed = len(statuses), statuses.count(Status.PASSED)
        counts = [f"{statuses.count(s)} {s}" for s in Status if s in statuses and s != "passed"]
        if updated := sum(claim.updated for claim in self.claims):
            counts.append(f"{updated} updated")
        head = f"{passed} of {total} claim{'s' * (total != 1)} passed"
        return f"{head}; {', '.join(counts)}" if counts else head
