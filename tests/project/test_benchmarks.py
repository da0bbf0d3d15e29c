"""The benchmark runs, and every tool in it gives the right answer. Nothing is timed here."""

import subprocess
import sys

import pytest

from benchmarks.tools import missing
from tests.places import ROOT


@pytest.mark.slow
@pytest.mark.skipif(bool(missing()), reason="the peers are not installed")
def test_a_quick_run_fills_every_table(tmp_path):
    page = tmp_path / "page.md"
    command = [sys.executable, "-m", "benchmarks", "--quick", "--page", page]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    rows = [line.split(" | ") for line in page.read_text().splitlines() if line.startswith("| ")]
    assert len(rows) > 40 and not any("no answer" in row[1] for row in rows)
    assert page.with_suffix(".svg").exists()
