"""What the methods share: a case's formula, encoded again, and the names of its goals."""

from certificates.proof import Case, Lemma
from circuits.model import Block
from encoders.graph import Graph
from encoders.obligations import Formula, Goal, encode
from encoders.words import Words


def paired_words() -> Words:
    """For the methods that work through a graph node by node, with two fanins to each."""
    return Words(Graph(paired=True), trees=True)


def encode_case(words: Words, block: Block, lemma: Lemma, case: Case) -> Formula:
    def demand(count: int, _: int) -> bool:
        return count in case.demanded

    uses = frozenset(lemma.uses)
    return encode(words, block, case.scope, case.conditions, uses, demand, lemma.turns)[0]


def goal_name(goal: Goal) -> str:
    return goal or "preconditions of the calls"
