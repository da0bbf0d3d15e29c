"""What each construct of OpenQASM means, and what is refused."""

import cmath
import math
from fractions import Fraction

import numpy as np
import pytest

from circuits.errors import InputError
from circuits.formats import parse
from circuits.model import Gate
from circuits.programs.gates import GATES, flatten
from circuits.programs.program import Opaque
from tests.circuits.formats.matrices import same, unitary

TWO = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4]; creg c[4];\n'
THREE = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[4] q; bit[4] c;\n'


def gates(text, header=THREE):
    return list(flatten(parse(header + text).body))


def nots(*wires):
    return [Gate(wire) for wire in wires]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x q;", nots(0, 1, 2, 3)),
        ("cx q[0], q[1:2];", [Gate(1, (0,)), Gate(2, (0,))]),
        ("cx q[0:1], q[3:-1:2];", [Gate(3, (0,)), Gate(2, (1,))]),
        ("x q[{3, 0}]; x q[-1]; x q[2:]; x q[:0];", nots(3, 0, 3, 2, 3, 0)),
        ("negctrl @ ctrl(2) @ x q[3], q[0], q[1], q[2];" * 2, [Gate(2, (~3, 0, 1))] * 2),
        ("mcx q[0],q[1],q[2],q[3]; mcx q[1],q[0];", [Gate(3, (0, 1, 2)), Gate(0, (1,))]),
        ("cswap q[0], q[1], q[2];", [Gate(1, (2,)), Gate(2, (0, 1)), Gate(1, (2,))]),
        ("for int i in [3:-2:0] x q[i]; for i in {2, 0} { x q[i]; }", nots(3, 1, 2, 0)),
        ("for int i in [1:0] x q[0];", []),
        ("for int i in [0:2] for int j in [0:i - 1] x q[j];", nots(0, 0, 1)),
        ("const int n = 7; x q[n / 2]; x q[n % 4 ^ 1]; x q[2 ** 2 - 2 * 2];", nots(3, 2, 0)),
        ("uint[4] k = 0b0110; for uint i in [0:3] if (bool(k[i])) x q[i];", nots(1, 2)),
        ("if (1 < 2 && !true) x q[0]; else if (1 != 2) x q[1]; else x q[2];", nots(1)),
        ("int i = 1; pow(i) @ x q[0]; i += 1; pow(i) @ x q[0];", nots(0)),
        ("let r = q[3] ++ q[0:1]; x r[0]; x r[2];", nots(3, 1)),
        ("gate g a, b { x a; cx a, b; } inv @ g q[1], q[0];", [Gate(0, (1,)), Gate(1)]),
        ("gate g a { x a; } negctrl @ pow(-3) @ g q[0], q[1];", [Gate(1, (~0,))] * 3),
        ("gate ccx a, b, c { x b; } ccx q[0],q[1],q[2]; ccx q[1],q[2],q[3];", nots(1, 2)),
        ("x q[0]; /* x q[1];\n x q[1]; */ x q[2]; // x q[3];\nx q[0];;", nots(0, 2, 0)),
    ],
)
def test_classical_constructs(text, expected):
    assert gates(text) == expected


@pytest.mark.parametrize(
    ("header", "text", "expected"),
    [
        (TWO, "-3*pi/4", Fraction(-3, 4)),
        (TWO, "pi*-0.25", Fraction(-1, 4)),
        (TWO, "1/2*pi", Fraction(1, 2)),
        (TWO, "-pi/2^2^3", Fraction(-1, 256)),
        (TWO, "-2^2*pi", Fraction(-4)),
        (TWO, "pi-pi/2-pi/4", Fraction(1, 4)),
        (TWO, "0.0", Fraction(0)),
        (TWO, "0.5", 0.5),
        (TWO, "-1.5e-05", -1.5e-05),
        (TWO, "0.7853981633974483", math.pi / 4),
        (TWO, "pi*0.3333333333", math.pi * 0.3333333333),
        (TWO, "1+pi", 1 + math.pi),
        (TWO, "cos(0)", 1.0),
        (THREE, "τ / 2 ** 70", Fraction(1, 2**69)),
        (THREE, "(2 ^ 3) * π", Fraction(1)),
    ],
)
def test_angles_are_exact_where_they_are_written_so(header, text, expected):
    """The fast path reads the angle where it can, and in brackets only the parser does."""
    for gate in gates(f"p(1) q[0]; p({text}) q[0]; p(({text})) q[0];", header)[1:]:
        assert (type(gate.lam), gate.lam) == (type(expected), expected)


