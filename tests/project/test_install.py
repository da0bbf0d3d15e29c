"""Installed outside the checkout, from a wheel and from a git URL, the command proves `inc`.

These fetch the dependencies from the package index.
"""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.places import ROOT

PACKAGES = ("verify", "certificates", "encoders", "circuits")

pytestmark = pytest.mark.slow


def call(*command: object, folder: Path) -> str:
    env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    arguments = [str(part) for part in command]
    done = subprocess.run(arguments, cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(tmp_path: Path) -> str:
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, folder=tmp_path)
    (built,) = tmp_path.glob("*.whl")
    files = set(zipfile.ZipFile(built).namelist())
    assert {name.partition("/")[0] for name in files if ".dist-info" not in name} == set(PACKAGES)
    assert {f"{package}/py.typed" for package in PACKAGES} <= files
    return str(built)


def git_url(tmp_path: Path) -> str:
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("not a git checkout")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_proves_the_incrementer(source, tmp_path: Path) -> None:
    call(sys.executable, "-m", "venv", "env", folder=tmp_path)
    programs = tmp_path / "env" / "bin"
    call(programs / "pip", "install", "--quiet", source(tmp_path), folder=tmp_path)
    proof = (programs / "verify", "inc", "--n", 128, "--json")
    for flags in (("--cert", "inc.cert"), ("--engine", "z3")):
        report = json.loads(call(*proof, *flags, folder=tmp_path))
        verdicts = {entry["name"]: entry["verdict"] for entry in report["obligations"]}
        assert verdicts == {"function": "proved", "dirty ancilla restored": "proved"}
    assert call(programs / "verify", "cert", "inc.cert", folder=tmp_path).startswith("proved")
