"""No output may take the place of an input, whatever path or link leads to it."""

import os
from collections.abc import Iterable
from pathlib import Path

from circuits.errors import InputError

Place = str | os.PathLike[str]


def spare(inputs: Iterable[object], output: Place) -> None:
    """Refuse an output that is one of the inputs. Those that are no paths are passed over."""
    for given in inputs:
        if isinstance(given, str | os.PathLike) and same_file(given, output):
            which = "an input" if os.fspath(given) == os.fspath(output) else f"the input {given}"
            raise InputError(f"{output}: cannot write: it is {which}")


def same_file(first: Place, second: Place) -> bool:
    """Whether both are one plain file, or will be. A terminal may be both read and written."""
    try:
        return Path(first).samefile(second) and Path(first).is_file()
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
    except ValueError:  # no file has a NUL in its name
        return False
