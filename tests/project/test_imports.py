"""Imports run one way, the public API is what it says, and a small proof loads little."""

import ast
import os
import pkgutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest

import verify

ROOT = Path(__file__).parents[2]
LAYERS = ("circuits", "encoders", "certificates", "verify")
SOLVERS = {"pysat", "pysolvers"}


def imported_by(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield (node.module or "").partition(".")[0]


def python(*arguments: str, folder: Path = ROOT) -> subprocess.CompletedProcess[str]:
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer: str) -> None:
    forbidden = {*LAYERS[LAYERS.index(layer) + 1 :], "tests", "benchmarks"}
    forbidden |= SOLVERS if layer != "verify" else set()
    forbidden |= {"z3"} if layer == "circuits" else set()
    paths = list((ROOT / layer).rglob("*.py"))
    assert paths
    assert [(p, name) for p in paths for name in imported_by(p) if name in forbidden] == []


def test_every_export_loads_and_is_documented() -> None:
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    for name in verify.__all__:
        assert getattr(verify, name) is not None
        assert f"`{name}" in manual, name
    assert dir(verify) == sorted(verify.__all__)
    with pytest.raises(AttributeError, match="no attribute 'proof'"):
        _ = verify.proof


def test_type_checkers_see_the_names_that_load() -> None:
    tree = ast.parse(Path(verify.__file__).read_text(encoding="utf-8"))
    typed = next(node for node in tree.body if isinstance(node, ast.If)).body
    declared = {node.module: tuple(sorted(a.name for a in node.names)) for node in typed}
    assert declared == {module: tuple(sorted(names)) for module, names in verify._MODULES.items()}
    assert {"__version__"}.union(*declared.values()) == set(verify.__all__)


def test_no_module_hides_an_export() -> None:
    modules = {module.name for module in pkgutil.iter_modules(verify.__path__)}
    assert modules.isdisjoint(verify.__all__)


def test_a_small_proof_loads_nothing_heavy() -> None:
    code = "import sys, verify.cli; print(verify.cli.run(['inc', '--n', '8']), *sys.modules)"
    status, *modules = python("-c", code).stdout.splitlines()[-1].split()
    assert status == "0"
    heavy = {"z3", "rich", "numpy", "matplotlib", "dask", "distributed", "qiskit", "cirq"}
    unused = {"circuits.formats", "circuits.draw", "circuits.constructions.modular", "verify.gate"}
    assert (heavy | unused).isdisjoint(modules)


@pytest.mark.parametrize("name", LAYERS[:3])
def test_a_users_module_that_hides_ours_is_named(name: str, tmp_path: Path) -> None:
    (tmp_path / f"{name}.py").write_text("raise SystemExit('this must not run')")
    message = f"{name}.py hides the package '{name}' that verify needs: rename or move it\n"
    assert python("-c", "import verify", folder=tmp_path).stderr.endswith(message)
    command = python("-m", "verify", "list", folder=tmp_path)
    assert (command.returncode, command.stderr.count("\n")) == (2, 1)
    assert command.stderr.endswith(message)


def test_a_plain_folder_hides_nothing(tmp_path: Path) -> None:
    (tmp_path / "circuits").mkdir()
    assert python("-m", "verify", "list", folder=tmp_path).returncode == 0
