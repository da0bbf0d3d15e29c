"""`verify paper`: the whole table, and that it notices a claim that comes out otherwise."""

import re

import pytest
from attrs import evolve

import verify
from circuits.contract import Contract
from tests.places import ROOT
from tests.verify.cli.run import refusal, run
from verify.paper import comparators, table
from verify.paper.entries import CLAIMS
from verify.paper.entry import at
from verify.tasks.options import Options

FIGURE_5 = next(claim for claim in CLAIMS if claim.source == "Figure 5")
WRONG = [claim.source for claim in CLAIMS if claim.repair]


def only(monkeypatch, *claims):
    monkeypatch.setattr(table, "CLAIMS", claims)


def test_every_claim_comes_out_as_expected():
    ran = run("paper", "--json")
    assert (ran.code, ran.json["verdict"]) == (0, "proved")
    rows = ran.json["claims"]
    assert [row["source"] for row in rows if row["status"] == "wrong, repaired"] == WRONG
    assert {"Figure 5", "Figure 7", "Figure 10", "Equation 4", "Equation 60"} <= set(WRONG)
    for claim, row in zip(CLAIMS, rows, strict=True):
        assert bool(row["counterexample"]) == bool(claim.printed)
        assert bool(row["cost"]) == bool(claim.holds)
    found = {row["source"]: row for row in rows}
    assert found["Figure 10"]["counterexample"]["obligation"] == "promise preserved"
    assert "it gives 342, and the circuit has 469" in found["Equation 60"]["finding"]


def test_every_lemma_theorem_and_corollary_has_a_row_that_holds():
    sources = " ".join(claim.source for claim in CLAIMS if not claim.repair)
    for kind, last in {"Lemma": 8, "Theorem": 5, "Corollary": 8}.items():
        assert set(map(int, re.findall(rf"{kind} (\d+)", sources))) == set(range(1, last + 1))


def test_the_docs_list_every_error():
    page = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    assert [source for source in WRONG if f"| {source} |" not in page] == []


@pytest.mark.parametrize(
    ("block", "spec"),
    [(comparators.figure_5(5, "b"), "z ^= a > b"), (comparators.figure_7(5, "a"), "z ^= c > a")],
)
def test_the_printed_comparators_compute_the_opposite(block, spec):
    assert verify.prove(evolve(block, contract=Contract(spec)))


def test_text_shows_the_counterexample_the_repair_and_the_limits(monkeypatch):
    only(monkeypatch, next(claim for claim in CLAIMS if claim.source == "Lemma 1"), FIGURE_5)
    ran = run("paper")
    assert ran.code == 0
    for part in ("n = 1–9, 33, 128", "<- wrong", "repair: put the X", "measured, not proved"):
        assert part in ran.out


@pytest.mark.parametrize(
    "claim",
    [
        evolve(FIGURE_5, holds=FIGURE_5.printed),
        evolve(FIGURE_5, printed=FIGURE_5.holds),
        evolve(FIGURE_5, count=lambda: (True, "it adds up")),
        evolve(CLAIMS[0], count=lambda: (False, "it does not add up")),
    ],
    ids=["false repair", "no error", "count holds", "count fails"],
)
def test_a_claim_that_comes_out_otherwise_fails_the_table(claim, monkeypatch):
    only(monkeypatch, claim)
    ran = run("paper", "--json")
    assert (ran.code, ran.json["claims"][0]["status"]) == (1, "unexpected")
    assert not verify.check_paper()


def test_a_time_out_is_unknown(monkeypatch):
    only(monkeypatch, evolve(CLAIMS[0], holds=at(lambda n: verify.build("cmp", n), n=512)))
    ran = run("paper", "--json", "--timeout", 1e-6)
    assert (ran.code, ran.json["claims"][0]["status"]) == (3, "unknown")
    assert "timeout" in refusal("paper", "--timeout", 0)


@pytest.mark.slow
def test_z3_agrees():
    for claim in CLAIMS:
        assert table.settle(claim, Options(engine="z3")).status not in ("unexpected", "unknown")
