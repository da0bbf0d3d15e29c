"""Running the command line in a test."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from attrs import frozen

from verify import cli


@frozen
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self) -> Any:
        return json.loads(self.out)


def run(*arguments: object) -> Ran:
    """`verify ARGUMENTS...`, in this process."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = cli.run([str(argument) for argument in arguments])
    return Ran(code, out.getvalue(), err.getvalue())


def refusal(*arguments: object) -> str:
    """The message of a bad call, which must be one line and exit 2."""
    ran = run(*arguments)
    assert (ran.code, ran.out) == (2, ""), ran
    assert ran.err.startswith("error: ") and ran.err.count("\n") == 1, ran
    return ran.err.removeprefix("error: ").rstrip()
