"""A result for a person and for a program. The command line and the pytest helper share both."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from circuits.cost.tree import FIGURES, Cost
from verify.results.rates import rate_json, rate_text
from verify.results.result import UNCOUNTED
from verify.results.screen import Line

if TYPE_CHECKING:
    from verify.results.result import Counterexample, LemmaResult, Result

Paint = Callable[[str, str], str]
"""Takes some text and the verdict that it stands for, and may add colour."""

COLUMNS = ("register", "input", "expected", "actual")

_WIDTH = 100
_WIDEST_TABLE = 64
_LABEL = 8
_SHOWN_RESULTS = 32
_PLURALS = {"qubits": "qubit", "gates": "gate", "toffoli": "Toffoli", "measurements": "measurement"}


def as_text(result: Result) -> str:
    """The result as the command line prints it."""
    return "\n".join(lines(result, unpainted))


def unpainted(text: str, verdict: str) -> str:
    return text


def as_json(result: Result) -> dict[str, Any]:
    """The object that `--json` prints."""
    report: dict[str, Any] = {
        "verdict": str(result.verdict),
        "claim": result.claim,
        "obligations": [
            {"name": str(o.name), "verdict": str(o.verdict)} for o in result.obligations
        ],
        "lemmas": [{"name": m.name, "engine": m.engine, "cached": m.cached} for m in result.lemmas],
        "cost": cost_json(result.cost),
        "seconds": round(result.seconds, 3),
        "notes": list(result.notes),
    }
    if result.reason:
        report["reason"] = result.reason
    if result.failure_rate:
        report["failure_rate"] = rate_json(result.failure_rate)
    if result.max_failure:
        report["max_failure"] = result.max_failure
    if result.counterexample:
        report["counterexample"] = counterexample_json(result.counterexample)
    return report


def counterexample_json(example: Counterexample) -> dict[str, Any]:
    return {
        "obligation": str(example.obligation),
        "input_bits": example.input_bits,
        "inputs": _hexadecimal(example.inputs),
        "expected": _hexadecimal(example.expected),
        "actual": _hexadecimal(example.actual),
        "wrong_wires": list(example.wrong_wires),
        "detail": example.detail,
        "other_bits": example.other_bits,
    } | ({"results": example.results} if example.results else {})


def lines(result: Result, paint: Paint) -> Iterator[str]:
    yield headline(result.verdict, result.claim, paint)
    for obligation in result.obligations:
        yield f"  {paint(f'{obligation.verdict:7}', obligation.verdict)}  {obligation.name}"
    if result.counterexample:
        yield from counterexample_lines(result.counterexample, paint)
    yield ""
    for label, text in facts(result):
        yield (_wrapped if label in ("fails", "lemmas", "by Z3") else labelled)(label, text)


def headline(verdict: str, claim: str, paint: Paint) -> Line:
    return Line(f"{paint(verdict, verdict)}: {printable(claim)}", len(verdict) + 2)


def facts(result: Result) -> Iterator[tuple[str, str]]:
    """All that follows the verdicts and the counterexample, each with a label."""
    if result.reason:
        yield "reason", result.reason
    if result.failure_rate:
        yield "fails", rate_text(result.failure_rate)
    yield from (("note", note) for note in result.notes)
    yield from _lemmas(result.lemmas)
    yield "cost", cost_text(result.cost)
    yield "time", f"{result.seconds:.2f} s"


def cost_json(cost: Cost) -> dict[str, Any]:
    figures = {name: None if cost == UNCOUNTED else getattr(cost, name) for name in FIGURES}
    if cost.measurements:
        figures["measurements"] = cost.measurements
    return figures | {"upper_bounds": [*cost.upper_bounds]}


def cost_text(cost: Cost) -> str:
    if cost == UNCOUNTED:
        return "not counted"
    counts = [
        f"{figure(cost, name)} {noun}{'s' * (getattr(cost, name) != 1)}"
        for name, noun in _PLURALS.items()
        if name in FIGURES or cost.measurements
    ]
    depths = [f"depth {figure(cost, 'depth')}", f"Toffoli depth {figure(cost, 'toffoli_depth')}"]
    return ", ".join(counts + depths)


def figure(cost: Cost, name: str) -> str:
    """One figure of a cost, marked if it is only an upper bound."""
    return f"{'≤' if name in cost.upper_bounds else ''}{getattr(cost, name):,}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def printable(text: str) -> str:
    """One line, in which a name from a user's file cannot act on the terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def labelled(label: str, text: str) -> Line:
    return Line(f"{label:{_LABEL}}{printable(text)}", _LABEL)


