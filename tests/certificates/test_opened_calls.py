"""A contract that cannot be run backwards is read and then set aside. The checker reads it too."""

import pytest

from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from circuits.contract import Contract, Register
from circuits.model import Block, Call, Gate, Hints
from verify import prove

X, ON = (0, 1, 2), (3, 4, 5)
INCREMENT = Block(
    "increment",
    6,
    (Register("x", X), Register("on", (5, 3, 4), "control")),
    tuple(Gate(bit, X[:bit] + ON) for bit in reversed(X)),
    Contract("x = x + 1"),
)


def decrement(spec, hints):
    registers, call = (Register("x", X), Register("on", ON)), Call(INCREMENT, X + ON, inverse=True)
    return Block("decrement", 6, registers, (call,), Contract(spec), hints)


@pytest.mark.parametrize(
    ("engine", "hints"), [("cadical", Hints()), ("words", Hints(integers=True))]
)
def test_the_certificate_of_an_opened_inverse_call_is_accepted(engine, hints):
    result = prove(decrement("x -= on[0] & on[1] & on[2]", hints), certify=True, cache=False)
    assert result.lemmas[-1].engine == engine
    certificate = loads(dumps(result.certificate))
    assert check(certificate).lemmas == 2

    del certificate.lemmas[INCREMENT.digest]
    with pytest.raises(RejectedError, match="missing lemma"):
        check(certificate)
    assert prove(decrement("x -= on[0] & on[1]", hints), cache=False).verdict == "refuted"
