"""The readings of a spec, held against each other and against Python itself."""

import random
from itertools import product

import pytest

from certificates.z3_solver import find_model
from circuits.errors import InputError, UnsupportedError
from circuits.spec.concrete import Concrete, to_bits, to_number
from circuits.spec.machine import NotReversibleError
from circuits.spec.syntax import parse_expression, parse_statements
from encoders.graph import Graph
from encoders.integers import Atoms, Integers, linear
from encoders.smt import BitVectors
from encoders.symbolic import Symbolic, as_word
from encoders.words import Words, resize

VIEWS = {"a": (0, 1, 2), "b": (3, 4), "c": (5,)}
INPUTS = list(product((0, 1), repeat=6))


def gf_mul(a, b, p):
    total = 0
    for i in range(abs(b).bit_length()):
        total ^= (abs(b) >> i & 1) * abs(a) << i
    while total.bit_length() >= p.bit_length():
        total ^= p << total.bit_length() - p.bit_length()
    return total


PYTHON = {
    "popcount": int.bit_count,
    "rotl": lambda x, k, n: sum((x >> i & 1) << (i + k) % n for i in range(n)),
    "gf_mul": gf_mul,
    "signed": lambda x, n: (x + 2 ** (n - 1)) % 2**n - 2 ** (n - 1),
}
OPERATORS = ["+", "-", "*", "//", "%", ">>", "&", "|", "^", "<", "<=", "==", "!=", ">", ">="]
FORMS = [
    *(f"({{}} {op} {{}})" for op in [*OPERATORS, "and", "or", "+", "-", "%", "//"]),
    *("(~{})", "(-{})", "(not {})", "int({})", "({} if {} else {})", "({} < {} <= {})"),
    *("({} << b)", "({} << b - 1)", "({} ** 2)", "({} ** b)", "({} * 3 ** b % 5)", "({} % 4)"),
    *("({} + {} + c)", "(c + {} + {})", "({} - {} - c)", "({} + {} * {})", "({} - {} * {})"),
    *("popcount({})", "rotl({}, {}, 3)", "gf_mul({}, {}, 11)", "signed({}, 3)", "[{}, {}, 2][b]"),
]


def expression(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "a", "b", "(a - 4)", "(1 - b)", "0", "1", "3", "5"])
    return rng.choice(FORMS).format(*(expression(rng, rng.randrange(depth)) for _ in range(3)))


def concrete(text, bits):
    return Concrete(VIEWS, list(bits)).value(parse_expression(text))


def node_values(graph, bits):
    values = [0, *bits]
    for node in range(len(values), len(graph.fanins)):
        operands = [values[literal >> 1] ^ literal & 1 for literal in graph.fanins[node]]
        values.append(sum(operands) & 1 if graph.leaves[node] else int(all(operands)))
    return values


def symbolic(text, kind):
    words = kind(Graph())
    machine = Symbolic(VIEWS, [words.graph.variable() for _ in range(6)], words)
    return words, as_word(machine.value(parse_expression(text)))


def test_integers_agree_with_python():
    rng, compared = random.Random(1), 0
    for text in (expression(rng, 3) for _ in range(400)):
        for bits in rng.sample(INPUTS, 8):
            names = {name: to_number(bits[w] for w in wires) for name, wires in VIEWS.items()}
            try:
                wanted = eval(text, PYTHON | names)
            except (ZeroDivisionError, ValueError, IndexError):
                continue
            assert concrete(text, bits) == wanted, (text, names)
            compared += 1
    assert compared > 2000


def test_bits_agree_with_integers():
    rng = random.Random(2)
    for text in (expression(rng, 3) for _ in range(500)):
        words, word = symbolic(text, lambda graph: Words(graph, commuted=rng.random() < 0.5))
        for bits in INPUTS[rng.randrange(3) :: 3]:
            values = node_values(words.graph, bits)
            *digits, sign = (values[bit >> 1] ^ bit & 1 for bit in word)
            assert to_number(digits) - (sign << len(digits)) == concrete(text, bits), (text, bits)


def test_bit_vectors_agree_with_integers():
    rng = random.Random(3)
    for text in (expression(rng, 2) for _ in range(80)):
        words, word = symbolic(text, BitVectors)
        graph, wrong = words.graph, []
        for bits in rng.sample(INPUTS, 12):
            here = graph.all(2 * node + 1 - bit for node, bit in enumerate(bits, 1))
            pairs = zip(resize(word, 40), to_bits(concrete(text, bits), 40), strict=True)
            wrong.append(graph.and_(here, graph.none(x ^ y for x, y in pairs) ^ 1))
        assert find_model(words.script(wrong), bit_vectors=True) is None, text
        assert find_model(words.script([here]), bit_vectors=True) is not None, text


