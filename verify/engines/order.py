"""Which engine is tried when.

An engine is a module here with `solve(task) -> Outcome`. It raises `UnsupportedError` to pass the
task on. Its budgets count steps and never time, so the same task always gives the same outcome.
Each has a cheap test of whether to try it, and only then is it imported.
"""

from collections.abc import Callable

from circuits.errors import UnsupportedError
from circuits.model import walk
from verify.engines import signs
from verify.engines.bdd.evidence import favours_diagrams
from verify.engines.rivals import FOREVER, OvertakenError, Rival, Rivals, engine
from verify.engines.sat import engine as sat
from verify.tasks.task import Outcome, Task


def _is_flat(task: Task) -> bool:
    return task.engine == "cadical" and not task.uses


def _is_on_words(task: Task) -> bool:
    """Not once every contract below is opened: an adder's gates are no arithmetic on words."""
    block = task.block
    return block.hints.integers and not (
        _is_flat(task) and any(b.contract for b in walk(block)[:-1])
    )


_FIRST: tuple[tuple[str, Callable[[Task], bool]], ...] = (
    ("words.engine", lambda task: _is_on_words(task) and task.engine == "cadical"),
    ("integers", _is_on_words),
    ("bit_vectors", lambda task: task.engine == "z3"),
    ("cancellation", lambda task: _is_flat(task) and signs.mostly_cancels(task.block)),
    ("gf2", lambda task: _is_flat(task) and signs.multiplies_in_a_field(task.block)),
    ("rewriting.engine", lambda task: _is_flat(task) and signs.multiplies(task.block)),
    ("bdd.engine", lambda task: _is_flat(task) and signs.adds_a_table(task.block)),
    ("enumeration", lambda task: _is_flat(task) and signs.is_narrow_and_deep(task.block)),
    ("bdd.engine", lambda task: task.engine == "cadical" and favours_diagrams(task)),
)
"""Before SAT, on what the block shows."""

_RIVALS: tuple[Rival, ...] = (
    ("gf2", lambda found: not found.conflicts and signs.has_low_degree(found)),
    ("enumeration", signs.is_quicker_to_enumerate),
    ("rewriting.engine", signs.adds_many),
    ("bdd.engine", lambda found: 75_000 <= found.conflicts < FOREVER),
)
"""While SAT is at work, on what it has found hard."""


_CONFLICTS_ON_GUESSES = 15_000


def solve(task: Task) -> Outcome:
    reason, first, rivals = "", _FIRST, Rivals(task, _RIVALS)
    if task.uses and (composer := task.block.hints.composer):  # the bare gates are still to try
        first, rivals = ((composer, lambda _: True),), Rivals(task, (), _CONFLICTS_ON_GUESSES)
    for name, suits in first:
        if suits(task):
            try:
                return engine(name)(task)
            except UnsupportedError as error:
                reason = str(error)
    try:
        if task.engine == "cadical":
            return sat.solve(task, rivals)
    except OvertakenError as overtaken:
        return overtaken.outcome
    except UnsupportedError as error:
        reason = str(error)
    return Outcome(reason=reason)
