"""Every construction is proved, and from contracts that are all true and strong enough."""

import pytest

from circuits.expand import expand
from circuits.spec.concrete import to_bits
from tests.verify.cli.run import refusal, run
from verify import build, check_certificate, prove, save_certificate
from verify.api.costing import sample_constants

WIDEST = {
    "promise-v": 40,
    "cmp": 40,
    "cmp-const": 40,
    "add": 40,
    "add-const": 40,
    "mod-add": 40,
    "mod-mul": 16,
    "mod-exp": 8,
}
NEEDS_VALUES = ("mod-mul", "mod-exp")


def least(name, controls):
    return 2 if name.startswith("mod-") or (name == "cmp" and controls) else 1


def built(name, n, **options):
    if name in NEEDS_VALUES and "const" not in options:
        options["const"], options["modulus"] = sample_constants(n)
    return build(name, n, **options)


def assert_proved(block, **options):
    result = prove(block, **options)
    assert result, (block.name, result.verdict, result.reason)
    assert not result.notes, "an inner contract is false"
    return result


@pytest.mark.parametrize("controls", range(4))
@pytest.mark.parametrize("name", WIDEST)
def test_the_least_widths_and_a_wider_one(name, controls):
    first = least(name, controls)
    for n in (first, first + 1, max(3, WIDEST[name] // (controls + 1))):
        assert_proved(built(name, n, controls=controls))


@pytest.mark.slow
@pytest.mark.parametrize("controls", range(4))
@pytest.mark.parametrize("name", WIDEST)
def test_every_width(name, controls):
    for n in range(least(name, controls), WIDEST[name] + 1):
        assert_proved(built(name, n, controls=controls))


@pytest.mark.parametrize("every", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["mod-add", *NEEDS_VALUES])
def test_lean_modular_arithmetic(name, every):
    for n in range(2, WIDEST[name] + 1) if every else (2, 5):
        assert_proved(built(name, n, controls=n % 4, variant="lean"))


@pytest.mark.parametrize("op", ["<=", ">", ">="])
@pytest.mark.parametrize("name", ["cmp", "cmp-const"])
def test_other_relations(name, op):
    for n, controls in ((1, 0), (2, 1), (5, 3), (21, 0)):
        assert f" {op} " in assert_proved(build(name, n, controls=controls, op=op)).claim


@pytest.mark.parametrize("controls", [0, 2])
@pytest.mark.parametrize("name", ["cmp-const", "add-const"])
def test_edge_constants(name, controls):
    for n in (1, 2, 13):
        for c in (0, 1, 2**n - 1):
            assert_proved(build(name, n, controls=controls, const=c))


@pytest.mark.parametrize("name", ["mod-add", *NEEDS_VALUES])
@pytest.mark.parametrize("modulus", [1, 2, 4, 7])
def test_edge_residues(name, modulus):
    residues = {1 % modulus, modulus - 1} | ({0} if name == "mod-add" else set())
    for c in residues:
        assert_proved(build(name, 3, controls=1, const=c, modulus=modulus))


@pytest.mark.parametrize("given", [{"const": 0}, {"const": 30}, {"modulus": 1}, {"modulus": 31}])
def test_one_of_two_constants_stays_symbolic(given):
    block = build("mod-add", 5, **given)
    assert [r.name for r in block.classical] == ["N" if "const" in given else "c"]
    assert_proved(block)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("cmp-const", {"const": 0x1B5}),
        ("add-const", {"const": 0x1B5}),
        ("mod-add", {"const": 0x1B5, "modulus": 1009}),
    ],
)
def test_a_given_constant_is_the_symbolic_circuit_folded(name, values):
    bits = [bit for value in values.values() for bit in to_bits(value, 10)]
    given = build(name, 10, controls=1, **values)
    assert list(expand(given)) == list(expand(build(name, 10, controls=1), bits))


@pytest.mark.parametrize("name", WIDEST)
def test_z3_agrees(name):
    assert_proved(built(name, 3 if name in NEEDS_VALUES else 10, controls=1), engine="z3")


@pytest.mark.parametrize("name", ["cmp", "cmp-const", "add-const", "mod-mul"])
def test_flat_proof_agrees(name):
    assert_proved(built(name, 3 if name in NEEDS_VALUES else 9), flat=True)


@pytest.mark.parametrize(
    ("name", "n", "on_words"),
    [
        ("cmp", 128, False),
        ("cmp-const", 128, False),
        ("add-const", 128, False),
        ("mod-mul", 12, True),
        pytest.param("mod-add", 128, True, marks=pytest.mark.slow),
        pytest.param("mod-mul", 128, True, marks=pytest.mark.slow),
        pytest.param("mod-exp", 32, True, marks=pytest.mark.slow),
    ],
)
def test_certificate_checks_without_z3(name, n, on_words, tmp_path):
    result = assert_proved(built(name, n), certify=True)
    save_certificate(result, tmp_path / "proof.cert")
    assert check_certificate(tmp_path / "proof.cert").z3_lemmas == ()
    assert any(lemma.engine == "words" for lemma in result.lemmas) == on_words


def test_a_wide_constant_adder_takes_integer_arithmetic():
    lemmas = assert_proved(build("add-const", 257, controls=1)).lemmas
    assert sum(lemma.engine == "words" for lemma in lemmas) == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cmp", "cmp-const", "add-const", "mod-add", "mod-mul"])
def test_2048_bits(name):
    assert_proved(built(name, 2048))


def test_the_spec_is_the_real_product():
    assert build("mod-mul", 4, const=7, modulus=15).contract.spec == "x = 7 * x % 15"
    assert build("mod-exp", 4, const=7, modulus=15).contract.spec == "x = x * 7**e % 15"


@pytest.mark.parametrize("written", ["181", "0xb5", "0b10110101"])
def test_constants_in_any_base(written):
    assert "181 < a" in run("cmp-const", "--n", 8, "--const", written, "--json").json["claim"]


@pytest.mark.parametrize(
    ("call", "why"),
    [
        ("cmp-const --n 4 --const 16", "fits in n = 4 bits"),
        ("add-const --n 4 --const 0x10", "fits in n = 4 bits"),
        ("mod-add --n 4 --modulus 16", "fits in n = 4 bits"),
        ("mod-add --n 4 --const 13 --modulus 13", "less than the modulus 13"),
        ("mod-add --n 4 --const 15", "less than some modulus"),
        ("mod-add --n 4 --modulus 0", "at least 1"),
        ("mod-mul --n 4 --const 14 --modulus 13", "less than the modulus 13"),
        ("mod-mul --n 4 --const 6 --modulus 15", "shares the factor 3"),
        ("mod-exp --n 4 --const 0 --modulus 15", "needs an inverse"),
        ("mod-mul --n 4 --const 7", "needs a value for modulus"),
        ("mod-add --n 1", "from 2"),
        ("cmp --n 1 --controls 1", "odd permutation"),
    ],
)
def test_refusals_say_why(call, why):
    assert why in refusal(*call.split())
