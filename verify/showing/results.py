"""A result, or its counterexample alone."""

from collections.abc import Iterator
from itertools import dropwhile

from verify.results import report
from verify.results.result import Counterexample, Result
from verify.showing.markup import Html, badge, code, facts, heading, joined, table


def lines(value: Result | Counterexample, paint: report.Paint) -> Iterator[str]:
    if isinstance(value, Result):
        return report.lines(value, paint)
    return dropwhile(lambda line: not line, report.counterexample_lines(value, paint))


def html(value: Result | Counterexample) -> Html:
    return joined(_result(value) if isinstance(value, Result) else _counterexample(value))


def _result(result: Result) -> Iterator[str]:
    yield heading(badge(result.verdict), " ", code(result.claim))
    duties = [(badge(obligation.verdict), obligation.name) for obligation in result.obligations]
    yield facts([*duties, *report.facts(result)])
    if result.counterexample:
        yield from _counterexample(result.counterexample)
        if result.circuit is not None:
            from verify.showing.pictures import figure

            yield figure(result.circuit, result.counterexample)


def _counterexample(example: Counterexample) -> Iterator[str]:
    yield heading(report.counterexample_title(example))
    rows = [
        (*map(code, cells), badge("wrong", "refuted") if wrong else "")
        for cells, wrong in report.counterexample_rows(example)
    ]
    yield table(rows, (*report.COLUMNS, ""))
    yield from map(heading, report.counterexample_remarks(example))
