"""Claims that no circuit's contract can state: about numbers of wires, gates and layers.

Each function counts, and returns whether the printed claim is true, with the figures.
"""

from itertools import product

from circuits.constructions.adder_const import constant_adder
from circuits.constructions.increment_promise import ceil_sqrt
from circuits.constructions.ladder import ladder
from circuits.constructions.v_gate import promise_v
from circuits.cost.tree import cost
from verify.paper.adders import sharing_adder

Count = tuple[bool, str]


def _swaps(controls: int, wires: int) -> int:
    """The pairs of states that one gate exchanges."""
    return sum(all(state[:controls]) for state in product((0, 1), repeat=wires)) // 2


def parity() -> Count:
    widths = range(4, 9)
    odd = all(_swaps(wires - 1, wires) % 2 for wires in widths)
    even = not any(_swaps(controls, wires) % 2 for wires in widths for controls in range(3))
    return odd and even, "k = 3–7: it swaps one pair of states, and X, CX and CCX an even number"


def lemma_7_at_one_bit() -> Count:
    """The promise register is empty, and the gate is X under k controls."""
    swaps = _swaps(3, 4)
    return swaps % 2 == 0, (
        f"at n = 1 and k = 3 it has no promise qubit and swaps {swaps} pair of states: "
        "an odd permutation, which X, CX and CCX cannot build"
    )


def theorem_2_promise() -> Count:
    n = 128
    offered = ceil_sqrt(n)
    needed = len(promise_v(n - offered).views["w"])
    return offered >= needed, (
        f"only every second wire is a promise qubit: {offered} at n = {n}, "
        f"where Lemma 6 needs {needed}"
    )


def recursions_shrink() -> Count:
    stuck = [n for n in range(1, 100) if 2 * ceil_sqrt(n) >= n]
    return not stuck, f"2⌈√n⌉ ≥ n for n = {', '.join(map(str, stuck))}, and no base case is given"


def figure_10_caption() -> Count:
    n = 15
    size = ceil_sqrt(n)
    drawn, said = size + -(-n // size) - 1, 2 * int(n**0.5)
    return drawn <= said, f"at n = {n} the figure has {drawn} promise qubits, and 2⌊√n⌋ is {said}"


def halves_run_together() -> Count:
    """The recurrence adds one level's depth as n doubles. Taking turns doubles the whole."""
    shared, lent = (
        [cost(adder(n), [1] * n).depth for n in (512, 1024)]
        for adder in (sharing_adder, constant_adder)
    )
    return shared[1] < 2 * shared[0], (
        f"they need the same qubit, so they take turns: from n = 512 to 1024, the depth of adding "
        f"2ⁿ - 1 goes from {shared[0]:,} to {shared[1]:,}, "
        f"and repaired from {lent[0]:,} to {lent[1]:,}"
    )


def appendix_depth(n: int) -> int:
    """D(n), for a ladder of n - 1 rungs."""
    return n.bit_length() + (2 * n // 3).bit_length() - 2


def appendix_gates(n: int) -> int:
    """C(n)."""
    return 2 * n - 2 - appendix_depth(n)


def appendix_toffolis() -> Count:
    found = {n: (3 * (appendix_gates(n) - n + 1), cost(ladder(n - 1)).toffoli) for n in (4, 128)}
    return all(built <= bound for bound, built in found.values()), "; ".join(
        f"for {n - 1} rungs it gives {bound}, and the circuit has {built}"
        for n, (bound, built) in found.items()
    )


def appendix_bounds() -> Count:
    """The depth and the ancillae as printed, and the Toffolis as corrected."""

    def holds(n: int) -> bool:
        measured, gates = cost(ladder(n - 1)), appendix_gates(n)
        return (
            measured.toffoli <= 3 * gates - 2 * (n - 1)
            and measured.depth <= 2 * appendix_depth(n)
            and measured.qubits - (2 * n - 1) <= gates - n + 1
        )

    return all(map(holds, range(2, 130))), "counted for ladders of 1 to 128 rungs"
