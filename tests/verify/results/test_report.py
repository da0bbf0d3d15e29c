"""How a result reads."""

from attrs import evolve

import verify
from verify.results.result import LemmaResult, ObligationResult

REFUTED = verify.Result(
    verify.Verdict.REFUTED,
    "b += a",
    (ObligationResult("function", verify.Verdict.REFUTED),),
    verify.Cost(9, 1200, 1, 30, 1, ("depth",)),
    0.25,
    counterexample=verify.Counterexample(
        "function",
        "001000000",
        {"a": 4, "b": 0, "g": 0},
        {"a": 4, "b": 4},
        {"a": 4, "b": 12, "g": 1},
    ),
    notes=("a name\x1b[2J from\na file",),
)


def test_a_refutation() -> None:
    assert verify.as_text(REFUTED).splitlines() == [
        "refuted: b += a",
        "  refuted  function",
        "",
        "counterexample, replayed on the gates (breaks 'function'):",
        "  register  input  expected  actual",
        "  a             4         4       4",
        "  b             0         4      12  <- wrong",
        "  g             0         -       1",
        "",
        "note    a name?[2J from a file",
        "cost    9 qubits, 1,200 gates, 1 Toffoli, depth ≤30, Toffoli depth 1",
        "time    0.25 s",
    ]


def test_long_values_stand_one_under_another() -> None:
    top = 1 << 20_000
    example = verify.Counterexample("function", "1", {"x": top - 1}, {"x": top}, {"x": 0})
    lines = verify.as_text(evolve(REFUTED, counterexample=example)).splitlines()
    assert lines[4] == "  x  <- wrong"
    assert [line.split() for line in lines[5:8]] == [
        ["input", hex(top - 1)],
        ["expected", hex(top)],
        ["actual", "0x0"],
    ]
    assert len({len(line) for line in lines[5:8]}) == 1


def test_lemmas_are_counted_by_family_cache_and_engine() -> None:
    lemmas = (
        LemmaResult("mcx(3)", "cadical", cached=True),
        LemmaResult("mcx(4)", "cadical"),
        LemmaResult("mod-add(8)", "z3"),
    )
    text = verify.as_text(evolve(REFUTED, lemmas=lemmas))
    assert "lemmas  3 (1 from the cache): mcx ×2, mod-add\nby Z3   mod-add\n" in text


def test_an_engine_other_than_the_default_is_named() -> None:
    tree, row = LemmaResult("tree", "rewriting"), LemmaResult("row", "cadical")
    assert "engines rewriting\n" in verify.as_text(evolve(REFUTED, lemmas=(tree,)))
    text = verify.as_text(evolve(REFUTED, lemmas=(row, tree)))
    assert "engines rewriting for tree; cadical for the rest\n" in text
    assert "engines" not in verify.as_text(evolve(REFUTED, lemmas=(row,)))
