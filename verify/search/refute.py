"""From suspect inputs to a counterexample: replay them on the real gates, and make one small."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from circuits.contract import Obligation, Role
from circuits.cost.tree import count_gates
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.simulate import Bits, Run, broken, demands, run
from circuits.spec.concrete import to_number
from verify.results.result import Counterexample
from verify.sampling import patterns
from verify.solver.witness import find_witness

MAX_REPLAYED_GATES = 100_000_000
_GATES_FOR_SEARCH = 3_000_000
_GATES_FOR_SHRINKING = 400_000
_CANDIDATES = 64


class Replay:
    """Judges inputs by the block's real gates alone."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self._gates = count_gates(block) + block.size + 1
        if self._gates > MAX_REPLAYED_GATES:
            raise UnsupportedError(f"{block.name} has too many gates to replay a suspect input")
        self._reference = None
        if Obligation.PHASE in block.marks:
            self._reference = run(block, [find_witness(block)])[0]

    def failures(self, inputs: Sequence[Bits]) -> dict[Obligation, Run]:
        """For each obligation that one of the inputs breaks, the first that does."""
        found: dict[Obligation, Run] = {}
        for result in run(self.block, inputs):
            for name in self._broken(result):
                found.setdefault(name, result)
        return {name: found[name] for name in Obligation if name in found}

    def search(self) -> dict[Obligation, Run]:
        """The failures among a few inputs that reach far along carry chains."""
        block, passes = self.block, _GATES_FOR_SEARCH // self._gates
        if not passes:
            return {}
        drawn, fixed = patterns.columns(block), block.terms.fixed
        promised = dict.fromkeys(block.terms.promise, 0)
        promised |= dict.fromkeys(block.terms.roles[Role.CONTROL], 1)
        count = min(32, passes) if block.classical else min(256, 1 + 100_000 // (block.size + 1))
        inputs = []
        for k in range(count):
            forced = fixed | promised if k % 4 else fixed
            bits = patterns.row(drawn, k * patterns.COUNT // count)
            inputs.append(tuple(forced.get(wire, bit) for wire, bit in enumerate(bits)))
        return self.failures(inputs)

    def shrink(self, name: Obligation, failure: Run) -> Run:
        """Clear ever smaller groups of ones, for as long as the obligation stays broken."""
        passes = _GATES_FOR_SHRINKING // self._gates + 2
        for groups in (4, 16, _CANDIDATES, _CANDIDATES, _CANDIDATES):
            ones = [wire for wire, bit in enumerate(failure.before) if bit][::-1]
            size = -(-len(ones) // groups)
            parts = [frozenset(ones[k : k + size]) for k in range(0, len(ones), size or 1)]
            passes -= 2 + 2 * sum(max(part) >= self.block.width for part in parts)
            if passes < 0 or not parts:
                break
            spare = [part for part, _ in self._clear(name, failure, parts)]
            if spare:
                failure = self._clear(name, failure, list(accumulate(spare, operator.or_)))[-1][1]
        return failure

    def explain(self, name: Obligation, failure: Run) -> Counterexample:
        block, before, after = self.block, failure.before, failure.after
        demanded = demands(block, before)
        wanted = {wire: bit for outputs in demanded.values() for wire, bit in outputs.items()}
        registers = [register for register in block.registers if register.wires]
        qubits = [register for register in registers if register.role is not Role.CLASSICAL]
        return Counterexample(
            obligation=name,
            input_bits=_text(before[: block.width]),
            inputs={r.name: to_number(before[w] for w in r.wires) for r in registers},
            expected={
                r.name: to_number(wanted[w] for w in r.wires)
                for r in qubits
                if all(w in wanted for w in r.wires)
            },
            actual={r.name: to_number(after[w] for w in r.wires) for r in qubits},
            wrong_wires=tuple(sorted(wire for wire, bit in wanted.items() if after[wire] != bit)),
            detail=self._detail(name, failure),
            other_bits=_text(self._reference.before[: block.width])
            if self._reference and name is Obligation.PHASE
            else "",
        )

    def _clear(
        self, name: Obligation, failure: Run, parts: list[frozenset[int]]
    ) -> list[tuple[frozenset[int], Run]]:
        """The groups of wires that can each be cleared, with the run that results."""
        inputs = [[0 if w in part else b for w, b in enumerate(failure.before)] for part in parts]
        runs = zip(parts, run(self.block, inputs), strict=True)
        return [(part, result) for part, result in runs if name in self._broken(result)]

    def _broken(self, result: Run) -> list[Obligation]:
        return broken(self.block, result, self._reference.turns if self._reference else None)

    def _detail(self, name: Obligation, failure: Run) -> str:
        if name is Obligation.UNCOMPUTED:
            return "a wire that must be 0 before or after an AND is 1"
        if name is not Obligation.PHASE or self._reference is None:
            return ""
        angle = Fraction(2 * (failure.turns - self._reference.turns)) % 2
        return (
            f"its phase differs by {angle}·π from that of the input {_text(self._reference.before)}"
        )


def _text(bits: Bits) -> str:
    return "".join("01"[bit] for bit in bits)
