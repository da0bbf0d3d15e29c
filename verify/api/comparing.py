"""Holding one circuit to another."""

from functools import partial
from typing import Unpack

from attrs import evolve

from circuits.contract import Obligation
from circuits.programs.gates import place
from circuits.programs.program import Program
from verify.claims.matching import WireMap
from verify.claims.miter import join
from verify.claims.pairing import Pair, pair_up
from verify.claims.prepare import fill
from verify.claims.request import Keywords, Request, read_keywords
from verify.claims.subject import open_pair
from verify.deciding.bounded import bounded
from verify.deciding.comparison import compare
from verify.deciding.shares import under_bound
from verify.results.result import Result, with_circuit
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage, unheard


def equiv(
    first: object, second: object, *, map: WireMap | None = None, **keywords: Unpack[Keywords]
) -> Result:
    """Prove that two circuits agree on every input, up to one global phase, or find where not.

    Wires are matched by position, but for those in `map`: `{"a": "q[0..7]"}` matches the first
    circuit's `a` with these wires of the second. Roles are those of `check`, and bind both
    circuits. The constants and garbage marks of files count only with `headers=True`.
    Cirq circuits that share a qubit are matched by their qubits. Where both circuits end by
    measuring into the same bits, their outputs are matched by those bits. `start` and `end`
    are the layout of the second circuit, unless only the first has physical qubits.

    In a counterexample, `expected` is the first circuit's output and `actual` the second's.
    """
    request, options = read_keywords(None, keywords, headers=False)
    return bounded(partial(_equiv, map=map, request=request), options, first, second)


def _equiv(
    first: object, second: object, map: WireMap | None, request: Request, options: Options
) -> Result:
    stage("reading")
    pair = pair_up(*open_pair(first, second, request), request, map)
    result = _with_picture(under_bound(compare(pair, request, options), request.max_failure), pair)
    if result.counterexample and result.counterexample.size < 1:
        from verify.advice.tolerances import tolerance_notes

        learn(refuted=evolve(result, block=None))
        stage("looking for hints")
        with unheard():
            miter = join(pair, request)
            hints = tolerance_notes(result, partial(fill, miter.claim, miter.program), options)
        result = evolve(result, notes=(*result.notes, *hints))
    return result


def _with_picture(result: Result, pair: Pair) -> Result:
    """Where the two differ, the actual values are the second circuit's, on the pair's wires."""
    example, second = result.counterexample, pair.second
    if example is None or example.obligation != Obligation.FUNCTION or second.measures:
        return result
    body, resets = place(second.body, pair.places), (pair.places[w] for w in second.resets)
    placed = Program(second.name, tuple(pair.names.wires), {}, tuple(body), resets=tuple(resets))
    return with_circuit(result, placed)
