"""Which engine is tried when.

An engine is a module here with `solve(task) -> Outcome`. It raises `UnsupportedError` to pass the
task on. Its budgets count steps and never time, so the same task always gives the same outcome.
"""

from collections.abc import Callable
from importlib import import_module

import verify.engines.sat.engine  # noqa: F401  (once here, and not in every worker)
from circuits.errors import UnsupportedError
from verify.tasks.task import Outcome, Solve, Task

_ORDER: tuple[tuple[str, Callable[[Task], bool]], ...] = (
    ("integers", lambda task: task.block.hints.integers),
    ("bit_vectors", lambda task: task.engine == "z3"),
    ("sat.engine", lambda task: task.engine == "cadical"),
)
"""Each engine with a cheap test of whether to try it. Only then is it imported."""


def solve(task: Task) -> Outcome:
    reason = ""
    for name, suits in _ORDER:
        if suits(task):
            engine: Solve = import_module(f"verify.engines.{name}").solve
            try:
                return engine(task)
            except UnsupportedError as error:
                reason = str(error)
    return Outcome(reason=reason)
