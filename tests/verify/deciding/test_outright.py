"""Any circuit on a few wires is decided by its matrix."""

import random
import re

import numpy as np
import pytest
from attrs import evolve

import verify
from certificates.format import dumps, loads
from certificates.proof import Matrix
from circuits.contract import Contract
from circuits.errors import UnsupportedError
from circuits.formats import parse
from circuits.model import Gate, Zero
from circuits.programs.dense import Simulator, opened
from circuits.programs.program import Opaque
from tests.circuits.formats.matrices import unitary
from tests.verify.cli.run import run

# No permutation, and two ways of writing it.
MIX = "ry(0.3) q[0]; cx q[0],q[1]; rx(0.7) q[1];"
SAME = "ry(0.3) q[0]; rx(0.7) q[1]; cx q[0],q[1];"


@pytest.fixture(autouse=True)
def nothing_lifts(monkeypatch):
    def refuse(*_, **__):
        raise UnsupportedError("not lifted")

    monkeypatch.setattr("verify.claims.prepare.lift_somehow", refuse)


def text(gates, width=4):
    return f"OPENQASM 3;\nqubit[{width}] q;\n{gates}\n"


def circuit(gates, width=4):
    return parse(text(gates, width))


def advised(result):
    (value,) = re.findall(r"--tolerance (\S+)", " ".join((*result.notes, result.reason)))
    return float(value)


def test_the_simulator_has_the_matrix():
    draw = random.Random(1)
    lines = []
    for _ in range(150):
        count = draw.choice([1, 1, 2, 2, 3, 7])
        modifiers = "".join(draw.choice(["ctrl @ ", "negctrl @ "]) for _ in range(count - 1))
        gate = draw.choice(["x", "h", f"u({draw.random()}, {draw.random()}, 1001*pi/8)"])
        lines.append(
            f"{modifiers}{gate} {','.join(f'q[{w}]' for w in draw.sample(range(7), count))};"
        )
    program = circuit("".join(lines), 7)
    simulator = Simulator(7, opened(program))
    error = np.linalg.norm(simulator.outputs(range(128))[0] - unitary(program), 2)
    assert error < simulator.noise(128) < 1e-9


@pytest.mark.parametrize(
    ("gates", "terms", "verdict"),
    [
        ("", {}, "proved"),
        ("x q[2];", {}, "refuted"),
        ("p(1e-5) q[2];", {}, "refuted"),
        ("p(1e-7) q[2];", {}, "proved"),
        ("ctrl(3) @ rx(1e-5) q[0],q[1],q[2],q[3];", {}, "refuted"),
        ("ch q[2],q[3];", {}, "refuted"),
        ("ch q[2],q[3];", {"assume": "q[2] == 0"}, "proved"),
        ("ch q[2],q[3];", {"clean": "q[2]"}, "proved"),
        ("ch q[2],q[3];", {"dirty": "q[2]"}, "refuted"),
        ("ch q[2],q[3];", {"strong_promise": "q[2]"}, "proved"),
        ("ch q[2],q[3]; ctrl(2) @ h q[2],q[3],q[0];", {"promise": "q[2..3]"}, "proved"),
        ("ch q[2],q[3];", {"strong_promise": "q[2..3]"}, "refuted"),
        ("cx q[2],q[3];", {"garbage": "q[3]"}, "proved"),
        ("cz q[2],q[3];", {"garbage": "q[3]"}, "refuted"),
        ("negctrl @ cx q[2],q[0],q[1];", {"control": "q[2]"}, "proved"),
        ("", {"control": "q[2]"}, "refuted"),
    ],
)
def test_check(gates, terms, verdict):
    program = circuit(f"h q[1]; cz q[0],q[1]; h q[1]; {gates}")
    result = verify.check(program, "q[1] ^= q[0]", certify=True, **terms)
    assert result.verdict == verdict
    if result:
        assert verify.check_certificate(loads(dumps(result.certificate))).claim == result.claim
        assert "to within an error of" in result.claim


@pytest.mark.parametrize(
    ("first", "second", "terms", "verdict"),
    [
        ("", "gphase(0.2);", {}, "proved"),
        ("", "rz(1e-4) q[0];", {}, "refuted"),
        ("", "cx q[2],q[0];", {"clean": "q[2]"}, "proved"),
        ("", "cx q[2],q[0];", {"dirty": "q[2]"}, "refuted"),
        ("h q[2];", "h q[2];", {"zero": "q[2]"}, "proved"),
        ("h q[2];", "h q[2];", {"clean": "q[2]"}, "refuted"),
        ("", "ch q[2],q[3];", {"promise": "q[2..3]"}, "proved"),
        ("", "ch q[2],q[3];", {"strong_promise": "q[2..3]"}, "refuted"),
        ("ch q[2],q[3];", "", {"strong_promise": "q[2..3]"}, "refuted"),
        ("", "cx q[2],q[3];", {"garbage": "q[3]"}, "proved"),
        ("cx q[0],q[3];", "cx q[0],q[3];", {"garbage": "q[3]"}, "proved"),
        ("", "cx q[2],q[3]; z q[0];", {"garbage": "q[3]"}, "refuted"),
        ("", "cx q[2],q[3]; z q[2];", {"garbage": "q[3]"}, "refuted"),
        ("", "h q[3];", {"garbage": "q[3]"}, "unknown"),
    ],
)
def test_equiv(first, second, terms, verdict):
    result = verify.equiv(circuit(MIX + first), circuit(SAME + second), certify=True, **terms)
    assert result.verdict == verdict
    assert not result or verify.check_certificate(loads(dumps(result.certificate)))


