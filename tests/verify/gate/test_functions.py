"""Which modules count as the user's own, and are imported afresh."""

import os
import sys
from pathlib import Path

from verify.gate import run_gate

MAKER = """
import sys, verify
def make():
    assert "fractions" in sys.modules, "the standard library was dropped"
    return verify.build("inc", 2)
"""


def test_a_python_that_is_installed_beside_the_manifest_is_not_the_users(tmp_path, monkeypatch):
    """As a conda environment in ./env is. The workers are forked, and so see these changes."""
    library = tmp_path / "env" / "lib"
    library.mkdir(parents=True)
    (library / "fractions.py").touch()
    monkeypatch.setattr(sys, "base_prefix", str(library.parent))
    loader = sys.modules["fractions"].__loader__
    monkeypatch.setattr(loader, "path", os.fspath(library / "fractions.py"))
    Path(tmp_path, "maker.py").write_text(MAKER)
    Path(tmp_path, "verify.toml").write_text('[[claim]]\nname = "a"\nfunction = "maker:make"')
    [report] = run_gate(tmp_path / "verify.toml", update=True).claims
    assert report, report.message
