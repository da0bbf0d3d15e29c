"""From flat gates to a tree of calls on words."""

from collections.abc import Sequence

from attrs import evolve

from circuits.contract import Contract
from circuits.model import Block
from circuits.simulate import Bits
from verify.structure.lanes import Step
from verify.structure.pieces import Piece, assemble
from verify.structure.words.context import Context
from verify.structure.words.modular import moduli
from verify.structure.words.rows import Rows
from verify.structure.words.spans import find_spans
from verify.structure.words.stretch import Budget


def find_pieces(block: Block, steps: Sequence[Step], inputs: Sequence[Bits]) -> list[Piece]:
    """Disjoint stretches with guessed contracts, in order."""
    context, budget = Context(steps, inputs), Budget(3_000_000 + 20 * len(steps))
    pieces = Rows(context, budget).find()
    for modulus in moduli(block.contract or Contract()) if pieces else ():
        pieces = find_spans(block, context, pieces, modulus, budget)
    return pieces


def as_tree(block: Block, steps: Sequence[Step], pieces: Sequence[Piece]) -> Block:
    body = assemble(steps, 0, len(steps), pieces, tuple(range(block.width)))
    return evolve(block, body=body, hints=evolve(block.hints, integers=True))
