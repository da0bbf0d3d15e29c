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
    plural,
    printable,
)

_VERDICTS = {Status.PASSED: "proved", Status.UNKNOWN: "unknown"}
_COLUMNS = {"qubits": "qubits", "gates": "gates", "toffoli": "Toffolis", "depth": "depth"}
_STATUS_WIDTH = max(map(len, Status))


def lines(report: GateReport, paint: Paint) -> Iterator[str]:
    width = min(40, max(len(claim.name) for claim in report.claims))
    for claim in report.claims:
        status = paint(f"{claim.status:{_STATUS_WIDTH}}", _VERDICTS.get(claim.status, "refuted"))
        yield f"{status}  {claim.name:{width}}  {_remark(claim)}".rstrip()
        yield from (f"    {line}" for line in _details(claim, paint))
    yield ""
    yield f"{report.summary} ({report.seconds:.2f} s)"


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
        text = "\n".join([printable(claim.claim), *_details(claim, _plain)]).strip()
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
        if details := "\n".join(_details(claim, _plain)):
            heading = f"### {_code(claim.name)}: {claim.status}"
            page += ["", heading, "", f"<pre>{html.escape(details, quote=False)}</pre>"]
    return "\n".join(page) + "\n"


def _plain(text: str, _: str) -> str:
    return text


def _remark(claim: ClaimReport) -> str:
    parts = [cost_text(claim.cost)] if claim.cost else []
    if claim.updated:
        cached = f"{claim.cached_lemmas:,} of {plural(claim.lemmas, 'lemma')} from the cache"
        parts.append(f"updated, {cached}" if claim.cached_lemmas else "updated")
    return "; ".join(parts)


def _details(claim: ClaimReport, paint: Paint) -> Iterator[str]:
    if claim.message:
        yield printable(claim.message)
    if claim.counterexample:
        yield from filter(None, counterexample_lines(claim.counterexample, paint))
    for note in claim.notes:
        yield f"note: {printable(note)}"
    if claim.next_step:
        yield f"next: {claim.next_step}"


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