def test_whole_numbers_agree_with_integers():
    """A remainder by an unknown is left partly open, so the right value need only be possible."""
    rng, compared = random.Random(4), 0
    for text in (expression(rng, 3) for _ in range(250)):
        atoms = Atoms()
        unknowns = [(atoms.new("", (), 0, 2 ** len(w) - 1), w) for w in VIEWS.values()]
        pieces = [(value, len(w), i) for value, w in unknowns for i in range(len(w))]
        machine = Integers(VIEWS, pieces, atoms)
        try:
            term = machine.value(parse_expression(text))
        except UnsupportedError:
            continue
        bits = rng.choice(INPUTS)
        here = " and ".join(f"{n} == {concrete(n, bits)}" for n in VIEWS)
        facts, error = (
            [machine.value(parse_expression(here))],
            linear((1, term), (-1, concrete(text, bits))),
        )
        script = atoms.script(facts, [error])
        if script.count("far") > 1:
            right = machine.choose(error, 0, 1)
            assert find_model(atoms.script(facts, [right]), bit_vectors=False) is not None, text
        else:
            assert find_model(script, bit_vectors=False) is None, (text, bits)
        compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    ("spec", "after"),
    [
        ("a += 5", (3, 1, 1)),
        ("b -= a; c ^= b == 3", (6, 3, 0)),
        ("t = a + b; a = t; c = t >> 3", (7, 1, 0)),
        ("a, b = b, a", (1, 2, 1)),
        ("a[0:2] ^= b; a[-1] = 0", (3, 1, 1)),
        ("a = a[::-1]", (3, 1, 1)),
        ("for i in range(2): a[i + 1] ^= a[i]", (2, 1, 1)),
        ("c = signed(a) < 0; b = (a * 3)[1:3]", (6, 1, 1)),
        ("a = a // 0 + b % 0 + [1][b] + (1 << -b)", (1, 1, 1)),
        ("low ^= 1; b = a", (7, 3, 1)),
    ],
)
def test_statements(spec, after):
    machine = Concrete(VIEWS | {"low": (0,)}, [0, 1, 1, 1, 0, 1])
    machine.run(parse_statements(spec))
    assert tuple(map(machine.read, VIEWS.values())) == after


def test_running_backwards_undoes_a_run():
    body = parse_statements("a += b * c\nfor i in range(2): a[i + 1] ^= a[i] & b[i]\nb -= a")
    for bits in INPUTS:
        machine = Concrete(VIEWS, list(bits))
        machine.run(body)
        machine.run_backwards(body)
        assert tuple(machine.bits) == bits


@pytest.mark.parametrize(
    "spec",
    ["a += a", "a ^= low", "a = a + 1", "t = b; a ^= t", "a *= 3", "a ^= 3 ** a % 7", "b ^= b[c]"],
)
def test_what_cannot_run_backwards(spec):
    with pytest.raises(NotReversibleError):
        Concrete(VIEWS | {"low": (0,)}, [0] * 6).run_backwards(parse_statements(spec))


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("a +=", "line 1"),
        ("a == b", "expected an assignment"),
        ("a = b / 2", "'//'"),
        ("a = d", "unknown name (the registers are a, b, c)"),
        ("a = __import__('os')", "the functions are"),
        ("a = b.real", "not part of the spec language"),
        ("a = 1.5", "not part of the spec language"),
        ("a = 2**2**99", "at most 1,048,576 bits"),
        ("a = 1 << 10**9", "at most 1,048,576 bits"),
        ("a = a[3]", "not one of 3 bits"),
        ("a = a[0:9]", "not a slice of 3 bits"),
        ("a[b] = 1", "fixed bits"),
        ("for i in range(b): a += 1", "numbers and loop counters"),
        ("for a in range(2): b += 1", "a new name"),
        ("for i in range(10**30): a += 1", "statements"),
        ("a = " + "-" * 500 + "b", "nest"),
        ("a = " + "(" * 500 + "b" + ")" * 500, "nested"),
        ("a = \0", "spec"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_bad_spec_is_refused_with_its_cause(spec, cause):
    with pytest.raises(InputError) as caught:
        Concrete(VIEWS, [0] * 6).run(parse_statements(spec))
    assert cause in str(caught.value) and "\n" not in str(caught.value)


def test_a_decimal_may_have_any_length():
    assert concrete("1" + "0" * 5000 + " == 10**5000", INPUTS[0]) == 1


def test_fuzzed_specs_give_no_traceback():
    rng, refused = random.Random(5), 0
    tokens = [*"abct019()[],:;=+-*%<>&|^~ \n", "for i in range(", "**", "//", "if", "else", "rotl("]
    for _ in range(3000):
        parts = list(f"a[0:2] += {expression(rng, 2)}")
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(parts))
            parts[place : place + rng.randrange(2)] = [rng.choice(tokens)]
        try:
            Concrete(VIEWS, [1] * 6).run(parse_statements("".join(parts)))
        except InputError:
            refused += 1
    assert 1000 < refused < 3000
