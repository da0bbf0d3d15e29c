"""One forged lemma for each rule of the checker of words. Each claim here is false.

The blocks have x[3], which is word 1, and y[3], which is word 2. Most have no gates.
"""

import copy
import gzip
import json
import random

import pytest
from attrs import evolve

import verify
from certificates.checker import check, check_lemma
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from certificates.proof import Case, Lemma
from circuits.model import Zero
from encoders.scope import Scope, scopes
from tests.places import ROOT
from tests.verify.engines.words import trees
from verify import Builder

X, X0 = [1, 0, 3], [1, 0, 1]


def poly(*terms):
    return [[hex(factor), *atoms] for factor, *atoms in terms]


def division(rest, low, high, quotient=None, facts=()):
    bounds = {"low": hex(low), "high": hex(high)}
    return {"quotient": quotient, "rest": rest, "facts": list(facts)} | bounds


def adding(goal=1, facts=(), bounded=()):
    facts = [[number, hex(factor)] for number, factor in facts]
    return {"goal": hex(goal), "facts": facts, "bounded": list(bounded), "depth": 0}


def claim(spec, assume="", role="data", body=lambda b, x, y: None):
    b = Builder("forged")
    body(b, b.register("x", 3), b.register("y", 3, role))
    return b.build(spec, assume=assume)


def calling(callee, run="call"):
    return claim("", body=lambda b, x, y: getattr(b, run)(callee, x=x, y=y))


JUST_X, ZERO, BLUFF = poly((1, X)), hex(0), [adding()]
UNCHANGED = division(JUST_X, 0, 7)
DIFFER, NO_CONTRADICTION = "two polynomials differ", "is no contradiction"


def false_fact(proof):
    """If -2 ≥ 0, anything follows."""
    return [division(JUST_X, 0, 7, facts=[poly((-2,))]), proof]


FORGERIES = {
    "a congruence": (claim("x += 1"), [UNCHANGED], DIFFER),
    "a quotient": (claim("x += 1"), [division(JUST_X, 0, 7, []), ZERO], DIFFER),
    "a quotient left out": (claim("x += x // 2"), [division(poly((1, X0)), 0, 1), ZERO], DIFFER),
    "a small modulus": (claim("x += 4"), [None, 3, hex(4), BLUFF], NO_CONTRADICTION),
    "a negative modulus": (claim("x += 4"), [None, 3, hex(-4), BLUFF], NO_CONTRADICTION),
    "a group of no bits": (claim("x ^= 1"), [None, None, 0, ZERO], DIFFER),
    "an upper bound": (claim("x %= 5"), [division(JUST_X, 0, 4), BLUFF], NO_CONTRADICTION),
    "a lower bound": (claim("x %= 5"), [division(JUST_X, 1, 7), BLUFF], NO_CONTRADICTION),
    "a large remainder": (claim("x %= 5"), [UNCHANGED, BLUFF], NO_CONTRADICTION),
    "a negative remainder": (
        claim("x = (x - 1) % 9 + 1"),
        [division(poly((1, X), (-1,)), -1, 6), BLUFF],
        NO_CONTRADICTION,
    ),
    "a divisor of 0": (claim("x = x * y // y"), [BLUFF], NO_CONTRADICTION),
    "a root": (claim("x = isqrt(x)"), [division([], 0, 0, JUST_X), ZERO], DIFFER),
    "a small root": (
        claim("x = isqrt((x + 1)**2)"),
        [division(poly((2, X), (1,)), 1, 15, JUST_X), BLUFF],
        NO_CONTRADICTION,
    ),
    "a large root": (
        claim("x = isqrt(x * x - 1)"),
        [division(poly((-1,)), -1, -1, JUST_X), BLUFF],
        NO_CONTRADICTION,
    ),
    "a root below 0": (claim("x = isqrt(x - 1)"), [None, BLUFF], NO_CONTRADICTION),
    "a fact": (claim("x += 1"), false_fact(BLUFF), NO_CONTRADICTION),
    "a fact from itself": (claim("x += 1"), false_fact([adding(0, [(1, 1)])]), "malformed"),
    "no proof": (claim("x += 1"), false_fact([]), "has no proof"),
    "a goal taken negatively": (claim("x += 1"), false_fact([adding(-1)]), "negative number"),
    "a fact taken negatively": (
        claim("x += 1", "y < 9"),
        false_fact([adding(0, [(0, -1)])]),
        "negative number",
    ),
    "a term taken as positive": (
        claim("x += 1"),
        false_fact([adding(0, bounded=poly((-1, X), (-1,)))]),
        NO_CONTRADICTION,
    ),
    "a missing case": (
        claim("x += 1", "x[0] > 0"),
        false_fact([X0, adding(0, [(0, 1)])]),
        "has no proof",
    ),
    "a case too many": (
        claim("x += 1", "x[0] > 0"),
        false_fact([X0, adding(0, [(0, 1)]), adding(0, [(0, 1)])]),
        NO_CONTRADICTION,
    ),
    "cases on a word": (
        claim("x += 1", "x + y > 8"),
        false_fact([X, adding(0, [(0, 1)]), adding(0, [(0, 1)])]),
        "not a bit",
    ),
    "cases on no bit": (claim("x += 1"), false_fact([[1, 3, 4]]), "do not exist"),
    "a word to come": (claim("x += 1"), [division(poly((1, [3, 0, 3])), 0, 7)], "do not exist"),
    "an empty slice": (
        claim("x += 1"),
        false_fact([adding(bounded=poly((1, [1, 2, 1])))]),
        "do not exist",
    ),
    "a factor left out": (claim("x = x * 2**y % 7"), [[0, 1]], "malformed"),
    "too few answers": (claim("x += 1"), [], "ends before"),
    "an assumption of a callee": (calling(claim("", "x < 7")), [BLUFF], NO_CONTRADICTION),
    "an assumption, backwards": (calling(claim("", "x < 7"), "uncall"), [BLUFF], NO_CONTRADICTION),
    "a clean wire of a callee": (calling(claim("", role="clean")), [3, ZERO], DIFFER),
    "a promise of a callee": (calling(claim("", role="promise")), [3, ZERO], DIFFER),
    "garbage of a callee": (calling(claim("", role="garbage")), [3, ZERO], DIFFER),
    "an inverse": (calling(claim("x = x + 1"), "uncall"), ["x = x", None, None, 3, ZERO], DIFFER),
    "a target that is not 0": (
        claim("", body=lambda b, x, y: b.extend([Zero(x[0])])),
        [1, ZERO],
        DIFFER,
    ),
    "a phase": (claim("", body=lambda b, x, y: b.z(x[0])), [], "not arithmetic on words"),
}


