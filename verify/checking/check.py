"""Deciding whether a user's circuit meets a contract."""

from functools import partial
from typing import Unpack

from attrs import evolve

from circuits.errors import UnsupportedError
from circuits.quantum.model import Program
from circuits.quantum.replay import replay, sample
from circuits.simulate import is_valid
from verify.checking.claim import Claim
from verify.checking.decide import confirm, prove_prepared, timed, without_lifting
from verify.checking.judge import examine
from verify.checking.prepare import Prepared, claim_for, fill
from verify.checking.request import Keywords, Spec, read_keywords
from verify.checking.subject import Subject, open_subject
from verify.options import Options
from verify.result import Result
from verify.runners.deadline import Deadline


def check(circuit: object, spec: Spec | None = None, **keywords: Unpack[Keywords]) -> Result:
    """Prove that a circuit meets a spec on every input, or find the input that breaks it.

    The circuit is a path, a Qiskit or Cirq circuit, a Qualtran bloq or a block. A block that has
    a contract needs no spec.

    `registers` maps names to wires, lowest bit first: `{"a": "q[0..7]", "b": range(8, 16)}`.
    `clean`, `dirty`, `garbage`, `zero`, `one`, `promise`, `strong_promise` and `control` each
    give wires a role, and `assume` limits the inputs. `headers=False` ignores the constants and
    garbage marks of a file. `tolerance` bounds the error of rounded angles over the whole circuit.
    The other keywords are those of `prove`.
    """
    request, options = read_keywords(spec, keywords)
    deadline, subject = Deadline(options.timeout), open_subject(circuit)
    claim = claim_for(subject, request)
    result, prepared = decide(subject, claim, request.tolerance, options, deadline)
    if result.counterexample:
        from verify.checking.advice import advise

        hints = advise(subject, claim, prepared, result, request.tolerance, options, deadline)
        result = evolve(result, notes=(*result.notes, *hints))
    return timed(result, deadline)


def decide(
    subject: Subject, claim: Claim, tolerance: float, options: Options, deadline: Deadline
) -> tuple[Result, Prepared | None]:
    """The verdict, and the block that it is about if the circuit lifts."""
    circuit, shell = subject.circuit, claim.shell
    judge = partial(examine, shell, claim.names, tolerance)
    try:
        prepared = fill(claim, circuit, tolerance)
    except UnsupportedError as error:
        assert isinstance(circuit, Program)
        outputs = sample(circuit, shell.terms.fixed, partial(is_valid, shell))
        findings = (judge(bits, output) for bits, output in outputs)
        return without_lifting(claim, circuit, str(error), findings, tolerance, deadline), None
    result = prove_prepared(prepared, options, deadline, prepared.source)
    if isinstance(circuit, Program):
        result = confirm(result, prepared, lambda bits: judge(bits, replay(circuit, bits)))
    return result, prepared