def test_half_a_radian_is_not_half_pi():
    assert GATES["p"](0.5) != GATES["p"](Fraction(1, 2))
    uses = parse(TWO + "gate g(t) a { p(t) a; } g(0.5) q[0]; g(pi/2) q[0]; g(2*pi/4) q[1];").body
    assert uses[0].definition is not uses[1].definition is uses[2].definition


def of(text):
    return unitary(parse("qubit a; qubit b;" + text))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        # The definitions in stdgates.inc, which fix the phase of U.
        ("U(π, 0, π) a; gphase(-π/2);", "x a;"),
        ("gate g q { U(π/2, 0, π) q; gphase(-π/4); } ctrl @ g a, b;", "ch a, b;"),
        ("gphase(-(0.2+0.3+0.1)/2); U(0.1, 0.2, 0.3) a;", "u3(0.1, 0.2, 0.3) a;"),
        ("gphase(-(0.2+0.3+π/2)/2); U(π/2, 0.2, 0.3) a;", "u2(0.2, 0.3) a;"),
        ("p(0.4-0.1/2) a; ctrl @ U(0.1, 0.2, 0.3) a, b;", "cu(0.1, 0.2, 0.3, 0.4) a, b;"),
        ("ctrl @ gphase(0.3) b;", "p(0.3) b;"),
        ("ctrl @ negctrl @ inv @ gphase(0.3) a, b;", "x b; cp(-0.3) a, b; x b;"),
        ("ctrl @ rz(2*π) a, b;", "z a;"),
        ("pow(0.5) @ x a;", "sx a;"),
        ("inv @ pow(0.5) @ z a;", "sdg a;"),
        ("pow(0.5) @ inv @ z a;", "s a;"),
        ("pow(0.5) @ p(3*π/2) a;", "tdg a;"),
        ("pow(-0.5) @ cx a, b;", "ctrl @ inv @ sx a, b;"),
        ("pow(0.5) @ y a;", "gphase(π/4); ry(π/2) a;"),
        ("pow(0.3) @ rx(0.5) a;", "rx(0.15) a;"),
        ("pow(5) @ h a; pow(0) @ h b; pow(3) @ swap a, b;", "h a; swap a, b;"),
    ],
)
def test_modifiers_keep_the_phase(first, second):
    assert same(of(first), of(second))


def test_u_has_the_phase_of_its_version():
    old = unitary(parse("OPENQASM 2.0; qreg q[1]; U(1,2,3) q[0];"))
    assert same(unitary(parse("qubit q; U(1,2,3) q;")), cmath.exp(0.5j) * old)
    assert np.isclose(old[0, 0], math.cos(0.5))
    assert "Qiskit" in parse(THREE + "gate g a { U(1,2,3) a; } ctrl @ g q[0], q[1];").notes[0]


def test_leading_resets_fix_inputs_and_final_measurements_are_noted():
    text = "gphase(1); x q[1]; reset q[0]; barrier q; measure q[1] -> c[1];"
    program = parse(THREE + text + "x q[0]; c[0] = measure q[0];")
    assert (program.fixed, list(program.body[:2])) == ({0: 0}, nots(1, 0))
    assert program.notes == (
        "passed over 1 barrier",
        "passed over the final measurement of 2 qubits",
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("c = measure q;\nwhile (c != 0) { h q; c = measure q; }", "control flow 'while'"),
        ("for int i in [0:0] { c[0] = measure q[0];\nif (c[0]) break; }", "control flow 'break'"),
        ("c = measure q;\nif (c + 1 == 2) x q[0];", "run time"),
        ("c = measure q;\nrz(c[0]) q[0];", "run time"),
        ("int i = 0; c = measure q; if (c[0]) i = 1;\nx q[i];", "'i' is only known at run time"),
        ("c = measure q; bool b = c[0];\nif (b) x q[0];", "'b' is only known at run time"),
        ("opaque x a;\nx q[0];", "opaque gate 'x'"),
        ("\npow(0.5) @ h q[0];", "fractional power"),
        ("\npow(0.5) @ p(3.141592653589793) q[0];", "fractional power"),
        ("\nctrl @ pow(4000) @ gphase(0.1) q[1];", "power of gphase"),
    ],
)
def test_what_has_no_known_unitary_is_opaque(text, reason):
    (opaque,) = (op for op in gates(text) if isinstance(op, Opaque))
    assert reason in opaque.reason
    assert opaque.line == 5


