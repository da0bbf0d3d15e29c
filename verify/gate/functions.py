"""Calling the Python function that a claim names, as `module:name` or `path.py:name`.

This changes how the process imports, so it is for worker processes only.
"""

import os
import sys
import traceback
from collections.abc import Mapping
from contextlib import redirect_stdout
from functools import cache, reduce
from importlib import import_module
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    SOURCE_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    ModuleSpec,
    SourceFileLoader,
)
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from circuits.errors import InputError, UnsupportedError, brief

_PACKAGE = "_verify_claim"
_KEPT = ("__main__", "verify", "certificates", "encoders", "circuits")


def call(reference: str, folder: Path, n: int | None, keywords: Mapping[str, object]) -> object:
    """What the function returns, given the width if there is one, and the keywords."""
    where, _, name = reference.rpartition(":")
    if not where or not name:
        raise InputError(
            f"function must be 'module:name' or 'path.py:name', but got '{brief(reference)}'"
        )
    folder = folder.resolve()
    # Qiskit would wait for ever on a pool of threads that a forked worker does not inherit.
    os.environ["QISKIT_IN_PARALLEL"] = "TRUE"
    try:
        with redirect_stdout(sys.stderr):  # stdout is for the report
            _start_afresh(folder)
            module = _file(folder / where) if where.endswith(".py") else _module(where, folder)
            function: object = reduce(getattr, name.split("."), module)
            if not callable(function):
                raise InputError(f"{reference}: must be a function, but is {brief(function)}")
            return function(*([] if n is None else [n]), **keywords)
    except (InputError, UnsupportedError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [f for f in frames if _is_source(Path(f.filename), folder)]
        place = f" ({Path(theirs[-1].filename).name}, line {theirs[-1].lineno})" if theirs else ""
        raise InputError(
            f"{brief(reference)}{place}: {type(error).__name__}: {brief(error, 200)}"
        ) from None


def _module(name: str, folder: Path) -> ModuleType:
    top = name.partition(".")[0]
    loaded = getattr(sys.modules.get(top), "__file__", None)
    local = (folder / top).is_dir() or (folder / f"{top}.py").is_file()
    if local and loaded and not _is_source(Path(loaded), folder):
        # The user's `circuits` is not ours, so it is imported under another name.
        return import_module(f"{_package(folder)}.{name}")
    return import_module(name)


def _file(path: Path) -> ModuleType:
    path = path.resolve()
    _search_first(path.parent)
    name = f"{_package(path.parent)}.{path.stem.replace('.', '_')}"
    spec = spec_from_file_location(name, path, loader=_FromSource(name, str(path)))
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _package(folder: Path) -> str:
    """The name of a new package whose modules are the files of a folder."""
    package = sys.modules[_PACKAGE] = module_from_spec(ModuleSpec(_PACKAGE, None, is_package=True))
    package.__path__ = [str(folder)]
    return _PACKAGE


class _FromSource(SourceFileLoader):
    """Python trusts cached bytecode after an edit within the same second that keeps the file's
    length, such as two swapped wires. The gate would then pass the circuit of a moment ago."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _start_afresh(folder: Path) -> None:
    """Forget the user's modules.

    Two folders may each have a `helpers.py`, and one that our caller imported may since have been
    edited.
    """
    sys.path[:], sys.path_hooks[:] = _first_settings()
    for name, module in list(sys.modules.items()):
        loader = vars(module).get("__loader__") if type(module) is ModuleType else None
        theirs = isinstance(loader, _FromSource) or (
            isinstance(loader, SourceFileLoader) and _is_source(Path(loader.path).resolve(), folder)
        )
        if name.startswith(_PACKAGE) or (theirs and name.partition(".")[0] not in _KEPT):
            del sys.modules[name]
    _search_first(folder)


@cache
def _first_settings() -> tuple[list[str], list[Any]]:
    return sys.path.copy(), sys.path_hooks.copy()


def _search_first(folder: Path) -> None:
    def finder(entry: str) -> FileFinder:
        if not _is_source(Path(entry).resolve(), folder) or not Path(entry).is_dir():
            raise ImportError
        loaders = (ExtensionFileLoader, EXTENSION_SUFFIXES), (_FromSource, SOURCE_SUFFIXES)
        return FileFinder(entry, *loaders)

    sys.path.insert(0, str(folder))
    sys.path_hooks.insert(0, finder)
    sys.path_importer_cache.clear()


def _is_source(path: Path, folder: Path) -> bool:
    """Whether a path is the user's own, and not of a Python that is installed in their folder."""
    if not path.is_relative_to(folder) or "site-packages" in path.relative_to(folder).parts:
        return False
    return not any(map(path.is_relative_to, _installed(folder)))


@cache
def _installed(folder: Path) -> list[Path]:
    """A conda environment, unlike a virtual one, holds the standard library too."""
    places = (sys.prefix, sys.base_prefix, Path(os.__file__).parent)
    return [path for place in places if folder in (path := Path(place).resolve()).parents]
