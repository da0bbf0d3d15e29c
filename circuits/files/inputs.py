"""Opening an input, and keeping any output from taking its place, whatever link leads there."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from circuits.errors import InputError

Place = str | os.PathLike[str]

STANDARD = "-"
"""Standard input or output, where it is given as text. `./-` and `Path("-")` are files."""


def open_input(path: Place) -> BinaryIO:
    return open(0 if path == STANDARD else path, "rb", closefd=path != STANDARD)


def spare(inputs: Iterable[object], output: Place) -> None:
    """Refuse an output that is one of the inputs. Those that are no paths are passed over."""
    for given in inputs:
        place = "/dev/stdin" if isinstance(given, str) and given == STANDARD else given
        if isinstance(place, str | os.PathLike) and same_file(place, output):
            which = "an input" if str(given) == os.fspath(output) else f"the input {given}"
            raise InputError(f"{output}: cannot write: it is {which}")


def same_file(first: Place, second: Place) -> bool:
    """Whether both are one plain file, or will be. A terminal may be both read and written."""
    try:
        return Path(first).samefile(second) and Path(first).is_file()
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
    except ValueError:  # no file has a NUL in its name
        return False
