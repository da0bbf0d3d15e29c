"""Lemmas whose bodies are calls, in exact polynomial arithmetic."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from attrs import evolve

from certificates.proof import Case, Lemma
from circuits.contract import Contract, Role
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.spec.syntax import parse_statements
from encoders.algebra.composition import fixings
from encoders.scope import Scope, scopes
from verify.engines.words.advisor import Advisor, SuspectedError
from verify.tasks.task import Outcome, Task

_MOST_SPLITS = 3


def solve(task: Task) -> Outcome:
    try:
        proofs = [proof for scope in scopes(task.block) for proof in _cases(task, scope)]
    except SuspectedError as suspected:
        return Outcome(suspects=suspected.inputs)
    runs = [advisor.composition for _, advisors in proofs for advisor in advisors]
    used = tuple(sorted({digest for run in runs for digest in run.used}))
    cases = tuple(evolve(case, evidence=[a.evidence for a in found]) for case, found in proofs)
    lemma = Lemma("words", used, cases if task.certify else ())
    return Outcome(lemma, reopened=any(run.reopened for run in runs))


def _cases(task: Task, scope: Scope) -> Iterator[tuple[Case, Sequence[Advisor]]]:
    switches = _switches(task.block)
    for values in product((True, False), repeat=len(switches)):
        case = Case(scope, tuple(zip(switches, values, strict=True)))
        yield case, [_prove(task, scope, f) for f in fixings(task.block, scope, case.conditions)]


def _switches(block: Block) -> list[str]:
    """The few bits that the spec chooses by, as in `x * k % N if c else x`."""
    spec, data = (block.contract or Contract()).spec, set(block.terms.roles[Role.DATA])
    nodes = (node for statement in parse_statements(spec) for node in ast.walk(statement))
    tests = (part for node in nodes if isinstance(node, ast.IfExp) for part in ast.walk(node.test))
    names = {part.id for part in tests if isinstance(part, ast.Name)} & block.views.keys()
    small = sorted(name for name in names if len(block.views[name]) <= _MOST_SPLITS)
    bits = [f"{n}[{i}]" for n in small for i, wire in enumerate(block.views[n]) if wire in data]
    return bits if len(bits) <= _MOST_SPLITS else []


def _prove(task: Task, scope: Scope, fixed: dict[int, int]) -> Advisor:
    advisor = Advisor(task.block, task.uses, guessing=False)
    with suppress(UnsupportedError):
        advisor.composition.prove(task.block, scope, fixed)
        return advisor
    advisor = Advisor(task.block, task.uses, guessing=True, rare=advisor.rare_points())
    advisor.composition.prove(task.block, scope, fixed)
    return advisor
