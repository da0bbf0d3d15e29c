"""How a runner keeps a long solver call, which cannot be interrupted, out of its own process."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

most_conflicts: ContextVar[int | None] = ContextVar("patience", default=None)


class TooLongError(Exception):
    """A call needed more conflicts than `patience` allows."""


@contextmanager
def patience(conflicts: int | None) -> Iterator[None]:
    """Cut long calls short. Those that do end give the very answers that they otherwise would."""
    token = most_conflicts.set(conflicts)
    try:
        yield
    finally:
        most_conflicts.reset(token)
