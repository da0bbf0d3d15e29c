"""What the gate found, of all its claims or of one."""

from collections.abc import Iterator

from verify.gate import pages
from verify.gate.status import ClaimReport, GateReport
from verify.results.report import Paint, unpainted
from verify.showing.markup import Html, badge, code, heading, joined, table, tag


def lines(value: GateReport | ClaimReport, paint: Paint) -> Iterator[str]:
    if isinstance(value, GateReport):
        return pages.lines(value, paint)
    return pages.claim_lines(value, paint)


def html(value: GateReport | ClaimReport) -> Html:
    claims = value.claims if isinstance(value, GateReport) else (value,)
    rows = [(badge(c.status, pages.verdict(c)), c.name, _about(c)) for c in claims]
    summary = heading(value.summary) if isinstance(value, GateReport) else ""
    return joined([table(rows), summary])


def _about(claim: ClaimReport) -> Html:
    details = (code(line) for line in pages.details(claim, unpainted))
    parts = (code(claim.claim), pages.remark(claim), *details)
    return joined(tag("div", part, style="white-space:pre-wrap") for part in parts)
