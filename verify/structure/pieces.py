"""Stretches of the gate list that have become blocks, and the text of their contracts."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from attrs import evolve, frozen

from circuits.contract import Contract, Register, Role
from circuits.model import Block, Call, Hints, Op
from circuits.spec.machine import Wires
from verify.structure.lanes import Cube, Step, as_op, wire_of


@frozen
class Piece:
    """The gates from `start` to `stop` are this call."""

    start: int
    stop: int
    call: Call
    guard: Cube = ()
    """If given, the gates do nothing unless it holds."""


def assemble(
    steps: Sequence[Step], start: int, stop: int, pieces: Iterable[Piece], wires: Wires
) -> tuple[Op, ...]:
    """A stretch as a body on these wires, with the largest pieces that fit in it as calls."""
    place = {wire: i for i, wire in enumerate(wires)}
    body: list[Op] = []
    done = start

    def loose(end: int) -> list[Op]:
        return [
            as_op((place[target], tuple(place[c] if c >= 0 else ~place[~c] for c in controls)))
            for target, controls in steps[done:end]
        ]

    for piece in sorted(pieces, key=lambda piece: (piece.start, -piece.stop)):
        if done <= piece.start and piece.stop <= stop:
            body += loose(piece.start)
            body.append(evolve(piece.call, wires=tuple(place[w] for w in piece.call.wires)))
            done = piece.stop
    return (*body, *loose(stop))


def propose(
    name: str,
    width: int,
    body: tuple[Op, ...],
    summary: Sequence[Step],
    promise: int = 0,
    splits: Sequence[Cube] = (),
) -> Block:
    """A block that claims to equal the summary whenever its first `promise` wires are 0."""
    registers = [Register("w", range(width))]
    if promise:
        registers.append(Register("p", range(promise), Role.PROMISE))
    spec = "\n".join(f"w[{target}] ^= {_text(cube)}" for target, cube in summary)
    hints = Hints(splits=tuple(map(_text, splits)), sweep=False)
    return Block(name, width, tuple(registers), body, Contract(spec), hints)


def _text(cube: Cube) -> str:
    """One comparison, so that its AND is one chain and hashes with others that start alike."""
    terms, value, length = [], 0, 0
    for _, group in groupby(enumerate(cube), key=lambda pair: wire_of(pair[1]) - pair[0]):
        literals = [literal for _, literal in group]
        first = wire_of(literals[0])
        terms.append(f"w[{first}:{first + len(literals)}]" + (f" << {length}" if length else ""))
        for literal in literals:
            value |= (literal >= 0) << length
            length += 1
    while len(terms) > 1:  # as a tree, since the parser limits nesting
        terms = [f"({' | '.join(terms[i : i + 2])})" for i in range(0, len(terms), 2)]
    return f"{terms[0]} == {value:#x}" if terms else "1"
