"""A verdict together with the share of inputs that fail, or a verdict on a bound for that share."""

from contextlib import suppress
from functools import partial

from attrs import evolve, frozen

from certificates.counting import find_failures, valid_inputs
from certificates.diagrams import Space
from certificates.proof import Certificate, Count
from circuits.cost.tree import Cost, cost
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.shares import Bound
from circuits.simulate import Bits
from circuits.wording import describe
from verify.engines.bdd.engine import member
from verify.engines.bdd.trials import MOST_NODES, in_some_order
from verify.results.rates import NEVER, FailureRate
from verify.results.result import LemmaResult, Result, Verdict
from verify.search.estimating import Usual, estimate, find_usual
from verify.search.proof import prove_block
from verify.solver.witness import find_witness
from verify.tasks.options import Options
from verify.tasks.progress import stage

_FEW_INPUTS = 26  # any function of so few is likely to fit, so it gets all the nodes there are


@frozen
class _Tally:
    rate: FailureRate | None = None
    suspects: tuple[Bits, ...] = ()
    certificate: Certificate | None = None
    """If the rate is exact. It lacks a bound, and does not check without one."""
    notes: tuple[str, ...] = ()


def count_block(block: Block, bound: Bound | None, options: Options, spent: Cost | None) -> Result:
    """As `prove_block`, with the rate.

    With a bound, the result is not fit to be shown before `deciding.shares.under_bound` words it.
    """
    tally = _tally(block)
    rate, certificate = tally.rate, tally.certificate
    if bound and rate and certificate and bound.admits(rate.failing, rate.inputs):
        lemma = LemmaResult(block.name, "bdd")
        claim, spent = describe(block), spent or cost(block)
        result = Result(Verdict.PROVED, claim, (), spent, 0.0, (lemma,), block=block)
        result = evolve(result, certificate=certificate if options.certify else None)
    else:
        result = prove_block(block, options, spent, tally.suspects)
        if result:
            rate = rate if certificate else NEVER
        else:
            result = evolve(result, notes=result.notes + tally.notes)
    certificate = result.certificate and evolve(result.certificate, max_failure=bound)
    return evolve(result, failure_rate=rate, certificate=certificate)


def _tally(block: Block) -> _Tally:
    stage("counting failures")
    try:
        usual = find_usual(block)
    except UnsupportedError as error:
        return _Tally(notes=(f"the failures cannot be counted: {error}",))
    try:
        return _least(usual)
    except UnsupportedError as error:
        stage("sampling")
        rate, failing = estimate(usual)
        notes = (f"the failures cannot be counted exactly: {error}",)
        return _Tally(rate, (usual.bits, *failing) if failing else (), notes=notes)


def _least(usual: Usual) -> _Tally:
    """For some classical inputs the reference may itself fail, and all others would count with it.
    So one phase for all is tried too. Either count is a sound bound."""
    block = usual.block
    nodes = MOST_NODES if block.size - len(block.terms.fixed) <= _FEW_INPUTS else None
    tally = in_some_order(block, (), partial(_count, usual), nodes)
    rate = tally.rate
    if rate and rate.wrong_phase and block.classical and block.hints.reference is not None:
        plain = evolve(usual, block=evolve(block, hints=evolve(block.hints, reference=None)))
        with suppress(UnsupportedError):
            other = in_some_order(plain.block, (), partial(_count, plain), nodes)
            if other.rate and other.rate.failing < rate.failing:
                return other
    return tally


def _count(usual: Usual, space: Space) -> _Tally:
    found = find_failures(space, usual.turns)
    rate = FailureRate(
        True, *map(space.size, (valid_inputs(space), found.either, found.bits, found.phase))
    )
    suspects = [member(space, part) for part in (found.bits, found.phase) if part.satisfiable()]
    count = Count(tuple(space.order), space.nodes, usual.turns)
    certificate = Certificate(usual.block, {}, find_witness(usual.block), count=count)
    return _Tally(rate, (*suspects, usual.bits) if suspects else (), certificate)