def aligned(rows: Sequence[Sequence[str]], right: Iterable[int] = ()) -> list[str]:
    """Rows of cells as lines. The columns in `right` hold numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    signs = [">" if index in tuple(right) else "<" for index in range(len(widths))]
    return ["  ".join(map("{:{}{}}".format, row, signs, widths)).rstrip() for row in rows]


def counterexample_lines(example: Counterexample, paint: Paint) -> Iterator[str]:
    yield from ("", counterexample_title(example))
    rows, wrong = zip((COLUMNS, False), *counterexample_rows(example), strict=True)
    marks = [f"  {paint('<- wrong', 'refuted')}" * is_wrong for is_wrong in wrong]
    table = aligned(rows, right=(1, 2, 3))
    if len(table[0]) <= _WIDEST_TABLE:
        yield from (Line(f"  {line}{mark}") for line, mark in zip(table, marks, strict=True))
    else:  # one value under another, so that the digits that differ line up
        for (name, *values), mark in zip(rows[1:], marks[1:], strict=True):
            yield f"  {name}{mark}"
            pairs = list(zip(COLUMNS[1:], values, strict=True))
            yield from (Line(f"    {line}") for line in aligned(pairs, right=(1,)))
    yield from (Line(f"  {remark}", 2) for remark in counterexample_remarks(example))


def counterexample_title(example: Counterexample) -> str:
    return f"counterexample, replayed on the gates (breaks '{example.obligation}'):"


def counterexample_rows(example: Counterexample) -> Iterator[tuple[tuple[str, ...], bool]]:
    """The cells of each register, and whether it is wrong."""
    for name, value in example.inputs.items():
        expected, actual = example.expected.get(name), example.actual.get(name)
        wrong = expected is not None and actual not in (None, expected)
        yield (printable(name), *_numbers([value, expected, actual])), wrong


def counterexample_remarks(example: Counterexample) -> Iterator[str]:
    if example.detail:
        yield printable(example.detail)
    if example.results:
        yield _results(example.results)


def indented(line: str, by: int) -> str:
    if isinstance(line, Line):
        return Line(" " * by + line, None if line.hang is None else line.hang + by)
    return " " * by + line


def _results(results: str) -> str:
    ones = [str(place) for place, result in enumerate(results, 1) if result == "1"]
    if len(results) <= _SHOWN_RESULTS or len(ones) > _SHOWN_RESULTS:
        return f"results of the measurements and resets, in order: {results}"
    which = f"1 at number {', '.join(ones)}, and 0 at the others" if ones else "all 0"
    return f"results of the {len(results):,} measurements and resets: {which}"


def _numbers(values: Sequence[int | None]) -> list[str]:
    """Long values are easier to compare in hexadecimal, where runs of ones stand out."""
    write = hex if any(value and value >> 16 for value in values) else str
    return ["-" if value is None else write(value) for value in values]


def _lemmas(lemmas: Sequence[LemmaResult]) -> Iterator[tuple[str, str]]:
    engines = {
        engine: [lemma.name for lemma in lemmas if lemma.engine == engine]
        for engine in sorted({lemma.engine for lemma in lemmas})
    }
    cached = sum(lemma.cached for lemma in lemmas)
    if len(lemmas) > 1 or cached or "z3" in engines:  # or the only lemma is the claim itself
        total = f"{len(lemmas):,}" + (f" ({cached:,} from the cache)" if cached else "")
        yield "lemmas", f"{total}: {families(lemma.name for lemma in lemmas)}"
    if others := [engine for engine in engines if engine not in ("cadical", "z3")]:
        named = [f"{engine} for {families(engines[engine])}" for engine in others]
        rest = ["cadical for the rest"] * ("cadical" in engines)
        yield "engines", others[0] if len(engines) == 1 else "; ".join(named + rest)
    if by_z3 := engines.get("z3"):
        which = "all of them" if len(by_z3) == len(lemmas) else families(by_z3)
        yield "by Z3", which


def families(names: Iterable[str]) -> str:
    """Lemmas that differ only in their sizes are counted together."""
    counts = Counter(re.sub(r"(?<=.)\s*[(\[].*", "", name) for name in names)
    return ", ".join(name + (f" ×{count:,}" if count > 1 else "") for name, count in counts.items())


def _wrapped(label: str, text: str) -> Line:
    glued = labelled(label, text).replace(" ×", "\0×")
    wrapped = textwrap.wrap(glued, _WIDTH, subsequent_indent=" " * _LABEL, break_on_hyphens=False)
    return Line("\n".join(wrapped).replace("\0", " "), _LABEL)


def _hexadecimal(values: Mapping[str, int]) -> dict[str, str]:
    return {name: hex(value) for name, value in values.items()}
