"""Threads that lift at once leave the host's recursion limit as it was."""

import sys

from circuits.recursion import deep_recursion


def test_the_last_to_leave_restores_the_limit_whoever_came_first():
    before, first, second = sys.getrecursionlimit(), deep_recursion(), deep_recursion()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() > 10**6
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == before
