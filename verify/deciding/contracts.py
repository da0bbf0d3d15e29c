"""Deciding whether a user's circuit meets a contract."""

from functools import partial

from attrs import evolve

from circuits.errors import UnsupportedError
from circuits.programs.program import Program
from circuits.programs.replay import replay, sample
from circuits.simulate import is_valid
from circuits.wording import describe, with_error
from verify.claims.prepare import Prepared, fill
from verify.claims.stating import Claim
from verify.claims.subject import Subject
from verify.deciding.lifted import confirm, prove_prepared, without_lifting
from verify.deciding.originals import Judge, Replay, examine
from verify.results.result import Result, Verdict, with_circuit
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage


def decide(
    subject: Subject, claim: Claim, tolerance: float, options: Options
) -> tuple[Result, Prepared | None]:
    """The verdict, and the block that it is about if the circuit lifts."""
    circuit, shell = subject.circuit, claim.shell
    judge = partial(examine, shell, claim.names, tolerance)
    learn(claim=describe(shell) + claim.provisos, obligations=shell.obligations)

    def simulated() -> Result | None:
        from verify.claims.outright import outright
        from verify.deciding.outright import decide_outright

        def judging(run: Replay) -> Judge:
            assert isinstance(circuit, Program)
            return lambda bits: judge(bits, run(circuit, bits))

        return decide_outright(outright(claim, circuit, tolerance), judging, options)

    stage("lifting")
    try:
        prepared = fill(claim, circuit, tolerance)
    except UnsupportedError as error:
        assert isinstance(circuit, Program)
        if (outcome := simulated()) is not None:
            return with_circuit(outcome, circuit), None
        outputs = sample(circuit, shell.terms.fixed, partial(is_valid, shell))
        findings = (judge(bits, output) for bits, output in outputs)
        result = without_lifting(claim, circuit, str(error), findings, tolerance)
        return with_circuit(evolve(result, claim=result.claim + claim.provisos), circuit), None
    result = _prove(prepared, options)
    if isinstance(circuit, Program):
        result = confirm(result, prepared, lambda bits: judge(bits, replay(circuit, bits)))
    result = evolve(result, claim=with_error(result.claim + claim.provisos, prepared.error))
    if result.verdict is Verdict.UNKNOWN and prepared.source:
        from verify.deciding.outright import better

        result = better(result, simulated())
    return with_circuit(result, circuit), prepared


def _prove(prepared: Prepared, options: Options) -> Result:
    if prepared.block.measures:
        from verify.deciding.erasing import through_twin

        if (result := through_twin(prepared, options)) is not None:
            return result
    return prove_prepared(prepared, options, prepared.costed)
