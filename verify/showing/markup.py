"""HTML in which a user's names stay text: whatever is not `Html` already is escaped.

Text takes the page's colour, and a badge brings its own ground, so it reads on any theme.
"""

from collections.abc import Iterable, Sequence
from html import escape

from verify.results.report import printable

_GROUNDS = {"proved": "#1a7f37", "unknown": "#9a6700", "refuted": "#cf222e"}
_CELL = "text-align:left;vertical-align:top;padding:.2em .7em"


class Html(str):
    """Markup of our own making."""


def tag(name: str, *content: str, style: str = "") -> Html:
    styled = f' style="{style}"' if style else ""
    return Html(f"<{name}{styled}>{joined(content)}</{name}>")


def joined(parts: Iterable[str]) -> Html:
    return Html("".join(p if isinstance(p, Html) else escape(printable(p)) for p in parts))


def code(text: str) -> Html:
    return tag("span", text, style="font-family:monospace;overflow-wrap:anywhere")


def badge(text: str, verdict: str | None = None) -> Html:
    look = "color:#fff;font-weight:bold;border-radius:.3em;padding:.05em .45em;white-space:nowrap"
    return tag("span", text, style=f"background:{_GROUNDS[verdict or text]};{look}")


def heading(*content: str) -> Html:
    return tag("div", *content, style="margin:.5em 0")


def table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> Html:
    def row(kind: str, cells: Sequence[str]) -> Html:
        return tag("tr", *(tag(kind, cell, style=_CELL) for cell in cells))

    head = tag("thead", row("th", header)) if header else ""
    body = tag("tbody", *(row("td", cells) for cells in rows))
    return tag("table", head, body, style="margin:.5em 0;table-layout:auto")


def facts(pairs: Iterable[tuple[str, str]]) -> Html:
    def label(text: str) -> Html:
        return tag("b", text, style="white-space:nowrap")

    return table((label(name), text) for name, text in pairs)
