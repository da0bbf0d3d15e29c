"""Theorem 1 and Lemma 5 on blocks of a user's own."""

import random
from itertools import product

import pytest

import verify
from circuits.contract import Role
from circuits.simulate import run
from tests.circuits.constructions.common import assert_proved, assert_toffoli_gates, table


def block(name, sizes, body, spec=None, assume="", **roles):
    b = verify.Builder(name)
    body(b, *(b.register(key, size, roles.get(key, "data")) for key, size in sizes.items()))
    return b.build(spec, assume=assume)


def top_bit(n):
    return block("top bit", {"x": n, "z": 1}, lambda b, x, z: b.cx(x[-1], z[0]), "z ^= x[-1]")


def swap(spec="x, y = y, x"):
    def body(b, x, y):
        for control, target in ((x, y), (y, x), (x, y)):
            b.cx(control[0], target[0])

    return block("swap", {"x": 1, "y": 1}, body, spec)


NOT = block("not", {"x": 1}, lambda b, x: b.x(*x), "x ^= 1")
TOFFOLI = block("and", {"x": 2, "z": 1}, lambda b, x, z: b.ccx(x[0], ~x[1], z[0]), "z ^= x == 1")


@pytest.mark.parametrize("dirty", [False, True])
@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_conjugate_computes_v_u_and_v_backwards(k, dirty):
    v = verify.build("inc", 5, variant="clean")
    built = verify.controlled_conjugate(v, top_bit(5), k, dirty=dirty)
    roles = built.terms.roles
    assert len(roles[Role.CLEAN]) == max(1, 3 - k + 1) - dirty
    assert len(roles[Role.DIRTY]) == dirty
    assert built.contract.spec == "x += 1\nz ^= x[-1]\nx -= 1"
    for before, after in table(built):
        fires = before["c"] == 2**k - 1 and (before["x"] + 1) % 32 >= 16
        assert after == before | {"z": before["z"] ^ fires}
    assert_toffoli_gates(built)
    assert_proved(built)


def random_block(rng, name, involution):
    """Random gates, then a use of the clean wires that may leave them changed unless they are 0."""
    ancillae = rng.randint(0, 3)

    def body(b, x, w):
        with b.record() as compute:
            for _ in range(rng.randint(0, 5)):
                target, *controls = rng.sample(x[:-1] + w, rng.randint(1, 3))
                b.mcx([c if name == "v" or rng.random() < 0.7 else ~c for c in controls], target)
        b.mcx(rng.sample(x[:-1] + w, rng.randint(0, 2)), x[-1])
        b.undo(compute)
        if not involution:
            b.ccx(x[-1], x[0], x[1])
        if len(w) > 1 and rng.random() < 0.3:
            b.cx(w[-1], w[0])

    return block(name, {"x": 4, "w": ancillae}, body, w="clean")


@pytest.mark.parametrize("seed", range(40))
def test_random_blocks_without_specs(seed):
    rng = random.Random(seed)
    k, dirty = rng.randint(1, 3), seed % 2 == 1
    v, u = random_block(rng, "v", False), random_block(rng, "u", dirty)
    try:
        built = verify.controlled_conjugate(v, u, k, dirty=dirty)
    except verify.InputError as error:
        assert dirty and "restore its ancillae" in str(error)
        assert max(len(v.views["w"]), len(u.views["w"])) > k
        return
    forward, middle = ({a["x"]: b["x"] for a, b in table(part)} for part in (v, u))
    back = {y: x for x, y in forward.items()}
    for before, after in table(built):
        x = back[middle[forward[before["x"]]]] if before["c"] == 2**k - 1 else before["x"]
        assert after == before | {"x": x}
    assert_toffoli_gates(built)
    assert verify.prove(built)


def test_a_spec_that_cannot_be_run_backwards_falls_back_on_the_gates():
    built = verify.controlled_conjugate(swap(), NOT, 2)
    assert all(b["y"] == a["y"] ^ (a["c"] == 3) and b["x"] == a["x"] for a, b in table(built))
    assert verify.prove(built)
    assert verify.prove(verify.controlled_conjugate(swap(), NOT, 2, spec="y ^= 1"))
    assert not verify.prove(verify.controlled_conjugate(swap(), NOT, 2, spec="x ^= 1"))


def test_a_false_contract_of_a_part_is_not_believed():
    assert verify.prove(verify.controlled_conjugate(None, swap("x ^= y"), 2)).verdict == "refuted"
    liar = block("liar", {"x": 2}, lambda b, x: (b.cx(*x), b.x(x[0])), "x ^= 1")
    with pytest.raises(verify.InputError, match="its own inverse"):
        verify.controlled_conjugate(None, liar, 2, dirty=True)


