"""The paper's comparators and constant adder, around the lean carry chains and incrementer."""

from circuits.constructions.adder_const import Parts, constant_adder
from circuits.constructions.comparator import comparator
from circuits.constructions.comparator_const import constant_comparator
from circuits.constructions.comparator_const_lean import lean_chain
from circuits.constructions.increment_lean import lean_increment
from circuits.constructions.registry import construction
from circuits.constructions.v_gate_lean import lean_v
from circuits.model import Block


@construction("cmp", "lean", summary="z ^= a < b", source="Theorem 2, by the method of Lemma 1")
def lean_comparator(n: int, controls: int = 0, relation: str = "<") -> Block:
    return comparator(n, controls, relation, v=lean_v)


@construction(
    "cmp-const", "lean", summary="z ^= c < a", source="Theorem 3, by the method of Lemma 1"
)
def lean_constant_comparator(
    n: int, controls: int = 0, const: int | None = None, relation: str = "<"
) -> Block:
    return constant_comparator(n, controls, const, relation, chain=lean_chain)


LEAN = Parts(lean_increment, lean_constant_comparator)


@construction("add-const", "lean", summary="x += c", source="Theorem 5, of the lean parts")
def lean_constant_adder(n: int, controls: int = 0, const: int | None = None) -> Block:
    return constant_adder(n, controls, const, parts=LEAN)
