"""Holding a user's circuit to a contract."""

from functools import partial
from typing import Unpack

from attrs import evolve

from verify.claims.prepare import claim_for, fill
from verify.claims.request import Keywords, Request, Spec, read_keywords
from verify.claims.subject import open_subject
from verify.deciding.bounded import bounded
from verify.deciding.contracts import decide
from verify.deciding.shares import under_bound
from verify.results.result import Result
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage, unheard


def check(circuit: object, spec: Spec | None = None, **keywords: Unpack[Keywords]) -> Result:
    """Prove that a circuit meets a spec on every input, or find the input that breaks it.

    The circuit is a path, a Qiskit or Cirq circuit, a Qualtran bloq or a block. A block that has
    a contract needs no spec.

    `registers` maps names to wires, lowest bit first: `{"a": "q[0..7]", "b": range(8, 16)}`.
    `clean`, `dirty`, `garbage`, `zero`, `one`, `promise`, `strong_promise` and `control` each
    give wires a role, and `assume` limits the inputs. `headers=False` ignores the constants and
    garbage marks of a file. `tolerance` bounds the error of rounded angles over the whole circuit.
    `skip_prep=True` leaves out the leading one-qubit gates that load an input. `start` and `end`
    list the wires on which a compiler has put the qubits, which are then `q`: `start=[1, 3, 0]`.

    `failure_rate=True` adds the share of the valid inputs that fail to the result.
    `max_failure="2**-20"` claims only that this share is no larger.
    The other keywords are those of `prove`.
    """
    request, options = read_keywords(spec, keywords)
    return bounded(partial(_check, request=request), options, circuit)


def _check(circuit: object, request: Request, options: Options) -> Result:
    stage("reading")
    subject = open_subject(circuit, request)
    stage("reading the spec")
    claim = claim_for(subject, request)
    result, prepared = decide(subject, claim, request.tolerance, options)
    result = under_bound(result, request.max_failure)
    program = prepared and prepared.program
    if program and program.strict_sign and result and not request.max_failure:
        from verify.advice.signs import sign_notes

        result = evolve(result, notes=(*result.notes, *sign_notes(program, claim.shell)))
    if result.counterexample:
        from verify.advice.hints import advise
        from verify.advice.tolerances import tolerance_notes

        learn(refuted=evolve(result, block=None))
        stage("looking for hints")
        with unheard():
            hints = tolerance_notes(result, partial(fill, claim, subject.circuit), options)
            hints = hints or advise(subject, claim, prepared, result, request, options)
        result = evolve(result, notes=(*result.notes, *hints))
    return result