def test_the_constructions_themselves_can_be_controlled():
    v, u = verify.build("ladder", 7), block("end", {"x": 15}, lambda b, x: b.x(x[0]), "x ^= 1")
    assert_proved(verify.controlled_conjugate(v, u, 5, dirty=True))
    assert verify.prove(verify.controlled_conjugate(None, verify.build("inc", 9, controls=1), 3))
    assert verify.prove(verify.controlled_conjugate(None, verify.build("cmp", 6), 3, dirty=True))


def test_an_assumption_is_kept():
    u = block("low", {"x": 2}, lambda b, x: b.x(x[0]), "x = 1 - x", assume="x < 2")
    assert verify.prove(verify.controlled_conjugate(None, u, 2, dirty=True))
    assert verify.prove(verify.controlled_layer([u, u], 2))
    with pytest.raises(verify.InputError, match="may assume only what V does"):
        verify.controlled_conjugate(verify.build("inc", 2), u, 2)


def test_no_involution_is_refused_with_the_input_that_shows_it():
    u = verify.build("inc", 3, variant="clean")
    with pytest.raises(verify.InputError, match="must be its own inverse") as refusal:
        verify.controlled_conjugate(None, u, 2, dirty=True)
    before, after = (int(part.split(",")[0]) for part in str(refusal.value).split("x = ")[1:])
    assert after == (before + 2) % 8
    assert verify.prove(verify.controlled_conjugate(None, u, 2))
    with pytest.raises(verify.InputError, match=r"block 1 .* must be its own inverse"):
        verify.controlled_layer([NOT, u], 2)


def test_a_weak_promise_is_refused_only_where_it_would_be_wrong():
    v = block("leaky", {"x": 1, "w": 2}, lambda b, x, w: (b.cx(*w), b.cx(*w[::-1])), "", w="clean")
    with pytest.raises(verify.InputError, match=r"V .* must restore its ancillae .* w = "):
        verify.controlled_conjugate(v, NOT, 1, dirty=True)
    assert verify.prove(verify.controlled_conjugate(v, NOT, 2, dirty=True))


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize(
    "blocks",
    [[NOT] * 2, [NOT] * 7, [TOFFOLI, NOT], [swap(), TOFFOLI, NOT, swap(None)], [TOFFOLI] * 3],
)
def test_layer(blocks, k):
    built = verify.controlled_layer(blocks, k)
    assert built.width == k + sum(part.width for part in blocks)
    for result in run(built, list(product((0, 1), repeat=built.width))):
        expected, start = list(result.before), k
        for part in blocks if all(result.before[:k]) else ():
            span = slice(start, start := start + part.width)
            expected[span] = run(part, [expected[span]])[0].after
        assert list(result.after) == expected
    assert_toffoli_gates(built)
    assert_proved(built)


def test_depth_is_logarithmic():
    def layer(n):
        return verify.cost(verify.controlled_layer([TOFFOLI] * n, n))

    def conjugate(n):
        u = block("copy", {"x": n, "y": n}, lambda b, x, y: list(map(b.cx, x, y)), "y ^= x")
        return verify.cost(verify.controlled_conjugate(None, u, n, dirty=True))

    for measure in (layer, conjugate):
        small, large = measure(64), measure(256)
        assert large.gates < 4.4 * small.gates
        assert large.depth < 1.5 * small.depth


def test_names_of_ancillae_avoid_the_users():
    u = block("cg", {"c": 1, "g": 1}, lambda b, c, g: b.cx(*c, *g), "g ^= c")
    assert list(verify.controlled_conjugate(None, u, 2, dirty=True).views) == ["c_", "c", "g", "g_"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: verify.controlled_conjugate(None, NOT, 0), "controls must be a whole number"),
        (lambda: verify.controlled_conjugate("v.qasm", NOT, 1), "V must be a block"),
        (lambda: verify.controlled_conjugate(TOFFOLI, NOT, 1), "'x' must be the same wires"),
        (lambda: verify.controlled_conjugate(NOT, TOFFOLI, 1), "'x' must be the same wires"),
        (lambda: verify.controlled_layer([NOT], 3), "odd permutation"),
        (lambda: verify.controlled_layer([NOT, verify.build("add-const", 3)], 1), "no classical"),
        (lambda: verify.controlled_layer([verify.build("inc", 4096)] * 2, 1), "the limit is"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(verify.InputError, match=message):
        call()


@pytest.mark.parametrize("temporary", ["s", "t", "c", "w", "a_1"])
def test_a_temporary_never_becomes_another_blocks_register(temporary):
    outer, inner = verify.Builder("V"), verify.Builder("U")
    outer.cx(outer.register("a", 2)[0], outer.register("t")[0])
    inner.cx(*inner.register("a", 2))
    v, u = outer.build("t ^= a[0]"), inner.build(f"{temporary} = a[0]; a[1] ^= {temporary}")
    assert verify.prove(verify.controlled_conjugate(v, u, 2))
    assert verify.prove(verify.controlled_layer([u, u], 2))
