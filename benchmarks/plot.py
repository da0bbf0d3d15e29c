"""Time against width for each tool, as a log-log plot."""

import io
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from benchmarks import problems
from benchmarks.problems import Problem
from benchmarks.timing import End, Timing
from benchmarks.tools import PEERS, Tools
from circuits.files.atomic import write_atomically

Curves = dict[str, dict[int, Timing]]

_MODULAR, _FLAT = "verify, with contracts", "verify, flat gates"
_COLOURS = ("#000000", "#000000", "#d55e00", "#e69f00", "#0072b2", "#009e73", "#cc79a7")
_LOOKS = dict(zip((_MODULAR, _FLAT, *PEERS), zip(_COLOURS, "oossD^v", strict=True), strict=True))
_STYLE = {"svg.hashsalt": "verify", "svg.fonttype": "none", "font.size": 10}


def measure(tools: Tools) -> dict[str, Curves]:
    """The curves of each panel, by its title."""

    def curves(make: Callable[[Path, int], Problem], widths: Sequence[int]) -> Curves:
        def run(tool: str, n: int) -> Timing:
            problem = make(tools.folder, n)
            return tools.verify(*problem.claim) if tool == _FLAT else tools.peer(tool, problem)

        return {tool: _curve(tools, partial(run, tool), widths) for tool in (_FLAT, *PEERS)}

    widths = (16, 32, 64, 128, 256, 1024, 4096, 8192)
    modular = _curve(tools, lambda n: tools.verify("inc", "--n", n), widths)
    return {
        "The paper's incrementer": {_MODULAR: modular, **curves(problems.incrementer, widths[:5])},
        "Cuccaro's adder against Takahashi's": curves(problems.adders, (64, 128, 512, 1024, 16384)),
    }


def _curve(tools: Tools, run: Callable[[int], Timing], widths: Sequence[int]) -> dict[int, Timing]:
    """It ends where the next width, which takes at least twice as long, would pass the limit."""
    points = {}
    for n in map(tools.size, widths[:2] if tools.quick else widths):
        points[n] = timing = run(n)
        if not timing or timing.seconds > tools.limit / 2:
            break
    return points


def draw(panels: dict[str, Curves], path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        figure = Figure(figsize=(9, 4.8), layout="constrained")
        for axes, title in zip(figure.subplots(1, len(panels), sharey=True), panels, strict=True):
            for tool, points in panels[title].items():
                colour, marker = _LOOKS[tool]
                look = {"color": colour, "marker": marker, "markersize": 5}
                times = {n: t.seconds for n, t in points.items() if t.end is not End.FAILED}
                line = "--" if tool == _FLAT else "-"
                axes.plot(times.keys(), times.values(), line, label=tool.replace("`", ""), **look)
                late = [n for n in times if not points[n]]
                axes.plot(late, [times[n] for n in late], linestyle="", mfc="white", **look)
            axes.set_xscale("log", base=2)
            axes.xaxis.get_major_locator().set_params(numticks=6)
            axes.set(yscale="log", xlabel="bits", title=title)
            axes.xaxis.set_major_formatter("{x:,g}")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.grid(alpha=0.3)
        figure.axes[0].set_ylabel("seconds, whole process")
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(),
            title="a hollow mark was stopped at the time limit",
            loc="outside lower center",
            ncols=4,
            frameon=False,
        )
        picture = io.BytesIO()
        figure.savefig(picture, format="svg", metadata={"Date": None})
    write_atomically(path, picture.getvalue())
