"""The peers that are libraries, each as a program: `peers.py TOOL FIRST SECOND [CLEAN_WIRE]`.

But for QCEC, both files hold controlled X gates on one register, one gate a line.
Nothing of `verify` is imported, so none of it counts in a peer's time.
"""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def read(path: str) -> tuple[int, list[list[int]]]:
    """The number of wires, and each gate as its controls and then its target."""
    lines = (re.findall(r"q\[(\d+)\]", line) for line in Path(path).read_text().splitlines())
    (width,), *gates = (list(map(int, wires)) for wires in lines if wires)
    return width, gates


def outputs(
    gates: Sequence[Sequence[int]],
    inputs: Sequence[T],
    and_: Callable[[T, T], T],
    xor: Callable[[T, T], T],
    not_: Callable[[T], T],
) -> list[T]:
    """Equal operations are built once, so a cascade of wide gates becomes one carry chain."""
    bits, and_, xor = list(inputs), cache(and_), cache(xor)
    for *controls, target in gates:
        if controls:
            bits[target] = xor(bits[target], reduce(and_, (bits[wire] for wire in controls)))
        else:
            bits[target] = not_(bits[target])
    return bits


def cadical(first: str, second: str, clean: Sequence[int]) -> bool:
    """One Tseitin miter."""
    from pysat.solvers import Solver

    (width, gates), (_, reference) = read(first), read(second)
    solver, count = Solver(name="cadical300"), width

    def define(clauses: Callable[[int], list[list[int]]]) -> int:
        nonlocal count
        count += 1
        solver.append_formula(clauses(count))
        return count

    def and_(a: int, b: int) -> int:
        return define(lambda y: [[-y, a], [-y, b], [y, -a, -b]])

    def xor(a: int, b: int) -> int:
        return define(lambda y: [[-y, a, b], [-y, -a, -b], [y, -a, b], [y, a, -b]])

    inputs = range(1, width + 1)
    sides = [outputs(side, inputs, and_, xor, int.__neg__) for side in (gates, reference)]
    solver.append_formula([[-inputs[wire]] for wire in clean])
    solver.add_clause(list(map(xor, *sides)))
    return not solver.solve()


def z3(first: str, second: str, clean: Sequence[int]) -> bool:
    """One query, with Z3's tactic for bit-vectors and Booleans."""
    import z3

    (width, gates), (_, reference) = read(first), read(second)
    lines = [f"(declare-const v{wire} Bool)" for wire in range(width)]

    def define(operator: str) -> Callable[..., str]:
        def term(*operands: str) -> str:
            lines.append(f"(define-const v{len(lines)} Bool ({operator} {' '.join(operands)}))")
            return f"v{len(lines) - 1}"

        return term

    inputs = ["false" if wire in clean else f"v{wire}" for wire in range(width)]
    operators = define("and"), define("xor"), define("not")
    sides = [outputs(side, inputs, *operators) for side in (gates, reference)]
    differ = " ".join(map(operators[1], *sides))
    solver = z3.SolverFor("QF_BV")
    solver.from_string("\n".join([*lines, f"(assert (or {differ}))"]))
    return bool(solver.check() == z3.unsat)


def qcec(first: str, second: str, clean: Sequence[int], checker: str = "proportional") -> bool:
    """One checker alone, as others only take time from it: `zx`, or an alternating scheme."""
    from mqt import qcec
    from mqt.core import load

    circuits: list[Any] = [load(first), load(second)]
    for circuit in circuits:
        for wire in clean:
            circuit.set_circuit_qubit_ancillary(wire)
    zx = checker == "zx"
    result = qcec.verify(
        *circuits,
        run_simulation_checker=False,
        run_zx_checker=zx,
        run_alternating_checker=not zx,
        alternating_scheme=qcec.pyqcec.ApplicationScheme["proportional" if zx else checker],
    )
    return str(result.equivalence.name) in ("equivalent", "equivalent_up_to_global_phase")


if __name__ == "__main__":
    tool, first, second, *clean = sys.argv[1:]
    tools: dict[str, Callable[..., bool]] = {"cadical": cadical, "z3": z3, "qcec": qcec}
    prove = tools.get(tool) or partial(qcec, checker=tool.removeprefix("qcec-"))
    print("proved" if prove(first, second, list(map(int, clean))) else "not proved")
