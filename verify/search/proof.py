"""From a search to a result, with its cost and a small counterexample or a certificate."""

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from certificates.proof import Certificate
from circuits.contract import Role
from circuits.cost.tree import Cost, cost
from circuits.model import Block
from circuits.simulate import Bits
from circuits.wording import describe
from verify.results.result import LemmaResult, ObligationResult, Result, Verdict
from verify.search.loop import Search
from verify.search.plan import Plan
from verify.search.refute import Replay
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage

if TYPE_CHECKING:
    from circuits.programs.program import Program


def prove_block(
    block: Block,
    options: Options,
    spent: Cost | None = None,
    suspects: Sequence[Bits] = (),
    source: "Program | None" = None,
) -> Result:
    """Prove or refute a block's contract. Without one, the claim is that no wire changes.

    `spent` is the cost to report, if not the block's own. `suspects` are inputs to replay first.
    `source` is the program that the block was lifted from.
    """
    began, search = time.perf_counter(), Search(block, options, source)
    learn(claim=describe(search.top), obligations=search.top.obligations)
    if spent is None:
        stage("counting the gates")
        spent = _cost(block, options)
    learn(cost=spent)
    if suspects:
        search.failures = Replay(search.top).failures(suspects)
    if not search.failures:
        search.run()
    result = _result(search, spent)
    return evolve(result, seconds=time.perf_counter() - began)


def verdict_of(block: Block, options: Options) -> Verdict:
    """The same verdict, without the work of a cost or a small counterexample."""
    search = Search(block, options)
    search.run()
    return search.verdict


def _cost(block: Block, options: Options) -> Cost:
    if not options.cache:
        return cost(block)
    from verify.runners.cache import remembered_cost

    return remembered_cost(block)


def _result(search: Search, spent: Cost) -> Result:
    top, plan, verdict, notes = search.top, search.plan, search.verdict, search.notes
    proved, counterexample, certificate = verdict is Verdict.PROVED, None, None
    holds = set(top.obligations) if proved else set()
    if all(plan.outcome(task).lemma for task in plan.tasks[:-1]):
        holds |= plan.outcome(plan.tasks[-1]).proved
    verdicts = dict.fromkeys(holds, Verdict.PROVED)
    verdicts |= dict.fromkeys(search.failures, Verdict.REFUTED)
    if proved and search.options.certify:
        certificate = Certificate(plan.tree, plan.lemmas(), search.witness)
    if search.failures:
        stage("replaying")
        replay, (name, failure) = Replay(top), next(iter(search.failures.items()))
        counterexample = replay.explain(name, replay.shrink(name, failure))
    if garbage := len(top.terms.roles[Role.GARBAGE]):
        notes.append(f"left out as garbage: {garbage} of the {top.width} outputs")
    return Result(
        verdict=verdict,
        claim=describe(top),
        obligations=tuple(
            ObligationResult(name, verdicts.get(name, Verdict.UNKNOWN)) for name in top.obligations
        ),
        cost=spent,
        seconds=0.0,
        lemmas=_lemmas(plan) if proved else (),
        counterexample=counterexample,
        reason=search.reason if verdict is Verdict.UNKNOWN else "",
        notes=tuple(notes),
        certificate=certificate,
        block=top,
    )


def _lemmas(plan: Plan) -> tuple[LemmaResult, ...]:
    cached = {task.block.digest for task in plan.tasks if plan.outcome(task).cached}
    return tuple(
        LemmaResult(plan.blocks[digest].name, lemma.engine, digest in cached)
        for digest, lemma in plan.lemmas().items()
    )
