"""A diagram as SVG. Names are escaped and stay text, and the file refers to nothing outside it.

With an input, a wire is thick where it holds 1 and dashed where it has no one value.
"""

from collections.abc import Iterator
from html import escape
from itertools import accumulate, groupby

from circuits.draw.diagram import Diagram, captions, extent, is_tall
from circuits.draw.symbols import Symbol

_HALF_ROW = 15
_TOP = 36
_MARGIN = 14
_CHARACTER = 7.3
_SMALL_CHARACTER = 6.1
_INK, _BLUE, _RED, _GREY = "#1f2328", "#0b66c3", "#c81e2b", "#6e7781"
_WIRES = {
    "": f'stroke="{_INK}"',
    "0": f'stroke="{_GREY}"',
    "1": f'stroke="{_BLUE}" stroke-width="3"',
    "?": f'stroke="{_BLUE}" stroke-dasharray="3 3"',
}


def as_svg(diagram: Diagram) -> str:
    names = _MARGIN + _CHARACTER * max(map(len, diagram.wires), default=0)
    start = names + (26 if diagram.values else 8)
    sizes = [max(map(_size, column)) for column in diagram.columns]
    gaps = [18 if diagram.changes(index) else 8 for index in range(len(sizes))]
    *lefts, end = accumulate(map(sum, zip(sizes, gaps, strict=True)), initial=start + 10)
    centres = [left + size / 2 for left, size in zip(lefts, sizes, strict=True)]
    end += 4
    parts = [_text(_MARGIN, 18, diagram.title, 'font-weight="bold"')]
    for wire, name in enumerate(diagram.wires):
        parts.append(_text(names, _y(2 * wire + 1), name, 'text-anchor="end"'))
        parts += _wire(diagram, wire, [start, *centres, end])
    for index, (column, centre) in enumerate(zip(diagram.columns, centres, strict=True)):
        sized = {wire: _size(symbol) for symbol in column for wire in symbol.targets}
        for symbol in column:
            parts += _symbol(symbol, centre)
        for wire, value in diagram.changes(index).items():
            x = centre + sized.get(wire, 0) / 2 + 4
            parts.append(_text(x, _y(2 * wire + 1) - 8, value, f'font-size="10" {_tint(value)}'))
    ends = 135 if diagram.wrong else 20 if diagram.values else 0
    width = round(max(end + ends, _MARGIN + _CHARACTER * len(diagram.title)) + _MARGIN)
    height = round(_y(2 * len(diagram.wires)) + _MARGIN)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-size="12" fill="{_INK}" '
            'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace">',
            f"<title>{escape(diagram.title)}</title>",
            '<rect width="100%" height="100%" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )


def _wire(diagram: Diagram, wire: int, stops: list[float]) -> Iterator[str]:
    y = _y(2 * wire + 1)
    if not diagram.values:
        yield _line(stops[0], y, stops[-1], y, _WIRES[""])
        return
    values, at = [column[wire] for column in diagram.values], 0
    for value, run in groupby(values):
        length = len(list(run))
        yield _line(stops[at], y, stops[at + length], y, _WIRES[value])
        at += length
    yield _text(stops[0] - 14, y, values[0], _tint(values[0]))
    if wire in diagram.wrong:
        yield _rectangle(stops[-1] + 2, y - 10, 128, 20, "#ffebe9", _RED)
        text = f"{values[-1]} ✗ {diagram.complaint(wire)}"
        yield _text(stops[-1] + 8, y, text, f'fill="{_RED}" font-weight="bold"')
    else:
        yield _text(stops[-1] + 8, y, values[-1], _tint(values[-1]))


def _size(symbol: Symbol) -> float:
    if not symbol.label:
        return 16
    if not is_tall(symbol):
        return max(20, _CHARACTER * len(symbol.label) + 10)
    return _SMALL_CHARACTER * max(map(len, (*captions(symbol), *symbol.ports, "xx"))) + 12


def _symbol(symbol: Symbol, x: float) -> Iterator[str]:
    top, bottom = extent(symbol)
    ink, y, size = _WIRES[""], _y(2 * symbol.targets[0] + 1), _size(symbol)
    if symbol.controls or symbol.into:
        yield _line(x, _y(top), x, _y(bottom), ink)
    if is_tall(symbol):
        yield from _box(symbol, x, size)
    elif symbol.label:
        yield _rectangle(x - size / 2, y - 10, size, 20, "white", _INK)
        yield _text(x, y, symbol.label, 'text-anchor="middle"')
    else:
        yield f'<circle cx="{x:.1f}" cy="{y}" r="8" fill="white" {ink}/>'
        yield f'<path d="M{x - 8:.1f} {y}h16m-8 -8v16" fill="none" {ink}/>'
    for control in symbol.controls:
        row, fill = (2 * control + 1, _INK) if control >= 0 else (2 * ~control + 1, "white")
        yield f'<circle cx="{x:.1f}" cy="{_y(row)}" r="4" fill="{fill}" {ink}/>'
    for bit in symbol.into:
        yield f'<path d="M{x:.1f} {_y(2 * bit + 1)}l-5 -9h10z"/>'


def _box(symbol: Symbol, x: float, size: float) -> Iterator[str]:
    first, last, left = min(symbol.targets), max(symbol.targets), x - size / 2
    lid, floor = _y(2 * first) - 5, _y(2 * last + 2) + 5
    yield _rectangle(left, lid, size, floor - lid, "#f3f6fa", _INK)
    name, arguments = captions(symbol)
    yield _text(x, lid + 8, name, 'text-anchor="middle" font-size="10" font-weight="bold"')
    if arguments:
        yield _text(x, floor - 8, arguments, 'text-anchor="middle" font-size="10"')
    ports = dict(zip(symbol.targets, symbol.ports, strict=True))
    for wire in range(first, last + 1):
        y = _y(2 * wire + 1)
        if wire in ports:
            yield _text(left + 5, y, ports[wire], f'font-size="10" fill="{_GREY}"')
        else:
            yield _line(left, y, left + size, y, f'stroke="{_GREY}" stroke-dasharray="1 3"')


def _y(half_row: int) -> int:
    return _TOP + _HALF_ROW * half_row


def _tint(value: str) -> str:
    return f'fill="{_GREY if value == "0" else _BLUE}"'


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1}" x2="{x2:.1f}" y2="{y2}" {style}/>'


def _rectangle(x: float, y: float, width: float, height: float, fill: str, stroke: str) -> str:
    return (
        f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" rx="3" '
        f'fill="{fill}" stroke="{stroke}"/>'
    )


def _text(x: float, y: float, text: str, style: str) -> str:
    """Centred on the height `y`."""
    return f'<text x="{x:.1f}" y="{y + 4}" {style}>{escape(text)}</text>'
