"""Every format reads back as the circuit that was written."""

from fractions import Fraction

import pytest
from attrs import evolve

from circuits.constructions.builder import Builder
from circuits.errors import InputError
from circuits.expand import expand
from circuits.formats import FORMATS, dumps, parse, read, write
from circuits.model import Gate, Phase, Zero
from tests.circuits.formats.matrices import (
    EVERY_KIND,
    random_program,
    same,
    same_but_for_phase,
    unitary,
)

KINDS = {
    "qasm": EVERY_KIND,
    "qasm3": EVERY_KIND,
    "real": ["x", "h", "sx", "sxdg", "z", "t", "sdg", "apply"],
    "tfc": ["x", "x", "apply"],
    "qc": ["x", "z", "apply"],
}
"""Kickmix may add an ancilla, and has its round trips with its reader's tests."""


def block():
    builder = Builder("sample")
    x, _, z = builder.register("x", 2), builder.register("none", 0), builder.register("z")
    g = builder.register("G", 1, "clean")
    builder.view("both", x + z)
    builder.ccx(*x, *g)
    builder.cx(*g, *z)
    builder.ccx(*x, *g)
    return builder.build("z ^= x == 3")


@pytest.mark.parametrize("format", KINDS)
def test_random_programs_round_trip(format):
    for seed in range(12):
        program = random_program(seed, KINDS[format], width=3 + seed % 3, size=4)
        back = parse(dumps(program, format), format)
        equal = same_but_for_phase if format == "qasm" else same
        assert equal(unitary(back), unitary(program)), seed


@pytest.mark.parametrize("format", FORMATS)
def test_a_block_round_trips_gate_for_gate(format, tmp_path):
    write(block(), path := tmp_path / f"sample.{format.upper()}")
    assert path.read_text() == dumps(block(), format)
    assert read(path).body == tuple(expand(block()))
    assert read(path.rename(tmp_path / "no extension")).body == tuple(expand(block()))


def test_openqasm_2_is_flat_with_legal_names():
    assert dumps(block()).splitlines()[2:] == [
        *("qreg x_[2];", "qreg z_[1];", "qreg r_G[1];"),
        *("ccx x_[0],x_[1],r_G[0];", "cx r_G[0],z_[0];", "ccx x_[0],x_[1],r_G[0];"),
    ]
    assert parse(dumps(block())).registers["x"] == (0, 1)


def test_names_that_would_clash_stay_apart_and_wires_stay_in_place():
    registers = {"x": (1,), "x_": (2,), "back": (4, 3), "q": (5,)}
    program = evolve(random_program(0, ["x"], width=6, size=3), registers=registers)
    for format in FORMATS:
        assert same(unitary(parse(dumps(program, format), format)), unitary(program))


@pytest.mark.parametrize("format", KINDS)
def test_fixed_inputs_round_trip_where_the_format_has_them(format):
    program = evolve(random_program(0, ["x"]), fixed={1: 0, 2: 1})
    expected = {1: 0} if format.startswith("qasm") else program.fixed
    assert parse(dumps(program, format), format).fixed == expected


@pytest.mark.parametrize(("controls", "idle"), [(3, 0), (6, 0), (3, 1), (5, 1), (4, 2), (5, 3)])
def test_a_wide_gate_needs_no_new_qubit_in_openqasm_2(controls, idle):
    builder = Builder("wide")
    builder.register("q", width := controls + idle + 1)
    builder.mcx([~1, *range(2, controls + 1)], 0)
    back = parse(dumps(builder.build()))
    assert same(unitary(back), unitary(builder.build().body, width))
    assert all(isinstance(op, Gate) for op in back.body) == bool(idle)


def test_phases_and_constants_of_a_block_are_written():
    builder = Builder("phases")
    a, (c,) = builder.register("a", 2), builder.register("c", 1, "classical")
    builder.extend([Phase(Fraction(1, 4), (~a[0], a[1])), Zero(0), Gate(0, (c,))])
    expected = unitary(parse("qubit[2] a; negctrl @ s a[0], a[1]; x a[0];"))
    for format in ("qasm", "qasm3"):
        assert same(unitary(parse(dumps(builder.build(), format, [1]))), expected)
    with pytest.raises(InputError, match="needs a value for c"):
        dumps(builder.build())


def test_one_wire_gates_round_trip_in_qc():
    program = parse("qubit q; h q; t q; y q; sdg q; h q; tdg q; s q;")
    assert parse(dumps(program, "qc"), "qc").body == program.body


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("h q;", "out.tfc", "f:2: cannot write 'h' in a .tfc file"),
        ("rx(1) q;", "out.real", "f:2: cannot write 'rx' in a .real file"),
        ("sx q;", "out.qc", "f:2: cannot write 'sx' in a .qc file"),
        ("x q; reset q;", "out.qasm", "f: only .qasm3 and .kmx can hold measurements"),
        ("", "out.txt", "the format must be one of .qasm"),
    ],
)
def test_what_cannot_be_written_leaves_no_file(text, name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        write(parse(f"qubit q;\n{text}", name="f"), tmp_path / name)
    assert not list(tmp_path.iterdir())
