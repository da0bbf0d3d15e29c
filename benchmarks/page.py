"""The parts of the performance page that a run rewrites."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from circuits.files.atomic import write_atomically

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"


def rewrite(page: Path, name: str, content: str) -> None:
    """Replace what stands between `<!-- NAME -->` and `<!-- /NAME -->`, or add it at the end."""
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    before, found, rest = text.partition(start)
    after = rest.partition(end)[2] if found else "\n"
    write_atomically(page, f"{before}{start}\n{content}\n{end}{after}".encode())


def machine(limit: float, enough: float) -> str:
    information = Path("/proc/cpuinfo")
    model = re.search(
        r"model name\s*: (.*)", information.read_text() if information.exists() else ""
    )
    versions = ", ".join(
        f"{name} {version(name)}" for name in ("python-sat", "z3-solver", "mqt.qcec")
    )
    return (
        f"Measured on {os.cpu_count()} cores ({model[1] if model else platform.machine()}) under "
        f"{platform.system()}, with Python {platform.python_version()}, {versions}. "
        f"A peer was stopped after {limit:g} s, and a command was not repeated after {enough:g} s."
    )
