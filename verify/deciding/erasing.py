"""Proving a circuit that measures through its reversible twin, in which words can be found."""

from attrs import evolve

from circuits.cost.programs import cost_of
from circuits.lifting.erasures import twin_of
from verify.claims.prepare import Prepared
from verify.deciding.lifted import prove_prepared
from verify.results.result import ObligationResult, Result, Verdict
from verify.search.proof import prove_block
from verify.search.refute import Replay
from verify.structure.worth import is_worth_recovering
from verify.tasks.options import Options


def through_twin(prepared: Prepared, options: Options) -> Result | None:
    """None if that way does not apply or does not decide."""
    block, source = prepared.block, prepared.source
    if source is None or prepared.max_failure or options.failure_rate:
        return None
    if (twin := twin_of(block)) is None or not is_worth_recovering(twin, options):
        return None
    result = prove_prepared(evolve(prepared, block=twin), options, source)
    if result.verdict is Verdict.PROVED:
        proved = tuple(ObligationResult(name, Verdict.PROVED) for name in block.obligations)
        return evolve(result, obligations=proved, block=block)
    if result.counterexample is None:
        return None
    suspects = [tuple(map(int, result.counterexample.input_bits))]
    if not Replay(block).failures(suspects):
        return None
    own = prove_block(block, options, cost_of(source), suspects)
    return evolve(own, notes=result.notes, seconds=result.seconds + own.seconds)
