"""The table of the paper's claims."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from verify.paper.table import PaperReport, Row, Status
from verify.results.report import Paint, aligned, counterexample_lines, figure, indented
from verify.results.screen import Line, columns, legible
from verify.showing.markup import Html, badge, heading, joined, table

_TITLE = 'Vandaele 2026, "Asymptotically Optimal Quantum Circuits for Comparators and Incrementers"'
_FIGURES = ("qubits", "gates", "depth")
_HEADER = ("source", "claim", "status", "proved at", *_FIGURES)
_VERDICTS = {Status.UNEXPECTED: "refuted", Status.UNKNOWN: "unknown", Status.REPAIRED: "unknown"}
_LIMITS = (
    "Each proof covers every input, at one width. Growth rates are measured, not proved: see "
    "`verify cost`. Costs are those of the last size in a row, and k counts controls."
)


def lines(report: PaperReport, paint: Paint) -> Iterator[str]:
    yield from (_TITLE, "")
    cells = [[legible(cell) for cell in _cells(row)] for row in report.rows]
    whole = aligned([_HEADER, *cells], right=(4, 5, 6))
    if (room := columns()) is None or max(map(len, whole)) <= room:
        yield from whole
    else:
        yield from (line for row in report.rows for line in _record(row, paint))
    for row in report.rows:
        if row.finding:
            yield from ("", *_details(row, paint))
    yield from ("", _wrapped(_LIMITS), "", _tally(report))


def html(report: PaperReport) -> Html:
    rows = []
    for row in report.rows:
        source, claim, status, *rest = _cells(row)
        remarks = filter(None, (row.finding, row.repair and f"repair: {row.repair}"))
        about = joined([claim, *map(heading, remarks)])
        rows.append((source, about, badge(status, _verdict(row)), *rest))
    return joined([heading(_TITLE), table(rows, _HEADER), *map(heading, (_LIMITS, _tally(report)))])


def _verdict(row: Row) -> str:
    return _VERDICTS.get(row.status, "proved")


def _cells(row: Row) -> list[str]:
    costs = [figure(row.cost, name) if row.cost else "" for name in _FIGURES]
    return [row.source, row.statement, str(row.status), row.sizes, *costs]


def _record(row: Row, paint: Paint) -> Iterator[str]:
    """A row where seven columns have no room."""
    status = paint(f"{row.status:{max(map(len, Status))}}", _verdict(row))
    hang = max(map(len, Status)) + 2
    yield Line(f"{status}  {row.source}: {row.statement}", hang)
    if row.cost:
        qubits, gates, depth = (figure(row.cost, name) for name in _FIGURES)
        sizes = f"{row.sizes}: " * bool(row.sizes)
        yield f"{'':{hang}}  {sizes}{qubits} qubits, {gates} gates, depth {depth}"


def _details(row: Row, paint: Paint) -> Iterator[str]:
    yield f"{row.source}: {row.statement} ({row.status})"
    yield _wrapped(row.finding, "  ")
    if row.counterexample:
        example = counterexample_lines(row.counterexample, paint)
        yield from (indented(line, 2) for line in example if line)
    if row.repair:
        yield _wrapped(f"repair: {row.repair}", "  ")


def _tally(report: PaperReport) -> str:
    tally = Counter(row.status for row in report.rows)
    counts = "; ".join(f"{count} {status}" for status, count in tally.items())
    return f"{len(report.rows)} claims in {report.seconds:.1f} s: {counts}"


def _wrapped(text: str, indent: str = "") -> Line:
    whole = textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=not columns()
    )
    return Line(whole, len(indent))
