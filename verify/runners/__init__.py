"""Where lemmas are proved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from verify.options import Options
from verify.tasks import Outcome, Runner, Task


class _InProcess:
    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        from verify.lemmas import solve

        for task in tasks:
            yield task, solve(task)


@contextmanager
def open_runner(options: Options) -> Iterator[Runner]:
    """A runner for one proof."""
    yield _InProcess()
