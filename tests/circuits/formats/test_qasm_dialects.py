"""OpenQASM as compilers write it. What is valid is read, or called unsupported by name."""

import numpy as np
import pytest

import verify
from circuits.errors import InputError
from circuits.formats import parse
from circuits.model import Gate
from circuits.programs.gates import flatten
from circuits.programs.program import Opaque
from tests.circuits.formats.matrices import unitary

THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[4] c;\n'
HQS = 'OPENQASM 2.0;\ninclude "hqslib1.inc";\nqreg q[2];\n'


@pytest.mark.parametrize(
    ("text", "flipped"),
    [
        ("x q[int[4](2.5)]; x q[uint[2](3)];", [2, 3]),
        ('const bit[4] a = "1101"; x q[-int[4](a)]; x q[uint[4](a) - 12];', [3, 1]),
        ("{ int i = 1; x q[i]; } { int i = 2; x q[i]; }", [1, 2]),
        ("int i = 6; i /= 2; x q[i]; i %= 2; x q[i]; i <<= 1; x q[i];", [3, 1, 2]),
        ("int i = 2; i **= 3; i >>= 2; x q[i]; i ^= 3; x q[i];", [2, 1]),
        ("uint[2] i = 1; x q[~i]; int[4] j = -2; x q[~j];", [2, 1]),
        ("x q[1:3][0]; x q[{3, 0, 2}][1:2][-1];", [1, 2]),
        ("for int i in [0:3] if (i > 0 && 4 % i == 0) x q[i];", [1, 2]),
        ("for int i in [0:3] if (i == 0 || 4 % i == 1) x q[i];", [0, 3]),
        ('const bit[4] a = "0101"; for int i in [0:3] if (a[i]) x q[i];', [0, 2]),
        ('const bit[2] a = "10"; gate g t { for int i in [1:uint(a)] x t; } g q[a[-1]];', [1, 1]),
    ],
)
def test_what_is_read(text, flipped):
    assert list(flatten(parse(THREE + text).body)) == [Gate(wire) for wire in flipped]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("@note anything\nx q[0];", "'@note'"),
        ("#pragma braket unitary([[0, 1], [1, 0]]) q[0]", "'#pragma'"),
        ("pragma anything", "'pragma'"),
        ("x[10ns] q[0];", "a duration"),
        ("int d = 1; x[d] q[0];", "a duration"),
        ("rx(0.1)[10ns] q[0];", "a duration"),
        ("int i = 0; x q[~i];", "'~'"),
        ("p(angle[8](0.5)) q[0];", "a cast to angle"),
        ("p(float[32](1)) q[0];", "float[32]"),
        ("if (c[0:1] == 1) x q[0];", "a slice"),
        ("c[0:1][0] = measure q[0];", "a second index"),
        ("const angle a = pi;", "'angle'"),
        ("for angle a in {pi} p(a) q[0];", "'angle'"),
    ],
)
def test_what_is_not_read_is_named(text, name):
    with pytest.raises(InputError, match=r"^f:4: .* not supported") as caught:
        parse(THREE + text, name="f")
    assert name in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("if (1 > 0 && 4 % 0 == 0) x q[0];", "division by zero"),
        ("if (0 && nothing) x q[0];", "not a declared number"),
        ('const bit[1] a = "1"; a[0] = measure q[0];', "not a declared bit"),
        ("x q[uint[1](2)];", "does not fit"),
        ("x q[0][0];", "takes no index"),
    ],
)
def test_faults_are_still_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(THREE + text)


def test_a_cast_of_measured_bits():
    def body(condition):
        return parse(f"{THREE}c = measure q; if ({condition}) x q[0];").body

    assert body("int[4](c) == 5") == body("uint[4](c) == 5") == body("c == 5") != body("c == 4")
    assert any(isinstance(op, Opaque) and "sign" in op.reason for op in body("int[4](c) == 9"))
    assert any(isinstance(op, Opaque) for op in body("int[4](c) < 5"))
    assert any(isinstance(op, Opaque) for op in body("uint[2](c) == 1"))


def test_physical_qubits_are_the_wires_of_their_numbers():
    program = parse("cx $3, $1;\ncx $3, $1;\ncx $1, $4;\nx $02;")
    assert program.wires == ("$0", "$1", "$2", "$3", "$4")
    assert program.body == (Gate(1, (3,)), Gate(1, (3,)), Gate(4, (1,)), Gate(2))
    assert verify.check(program, "q[4] ^= q[1]; q[2] ^= 1")
    for text, cause in [
        ("x $0; qubit a;", "declared and physical"),
        ("x $99999999999;", "the limit is"),
        ("gate g a { x $0; }", "not a qubit of"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse(text)


NATIVE = "U1q(0.3,0.7) q[0]; Rz(0.2) q[1]; ZZ q[0],q[1]; RZZ(0.4) q[1],q[0]; U1q(1.1,0.1) q[1];"
NATIVE += "Rxxyyzz(0.5,0.6,0.9) q[0],q[1];"


def test_quantinuums_gates():
    x, y, z, one = map(
        np.array, ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], np.diag([1, -1]), np.eye(2))
    )
    steps = [
        (0.3, np.kron(one, np.cos(0.7) * x + np.sin(0.7) * y)),
        (0.2, np.kron(z, one)),
        (np.pi / 2 + 0.4, np.kron(z, z)),
        (1.1, np.kron(np.cos(0.1) * x + np.sin(0.1) * y, one)),
        *((angle, np.kron(p, p)) for angle, p in ((0.5, x), (0.6, y), (0.9, z))),
    ]
    wanted = np.eye(4)
    for angle, axis in steps:
        wanted = (np.cos(angle / 2) * np.eye(4) - 1j * np.sin(angle / 2) * axis) @ wanted
    assert np.allclose(unitary(parse(HQS + NATIVE)), wanted)
    assert "hqslib1.inc" in parse(HQS + "cu3(1,2,3) q[0],q[1];").body[0].reason
    with pytest.raises(InputError, match="'U1q' is not defined"):
        parse(HQS.replace("hqslib1", "qelib1") + NATIVE)


def test_pytket_reads_quantinuums_gates_alike():
    qasm = pytest.importorskip("pytket.qasm")
    order = [0, 2, 1, 3]
    theirs = qasm.circuit_from_qasm_str(HQS + NATIVE).get_unitary()[order][:, order]
    assert abs(np.vdot(theirs, unitary(parse(HQS + NATIVE)))) == pytest.approx(4)


def test_a_large_angle_means_the_same_after_a_gate_has_been_seen():
    line = "p(pi*9007199254740993) q[0];"
    assert parse(THREE + "p(1) q[0];\n" + line).body[1:] == parse(THREE + line).body
    with pytest.raises(InputError, match="an angle must be a multiple of pi or within"):
        parse(THREE + "p(1) q[0];\np(10000000000000000001) q[0];")
