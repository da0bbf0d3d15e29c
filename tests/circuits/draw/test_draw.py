"""Pictures: what they show must be the circuit, and the values on it the real ones."""

import random
from pathlib import Path
from xml.etree import ElementTree

import pytest

import verify
from circuits import formats
from circuits.draw.diagram import extent, lay_out
from circuits.expand import expand
from circuits.model import Block, Gate
from circuits.simulate import run as simulate
from tests.circuits.cost.plain import random_tree
from tests.places import ROOT
from tests.verify.cli.run import refusal, run

HEADER = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2];'
FAULTY = ROOT / "examples" / "faulty_adder.qasm"


def small(name: str = "small", register: str = "x") -> Block:
    inner = verify.Builder(f"{name}(2)")
    (c,), (a, b) = inner.register("c", 1, "control"), inner.register("y", 2)
    inner.ccx(c, a, b)
    outer = verify.Builder(name)
    x = outer.register(register, 4)
    outer.ccx(x[0], ~x[1], x[3])
    outer.uncall(inner.build("y[1] ^= y[0]"), c=x[0], y=(x[3], x[1]))
    return outer.build("")


def test_text_folded_and_open() -> None:
    assert verify.draw(small(), level=0).splitlines() == [
        "small",
        "",
        "x[0] ─●─────●──────",
        "      │ ┌small†─┐",
        "x[1] ─○─┤y[1]   ├──",
        "      │ │       │",
        "x[2] ─┼─│┄┄┄┄┄┄┄│──",
        "      │ │       │",
        "x[3] ─⊕─┤y[0]   ├──",
        "        └───2───┘",
    ]
    assert verify.draw(small(), level=1).splitlines()[2::2] == [
        "x[0] ─●─●──",
        "x[1] ─○─⊕──",
        "x[2] ─┼─┼──",
        "x[3] ─⊕─●──",
    ]


def test_a_counterexample_runs_along_the_wires() -> None:
    result = verify.prove(small())
    assert result.counterexample.input_bits == "1000"
    assert verify.draw(small(), counterexample=result.counterexample).splitlines()[2::2] == [
        "x[0] 1 ─●───●──── 1",
        "x[1] 0 ─○───⊕─1── 1 <- should be 0",
        "x[2] 0 ─┼───┼──── 0",
        "x[3] 0 ─⊕─1─●──── 1 <- should be 0",
    ]


def test_every_level_shows_the_same_circuit_without_overlaps() -> None:
    for seed in range(60):
        rng, block = random.Random(seed), random_tree(seed, 2)
        bits = [rng.getrandbits(1) for _ in range(block.size)]
        qubits, constants = bits[: block.width], bits[block.width :]
        (real,) = simulate(block, [bits])
        for level in (0, 1, 9):
            diagram = lay_out(block, level, constants, qubits)
            assert diagram.values[-1] == "".join(map(str, real.after[: block.width]))
            for column in diagram.columns:
                rows = [r for top, end in map(extent, column) for r in range(top, end + 1)]
                assert len(rows) == len(set(rows))
        drawn = [s.op for column in diagram.columns for s in column if isinstance(s.op, Gate)]
        gates = [op for op in expand(block, constants) if isinstance(op, Gate)]
        assert sorted(map(repr, drawn)) == sorted(map(repr, gates))


def test_panels_fit_the_width_and_lose_nothing() -> None:
    block = verify.build("inc", 9)
    text = verify.draw(block, level=99, width=60)
    assert max(map(len, text.splitlines())) <= 60
    assert text.count("⊕") == verify.cost(block).gates


def test_rotations_are_named_by_their_matrix() -> None:
    gates = "h q[0]; t q[0]; sdg q[0]; rz(pi/8) q[0]; ry(0.25) q[0]; cp(-pi/3) q[0], q[1];"
    text = verify.draw(formats.parse(HEADER + gates))
    assert all(f"[{name}]" in text for name in ("H", "T", "S†", "Rz(π/8)", "Ry(0.25)", "P(-π/3)"))
    inverted = 'OPENQASM 3; include "stdgates.inc"; qubit q; gate g a { t a; } inv @ g q;'
    assert "[T†]" in verify.draw(formats.parse(inverted), level=1)


def test_a_wire_in_superposition_has_no_value() -> None:
    program = formats.parse(HEADER + "h q[0]; z q[0]; h q[0]; cx q[0], q[1]; h q[1];")
    assert lay_out(program, bits=(0, 0)).values == ("00", "?0", "?0", "10", "11", "1?")


def test_names_stay_text_in_svg() -> None:
    name = '<script>&"\x00]]>'
    root = ElementTree.fromstring(verify.draw(small(name, "<b>"), format="svg", level=0))
    tags = {element.tag.rpartition("}")[2] for element in root.iter()}
    assert tags <= {"svg", "title", "rect", "text", "line", "circle", "path"}
    assert {'<script>&"?]]>', "<b>[3]"} <= set(root.itertext())


def test_empty_circuits_can_be_drawn() -> None:
    for circuit in (verify.Builder("nothing").build(), formats.parse(HEADER)):
        assert verify.draw(circuit)
        assert ElementTree.fromstring(verify.draw(circuit, format="svg")) is not None


def test_the_command_checks_a_file_and_marks_what_fails(tmp_path: Path) -> None:
    call = ("draw", FAULTY, "--spec", "b += a", "--clean", "carry")
    ran = run(*call)
    assert ran.code == 1
    assert [line.split()[0] for line in ran.out.splitlines() if "should be" in line] == ["b[3]"]
    assert run(*call, "-o", tmp_path / "a.svg").code == 1
    assert (tmp_path / "a.svg").read_text(encoding="utf-8").count("should be") == 1
    assert run("draw", FAULTY).code == 0


def test_the_command_draws_constructions() -> None:
    assert run("draw", "mcx", "--n", 2, "--level", "all").out.count("●") == 2
    ran = run("draw", "promise-inc", "--variant", "sqrt-strong", "--n", 17, "--counterexample")
    assert ran.code == 1 and "should be" in ran.out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("inc", "needs a width"),
        ("inc --n 4 --clean g", "--clean is for a file"),
        ("inc --n 4 --level -1", "level must be at least 0"),
        ("inc --n 4 -o a.png", "must be .svg or .txt"),
        ("inc --n 128 --level all", "at most 5,000 gates and boxes"),
        ("add-const --n 4", "a picture needs a value for --const"),
        ("a.qasm --n 4", "--n is for a construction"),
        ("a.qasm --dirty g", "--dirty needs a --spec"),
        ("a.qasm", "cannot read"),
    ],
)
def test_a_bad_call(call: str, message: str) -> None:
    assert message in refusal("draw", *call.split())
