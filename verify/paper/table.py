"""Settling every claim: its circuits are proved or refuted afresh, and nothing is looked up."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from enum import StrEnum
from functools import partial

from attrs import evolve, frozen

from circuits.cost.tree import Cost
from circuits.shown import Reported
from verify.paper.entries import CLAIMS
from verify.paper.entry import Claim
from verify.results.result import Counterexample, Result, Verdict
from verify.runners.pool import cores, in_workers
from verify.runners.workers import Lost
from verify.search.proof import prove_block
from verify.tasks.deadline import Deadline
from verify.tasks.options import Options


class Status(StrEnum):
    PROVED = "proved"
    COUNTED = "counted"
    REPAIRED = "wrong, repaired"
    """Wrong as printed, and its repair is proved."""
    UNEXPECTED = "unexpected"
    UNKNOWN = "unknown"


@frozen
class Row:
    source: str
    statement: str
    status: Status
    sizes: str
    """Those that were proved. For a claim that is wrong, those of its repair."""
    cost: Cost | None
    """At the last of those sizes."""
    finding: str = ""
    """Why it is wrong, what was counted, or what went otherwise than expected."""
    counterexample: Counterexample | None = None
    repair: str = ""


@frozen
class PaperReport(Reported):
    """True only when every claim came out as expected."""

    rows: tuple[Row, ...]
    seconds: float

    @property
    def verdict(self) -> Verdict:
        statuses = {row.status for row in self.rows}
        if Status.UNEXPECTED in statuses:
            return Verdict.REFUTED
        return Verdict.UNKNOWN if Status.UNKNOWN in statuses else Verdict.PROVED

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


def check_paper(
    *,
    engine: str = "cadical",
    timeout: float | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: Callable[[int, int, str], None] | None = None,
) -> PaperReport:
    """Prove each claim of the paper at several widths, and refute those that are wrong.

    `timeout` is for each circuit. `progress` is told the claims done, the claims in all, and the
    source of the latest.
    """
    began = time.perf_counter()
    options = Options(engine=engine, timeout=timeout, jobs=jobs, cache=cache)
    work, rows = partial(_settle_at, evolve(options, jobs=1)), {}
    with closing(in_workers(work, range(len(CLAIMS)), jobs or cores(), Deadline())) as results:
        for place, row in results:
            claim = CLAIMS[place]
            if isinstance(row, Lost):
                row = Row(claim.source, claim.statement, Status.UNKNOWN, "", None, row.reason)
            rows[place] = row
            if progress:
                progress(len(rows), len(CLAIMS), claim.source)
    return PaperReport(tuple(rows[place] for place in sorted(rows)), time.perf_counter() - began)


def _settle_at(options: Options, place: int) -> Row:
    return settle(CLAIMS[place], options)


def settle(claim: Claim, options: Options) -> Row:
    proofs = [prove_block(block, options) for block in claim.holds or ()]
    refutations = [prove_block(block, options) for block in claim.printed or ()]
    wrong = bool(claim.repair)
    true, figures = claim.count() if claim.count else (not wrong, "")
    row = Row(
        claim.source,
        claim.statement,
        Status.REPAIRED if wrong else Status.PROVED if proofs else Status.COUNTED,
        sizes=str(claim.holds or ""),
        cost=proofs[-1].cost if proofs else None,
        finding=claim.flaw or figures,
        counterexample=refutations[0].counterexample if refutations else None,
        repair=claim.repair,
    )
    if true == wrong:
        return evolve(row, status=Status.UNEXPECTED, finding=f"counted otherwise: {figures}")
    surprises = [*_other_than(Verdict.PROVED, proofs), *_other_than(Verdict.REFUTED, refutations)]
    if not surprises:
        return row
    worst = min(surprises, key=lambda result: result.verdict is Verdict.UNKNOWN)
    return evolve(
        row,
        status=Status.UNKNOWN if worst.verdict is Verdict.UNKNOWN else Status.UNEXPECTED,
        finding=f"{worst.verdict}: {worst.reason or worst.claim}",
        counterexample=worst.counterexample,
    )


def _other_than(verdict: Verdict, results: Iterable[Result]) -> list[Result]:
    return [result for result in results if result.verdict is not verdict]
