"""Users' own blocks, and specs written as expressions."""

import operator
import random

import pytest

import verify
from circuits.spec.concrete import Concrete, to_bits
from circuits.spec.syntax import parse_expression
from tests.verify.api.small import ADDER, FAULTY, qasm

a, b = verify.symbols("a b")


def twice(adder):
    builder = verify.Builder("twice")
    x, y, w = builder.register("a", 4), builder.register("b", 4), builder.register("w", 1, "clean")
    builder.call(adder, a=x, b=y, carry=w)
    builder.call(adder, a=x, b=y, carry=w)
    return builder.build(b.becomes(b + 2 * a))


def test_a_loaded_file_is_a_lemma_of_its_caller():
    result = verify.check(twice(verify.load(ADDER, "b += a", clean="carry")), certify=True)
    assert result and [lemma.name for lemma in result.lemmas] == [str(ADDER), "twice"]
    assert verify.check_certificate(result.certificate).lemmas == 2


def test_a_loaded_contract_is_not_taken_on_trust():
    assert verify.check(twice(verify.load(FAULTY, "b += a", clean="carry"))).verdict == "refuted"
    assert verify.check(twice(verify.load(ADDER, "b -= a", clean="carry")))
    assert verify.check(twice(verify.load(ADDER)))


@pytest.mark.parametrize("gates", ["ch q[0], q[1];", "rx(3.14159265) q[1];"])
def test_only_an_exact_permutation_is_loaded(gates):
    with pytest.raises(verify.InputError, match="exactly a permutation"):
        verify.load(qasm(f"qreg q[2]; {gates}"), "", clean="q[0]")


def test_a_block_takes_another_contract():
    block = twice(verify.load(ADDER))
    assert verify.check(block, "b += a + a")
    assert not verify.check(block, dirty="w")
    assert verify.check(block, "b += 2 * a + 2 * w", dirty="w")
    assert verify.check(block, "b += 2", assume=a == 1)


def test_a_block_with_a_classical_register():
    block = verify.build("add-const", 3)
    spec = block.contract.spec
    assert verify.check(block, spec)
    assert "holds with '+=' for '-='" in verify.check(block, spec.replace("+=", "-=")).notes[-1]


def test_statements():
    assert b.becomes(a + b) == b.becomes(b + a) == "b += a"
    assert b.becomes(b - (a - 1)) == "b -= a - 1" and b.becomes(a - b) == "b = a - b"
    assert b[1:].becomes(b[1:] ^ (a < 3)) == "b[1:] ^= a < 3"
    assert (
        str((a[0] == 1).choose(a.popcount(), b.signed()))
        == "popcount(a) if a[0] == 1 else signed(b)"
    )
    assert str(a.rotl(b, 4) + a.gf_mul(b, 19)) == "rotl(a, b, 4) + gf_mul(a, b, 19)"
    (t,) = verify.symbols("t")
    assert verify.check(ADDER, [t.becomes(a + b), b.becomes(t)], clean="carry")


def test_an_expression_means_what_python_computes():
    names = ["add", "sub", "mul", "and_", "or_", "xor", "lt", "le", "gt", "ge", "eq", "ne"]
    draw = random.Random(0)

    def grow(depth):
        if not depth:
            return draw.choice([(a, 5), (b, 9), (-3, -3), (1 << 70, 1 << 70), (-a, -5), (~b, -10)])
        op = getattr(operator, draw.choice(names))
        (left, x), (right, y) = grow(depth - 1), grow(draw.randrange(depth))
        return op(left, right), int(op(x, y))

    machine = Concrete({"a": (0, 1, 2, 3), "b": (4, 5, 6, 7)}, to_bits(5 + 16 * 9, 8))
    fixed = [((-2) ** a, -32), ((a << 2 >> 1) % 7, 3), (100 // (b // 2), 25)]
    for expression, value in [*fixed, *(grow(3) for _ in range(300))]:
        assert machine.value(parse_expression(str(expression))) == value


@pytest.mark.parametrize(
    "misuse", [lambda: 0 < a < 5, lambda: ~(a < 5), lambda: a + 0.5, lambda: [*a]]
)
def test_what_python_would_silently_get_wrong(misuse):
    with pytest.raises(TypeError):
        misuse()


def test_a_comparison_is_no_spec():
    with pytest.raises(verify.InputError, match="becomes"):
        verify.check(ADDER, b == a + b)


def test_a_reset_is_neither_loaded_nor_surveyed_as_restoring():
    circuit = qasm("qreg a[1]; qreg b[1]; reset b; cx b, a;")
    with pytest.raises(verify.InputError, match="resets b"):
        verify.load(circuit, "a ^= b")
    assert "b[0]" not in verify.survey(circuit).restored
