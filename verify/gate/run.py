"""The claims of a manifest, side by side.

Each is built and checked in a worker, so a user's function can neither crash the gate nor change
how it imports. Only this process writes certificates, each as soon as its claim is proved.
"""

import os
from collections.abc import Callable
from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from attrs import evolve

from circuits.errors import InputError
from circuits.files.atomic import write_atomically
from circuits.files.inputs import Place, spare
from verify.gate.judge import NEEDS_PROOF, Judgement, blank, examine, renew, unknown
from verify.gate.manifest import Claim, read_manifest
from verify.gate.reports import sources
from verify.gate.status import ClaimReport, GateReport, Status
from verify.runners.pool import cores, in_workers
from verify.runners.supervisor import Stopped, supervise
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
    `progress` is told the claims done, the claims in all, and the name of the latest or of
    the stage that begins.
    """
    options = Options(
        timeout=timeout, jobs=jobs, cache=cache, scheduler=scheduler, progress=progress
    )
    return run_claims(manifest, read_manifest(manifest), update, options)


def run_claims(manifest: Place, claims: list[Claim], update: bool, options: Options) -> GateReport:
    deadline, processes = Deadline(options.timeout), options.jobs or cores()
    inputs, progress = sources(manifest, claims), options.progress
    reports: dict[str, ClaimReport] = {}

    def run(stage: str, work: Callable[[Claim], Judgement], chosen: list[Claim]) -> None:
        if progress and chosen:
            progress(len(reports), len(claims), stage)
        widest_first = sorted(chosen, key=lambda claim: -(claim.n or 0))
        with closing(in_workers(work, widest_first, processes, deadline)) as results:
            for claim, result in results:
                report = _settle(claim, result, inputs)
                if not (update and report.status in NEEDS_PROOF):
                    reports[claim.name] = report
                    if progress:
                        progress(len(reports), len(claims), claim.name)

    # With no certificate there is nothing to examine, and the claim's own time-out holds at once.
    certified = [claim for claim in claims if not update or os.path.lexists(claim.certificate)]
    run("checking", examine, certified)
    if unproved := [claim for claim in claims if claim.name not in reports]:
        with forking:
            import_module("verify.search.proof")  # once, and not in each worker
        share = max(1, processes // len(unproved))
        keywords = {"jobs": share, "cache": options.cache, "scheduler": options.scheduler}
        run("proving", partial(_renew_in_time, keywords), unproved)
    return GateReport(tuple(reports[claim.name] for claim in claims), deadline.spent)


def _renew_in_time(keywords: dict[str, Any], claim: Claim) -> Judgement:
    def give_up(stopped: Stopped) -> Judgement:
        return evolve(unknown(blank(claim), stopped.reason), seconds=stopped.seconds), None

    return supervise(partial(renew, claim, keywords), claim.proving.get("timeout"), None, give_up)


def _settle(claim: Claim, result: Judgement | Lost, inputs: list[Path]) -> ClaimReport:
    if isinstance(result, Lost):
        return unknown(blank(claim), result.reason)
    report, content = result
    if content is None:
        return report
    try:
        spare(inputs, claim.certificate)
        try:
            claim.certificate.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{claim.certificate}: cannot write: {error.strerror}") from None
        write_atomically(claim.certificate, content)
    except InputError as error:
        step = "fix that, and run 'verify gate --update' again"
        return evolve(report, status=Status.ERROR, message=str(error), next_step=step)
    return evolve(report, updated=True)
