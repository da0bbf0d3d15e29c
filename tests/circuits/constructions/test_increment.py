"""The incrementers, baselines and lean variants, against plain Python."""

import operator

import pytest

import verify
from circuits.constructions import increment_lean
from circuits.constructions.increment_lean import Groups, grouped_increment
from circuits.constructions.increment_promise import ceil_sqrt
from circuits.simulate import run
from tests.circuits.constructions.common import assert_proved, assert_toffoli_gates, table

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
SIZES = [(1, 0), (1, 3), (2, 0), (2, 2), (3, 1), (4, 3), (5, 0), (7, 1), (9, 0), (21, 2), (40, 0)]


def is_on(values, k, name="c"):
    return not k or values[name] == 2**k - 1


@pytest.mark.parametrize(("n", "k"), [*SIZES, (130, 1)])
@pytest.mark.parametrize(
    ("name", "variant"),
    [("inc", "clean"), *((n, v) for n in ("inc", "dec") for v in ("paper", "lean", "linear"))],
)
def test_increment(name, variant, n, k):
    block = verify.build(name, n, variant=variant, controls=k)
    assert block.width == n + k + (max(n + k - 2, 0) if variant == "clean" else 1)
    step = 1 if name == "inc" else -1
    for before, after in table(block, 100):
        assert after == before | {"x": (before["x"] + step * is_on(before, k)) % 2**n}
    assert_toffoli_gates(block)


@pytest.mark.parametrize(("n", "k"), [*SIZES, (1, 1), (4, 1), (25, 1)])
@pytest.mark.parametrize("variant", ["linear", "sqrt"])
def test_promise_increment(variant, n, k):
    block = verify.build("promise-inc", n, variant=variant, controls=k)
    size = 2 * ceil_sqrt(n) if variant == "sqrt" else max(n - 1, k > 2)
    assert len(block.views["p"]) == size
    for before, after in table(block):
        if not is_on(before, k):
            assert after == before
        elif not before["p"]:
            assert after == before | {"x": (before["x"] + 1) % 2**n}
        elif variant == "linear":
            assert after["p"] == before["p"]
    assert_toffoli_gates(block)


def test_promise_obligations_are_reported_one_by_one():
    def names(variant):
        result = verify.prove(verify.build("promise-inc", 20, variant=variant))
        assert result
        return {obligation.name for obligation in result.obligations}

    assert {"function", "promise on the zero subspace", "identity when off"} <= names("sqrt")
    assert names("linear") == names("sqrt") | {"promise preserved"}


@pytest.mark.parametrize("n", [17, 25])
def test_lemma_8_is_not_strong(n):
    weak, strong = (verify.build("promise-inc", n, variant=v) for v in ("sqrt", "sqrt-strong"))
    result = verify.prove(strong)
    assert result.verdict == "refuted"
    assert result.counterexample.obligation == "promise preserved"
    (replayed,) = run(weak, [list(map(int, result.counterexample.input_bits))])
    assert any(replayed.before[wire] != replayed.after[wire] for wire in weak.views["p"])


def test_lemma_8_is_strong_while_its_groups_are_too_short_to_use_a_promise():
    assert verify.prove(verify.build("promise-inc", 16, variant="sqrt-strong"))


def test_long_groups_of_the_lean_incrementer_use_lemma_7(monkeypatch):
    monkeypatch.setattr(increment_lean, "RIPPLE", 4)
    groups = Groups(7, 3)
    block = grouped_increment.__wrapped__(30, groups, groups.promise(30))
    assert any("promise-inc" in callee.name for callee in block.callees)
    assert_proved(block)


@pytest.mark.parametrize("op", RELATIONS)
@pytest.mark.parametrize(("n", "k"), [(1, 0), (2, 3), (4, 1), (35, 0), (70, 2)])
@pytest.mark.parametrize("variant", ["ripple", "cuccaro", "lean"])
def test_comparator(variant, n, k, op):
    block = verify.build("cmp", n, variant=variant, controls=k, op=op)
    assert block.width == 2 * n + 1 + k + (variant == "cuccaro")
    for before, after in table(block, 60):
        fires = is_on(before, k) and RELATIONS[op](before["a"], before["b"])
        assert after == before | {"z": before["z"] ^ fires}
    assert_toffoli_gates(block)


@pytest.mark.parametrize(("n", "k"), [(1, 0), (1, 3), (2, 1), (4, 0), (3, 2), (20, 3)])
def test_cuccaro_adder(n, k):
    block = verify.build("add", n, variant="cuccaro", controls=k)
    for before, after in table(block):
        carry, total = divmod(before["a"] * is_on(before, k) + before["b"], 2**n)
        assert after == before | {"b": total, "z": before["z"] ^ carry}
    assert_toffoli_gates(block)


@pytest.mark.parametrize(("n", "k"), SIZES)
@pytest.mark.parametrize("variant", ["linear", "lean"])
def test_constant_comparator(variant, n, k):
    op = list(RELATIONS)[(n + k) % 4]
    block = verify.build("cmp-const", n, variant=variant, controls=k, op=op)
    assert block.width == n + k + 1 + (max(n - 1, 1) if variant == "linear" else 1)
    for before, after in table(block, 100):
        fires = is_on(before, k, "ctrl") and RELATIONS[op](before["c"], before["a"])
        assert after == before | {"z": before["z"] ^ fires}
    assert_toffoli_gates(block)


@pytest.mark.parametrize(("n", "k"), SIZES)
@pytest.mark.parametrize("variant", ["linear", "lean"])
def test_constant_adder(variant, n, k):
    block = verify.build("add-const", n, variant=variant, controls=k)
    assert block.width == n + k + 1
    for before, after in table(block, 100):
        total = before["x"] + before["c"] * is_on(before, k, "ctrl")
        assert after == before | {"x": total % 2**n}
    assert_toffoli_gates(block)


@pytest.mark.parametrize(("n", "modulus"), [(2, 3), (3, 7), (4, 11)])
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("mod-add", lambda values: values["x"] + 2),
        ("mod-mul", lambda values: values["x"] * 2),
        ("mod-exp", lambda values: values["x"] * 2 ** values["e"]),
    ],
)
def test_lean_modular_arithmetic(name, function, n, modulus):
    block = verify.build(name, n, variant="lean", const=2, modulus=modulus)
    assert block.width == verify.build(name, n, const=2, modulus=modulus).width
    for before, after in table(block):
        assert before["x"] >= modulus or after == before | {"x": function(before) % modulus}
    assert_proved(block)
