"""Polynomials recurse once for each variable, and the caller's depth must not decide a result.

The limit on recursion belongs to the whole process, so the last thread to leave puts it back.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_DEPTH = 1 << 23

_lock = threading.Lock()
_found: list[int] = []  # the limit as each of those inside found it; the first is the host's


@contextmanager
def deep_recursion() -> Iterator[None]:
    with _lock:
        _found.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_found[-1], _DEPTH))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_found.pop())
