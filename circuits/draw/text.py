"""A diagram in box-drawing characters, cut into panels that fit a width."""

from circuits.draw.diagram import Diagram, captions, extent, is_tall
from circuits.draw.symbols import Symbol

Strip = list[str]
"""Part of the picture, one string for each half row, all equally long."""


def as_text(diagram: Diagram, width: int) -> str:
    names = max(map(len, diagram.wires), default=0)
    strips = [_column(diagram, index) for index in range(len(diagram.columns))]
    head = names + (4 if diagram.values else 2)
    tail = 17 if diagram.wrong else 3
    lines, start = [diagram.title], 0
    while True:
        end, room = start, width - head - tail
        while end < len(strips) and (len(strips[end][0]) <= room or end == start):
            room -= len(strips[end][0])
            end += 1
        panel = [_left(diagram, start, names), *strips[start:end], _right(diagram, end)]
        rows = ["".join(parts).rstrip() for parts in zip(*panel, strict=True)]
        lines += ["", *rows[not rows[0] : len(rows) - (not rows[-1])]]
        if (start := end) == len(strips):
            return "\n".join(lines) + "\n"


def _left(diagram: Diagram, column: int, names: int) -> Strip:
    values = diagram.values[column] if diagram.values else ""
    ends = [
        f"{name:>{names}} {values[wire] + ' ' if values else ''}{'…' if column else '─'}"
        for wire, name in enumerate(diagram.wires)
    ]
    return _spaced(ends)


def _right(diagram: Diagram, column: int) -> Strip:
    if column < len(diagram.columns):
        return _spaced(["…"] * len(diagram.wires))
    if not diagram.values:
        return _spaced(["─"] * len(diagram.wires))
    return _spaced(
        [
            f"─ {value}" + f" <- {diagram.complaint(wire)}" * (wire in diagram.wrong)
            for wire, value in enumerate(diagram.values[-1])
        ]
    )


def _spaced(on_wires: list[str]) -> Strip:
    gap = " " * len(on_wires[0]) if on_wires else ""
    return [gap, *(row for text in on_wires for row in (text, gap))]


def _column(diagram: Diagram, index: int) -> Strip:
    column, changes = diagram.columns[index], diagram.changes(index)
    size = max(map(_size, column)) | 1
    rows = _spaced(["─" * size] * len(diagram.wires))
    for symbol in column:
        _draw(symbol, rows, size)
    after = [f"─{changes.get(wire, '─')}" if changes else "" for wire in range(len(diagram.wires))]
    margins = _spaced(["─"] * len(diagram.wires))
    return [a + b + c for a, b, c in zip(rows, _spaced(after), margins, strict=True)]


def _size(symbol: Symbol) -> int:
    if is_tall(symbol):
        return max(*map(len, captions(symbol)), *(len(port) + 1 for port in symbol.ports), 1) + 2
    return len(symbol.label) + 2 if symbol.label else 1


def _draw(symbol: Symbol, rows: Strip, size: int) -> None:
    top, bottom = extent(symbol)
    for row in range(top, bottom + 1):
        rows[row] = "┼".center(size, "─") if row % 2 else "│".center(size)
    dots = {2 * (c if c >= 0 else ~c) + 1: "●" if c >= 0 else "○" for c in symbol.controls}
    dots |= {2 * bit + 1: "▼" for bit in symbol.into}
    for row, dot in dots.items():
        rows[row] = dot.center(size, "─")
    if not is_tall(symbol):
        mark = f"[{symbol.label}]" if symbol.label else "⊕"
        rows[2 * symbol.targets[0] + 1] = mark.center(size, "─")
        return
    lid, floor, inside = 2 * min(symbol.targets), 2 * max(symbol.targets) + 2, size - 2
    name, arguments = captions(symbol)
    rows[lid], rows[floor] = f"┌{name:─^{inside}}┐", f"└{arguments:─^{inside}}┘"
    for row in range(lid + 1, floor):
        if row in dots:
            rows[row] = f"┼{dots[row]:─^{inside}}┼"
        else:
            rows[row] = f"│{'┄' * inside}│" if row % 2 else f"│{' ' * inside}│"
    for wire, port in zip(symbol.targets, symbol.ports, strict=True):
        rows[2 * wire + 1] = f"┤{port:<{inside}}├"
