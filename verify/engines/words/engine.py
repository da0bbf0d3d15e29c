"""Lemmas whose bodies are calls, in exact polynomial arithmetic."""

from certificates.proof import Case, Lemma
from circuits.errors import UnsupportedError
from encoders.algebra.composition import fixings
from encoders.scope import Scope, scopes
from verify.engines.words.advisor import Advisor, SuspectedError
from verify.tasks.task import Outcome, Task


def solve(task: Task) -> Outcome:
    block = task.block
    try:
        proofs = {
            scope: [_prove(task, scope, fixed) for fixed in fixings(block, scope)]
            for scope in scopes(block)
        }
    except SuspectedError as suspected:
        return Outcome(suspects=suspected.inputs)
    runs = [advisor.composition for advisors in proofs.values() for advisor in advisors]
    used = tuple(sorted({digest for run in runs for digest in run.used}))
    cases = tuple(Case(scope, evidence=[a.evidence for a in proofs[scope]]) for scope in proofs)
    lemma = Lemma("words", used, cases if task.certify else ())
    return Outcome(lemma, reopened=any(run.reopened for run in runs))


def _prove(task: Task, scope: Scope, fixed: dict[int, int]) -> Advisor:
    def attempt(guessing: bool) -> Advisor:
        advisor = Advisor(task.block, task.uses, guessing)
        advisor.composition.prove(task.block, scope, fixed)
        return advisor

    try:
        return attempt(guessing=False)
    except UnsupportedError:
        return attempt(guessing=True)