def test_a_zero_must_hold():
    program = circuit("h q[1]; cz q[0],q[1]; h q[1];")
    claimed = evolve(program, body=(*program.body, Zero(1), Gate(1, (0,))))
    assert verify.check(claimed, "", assume="q[0] == q[1]")
    assert verify.check(claimed, "").counterexample.obligation == "target holds the AND"


def test_what_has_no_matrix_or_too_large_a_one_stays_unknown():
    assert verify.check(evolve(circuit(""), body=(Opaque("odd"),)), "").verdict == "unknown"
    assert verify.check(circuit("h q; h q;", 13), "", zero="q[1..12]").verdict == "unknown"
    assert verify.check(circuit("h q; h q;", 12), "", zero="q[3..11]")


def test_the_bound_is_the_operator_norm_and_the_advice_passes():
    program = circuit("rx(0.002) q;")  # each input is off by 0.002, and one state by 0.004
    assert verify.check(program, "", tolerance=0.001).verdict == "refuted"
    between = verify.check(program, "", tolerance=0.003)
    assert between.verdict == "unknown"
    assert advised(between) == advised(verify.check(program, "")) == pytest.approx(0.004, rel=0.03)
    assert verify.check(program, "", tolerance=advised(between))
    assert verify.check(circuit("h q; h q;"), "", tolerance=0).verdict == "unknown"


def test_forged_certificates():
    good = verify.check(circuit("rx(1e-8) q[0]; cx q[0],q[1];"), "q[1] ^= q[0]", certify=True)
    pair = verify.equiv(circuit(MIX), circuit(SAME), clean="q[2]", certify=True).certificate
    good = good.certificate
    assert "two circuits" in verify.check_certificate(pair).claim
    leaky = circuit("x q[2]; x q[2];")
    for forged in [
        evolve(good, source=circuit("cx q[1],q[0];")),
        evolve(good, source=circuit("cx q[0],q[1];", 5)),
        evolve(good, source=None),
        evolve(good, tolerance=1e-10),
        evolve(good, tolerance=float("inf"), source=circuit("")),
        evolve(good, tolerance=float("nan")),
        evolve(good, block=evolve(good.block, contract=Contract("q[0] ^= q[1]"))),
        evolve(good, block=evolve(good.block, contract=Contract("", "q == 99"))),
        evolve(good, block=evolve(good.block, body=(Gate(0),))),
        evolve(good, matrix=None),
        evolve(good, matrix=Matrix(0), source=circuit("")),
        evolve(pair, source=leaky, matrix=Matrix(1)),
        evolve(pair, matrix=Matrix(-1)),
    ]:
        with pytest.raises(verify.RejectedError):
            verify.check_certificate(loads(dumps(forged)))


@pytest.mark.parametrize(
    "claim", ['spec = ""', 'equiv = "b.qasm"', 'equiv = "b.qasm"\nclean = "q[2]"']
)
def test_the_gate(claim, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    undone = "h q[0]; h q[0];"
    (tmp_path / "a.qasm").write_text(text(MIX if "equiv" in claim else undone))
    (tmp_path / "b.qasm").write_text(text(SAME))
    entry = f'[[claim]]\nname = "n"\nfile = "a.qasm"\n{claim}\n'
    (tmp_path / "verify.toml").write_text(entry)
    assert "tolerance in the claim" in run("gate", "--update", "--jobs", "1").out
    (tmp_path / "verify.toml").write_text(entry + "tolerance = 1e-6\n")
    assert run("gate", "--update", "--jobs", "1").code == 0
    assert "to within an error" in run("gate", "--json").out
    (tmp_path / "a.qasm").write_text(text(MIX + "x q[0];"))
    assert "stale" in run("gate").out


@pytest.mark.parametrize("seed", range(30))
def test_verdicts_are_those_of_qiskits_matrices(seed, monkeypatch):
    """Odd seeds go the whole way, through the lifter."""
    qiskit = pytest.importorskip("qiskit")
    from qiskit.circuit.random import random_circuit
    from qiskit.quantum_info import Operator

    if seed % 2:
        monkeypatch.undo()
    draw = random.Random(seed)
    source = random_circuit(width := draw.randint(2, 5), 3, max_operands=min(3, width), seed=seed)
    compiled = qiskit.transpile(
        source,
        basis_gates=["rz", "sx", "x", draw.choice(["cx", "cz", "ecr"])],
        coupling_map=qiskit.transpiler.CouplingMap.from_line(width),
        optimization_level=draw.randint(0, 3),
        seed_transpiler=seed,
    )
    if seed % 3:
        fault = qiskit.circuit.library.RZGate(draw.choice([1e-9, 1e-4, 1.0]))
        at, qubit = draw.randrange(len(compiled.data)), draw.choice(compiled.qubits)
        compiled.data.insert(at, qiskit.circuit.CircuitInstruction(fault, [qubit]))
    product = Operator(source).adjoint().dot(Operator.from_circuit(compiled)).data
    distance = np.ptp(np.angle(np.linalg.eigvals(product / product[0, 0]))) / 2
    assert verify.equiv(source, compiled).verdict == ("proved" if distance < 1e-6 else "refuted")


@pytest.mark.parametrize("gates", ["z q[1]; h q[0]; h q[0];", "p(1.5e-6) q[0]; p(-1.5e-6) q[1];"])
def test_phases_on_both_sides_of_the_first_inputs_are_refuted(gates):
    assert verify.check(circuit(f"x q[0]; {gates}", 2), "q[0] ^= 1").verdict == "refuted"
