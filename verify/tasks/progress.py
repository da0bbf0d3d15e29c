"""Saying what a job is doing, and what it knows so far.

Any code may call `stage`, `count` and `learn`, and none has to be handed anything for that. They
reach the caller's `progress`, and a supervisor makes its answer from them if the time runs out.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from attrs import define, field

Progress = Callable[[int, int, str], None]


class Count(NamedTuple):
    done: int
    total: int
    latest: str


News = str | Count | dict[str, Any]
"""A stage, a count or some facts."""

_listener: ContextVar[tuple[int, Callable[[News], None] | None]] = ContextVar(
    "listener", default=(0, None)
)


def stage(name: str) -> None:
    """Name the work that begins now, to follow the word "while": "lifting"."""
    _tell(name)


def count(done: int, total: int, latest: str) -> None:
    _tell(Count(done, total, latest))


def learn(**facts: object) -> None:
    """The first value of a fact stands, so a caller overrules what it goes on to call."""
    _tell(facts)


@contextmanager
def listening(listener: Callable[[News], None] | None) -> Iterator[None]:
    token = _listener.set((os.getpid(), listener))
    try:
        yield
    finally:
        _listener.reset(token)


def unheard() -> AbstractContextManager[None]:
    """For work on the side, whose stages and facts are not those of the job."""
    return listening(None)


def _tell(news: News) -> None:
    process, listener = _listener.get()
    if listener and process == os.getpid():  # a forked worker inherits it
        listener(news)


@define
class Watch:
    """What has been heard of one job. `progress` sees a full count only when the job is over."""

    progress: Progress | None
    stage: str = "starting"
    facts: dict[str, Any] = field(factory=dict)
    _count: Count = field(default=Count(0, 1, ""), init=False)

    def hear(self, news: News) -> None:
        if isinstance(news, dict):
            self.facts = news | self.facts
        elif isinstance(news, Count):
            self._count = news
            if news.done < news.total:
                self._show(*news)
        elif news != self.stage:
            self.stage = news
            done, total, _ = self._count
            self._show(min(done, total - 1), total, news)

    def finish(self) -> None:
        if self._count.done == self._count.total:
            self._show(*self._count)

    def _show(self, done: int, total: int, name: str) -> None:
        if self.progress:
            with unheard():
                self.progress(done, total, name)
