"""What the lines of `.real`, `.tfc` and `.qc` files mean, and what is refused."""

from fractions import Fraction

import pytest

from circuits.errors import InputError
from circuits.formats import parse
from circuits.model import Gate
from circuits.programs.gates import flatten
from tests.circuits.formats.matrices import same, unitary

FRAMES = {
    "real": ".variables a b c\n{}\n.begin\n{}\n.end",
    "tfc": ".v a,b,c\n{}\nBEGIN\n{}\nEND",
    "qc": ".v a b c\n{}\nBEGIN\n{}\nEND",
}


def program(format, gates="", header=""):
    return parse(FRAMES[format].format(header, gates), format, "f")


@pytest.mark.parametrize(
    ("format", "gates", "qasm"),
    [
        ("real", "t3 -c a b\nT1 c", "negctrl @ cx c, a, b; x c;"),
        ("real", "f3 -a b c\nf2 a b", "negctrl @ swap a, b, c; swap a, b;"),
        ("real", "p a b c", "ccx a, b, c; cx a, b;"),
        ("real", "pi a b c", "cx a, b; ccx a, b, c;"),
        ("real", "v a b\nv+ c a", "csx a, b; inv @ csx c, a;"),
        ("real", "h1 a\nq1:-4 a\nq2:8 a b", "h a; tdg a; cp(pi/8) a, b;"),
        ("tfc", "T3 a',b,c\nt1 a\nF3 c, a, b", "negctrl @ cx a, b, c; x a; cswap c, a, b;"),
        ("qc", "H c; Zd a b c; H c", "ccx a, b, c;"),
        ("qc", "T a\nT* b\nP c\nP* a\nS b\nY c", "t a; tdg b; s c; sdg a; s b; y c;"),
        ("qc", "tof a\ntof a b\nT1 c\nt2 a' c", "x a; cx a, b; x c; negctrl @ x a, c;"),
    ],
)
def test_gates(format, gates, qasm):
    assert same(unitary(program(format, gates)), unitary(parse("qubit a;qubit b;qubit c;" + qasm)))


def test_a_definition_wins_over_the_name():
    header = ".define p x y z\n.cost 4\n.description Peres\nt z x\n.enddefine"
    assert list(flatten(program("real", "p a b c", header).body)) == [Gate(0, (2,))]


def test_the_real_header():
    header = '.constants 1-0\n.garbage -1-\n.inputbus n c a\n.inputs "x 0" y z\n.outputs y "x 0" z'
    read = program("real", "q1:4 a", header)
    assert (read.fixed, read.garbage, read.registers) == ({0: 1, 2: 0}, (1,), {"n": (2, 0)})
    assert "labels are not followed" in read.notes[0]
    assert (read.body[0].lam, read.body[0].line) == (Fraction(1, 4), 8)


@pytest.mark.parametrize(
    ("format", "header", "fixed"),
    [
        ("tfc", ".i b\n.c 1,0", {0: 1, 2: 0}),
        ("tfc", ".i b", {}),
        ("tfc", ".i b\n.c 0,02", {}),
        ("tfc", ".i b\n.c 0", {}),
        ("qc", ".i b", {0: 0, 2: 0}),
    ],
)
def test_constants_are_fixed_only_where_the_header_is_clear(format, header, fixed):
    read = program(format, header=header + "\n.o b")
    assert (read.fixed, read.garbage, bool(read.notes)) == (fixed, (), not fixed)


@pytest.mark.parametrize(
    ("format", "header", "gates", "message"),
    [
        ("real", "", "t3 a b", "f:4: 't3' needs 3 wires, but got 2"),
        ("real", "", "t2 a d", "f:4: 'd' is not a declared wire"),
        ("real", "", "t3 a -a b", "f:4: 't3' names one wire twice"),
        ("real", "", "f2 -a b", "f:4: only a control of 'f2' can be negative"),
        ("real", "", "w2 a b", "f:4: 'w2' is not a gate"),
        ("real", "", "p a b", "f:4: 'p' needs 3 wires"),
        ("real", "", ".end\nt1 a", "f:5: expected nothing after .end"),
        ("real", ".numvars 4", "", "f:2: .numvars is '4', but there are 3 wires"),
        ("real", ".constants 0-", "", "f:2: .constants needs one of 0 1 - for each of 3 wires"),
        ("real", ".constants 0x0", "", "f:2: .constants needs"),
        ("real", ".variables d", "", "f:2: .variables is given twice"),
        ("real", ".module m", "", "f:2: expected .version"),
        ("real", ".define p x y z\np x y z\n.enddefine", "", "f:4: 'p' is used or defined before"),
        ("tfc", ".i d", "", "f:2: 'd' is not a declared wire"),
        ("tfc", "", "H a", "f:4: 'H' is not a gate"),
        ("qc", "", "Z a b a", "f:4: 'Z' names one wire twice"),
        ("qc", "", "T a b", "f:4: 'T' needs 1 wire, but got 2"),
        ("qc", "", "t a", "f:4: 't' is ambiguous"),
        ("qc", "BEGIN sub(a)", "", "f:2: BEGIN must stand alone"),
    ],
)
def test_a_fault_is_named_with_its_line(format, header, gates, message):
    with pytest.raises(InputError) as caught:
        program(format, gates, header)
    assert str(caught.value).startswith(message)


@pytest.mark.parametrize("format", FRAMES)
def test_a_file_that_is_cut_short_is_refused(format):
    with pytest.raises(InputError, match="but got the end of the file"):
        parse(FRAMES[format].format("", "t1 a")[:-4], format)
