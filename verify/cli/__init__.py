"""The `verify` command. It only parses, calls the library and prints.

Every failure becomes an exit code here, in one place. Codes 0 and 1 are verdicts, so nothing else,
not even a fault in this program, may end with either.
"""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from circuits.errors import InputError, UnsupportedError
from verify.results.screen import legible

BAD_CALL = 2
UNKNOWN = 3
INTERRUPTED = 130
BROKEN_PIPE = 141


def main() -> NoReturn:
    """The entry point of the process."""
    # A proof makes many small objects and hardly a cycle: the default search for them is a
    # quarter of its time.
    gc.set_threshold(2_000_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="backslashreplace")  # no letter of a name can cost the verdict
    code = run(sys.argv[1:])
    try:
        _flush()
    except OSError:  # or Python would complain of it again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()  # nor is a last search worth its time
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    try:
        from verify.cli.group import dispatch

        code = dispatch(arguments)
        _flush()
    except InputError as error:
        return _fail(BAD_CALL, f"error: {error}")
    except UnsupportedError as error:
        return _fail(UNKNOWN, f"unknown: {error}")
    except KeyboardInterrupt:
        return _fail(INTERRUPTED, "interrupted")
    except BrokenPipeError:
        return BROKEN_PIPE
    except MemoryError:
        return _fail(UNKNOWN, "unknown: out of memory")
    except OSError as error:
        if error.filename is not None:
            return _fail(BAD_CALL, f"error: {error.filename}: {error.strerror}")
        return _fail(UNKNOWN, f"error: {error}")
    except (Exception, SystemExit):
        import traceback

        traceback.print_exc()
        return _fail(UNKNOWN, "internal error: there is no verdict; please report the above")
    return code


def _flush() -> None:
    if sys.stdout is not None:
        sys.stdout.flush()


def _fail(code: int, message: str) -> int:
    line = "".join(c if c.isprintable() else " " for c in message)
    if sys.stderr is not None:  # or print would use stdout
        with suppress(OSError):
            print(legible(line, sys.stderr), file=sys.stderr)
    return code
