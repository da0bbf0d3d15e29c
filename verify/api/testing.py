"""For pytest."""

from verify.results.report import as_text
from verify.results.result import Result


def assert_proved(result: Result) -> None:
    """Fail a test unless the result is proved, and show the counterexample or the reason."""
    __tracebackhide__ = True
    if not isinstance(result, Result):
        raise TypeError(
            f"expected what check, equiv or prove returns, not a {type(result).__name__}"
        )
    if not result:
        raise AssertionError(as_text(result))
