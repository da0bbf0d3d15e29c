"""Some work recurses once for each wire, and the caller's depth must not decide its result.

The limit on recursion belongs to the whole process, so the last thread to leave puts it back.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_found: list[int] = []  # the limit as each of those inside found it; the first is the host's


@contextmanager
def deep_recursion(depth: int = 1 << 23) -> Iterator[None]:
    with _lock:
        _found.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_found[-1], depth))
    try:
        yield
    finally:
        with _lock:
            host = _found.pop()
            if not _found:
                sys.setrecursionlimit(host)
