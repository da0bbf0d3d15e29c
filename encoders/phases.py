"""The goal that a sum of phases is 0."""

import ast
import math
from collections.abc import Mapping
from fractions import Fraction

from circuits.errors import UnsupportedError
from encoders.graph import FALSE, TRUE
from encoders.results import ONE, Polynomials, depends
from encoders.symbolic import Symbolic, as_value, as_word
from encoders.words import Word, Words

_MAX_PHASE_BITS = 1 << 16
_SIGN = Fraction(1, 2)

Phases = Mapping[int, Fraction]
"""The turns that are added where a literal is true."""


def phase_goals(words: Words, phases: Phases, turns: Fraction) -> list[int]:
    """Literals that are all false exactly where the phases add up to `turns`, for all results."""
    graph, weights = words.graph, _weights(phases, turns)
    if not isinstance(graph, Polynomials):
        return [_nonzero(words, weights)]
    rest = {literal: weight for literal, weight in weights.items() if weight != _SIGN}
    if any(map(depends, rest)):
        return graph.coefficients(_nonzero(words, weights))
    sign = graph.sum(literal for literal in weights if literal not in rest)
    plain = sign.pop(ONE, FALSE)
    rest[plain] = rest.get(plain, 0) + _SIGN
    return [*sign.values(), _nonzero(words, _weights(rest, Fraction(0)))]


def _nonzero(words: Words, weights: Phases) -> int:
    machine = Symbolic({}, [], words)
    whole = math.lcm(*(weight.denominator for weight in weights.values()))
    if whole.bit_length() > _MAX_PHASE_BITS:
        raise UnsupportedError(f"the phases need more than {_MAX_PHASE_BITS:,} bits")
    total: Word | int = 0
    for literal, weight in weights.items():
        term = machine.choose(as_value([literal, FALSE]), int(weight * whole), 0)
        total = machine.apply(ast.Mod, machine.apply(ast.Add, total, term), whole)
    return words.graph.none(as_word(total)) ^ 1


def _weights(phases: Phases, turns: Fraction) -> dict[int, Fraction]:
    weights = {TRUE: -turns}
    for literal, weight in phases.items():
        if literal & 1:  # w · (1 − x), so that the phases on x and on its negation can cancel
            weights[TRUE] += weight
            literal, weight = literal ^ 1, -weight
        if literal != FALSE:
            weights[literal] = weights.get(literal, 0) + weight
    return {literal: turn for literal, weight in weights.items() if (turn := weight % 1)}
