"""The flat files that every tool gets. Making them counts in nobody's time."""

import random
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from attrs import frozen

import verify
from benchmarks.aig import Aig
from benchmarks.peers import read
from circuits import formats
from circuits.expand import expand
from circuits.model import Gate, control_wires


@frozen
class Problem:
    """A circuit and a reference that it equals."""

    circuit: Path
    reference: Path
    claim: tuple[str, ...]
    """The arguments of `verify` that prove the circuit."""
    clean: tuple[int, ...] = ()


@cache
def incrementer(folder: Path, n: int) -> Problem:
    circuit = _write(folder / f"inc{n}.qasm", n + 1, _gates("inc", n, "paper", range(n + 1)))
    cascade = [Gate(bit, tuple(range(bit))) for bit in reversed(range(n))]
    terms = "--reg", f"x=q[0..{n - 1}]", "--dirty", f"q[{n}]", "--spec", "x += 1"
    reference = _write(folder / f"ripple-inc{n}.qasm", n + 1, cascade)
    return Problem(circuit, reference, ("check", circuit.name, *terms))


@cache
def comparator(folder: Path, n: int) -> Problem:
    places = _interleaved(n, first=0)
    circuit, reference = (
        _write(folder / f"{variant}-cmp{n}.qasm", len(places), _gates("cmp", n, variant, places))
        for variant in ("paper", "ripple")
    )
    views = {"a": places[:n], "b": places[n:-1], "z": places[-1:]}
    terms = (f"--reg={name}={_operands(wires)}" for name, wires in views.items())
    return Problem(circuit, reference, ("check", circuit.name, *terms, "--spec", "z ^= a < b"))


@cache
def adders(folder: Path, n: int) -> Problem:
    """Cuccaro's, whose ancilla is wire 0, against Takahashi's."""
    places = [*_interleaved(n, first=1), 0]
    first, second = (
        _write(folder / f"{name}{n}.qasm", len(places), _gates("add", n, variant, places))
        for name, variant in (("cuccaro", "cuccaro"), ("takahashi", "paper"))
    )
    return Problem(first, second, ("equiv", first.name, second.name, "--clean", "q[0]"), (0,))


@cache
def random_gates(folder: Path, count: int) -> Path:
    """X, CX and CCX on 1,024 qubits."""
    draw = random.Random(0)
    rows = (draw.sample(range(1024), draw.randint(1, 3)) for _ in range(count))
    gates = (Gate(target, tuple(controls)) for target, *controls in rows)
    return _write(folder / f"random{count}.qasm", 1024, gates)


@cache
def measured_additions(folder: Path, count: int) -> Path:
    """So many kickmix operations: measured 256-bit adders on shuffled qubits, with fresh bits."""
    text = formats.dumps(verify.build("add", 256, variant="measured"), "kmx")
    adder = re.sub(r"(?m)^.*REGISTER.*\n", "", text)
    template = re.sub(r"([qb])(\d+)", r"\1{\1[\2]}", adder)
    draw, size, path = random.Random(0), adder.count("\n"), folder / f"measured{count}.kmx"
    with path.open("w") as file:
        for start in range(0, count, size):
            first = start // size * 256
            lines = template.format(q=draw.sample(range(1400), 768), b=range(first, first + 256))
            file.writelines(lines.splitlines(keepends=True)[: count - start])
    return path


@cache
def with_rare_fault(problem: Problem, controls: int) -> tuple[str, ...]:
    """The claim about a copy with one more gate, a third of the way in, under random controls."""
    width, rows = read(str(problem.circuit))
    gates, draw = [Gate(row[-1], tuple(row[:-1])) for row in rows], random.Random(0)
    target, *wires = draw.sample(range(width - 1), controls + 1)  # the last is no operand
    gates.insert(len(gates) // 3, Gate(target, tuple(draw.choice((w, ~w)) for w in wires)))
    path = _write(problem.circuit.with_name(f"faulty-{problem.circuit.name}"), width, gates)
    return problem.claim[0], path.name, *problem.claim[2:]


@cache
def aiger(path: Path, clean: tuple[int, ...]) -> Path:
    width, gates = read(str(path))
    aig, target = Aig(width, dict.fromkeys(clean, 0)), path.with_suffix(".aig")
    target.write_bytes(aig.dumps(aig.run(gates)))
    return target


def _interleaved(n: int, first: int) -> list[int]:
    """Places for two operands and a result bit, in the order that decision diagrams need."""
    return [first + place for place in (*range(0, 2 * n, 2), *range(1, 2 * n, 2), 2 * n)]


def _gates(name: str, n: int, variant: str, places: Sequence[int]) -> list[Gate]:
    gates = (op for op in expand(verify.build(name, n, variant=variant)) if isinstance(op, Gate))
    return [Gate(places[gate.target], tuple(places[c] for c in gate.controls)) for gate in gates]


def _write(path: Path, width: int, gates: Iterable[Gate]) -> Path:
    """OpenQASM 2 if X, CX and CCX will do, and otherwise OpenQASM 3."""
    lines = [f"{_name(gate)} {_operands((*control_wires(gate), gate.target))};" for gate in gates]
    modern = any("@" in line for line in lines)
    version, library = ("3.0", "stdgates") if modern else ("2.0", "qelib1")
    header = [f"OPENQASM {version};", f'include "{library}.inc";', f"qreg q[{width}];"]
    path.write_text("\n".join([*header, *lines, ""]))
    return path


def _name(gate: Gate) -> str:
    count = len(gate.controls)
    if min(gate.controls, default=0) < 0:
        return "".join("ctrl @ " if c >= 0 else "negctrl @ " for c in gate.controls) + "x"
    return "c" * count + "x" if count <= 2 else f"ctrl({count}) @ x"


def _operands(wires: Sequence[int]) -> str:
    return ",".join(f"q[{wire}]" for wire in wires)