def lemma_of(block, evidence):
    cases = tuple(Case(scope, evidence=evidence.get(scope, [[]])) for scope in scopes(block))
    return Lemma("words", tuple(callee.digest for callee in block.callees), cases)


@pytest.mark.parametrize("rule", FORGERIES)
def test_a_forgery_is_rejected(rule):
    block, answers, reason = FORGERIES[rule]
    with pytest.raises(RejectedError, match=reason):
        check_lemma(block, lemma_of(block, {Scope.PROMISED: [answers]}))


def test_evidence_written_by_hand_proves_a_true_claim():
    block = claim("x %= 5", "x + y < 5")
    answers = [division(JUST_X, 0, 4), [adding(1, [(0, 1)])], None]
    check_lemma(block, lemma_of(block, {Scope.PROMISED: [answers]}))


def test_each_control_is_taken_off():
    block = claim("x[0] ^= 1", role="control", body=lambda b, x, y: b.ccx(y[0], y[1], x[0]))
    block = evolve(block, contract=evolve(block.contract, spec="x[0] = 1 - x[0]"))
    for off, reason in (([[], []], "malformed"), ([[], [], [None, 3, ZERO]], DIFFER)):
        with pytest.raises(RejectedError, match=reason):
            check_lemma(block, lemma_of(block, {Scope.PROMISED: [[None]], Scope.OFF: off}))


@pytest.mark.parametrize(
    ("conditions", "reason"),
    [
        ([("y[0]", False)], "missing case"),
        ([("y[0]", False), ("y[0]", True)], "ends before"),
        ([("y[0] > 1", False), ("y[0] > 1", True)], "ends before"),
        ([("y[3]", False), ("y[3]", True)], "malformed"),
    ],
)
def test_a_case_fixes_only_the_bit_that_it_names(conditions, reason):
    cases = tuple(Case(Scope.PROMISED, (condition,), evidence=[[None]]) for condition in conditions)
    with pytest.raises(RejectedError, match=reason):
        check_lemma(claim("x += y[0]"), Lemma("words", (), cases))


def test_a_number_past_the_limit_is_rejected():
    block = claim("x += 4")
    with pytest.raises(RejectedError, match="at most"):
        huge = division(poly((1 << 2**21, X)), 0, 7)
        check_lemma(block, lemma_of(block, {Scope.PROMISED: [[huge]]}))


def _spoil(item, rng):
    while True:
        key = rng.choice(list(item) if isinstance(item, dict) else range(len(item)))
        if not (isinstance(item[key], list | dict) and item[key] and rng.random() < 0.85):
            item[key] = rng.choice([None, 0, 1, -1, 99, "0x1", "-0x1", "0x0", "x", [], {}, 1.5])
            return
        item = item[key]


def test_no_edit_of_the_evidence_proves_a_false_claim_or_breaks_the_checker():
    result = verify.prove(trees.divide(3), certify=True, cache=False)
    certificate, rng = loads(dumps(result.certificate)), random.Random(1)
    assert check(certificate).z3_lemmas == ()
    top = certificate.block
    lemma, false = certificate.lemmas[top.digest], evolve(top, body=top.body[:-1])
    assert lemma.method == "words"
    for _ in range(150):
        _spoil(evidence := copy.deepcopy(lemma.cases[0].evidence), rng)
        with pytest.raises(RejectedError):
            check_lemma(false, evolve(lemma, cases=(evolve(lemma.cases[0], evidence=evidence),)))


def test_no_stored_proof_of_ours_rests_on_z3():
    documents = [json.loads(gzip.decompress(p.read_bytes())) for p in ROOT.glob("proofs/*.cert")]
    methods = {lemma["method"] for document in documents for lemma in document["lemmas"]}
    assert "words" in methods and not any(method.startswith("z3") for method in methods)
