"""What a search must know of the results of measurements, of which no engine tells it anything."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress

from attrs import evolve

from circuits.contract import Contract, Register, Role
from circuits.errors import InputError, UnsupportedError
from circuits.model import Block, Call, walk
from circuits.simulate import Bits, is_valid, run
from encoders.graph import FALSE, Graph
from encoders.obligations import start, with_free_results
from encoders.scope import Scope, fixed_inputs
from encoders.symbolic import Symbolic
from encoders.words import Words
from verify.solver import windows
from verify.solver.witness import find_witness

_CONFLICTS = 20_000


def drawn_results(block: Block, count: int) -> Iterator[Bits]:
    """Fair results, and lopsided ones, which reach into nested conditions."""
    draw = random.Random(3).random
    for index in range(count):
        ones = (0.5, 0.5, 0.9, 0.1, 0.5, 0.5, 1.0, 0.5)[index % 8]
        yield tuple([int(draw() < ones) for _ in range(block.results)])


def with_reference(top: Block, witness: Bits) -> Block:
    """The same tree, with a reference for the top and for each other contract that measures."""
    done: dict[Block, Block] = {}
    for block in (block for block in walk(top) if block.measures):
        new = block
        if any(callee in done for callee in block.callees):
            calls = (
                evolve(op, block=done.get(op.block, op.block)) if isinstance(op, Call) else op
                for op in block.body
            )
            new = evolve(block, body=tuple(calls))
        if block == top:
            return _with_own_reference(new, witness)
        with suppress(InputError, UnsupportedError):
            new = _with_own_reference(new, find_witness(new)) if new.contract else new
        done[block] = new
    return top


def _with_own_reference(block: Block, witness: Bits) -> Block:
    """The block, with the input that the phases of all others are held against.

    An assumption may rule the witness out for other classical inputs. Then one phase for all is
    the likelier to hold, unless the witness itself shows more than one.
    """
    if block.classical and _may_be_ruled_out(block, witness):
        runs = run(block, [witness + results for results in drawn_results(block, 32)])
        if len({result.turns for result in runs}) == 1:
            return block
    return evolve(block, hints=evolve(block.hints, reference=witness[: block.width]))


def _may_be_ruled_out(block: Block, witness: Bits) -> bool:
    """Whether some classical inputs allow other values of the qubits, but not the witness's."""
    words, assume = Words(graph := Graph()), (block.contract or Contract()).assume
    inputs = start(words, block, Scope.PROMISED, ())
    inputs[: block.width] = witness[: block.width]
    fails = Symbolic(block.views, inputs, words).holds(assume) ^ 1
    nodes = graph.cone([*graph.facts, fails >> 1])
    return (
        fails != FALSE and not windows.attempt(graph, nodes, [(fails,)], _CONFLICTS, False).window
    )


def partner(block: Block, witness: Bits, bits: Bits) -> Bits:
    """A promised input with the classical inputs and the results of `bits`. Else `bits` itself."""
    if is_valid(block, other := witness[: block.width] + bits[block.width :]):
        return other
    fixed = [
        Register(
            f"{role} bits", [w for w in range(block.width, block.size) if bits[w] == bit], role
        )
        for bit, role in enumerate((Role.ZERO, Role.ONE))
    ]
    views = [evolve(r, role=Role.DATA) if r in block.classical else r for r in block.registers]
    try:
        shell = Block(block.name, block.size, (*views, *fixed), (), block.contract)
        return find_witness(shell) + bits[block.size :]
    except (InputError, UnsupportedError):
        return bits


def failing_results(block: Block, bits: Bits, reference: Sequence[int]) -> Iterator[Bits]:
    """Results under which one input fails, where they are too rare to be drawn."""
    held = evolve(block, hints=evolve(block.hints, reference=tuple(reference[: block.width])))
    for scope in Scope:
        on = all(bits[wire] for wire in block.terms.roles[Role.CONTROL])
        fits = all(bits[wire] == bit for wire, bit in fixed_inputs(block, scope).items())
        if fits and on != (scope is Scope.OFF):
            graph = Graph()
            goals, results = with_free_results(Words(graph), held, scope, list(bits[: block.size]))
            sums = [(bit,) for literals in goals.values() for bit in literals]
            nodes = graph.cone(bit >> 1 for (bit,) in sums)
            if (true := windows.attempt(graph, nodes, sums, _CONFLICTS, False).true) is not None:
                yield tuple(int(result >> 1 in true) for result in results)
            return
