"""Imports run one way, the public API is what it says, and a small proof loads little."""

import ast
import os
import pkgutil
import subprocess
import sys
from collections.abc import Iterator
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import verify
from tests.places import ROOT

LAYERS = ("circuits", "encoders", "certificates", "verify")
TRUSTED = ("certificates", "encoders", "circuits/spec", "circuits/programs", "circuits/lifting")
"""With the loose files of `circuits`."""
MAY_NOT_KNOW = {
    "verify/claims": {"search", "engines", "structure", "runners", "advice"},
    "verify/engines": {"search", "structure", "runners", "claims"},
    "verify/runners": {"search", "engines", "structure", "claims"},
    "verify/structure": {"search", "engines", "runners", "claims"},
}
SOLVERS = {"pysat", "pysolvers"}


def source_of(module: str) -> Path | None:
    stem = ROOT.joinpath(*module.split("."))
    return next((p for p in (stem / "__init__.py", stem.with_suffix(".py")) if p.is_file()), None)


def imported_by(path: Path) -> Iterator[str]:
    """Every module that a file imports, at its top or late."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = f"{package}.{node.module}" if node.level else node.module
            for alias in node.names:
                inner = f"{module}.{alias.name}"
                yield inner if source_of(inner) else module


def our_imports() -> Iterator[tuple[Path, Path]]:
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py*")):
        for module in imported_by(path) if path.suffix in (".py", ".pyi") else ():
            if target := source_of(module):
                yield path.with_suffix(".py").relative_to(ROOT), target.relative_to(ROOT)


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
    assert [
        (p, name) for p in paths for name in imported_by(p) if name.split(".")[0] in forbidden
    ] == []


def test_no_files_or_folders_import_each_other() -> None:
    """In every folder, among its own files and subfolders."""
    needs: dict[Path, set[Path]] = {}
    for path, target in our_imports():
        depth = len(Path(os.path.commonpath([path, target])).parts) + 1
        needs.setdefault(Path(*path.parts[:depth]), set()).add(Path(*target.parts[:depth]))
    assert Path("verify/engines") in needs[Path("verify/search")]
    TopologicalSorter(needs).prepare()


@pytest.mark.parametrize("folder", MAY_NOT_KNOW)
def test_a_folder_knows_only_what_the_architecture_page_allows(folder: str) -> None:
    known = {target.parts[1] for path, target in our_imports() if path.is_relative_to(folder)}
    assert known and known.isdisjoint(MAY_NOT_KNOW[folder])


def test_the_checker_imports_only_trusted_folders() -> None:
    def trusted(path: Path) -> bool:
        return path.parent == Path("circuits") or any(map(path.is_relative_to, TRUSTED))

    assert [(p, target) for p, target in our_imports() if trusted(p) and not trusted(target)] == []


def test_tests_mirror_the_source() -> None:
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    assert {folder for folder in folders if not (ROOT / folder).is_dir()} == {Path("project")}


def test_every_export_loads_and_is_documented() -> None:
    manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    for name in verify.__all__:
        assert getattr(verify, name) is not None
        assert f"`{name}" in manual, name
    assert dir(verify) == sorted(verify.__all__)
    with pytest.raises(AttributeError, match=r"attribute .?proof"):
        _ = verify.proof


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
