"""And-inverter graphs in binary AIGER, which is what ABC reads quickest."""

from collections.abc import Mapping, Sequence

from benchmarks.peers import outputs
from encoders.graph import TRUE, Graph


class Aig(Graph):
    """Equal ANDs are shared, as ABC would do itself. None of our other hashing helps it."""

    def __init__(self, width: int, fixed: Mapping[int, int]) -> None:
        super().__init__()
        self.inputs = [fixed[wire] if wire in fixed else self.variable() for wire in range(width)]

    def and_(self, a: int, b: int) -> int:
        if min(a, b) <= TRUE:
            return max(a, b) * min(a, b)
        if (key := (max(a, b), min(a, b))) not in self._table:
            self._table[key] = self._add(key, None)
        return self._table[key]

    def xor(self, a: int, b: int) -> int:
        if min(a, b) <= TRUE:
            return a ^ b
        return self.and_(self.and_(a, b) ^ 1, self.and_(a ^ 1, b ^ 1) ^ 1)

    def run(self, gates: Sequence[Sequence[int]]) -> list[int]:
        """Each gate is its controls, and then its target."""
        return outputs(gates, self.inputs, self.and_, self.xor, lambda literal: literal ^ 1)

    def dumps(self, results: Sequence[int]) -> bytes:
        rows, nodes = bytearray(), len(self.fanins) - 1
        for node, fanins in enumerate(self.fanins):
            for delta in (2 * node - fanins[0], fanins[0] - fanins[1]) if fanins else ():
                while delta > 127:
                    rows.append(delta & 127 | 128)
                    delta >>= 7
                rows.append(delta)
        ands = len(self._table)
        header = f"aig {nodes} {nodes - ands} 0 {len(results)} {ands}"
        return "".join(f"{line}\n" for line in (header, *results)).encode() + rows
