"""From flat gates to a tree of calls on words."""

from collections.abc import Sequence

from attrs import evolve

from circuits.contract import Contract
from circuits.model import Block, Gate
from circuits.simulate import Bits
from verify.structure.lanes import Step
from verify.structure.pieces import Piece, assemble
from verify.structure.words.context import Context
from verify.structure.words.modular import moduli
from verify.structure.words.rows import Rows
from verify.structure.words.spans import find_spans
from verify.structure.words.stretch import Budget

_LEAST_ROWS = 6  # a modular adder has five, and is better proved whole
_STEPS_AT_FIRST = 1_000_000
_PASSES_AT_FIRST = 40


def find_pieces(
    block: Block,
    steps: Sequence[Step],
    inputs: Sequence[Bits],
    hinted: Sequence[tuple[int, int]],
    likely: bool,
) -> list[Piece]:
    """Disjoint stretches with guessed contracts, in order. None unless they are much of it."""
    context = Context(steps, inputs)
    budget = Budget(likely * _STEPS_AT_FIRST + _PASSES_AT_FIRST * len(steps))
    pieces = Rows(context, budget).find(hinted)
    if len(pieces) < _LEAST_ROWS:
        return []
    for modulus in moduli(block.contract or Contract()):
        pieces = find_spans(block, context, pieces, modulus)
    return pieces if 4 * sum(piece.stop - piece.start for piece in pieces) >= len(steps) else []


def as_tree(block: Block, steps: Sequence[Step], pieces: Sequence[Piece], product: bool) -> Block:
    """Polynomials suit products. A mere sum has small diagrams, which do not mind loose gates."""
    body = assemble(steps, 0, len(steps), pieces, tuple(range(block.width)))
    diagrams = not product and any(isinstance(op, Gate) and op.controls[1:] for op in body)
    hints = evolve(block.hints, composer="bdd.engine" if diagrams else "words.engine")
    return evolve(block, body=body, hints=hints)
