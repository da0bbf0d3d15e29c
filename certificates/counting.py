"""The valid inputs of a block, and those of them that break its contract, as sets to be counted.

An input fails if it breaks an obligation under some results of the measurements. Every callee is
opened. A count is no lemma, so nothing can take it for a proof of the contract.
"""

from fractions import Fraction
from functools import reduce
from operator import or_

from attrs import frozen

from certificates.diagrams import Set, Space
from certificates.proof import Count
from circuits.contract import Contract, Obligation
from circuits.model import Block
from encoders.execution import never
from encoders.obligations import Formula, encode
from encoders.scope import Scope, scopes
from encoders.symbolic import Symbolic


@frozen
class Failures:
    bits: Set
    """The valid inputs that break any obligation but that of the phase."""
    phase: Set

    @property
    def either(self) -> Set:
        return self.bits | self.phase


def count_failures(block: Block, count: Count) -> tuple[int, int]:
    """The numbers of failing and of valid inputs."""
    space = Space(block, count.order, count.nodes)
    with space.budget():
        return space.size(find_failures(space, count.turns).either), space.size(valid_inputs(space))


def find_failures(space: Space, turns: Fraction) -> Failures:
    """Whichever phase is taken for the right one, the inputs that do not fail all have it."""
    block = space.block
    bits = phase = space.manager.false()
    for scope in scopes(block):
        formula, _ = encode(space.words(scope), block, scope, (), (), never, turns)
        for region in space.regions(scope, formula):
            for goal, parts in region.goals.items():
                breaking = space.of_inputs(region.members & reduce(or_, parts))
                if goal is Obligation.PHASE:
                    phase |= breaking
                else:
                    bits |= breaking
    return Failures(bits, phase)


def valid_inputs(space: Space) -> Set:
    scope = Scope.OFF  # it fixes no wire that valid inputs leave free
    block, words, fixed = space.block, space.words(scope), space.block.terms.fixed
    graph, assume = words.graph, (block.contract or Contract()).assume
    inputs = [fixed[wire] if wire in fixed else graph.variable() for wire in range(block.size)]
    graph.assume(Symbolic(block.views, inputs, words).holds(assume))
    regions = space.regions(scope, Formula(graph, inputs, {}))
    return reduce(or_, (region.members for region in regions), space.manager.false())
