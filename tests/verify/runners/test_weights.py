"""The guesses that order and group lemmas."""

from tests.verify.runners.jobs import caller, chain, endless, flip
from verify.runners.weights import batches, weight
from verify.tasks.task import Task


def task(block, *uses):
    return Task(block, frozenset(used.digest for used in uses), "cadical", False)


def test_an_opened_callee_counts_at_every_call():
    inner = flip(idle=100)
    outer = caller(inner, inner, inner)
    assert weight(task(outer, inner)) < 50 < 600 < weight(task(outer))
    assert weight(task(chain(2000))) > 2000


def test_batches_hold_every_task_once_and_heavy_ones_alone():
    tasks = [task(endless())] * 3 + [task(flip())] * 100
    found = list(batches(tasks))
    assert [place for batch in found for place in batch] == list(range(103))
    assert found[:3] == [[0], [1], [2]]
    assert 16 <= len(found) < 30
