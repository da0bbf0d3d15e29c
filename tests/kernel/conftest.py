import pytest

from verify.prover import lemmas


@pytest.fixture(params=["direct", "swept"])
def route(request, monkeypatch):
    """Small formulas go straight to the solver, so the sweeper has to be forced on them."""
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    if request.param == "swept":
        monkeypatch.setattr(lemmas, "_SMALL_CONE", 0)
