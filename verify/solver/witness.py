"""An input that the contract speaks of. Without one, a proof would say nothing."""

from circuits.contract import Contract
from circuits.errors import InputError, UnsupportedError, brief
from circuits.model import Block
from circuits.simulate import Bits, is_valid
from encoders.graph import TRUE, Graph
from encoders.obligations import start
from encoders.scope import Scope, fixed_inputs
from encoders.words import Words
from verify.sampling import patterns
from verify.solver import windows

_CONFLICTS = 100_000


def find_witness(block: Block) -> Bits:
    """A promised input with every control on."""
    fixed = fixed_inputs(block, Scope.PROMISED)
    if is_valid(block, bits := tuple(fixed.get(wire, 0) for wire in range(block.size))):
        return bits
    drawn = patterns.columns(block)
    for index in range(0, patterns.COUNT, 16):
        bits = tuple(fixed.get(w, bit) for w, bit in enumerate(patterns.row(drawn, index)))
        if is_valid(block, bits):
            return bits
    graph, assume = Graph(), brief((block.contract or Contract()).assume)
    inputs = start(Words(graph), block, Scope.PROMISED, ())
    result = windows.attempt(graph, graph.cone(graph.facts), [(TRUE,)], _CONFLICTS, False)
    if graph.empty or result.window:
        raise InputError(f"{block.name}: no input meets the assumption and the roles: {assume}")
    if result.true is None:
        raise UnsupportedError(f"no input was found that meets the assumption: {assume}")
    return tuple((bit >> 1 in result.true) ^ (bit & 1) for bit in inputs)
