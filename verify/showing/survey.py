"""What was found of a circuit that came with no spec."""

import shlex
import textwrap
from collections.abc import Iterator
from pathlib import Path

from attrs import evolve

from verify.advice.survey import Survey
from verify.claims.wires import ranges
from verify.finding.found import Found
from verify.results import report
from verify.results.report import Paint, cost_text, labelled, printable
from verify.results.result import Result
from verify.results.screen import Line
from verify.showing import results
from verify.showing.markup import Html, badge, code, facts, heading, joined, table

GROUPS = {
    "restored": "restored on every input",
    "restored_from_zero": "restored only from 0, when they all start at 0",
    "changed": "changed",
    "undecided": "undecided",
}
_NOTHING = "no --spec was given and none was found, so no function is claimed"
_WIRES = "its wires, with no assumption:"


def lines(value: Survey | Found, paint: Paint, file: str | None = None) -> Iterator[str]:
    """A spec that was found is given as a command on `file`, or else as a call."""
    if isinstance(value, Found):
        yield from _found_lines(value, paint, file)
        return
    yield from (*_found_lines(value.found, paint, file), "", _WIRES) if value.found else [_NOTHING]
    for title, wires in _groups(value):
        yield f"  {title}:"
        yield Line(textwrap.indent(textwrap.fill(wires, 96, break_on_hyphens=False), " " * 4), 4)
    yield ""
    if value.reason:
        yield labelled("reason", value.reason)
    if (roles := _roles(value)) is not None:
        yield from report.lines(roles, paint)
    else:
        yield from (labelled(*fact) for fact in _facts(value))


def html(value: Survey | Found) -> Html:
    if isinstance(value, Found):
        head = heading("found and ", badge("proved"), " ", code(value.result.claim))
        notes = (("note", note) for note in value.result.notes)
        return joined([head, facts([*notes, ("as a call", code(_call(value)))])])
    roles = _roles(value)
    return joined(
        [
            joined([html(value.found), heading(_WIRES)]) if value.found else heading(_NOTHING),
            table((title, code(wires)) for title, wires in _groups(value)),
            facts([("reason", value.reason)]) if value.reason else "",
            facts(_facts(value)) if roles is None else results.html(roles),
        ]
    )


def _found_lines(found: Found, paint: Paint, file: str | None) -> Iterator[str]:
    yield f"found and {paint('proved', 'proved')}: {printable(found.result.claim)}"
    yield from (labelled("note", note) for note in found.result.notes)
    yield ""
    if file is None:
        yield from ("as a call:", Line(f"  {printable(_call(found))}"))
        return
    yield "as a command:"
    yield Line(f"  {printable(shlex.join(['verify', 'check', file, *found.args]))}")
    yield "as an entry of verify.toml:"
    for line in found.toml(Path(file).stem, file).splitlines():
        yield Line(f"  {printable(line)}")


def _call(found: Found) -> str:
    keywords = "".join(f", {key}={value!r}" for key, value in found.keywords.items())
    return f"verify.check(circuit, {found.spec!r}{keywords})"


def _groups(survey: Survey) -> Iterator[tuple[str, str]]:
    for group, title in GROUPS.items():
        if wires := getattr(survey, group):
            yield title, printable(", ".join(ranges(wires)))


def _roles(survey: Survey) -> Result | None:
    if survey.roles is None:
        return None
    return evolve(survey.roles, notes=survey.notes, seconds=survey.seconds)


def _facts(survey: Survey) -> Iterator[tuple[str, str]]:
    yield from (("note", note) for note in survey.notes)
    yield "cost", cost_text(survey.cost)
    yield "time", f"{survey.seconds:.2f} s"
