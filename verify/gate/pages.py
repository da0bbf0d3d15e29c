"""A gate's report for people, for programs and for CI pages. Users' names and specs stay text."""

import html
import re
from collections.abc import Iterator
from typing import Any

from verify.gate.status import ClaimReport, GateReport, Status
from verify.results.report import (
    Paint,
    cost_json,
    cost_text,
    counterexample_json,
    counterexample_lines,
    figure,
    indented,
    plural,
    printable,
    unpainted,
)
from verify.results.screen import Line, columns, legible

_VERDICTS = {Status.PASSED: "proved", Status.UNKNOWN: "unknown"}
_COLUMNS = {"qubits": "qubits", "gates": "gates", "toffoli": "Toffolis", "depth": "depth"}
_STATUS_WIDTH = max(map(len, Status))


def lines(report: GateReport, paint: Paint) -> Iterator[str]:
    width = min(40, max(len(claim.name) for claim in report.claims))
    for claim in report.claims:
        yield from claim_lines(claim, paint, width)
    yield ""
    yield f"{report.summary} ({report.seconds:.2f} s)"


def claim_lines(claim: ClaimReport, paint: Paint, width: int = 0) -> Iterator[str]:
    """`width` is that of the column of names."""
    head = f"{paint(f'{claim.status:{_STATUS_WIDTH}}', verdict(claim))}  {claim.name:{width}}"
    room, column = columns(), _STATUS_WIDTH + max(width, len(claim.name)) + 4
    if room is None or column + len(legible(remark(claim))) <= room:
        yield f"{head}  {remark(claim)}".rstrip()
    else:
        yield from filter(str.strip, (head.rstrip(), Line(f"    {remark(claim)}", 4)))
    yield from (indented(line, 4) for line in details(claim, paint))


def verdict(claim: ClaimReport) -> str:
    """The one whose colour it has."""
    return _VERDICTS.get(claim.status, "refuted")


def as_json(report: GateReport) -> dict[str, Any]:
    claims = [_claim_json(claim) for claim in report.claims]
    return {"passed": bool(report), "claims": claims, "seconds": round(report.seconds, 3)}


def as_junit(report: GateReport) -> str:
    from xml.etree.ElementTree import Element, SubElement, indent, tostring

    errors = [claim for claim in report.claims if claim.status in (Status.ERROR, Status.UNKNOWN)]
    totals = {
        "name": "verify gate",
        "tests": str(len(report.claims)),
        "failures": str(sum(not claim for claim in report.claims) - len(errors)),
        "errors": str(len(errors)),
        "time": f"{report.seconds:.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals)
    for claim in report.claims:
        case = SubElement(suite, "testcase", name=claim.name, classname="verify.gate")
        case.set("time", f"{claim.seconds:.3f}")
        text = "\n".join([printable(claim.claim), *details(claim, unpainted)]).strip()
        if claim:
            SubElement(case, "system-out").text = text
        else:
            message = f"{claim.status}: {printable(claim.message)}"
            tag = "error" if claim in errors else "failure"
            SubElement(case, tag, type=claim.status.value, message=message).text = text
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def as_markdown(report: GateReport) -> str:
    page = [f"## verify gate: {'passed' if report else 'failed'}", "", f"{report.summary}.", ""]
    page.append(_row("claim", "status", "contract", *_COLUMNS.values()))
    page.append(_row(*["---"] * 3, *["---:"] * len(_COLUMNS)))
    for claim in report.claims:
        status = claim.status if claim else f"**{claim.status}**"
        figures = [figure(claim.cost, name) if claim.cost else "" for name in _COLUMNS]
        page.append(_row(_code(claim.name), status, _code(claim.claim), *figures))
    for claim in report.claims:
        if text := "\n".join(details(claim, unpainted)):
            heading = f"### {_code(claim.name)}: {claim.status}"
            page += ["", heading, "", f"<pre>{html.escape(text, quote=False)}</pre>"]
    return "\n".join(page) + "\n"


def remark(claim: ClaimReport) -> str:
    parts = [cost_text(claim.cost)] if claim.cost else []
    if claim.updated:
        cached = f"{claim.cached_lemmas:,} of {plural(claim.lemmas, 'lemma')} from the cache"
        parts.append(f"updated, {cached}" if claim.cached_lemmas else "updated")
    return "; ".join(parts)


def details(claim: ClaimReport, paint: Paint) -> Iterator[str]:
    if claim.message:
        yield printable(claim.message)
    if claim.counterexample:
        yield from filter(None, counterexample_lines(claim.counterexample, paint))
    for note in claim.notes:
        yield Line(f"note: {printable(note)}", 6)
    if claim.next_step:
        yield Line(f"next: {claim.next_step}", 6)


def _claim_json(claim: ClaimReport) -> dict[str, Any]:
    return {
        "name": claim.name,
        "status": claim.status.value,
        "claim": claim.claim,
        "certificate": str(claim.certificate),
        "message": claim.message,
        "next_step": claim.next_step,
        "cost": claim.cost and cost_json(claim.cost),
        "counterexample": claim.counterexample and counterexample_json(claim.counterexample),
        "notes": list(claim.notes),
        "updated": claim.updated,
        "lemmas": claim.lemmas,
        "cached_lemmas": claim.cached_lemmas,
        "seconds": round(claim.seconds, 3),
    }


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _code(text: str) -> str:
    """A code span, unless some renderer might take the text for the end of one, or for markup."""
    text = printable(text).strip()
    if not re.search(r"[`|\\<&]|\]\(", text):
        return text and f"`{text}`"
    references = re.sub(r"[^\w =+,-]|_", lambda match: f"&#{ord(match[0])};", text)
    return f"<code>{references}</code>"
