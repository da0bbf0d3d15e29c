"""Guessing how long lemmas will take. A wrong guess costs time, and nothing else."""

import math
import os
import re
from collections.abc import Iterator, Sequence

from circuits.model import Block, Call
from verify.tasks.options import Options
from verify.tasks.task import Task

_SMALL_WEIGHT = 8000  # about that of `inc` on 200 bits: below it, starting workers does not pay
_SMALL_SECONDS = 0.3  # after which the batch was not small after all
_TINY_WIRES = 16
_BATCH_WEIGHT = 4000
_LEAST_BATCHES = 16
_NONLINEAR = re.compile(r"[A-Za-z_\])] *\*+=? *[A-Za-z_(]|[%/]|gf_mul|isqrt|pow")


def weight(task: Task) -> int:
    """Roughly the size of a lemma's formula."""
    top, sizes = task.block, dict[Block, int]()
    stack = [top]
    while stack:
        block = stack[-1]
        if opened := [c for c in block.callees if c.digest not in task.uses and c not in sizes]:
            stack += opened
        elif stack.pop() not in sizes:
            calls = [op.block for op in block.body if isinstance(op, Call)]
            sizes[block] = len(block.body) + sum(sizes.get(c, c.size) for c in calls)
    multiplies = top.contract and _NONLINEAR.search(top.contract.spec)
    return sizes[top] + top.size * (top.size if multiplies else 1)


def seconds_in_process(tasks: Sequence[Task], options: Options) -> float:
    """For how long to work through a batch in this process, before the rest goes to workers."""
    if options.timeout is not None:
        return 0
    if os.environ.get("VERIFY_IN_PROCESS") == "1":  # for a profiler or a debugger
        return math.inf
    # Z3 is slow to hear Ctrl-C, and a wide circuit that is a single lemma is often a hard one.
    modular = len(tasks) > 1 and options.engine == "cadical"
    safe = (t.block.size <= _TINY_WIRES or (modular and not t.block.hints.integers) for t in tasks)
    return _SMALL_SECONDS if all(safe) and sum(map(weight, tasks)) <= _SMALL_WEIGHT else 0


def batches(tasks: Sequence[Task]) -> Iterator[list[int]]:
    """The places of the tasks, light ones together: a trip to a cluster costs more than they do."""
    batch: list[int] = []
    total = 0
    for place, task in enumerate(tasks):
        batch.append(place)
        total += weight(task)
        if total >= _BATCH_WEIGHT or len(batch) >= len(tasks) // _LEAST_BATCHES:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch
