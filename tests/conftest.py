"""No test reads or writes the cache of the person who runs it, or that of another test."""

import uuid
from collections.abc import Iterator
from pathlib import Path

import pytest

from verify.engines.sat import engine


@pytest.fixture(autouse=True, scope="session")
def _private_cache(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(folder))
        patch.delenv("VERIFY_CACHE_DIR", raising=False)
        patch.delenv("COLUMNS", raising=False)  # it would fold what the commands print
        yield folder


@pytest.fixture(autouse=True)
def _cold_cache(_private_cache: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("XDG_CACHE_HOME", str(_private_cache / uuid.uuid4().hex))


@pytest.fixture(params=["direct", "swept"])
def route(request, monkeypatch):
    """Small formulas go straight to the solver, so the sweeper has to be forced on them."""
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    if request.param == "swept":
        monkeypatch.setattr(engine, "_SMALL_CONE", 0)
