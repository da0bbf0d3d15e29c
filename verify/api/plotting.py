"""A cost table as log-log plots. matplotlib is an optional extra."""

import io
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from circuits.errors import InputError, brief
from circuits.files.atomic import write_atomically
from verify.api.costing import CostRow

_PANELS = {
    "gates": "gates",
    "toffoli": "Toffolis",
    "depth": "depth",
    "toffoli_depth": "Toffoli depth",
}
# Without dates and random ids, the same table gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}
_STYLE = {"svg.hashsalt": "verify", "svg.fonttype": "none", "font.size": 10}
_MARKERS = "os^Dv<>"


def plot_costs(rows: Sequence[CostRow], path: str | os.PathLike[str]) -> None:
    """Write a `.svg`, `.png` or `.pdf` with one line for each variant."""
    kind = plot_format(path)
    if not rows:
        raise InputError(f"{path}: a plot needs at least one row")
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    series: dict[str, list[CostRow]] = {}
    for row in sorted(rows, key=lambda row: row.n):
        series.setdefault(f"{row.name} --variant {row.variant}", []).append(row)
    with rc_context(_STYLE):
        figure = Figure(figsize=(9, 6.5), layout="constrained")
        for axes, name in zip(figure.subplots(2, 2).flat, _PANELS, strict=True):
            _panel(axes, name, series)
        bounded = any(row.cost.upper_bounds for row in rows)
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(),
            title="hollow marks are upper bounds" if bounded else None,
            loc="outside upper center",
            ncols=min(len(series), 2 if len(series) == 4 else 3),
            frameon=False,
        )
        picture = io.BytesIO()
        figure.savefig(picture, format=kind, dpi=120, metadata=_METADATA[kind])
    write_atomically(path, picture.getvalue())


def plot_format(path: str | os.PathLike[str]) -> str:
    """The format that a plot would have, or a refusal if none can be written."""
    if (kind := Path(path).suffix[1:].lower()) not in _METADATA:
        raise InputError(f"{path}: a plot must be .svg, .png or .pdf, but got '.{brief(kind)}'")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError(
            "a plot needs matplotlib: in verify's checkout, run pip install '.[plot]'"
        ) from None
    return kind


def _panel(axes: Any, name: str, series: dict[str, list[CostRow]]) -> None:
    for index, (label, rows) in enumerate(series.items()):
        style = {"marker": _MARKERS[index % len(_MARKERS)], "color": f"C{index}", "markersize": 5}
        axes.plot(*_points(rows, name), label=label, **style)
        bounds = [row for row in rows if name in row.cost.upper_bounds]
        axes.plot(*_points(bounds, name), linestyle="", markerfacecolor="white", **style)
    axes.set_xscale("log", base=2)
    if any(getattr(row.cost, name) for rows in series.values() for row in rows):
        axes.set_yscale("log", nonpositive="mask")
    axes.xaxis.set_major_formatter("{x:,g}")
    axes.set(xlabel="n", ylabel=_PANELS[name])
    axes.grid(alpha=0.3)


def _points(rows: list[CostRow], name: str) -> tuple[list[int], list[float]]:
    return [row.n for row in rows], [float(getattr(row.cost, name)) for row in rows]
