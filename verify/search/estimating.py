"""What a sample of valid inputs tells: which phase is the usual one, and how many inputs fail."""

from collections import Counter
from fractions import Fraction

from attrs import frozen

from circuits.contract import Obligation
from circuits.cost.tree import count_gates
from circuits.model import Block
from circuits.simulate import Bits, Run, broken, demands, run
from verify.engines.bdd.drawing import draw_valid
from verify.results.rates import FailureRate
from verify.search.results import drawn_results, with_reference
from verify.solver.witness import find_witness

_SAMPLES, _VOTERS, _SETTINGS = 4096, 48, 3
_RESULTS = 12
_MOST_GATES, _MOST_BITS = 20_000_000, 10_000_000


@frozen
class Usual:
    """The phase that the inputs of a block are held against."""

    block: Block
    """It names a reference input, if the phase may vary."""
    bits: Bits
    turns: Fraction = Fraction(0)


def find_usual(block: Block) -> Usual:
    """The phase that most right outputs have. A fixed input may be the very one that fails."""
    bits = find_witness(block)
    if Obligation.PHASE not in block.marks:
        return Usual(block, bits)
    drawn = draw_valid(block, _VOTERS)
    support, inputs = Counter[Bits](), dict[Bits, Bits]()
    # Phases can be compared only under the same classical inputs.
    for setting in list(dict.fromkeys(other[block.width :] for other in drawn))[:_SETTINGS]:
        voters = [other[: block.width] + setting for other in drawn]
        for other, agreeing in _agreeing(block, voters).items():
            support[other[: block.width]] += agreeing
            inputs.setdefault(other[: block.width], other)
    if support:
        bits = inputs[support.most_common(1)[0][0]]
    held = with_reference(block, bits) if block.measures else block
    return Usual(held, bits, run(block, [bits])[0].turns)


def _agreeing(block: Block, voters: list[Bits]) -> dict[Bits, int]:
    """For each input with right outputs, how many such have its phases."""
    votes = {
        other: tuple(result.turns for result in runs)
        for other, runs in zip(voters, _under_results(block, voters), strict=True)
        if Obligation.PHASE in demands(block, other) and not broken(block, runs[0])
    }
    counts = Counter(votes[other] for other in voters if other in votes)
    return {other: counts[vote] for other, vote in votes.items()}


def estimate(usual: Usual) -> tuple[FailureRate | None, list[Bits]]:
    """The rate in a sample, if one can be drawn and run, and some of its inputs that fail."""
    block = usual.block
    passes, tries = _MOST_GATES // (count_gates(block) + 1), _RESULTS if block.results else 1
    count = min(_SAMPLES, _MOST_BITS // (tries * (block.size + block.results + 1)))
    if block.classical or not passes:  # each value of the classical inputs takes a pass
        count = min(count, passes)
    if not (drawn := draw_valid(block, count)):
        return None, []
    reference, runs = block.hints.reference, _under_results(block, drawn)
    if reference is None:
        phases = [[usual.turns] * tries] * len(drawn)
    else:
        others = _under_results(block, [reference + bits[block.width :] for bits in drawn])
        phases = [[result.turns for result in other] for other in others]
    faults = [
        {name for result, turns in zip(*pair, strict=True) for name in broken(block, result, turns)}
        for pair in zip(runs, phases, strict=True)
    ]
    failing = [bits for bits, names in zip(drawn, faults, strict=True) if names]
    wrong_bits = sum(bool(names - {Obligation.PHASE}) for names in faults)
    wrong_phase = sum(Obligation.PHASE in names for names in faults)
    return FailureRate(False, len(drawn), len(failing), wrong_bits, wrong_phase), failing[:4]


def _under_results(block: Block, inputs: list[Bits]) -> list[list[Run]]:
    """For each input, its runs under the same few sequences of results."""
    drawn = list(drawn_results(block, _RESULTS if block.results else 1))
    runs = run(block, [bits + results for bits in inputs for results in drawn])
    return [runs[at : at + len(drawn)] for at in range(0, len(runs), len(drawn))]