@pytest.mark.parametrize(
    ("header", "text", "cause"),
    [
        (TWO, "cx q[1],q[1];", "names one wire twice"),
        (TWO, "cx q[0],q;", "names one wire twice"),
        (TWO, "cx q[0];", "takes 0 parameters and 2 qubits, but got 0 and 1"),
        (TWO, "cx q[0],q[4];", "has 4 elements, but the index is 4"),
        (TWO, "cx q[0],q[-1];", "the index is -1"),
        (TWO, "cx q[0],c[1];", "'c' is not a declared qubit"),
        (TWO, "cx q[0],q[1]", "expected ';', but got the end of the file"),
        (TWO, "CCX q[0],q[1],q[2];", "did you mean 'ccx'"),
        (TWO, "qreg r[1]; cx r,q;", "registers of one size"),
        (TWO, "qreg q[1];", "already declared"),
        (TWO, "ctrl @ x q[0],q[1];", "need OPENQASM 3"),
        (TWO, "gate cx a,b { }", "defined after use"),
        (TWO, "gate g a { } gate g a { }", "defined twice"),
        (TWO, "gate x a { x a; }", "calls itself"),
        (TWO, "gate g(t) a { x q; }", "'q' is not a qubit of the gate 'g'"),
        (TWO, "gate g a { cx a,a; }", "names one wire twice"),
        (TWO, "gate g a { reset a; }", "may hold only gates"),
        (TWO, 'include "mine.inc";', "paste 'mine.inc'"),
        (TWO, "measure q -> c[0];", "cannot measure 4 qubits into 1 bit"),
        (TWO, "p(1/0) q[0];", "division by zero"),
        (TWO, "p(1e999) q[0];", "too large"),
        (TWO, "p(ln(0)) q[0];", "not defined"),
        (TWO, "/* x q[0];", "never closed"),
        (THREE, "pow(1/2) @ x q[0];", "write 1.0"),
        (THREE, "uint[2] k = 4;", "does not fit in uint[2]"),
        (THREE, "uint[2] k = 3; x q[(k << 1) % 4];", "does not fit"),
        (THREE, "x q[-3 / 2];", "which way"),
        (THREE, "x q[0.5];", "expected an integer"),
        (THREE, "x q[2:1];", "selects nothing"),
        (THREE, "const int n = 1; n = 2;", "not a variable that can be assigned"),
        (THREE, "int n = 1; gate g a { p(n) a; }", "'n' is not a declared number"),
        (THREE, "for int i in [0:0:1] x q[i];", "must not be 0"),
        (THREE, "for int i in [0:1] { qubit r; }", "must not be inside"),
        (THREE, "input float t;", "'input' is not supported, except for bits"),
        (THREE, "input bit b; b = measure q[0];", "'b' is an input, and can only be read"),
        (THREE, "c = 16;", "cannot assign 5 bits to 4"),
        (THREE, "if (c[4]) x q[0];", "has 4 bits, but the index is 4"),
        (THREE, "x $0;", "declared and physical qubits in one file"),
    ],
)
def test_a_fault_is_named_with_its_line(header, text, cause):
    with pytest.raises(InputError) as caught:
        parse(f"{header}cx q[0],q[1];\ncx q[0],q[1];\n{text}\n", name="f.qasm")
    assert str(caught.value).startswith("f.qasm:6: ")
    assert cause in str(caught.value)


def test_the_fast_path_keeps_lines_and_names():
    body = parse(TWO + "h q[0];\n\n// note\nh q[1]; rz(0.1) q[0];\nrz(0.2) q[0];").body
    assert [(op.name, op.line) for op in body] == [("h", 4), ("h", 7), ("rz", 7), ("rz", 8)]
