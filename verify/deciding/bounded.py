"""A verdict within the time-out."""

import os
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from attrs import evolve

from circuits.files.inputs import STANDARD
from circuits.model import Block
from verify.results.result import Result
from verify.results.unfinished import unfinished
from verify.runners import workers
from verify.runners.supervisor import supervise
from verify.tasks.options import Options


def bounded(decide: Callable[..., Result], options: Options, *circuits: object) -> Result:
    """`decide(*circuits, options=options)`, which must be fit to pickle."""
    began, timeout = time.monotonic(), options.timeout
    files = tuple(os.path.realpath(c) for c in circuits if isinstance(c, str | os.PathLike))
    given = [portable(circuit, timeout) for circuit in circuits]
    job = partial(decide, *given, options=evolve(options, progress=None))
    result = supervise(job, timeout, options.progress, lambda stopped: unfinished(*stopped))
    return evolve(result, seconds=time.monotonic() - began, files=files)


def portable(circuit: object, timeout: float | None) -> object:
    """The circuit in a form that the supervised process can open.

    One that is not forked has neither the caller's pipes nor the classes of the caller's script.
    """
    if timeout is None or workers.CAN_FORK or isinstance(circuit, Block):
        return circuit
    if isinstance(circuit, str | os.PathLike):
        path = Path(circuit)
        if circuit != STANDARD and path.is_file() and not path.absolute().is_relative_to("/dev"):
            return circuit
    from verify.claims.subject import open_subject

    return open_subject(circuit).circuit
