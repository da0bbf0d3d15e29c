"""A block refuses to be ill formed."""

import pytest

from circuits.constructions.builder import Builder
from circuits.contract import Contract, Register
from circuits.errors import InputError
from circuits.expand import expand
from circuits.files.atomic import write_atomically
from circuits.model import Block, Call, Gate
from circuits.wording import describe

X, K = Register("x", (0, 1)), Register("k", (2,), "classical")
INNER = Block("inner", 2, (X, K), (Gate(0, (2,)), Gate(1, (0, ~2))), Contract())


@pytest.mark.parametrize(
    ("registers", "body", "spec", "cause"),
    [
        ((X,), (Gate(0, (~0,)),), "", "one wire twice"),
        ((X,), (Gate(2),), "", "wires below 2"),
        ((X,), (Gate(-1),), "", "wires below 2"),
        ((X,), (Gate(0, (~2,)),), "", "wires below 2"),
        ((X, K), (Gate(2),), "", "writes a classical wire"),
        ((X, K), (Call(INNER, (0, 2), False, ("k",)),), "", "wires below 2"),
        ((X,), (Call(INNER, (0, 0), False, ("1",)),), "", "one wire twice"),
        ((X,), (Call(INNER, (0,), False, ("1",)),), "", "needs 2 wires and 1 constants"),
        ((X,), (Call(INNER, (0, 1)),), "", "needs 2 wires and 1 constants"),
        ((X, X), (), "", "same name"),
        ((X, Register("k", (5,), "classical")), (), "", "must follow the qubits"),
        ((X, K), (), "k += 1", "must keep its value"),
        ((X, Register("w", (1,), "dirty")), (), "x += 1", "must keep its value"),
        ((Register("v", (1,), "clean"), Register("w", (1,), "one")), (), "", "shares a wire"),
        ((X,), (), "y += 1", "neither read nor a register"),
        ((X,), (), "y = x + 1", "neither read nor a register"),
        ((X,), (), "x ^= 1; y = x + 1", "neither read nor a register"),
    ],
)
def test_an_ill_formed_block_is_refused(registers, body, spec, cause):
    with pytest.raises(InputError, match=cause):
        Block("bad", 2, registers, body, Contract(spec))


def test_blocks_of_equal_content_are_one_block():
    assert Block("other name", 2, (X, K), INNER.body, Contract()) == INNER
    assert Block("inner", 2, (X, K), INNER.body, Contract("x ^= 1")) != INNER


def test_constants_fold_away():
    b = Builder("outer")
    x, _ = b.register("x", 2), b.register("c", 2, "classical")
    b.uncall(INNER, x=x[::-1], k="c >> 1")
    b.call_if("c == 1", INNER, x=x, k=1)
    outer = b.build()
    assert list(expand(outer, (0, 1))) == [Gate(1)]
    assert list(expand(outer, (1, 0))) == [Gate(0, (1,)), Gate(0)]
    with pytest.raises(InputError, match="needs a value for c"):
        list(expand(outer))


def test_a_garbage_mark_never_drops_an_assigned_wire():
    block = Block("b", 2, (X, Register("junk", (0, 1), "garbage")), (), Contract("x[0] ^= 1"))
    assert (block.terms.roles["data"], block.terms.roles["garbage"]) == ((0,), (1,))


def test_the_claim_shows_the_whole_contract():
    contract = Contract("for i in range(2):\n  x[i] ^= k  # note\nx += 1", "x < 3")
    assert describe(Block("b", 2, (X, K), (), contract)) == (
        "for i in range(2): { x[i] ^= k }; x += 1 where x < 3 on x[2], classical k[1]"
    )


def test_a_failed_write_keeps_the_old_file(tmp_path):
    def chunks():
        yield b"new"
        raise OSError(28, "No space left on device")

    (path := tmp_path / "file").write_bytes(b"old")
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, chunks())
    assert [p.read_bytes() for p in tmp_path.iterdir()] == [b"old"]
