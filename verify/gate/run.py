"""The claims of a manifest, side by side.

Each is built and checked in a worker, so a user's function can neither crash the gate nor change
how it imports. Only this process writes certificates, each as soon as its claim is proved.
"""

import os
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import Any

from attrs import evolve

from circuits.errors import InputError
from circuits.files.atomic import write_atomically
from verify.gate.judge import NEEDS_PROOF, Judgement, blank, examine, renew, unknown
from verify.gate.manifest import Claim, read_manifest
from verify.gate.status import ClaimReport, GateReport, Status
from verify.runners.pool import cores, in_workers
from verify.runners.workers import Lost, forking
from verify.tasks.deadline import Deadline
from verify.tasks.options import Options


def run_gate(
    manifest: str | os.PathLike[str] = "verify.toml",
    *,
    update: bool = False,
    timeout: float | None = None,
    jobs: int | None = None,
    cache: bool = True,
    scheduler: str | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> GateReport:
    """Hold each claim against its certificate. The report is true only if all of them pass.

    With `update`, claims that lack a valid certificate are proved, and theirs are written.
    Without it no SAT solver runs and nothing is written. `timeout` is for the whole run.
    `progress` is told the claims done, the claims in all, and the name of the latest.
    """
    Options(timeout=timeout, jobs=jobs)
    start, deadline, processes = time.perf_counter(), Deadline(timeout), jobs or cores()
    claims = read_manifest(manifest)
    reports: dict[str, ClaimReport] = {}

    def run(work: Callable[[Claim], Judgement], chosen: list[Claim]) -> None:
        widest_first = sorted(chosen, key=lambda claim: -(claim.n or 0))
        with closing(in_workers(work, widest_first, processes, deadline)) as results:
            for claim, result in results:
                report = _settle(claim, result)
                if not (update and report.status in NEEDS_PROOF):
                    reports[claim.name] = report
                    if progress:
                        progress(len(reports), len(claims), claim.name)

    run(examine, claims)
    if unproved := [claim for claim in claims if claim.name not in reports]:
        with forking:
            import_module("verify.search.proof")  # once, and not in each worker
        share = max(1, processes // len(unproved))
        options: dict[str, Any] = {"jobs": share, "cache": cache, "scheduler": scheduler}
        run(partial(renew, options=options), unproved)
    return GateReport(tuple(reports[claim.name] for claim in claims), time.perf_counter() - start)


def _settle(claim: Claim, result: Judgement | Lost) -> ClaimReport:
    if isinstance(result, Lost):
        return unknown(blank(claim), result.reason)
    report, content = result
    if content is None:
        return report
    try:
        try:
            claim.certificate.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{claim.certificate}: cannot write: {error.strerror}") from None
        write_atomically(claim.certificate, content)
    except InputError as error:
        step = "fix that, and run 'verify gate --update' again"
        return evolve(report, status=Status.ERROR, message=str(error), next_step=step)
    return evolve(report, updated=True)
