"""CaDiCaL 3.0 in this process, with native LRAT.

PySAT's public class sets options too late for LRAT, and its `solve()` reports a spent budget as
"unsatisfiable". So this module, alone, calls the private `pysolvers` functions. Their order
matters, and a logging solver must be flushed before it is deleted, or its buffer lands in
whichever file next gets the descriptor.

PySAT can hear Ctrl-C, but only by jumping out of a signal handler, perhaps from the middle of an
allocation. So it is never asked to: a long call belongs in a process that can be killed.
"""

import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import chain

from attrs import frozen

from certificates.proof import Lrat
from encoders.cnf import Clause
from verify.tasks.patience import TooLongError, most_conflicts

_SATISFIABLE, _OUT_OF_BUDGET, _UNSATISFIABLE = 1, 0, -1


@frozen
class Answer:
    """With neither field set, the budget ran out."""

    true: frozenset[int] | None = None
    """The variables that a model makes true."""
    refutation: Lrat | None = None
    """Empty unless it was asked for."""


def solve(
    formula: Sequence[Clause], conflicts: int | None, certify: bool, pauses: Iterable[int] = ()
) -> Answer:
    """`pauses` has rising counts of conflicts. Each is asked for once the last has been reached."""
    import pysolvers

    solver = pysolvers.cadical300_new()
    pysolvers.cadical300_set(solver, "factor", 0)  # it would add variables, and steps beyond RUP
    for option in ("stabilize", "walk"):  # CaDiCaL's own `--unsat`, which nearly every call is
        pysolvers.cadical300_set(solver, option, 0)
    with ExitStack() as stack:
        log = stream = None
        if certify:
            import tempfile

            pysolvers.cadical300_set(solver, "lrat", 1)
            pysolvers.cadical300_set(solver, "binary", 0)
            log = stack.enter_context(tempfile.TemporaryFile())
            stream = pysolvers.cadical300_tracepr(solver, log)
        stack.callback(pysolvers.cadical300_del, solver, log)
        try:
            for clause in formula:
                pysolvers.cadical300_add_cl(solver, clause)
            status = _search(solver, conflicts, pauses)
        finally:
            if stream is not None:
                pysolvers.flushpr(stream)
        model = pysolvers.cadical300_model(solver) if status == _SATISFIABLE else None
        text = b""
        if log is not None and status == _UNSATISFIABLE:
            log.seek(0)
            text = log.read()
    if status == _SATISFIABLE:
        return Answer(true=frozenset(v for v in model or () if v > 0))
    if status == _UNSATISFIABLE:
        return Answer(refutation=_trim(text, len(formula)) if certify else ())
    return Answer()


def _search(solver: object, conflicts: int | None, pauses: Iterable[int]) -> int:
    import pysolvers

    spent: float = 0
    last, patience = (math.inf if n is None else n for n in (conflicts, most_conflicts.get()))
    for pause in chain(pauses, [last]):
        until = min(pause, last, patience)
        pysolvers.cadical300_cbudget(solver, -1 if until == math.inf else until - spent)
        status: int = pysolvers.cadical300_solve_lim(solver, [], 0)
        if status != _OUT_OF_BUDGET or until == last:
            break
        if until == patience:
            raise TooLongError
        spent = pause
    return status


def _trim(text: bytes, given: int) -> Lrat:
    """The steps that the empty clause rests on, numbered anew."""
    lines: dict[int, bytes] = {}
    for line in text.splitlines():
        number, _, rest = line.partition(b" ")
        if not rest.startswith(b"d"):
            lines[int(number)] = rest
            if rest.startswith(b"0 ") and rest.endswith(b" 0"):
                break
    else:
        raise OSError("CaDiCaL's proof was cut short: is the temporary folder full?")
    steps: dict[int, tuple[list[int], list[int]]] = {}
    pending = [int(number)]
    while pending:
        if (step := pending.pop()) > given and step not in steps:
            numbers = list(map(int, lines[step].split()))
            end = numbers.index(0)
            steps[step] = numbers[:end], numbers[end + 1 : -1]
            pending += steps[step][1]
    order = sorted(steps)
    new = {step: number for number, step in enumerate(order, given + 1)}
    return tuple(
        (tuple(steps[step][0]), tuple(map(new.get, steps[step][1], steps[step][1])))
        for step in order
    )
