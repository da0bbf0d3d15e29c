"""A circuit that lost its smallest rotations is told which tolerance it passes with."""

import re

import pytest

import verify
from circuits.formats import parse


def fourier_adder(n, finest, stray=""):
    """`b += a`, without the rotations that are finer than π / 2**finest."""
    fourier, add = "", ""
    for i in reversed(range(n)):
        near = [j for j in reversed(range(i + 1)) if i - j <= finest]
        fourier += f"h b{i};" + "".join(f"cp(pi/{1 << i - j}) b{j},b{i};" for j in near[1:])
        add += "".join(f"cp(pi/{1 << i - j}) a[{j}],b[{i}];" for j in near)
    formal, actual = (",".join(form.format(i) for i in range(n)) for form in ("b{}", "b[{}]"))
    body = f"f {actual}; {add} inv @ f {actual}; {stray}"
    return parse(f"OPENQASM 3; qubit[{n}] a; qubit[{n}] b; gate f {formal} {{ {fourier} }} {body}")


def advised(result):
    return [float(value) for value in re.findall(r"--tolerance (\S+)", " ".join(result.notes))]


@pytest.mark.parametrize("against", ["spec", pytest.param("circuit", marks=pytest.mark.slow)])
def test_a_wide_circuit(against):
    def decide(circuit, **terms):
        if against == "spec":
            return verify.check(circuit, "b += a", **terms)
        return verify.equiv(fourier_adder(14, 14), circuit, **terms)

    result = decide(rough := fourier_adder(14, 11))
    (tolerance,) = advised(result)
    assert result.verdict == "refuted" and tolerance < 0.02
    assert decide(rough, tolerance=tolerance)
    assert advised(decide(fourier_adder(14, 11, "ccx a[0],a[1],a[2];"))) == []
