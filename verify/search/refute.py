"""From suspect inputs to a counterexample: replay them on the real gates, and make one small."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from attrs import evolve

from circuits.contract import Obligation, Role
from circuits.cost.tree import count_gates
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.simulate import Bits, Run, broken, demands, run
from circuits.spec.concrete import to_number
from verify.results.result import Counterexample
from verify.sampling import patterns
from verify.search.results import drawn_results, failing_results, partner
from verify.solver.witness import find_witness

MAX_REPLAYED_GATES = 100_000_000
_GATES_FOR_SEARCH = 3_000_000
_GATES_FOR_SHRINKING = 400_000
_CANDIDATES = 64
_RESULTS_TRIED = 32


class Replay:
    """Judges inputs by the block's real gates alone.

    Where the block measures, a failure's input goes on with the results under which it fails.
    """

    def __init__(self, block: Block) -> None:
        self.block = block
        self._gates = count_gates(block) + block.size + 1
        if self._gates > MAX_REPLAYED_GATES:
            raise UnsupportedError(f"{block.name} has too many gates to replay a suspect input")
        self._witness = find_witness(block) if Obligation.PHASE in block.marks else None

    def failures(self, inputs: Sequence[Bits]) -> dict[Obligation, Run]:
        """For each obligation that one of the inputs breaks, the first that does."""
        block = self.block
        if not block.results:
            return self._failures(inputs)
        drawn = list(drawn_results(block, _RESULTS_TRIED))
        if found := self._failures([bits + results for bits in inputs for results in drawn]):
            return found
        rare = [
            bits + results
            for bits in inputs
            for results in failing_results(block, bits, self._partner(bits))
        ]
        return self._failures(rare)

    def _failures(self, inputs: Sequence[Bits]) -> dict[Obligation, Run]:
        found: dict[Obligation, Run] = {}
        for result in self._run(inputs):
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
        results = drawn_results(block, count)
        return self._failures([bits + more for bits, more in zip(inputs, results, strict=True)])

    def shrink(self, name: Obligation, failure: Run) -> Run:
        """Clear ever smaller groups of ones, for as long as the obligation stays broken."""
        passes = _GATES_FOR_SHRINKING // self._gates + 2
        classical = range(self.block.width, self.block.size)
        for groups in (4, 16, _CANDIDATES, _CANDIDATES, _CANDIDATES):
            ones = [wire for wire, bit in enumerate(failure.before) if bit][::-1]
            size = -(-len(ones) // groups)
            parts = [frozenset(ones[k : k + size]) for k in range(0, len(ones), size or 1)]
            passes -= 2 + 2 * sum(not part.isdisjoint(classical) for part in parts)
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
            other_bits=_text(self._partner(before)[: block.width]) * (name is Obligation.PHASE),
            classical_bits=_text(before[block.width : block.size]),
            results=_text(before[block.size :]),
        )

    def _clear(
        self, name: Obligation, failure: Run, parts: list[frozenset[int]]
    ) -> list[tuple[frozenset[int], Run]]:
        """The groups of wires that can each be cleared, with the run that results."""
        inputs = [
            tuple(0 if w in part else b for w, b in enumerate(failure.before)) for part in parts
        ]
        runs = zip(parts, self._run(inputs), strict=True)
        return [(part, result) for part, result in runs if name in self._broken(result)]

    def _run(self, inputs: Sequence[Bits]) -> list[Run]:
        """The runs, each with its phase less that of the input's partner."""
        if self._witness is None:
            return run(self.block, inputs)
        runs = run(self.block, [*inputs, *map(self._partner, inputs)])
        pairs = zip(runs, runs[len(inputs) :], strict=False)
        return [evolve(own, turns=(own.turns - other.turns) % 1) for own, other in pairs]

    def _partner(self, bits: Bits) -> Bits:
        """The input whose phase this one must have."""
        if self._witness is None or not self.block.measures:
            return self._witness or bits
        return partner(self.block, self._witness, bits)

    def _broken(self, result: Run) -> list[Obligation]:
        return broken(self.block, result, Fraction(0))

    def _detail(self, name: Obligation, failure: Run) -> str:
        if name is Obligation.UNCOMPUTED:
            return "a wire that must be 0 before or after an AND is 1"
        if name is Obligation.CLASSICAL:
            return "a classical input ends changed"
        if name is not Obligation.PHASE:
            return ""
        other = _text(self._partner(failure.before)[: self.block.size])
        return f"its phase differs by {2 * failure.turns}·π from that of the input {other}"


def _text(bits: Bits) -> str:
    return "".join("01"[bit] for bit in bits)
