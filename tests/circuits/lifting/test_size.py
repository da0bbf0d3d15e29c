"""An oversized circuit is refused before it is built, and one that shrinks is not refused."""

import pytest

from circuits.errors import UnsupportedError
from circuits.formats import parse
from circuits.lifting import lift as lifting
from circuits.lifting import size


def doubled(gates, times):
    lines = [f'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; gate g0 a,b,c {{ {gates} }}']
    lines += (f"gate g{k + 1} a,b,c {{ g{k} a,b,c; g{k} b,c,a; }}" for k in range(times))
    return parse("\n".join([*lines, f"g{times} q[0],q[1],q[2];"]))


@pytest.fixture(autouse=True)
def built(monkeypatch):
    """The number of steps in each inlining, with the thresholds scaled down."""
    counts, place = [], lifting.place
    monkeypatch.setattr(lifting, "place", lambda s, *rest: counts.append(len(s)) or place(s, *rest))
    monkeypatch.setattr(size, "_FIRST_FORECAST", 16)
    monkeypatch.setattr(size, "_LARGE", 16)
    return counts


@pytest.mark.parametrize(
    ("gates", "work"),
    [("ccx a,b,c; cx a,b;", 0), ("h b; cz a,b; h b;", 10**6), ("h a; t a; cx a,b;", -(10**6))],
)
def test_the_limit_is_foreseen(gates, work, built, monkeypatch):
    monkeypatch.setattr(lifting, "BASE_WORK", work)
    with pytest.raises(UnsupportedError, match="over 8,388,608 gates"):
        lifting.lift(doubled(gates, 24))
    assert sum(built) < 1000


def test_the_forecast_refuses_nothing_that_fits(built, monkeypatch):
    program = doubled("ccx a,b,c; cx a,b;", 8)
    whole = lifting.lift(program)
    monkeypatch.setattr(size, "MAX_INLINED", sum(built))
    assert lifting.lift(program) == whole


def test_a_circuit_that_shrinks_may_spell_out_more_than_the_limit():
    assert len(lifting.lift(doubled("t a; s b;", 24)).body) <= 3
