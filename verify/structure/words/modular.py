"""Guessing that a stretch maps a word y to (k·y + something) modulo N.

That covers modular addition, doubling, negation and multiplication by a constant. Such gates are
right only below the modulus, so the guess starts from states that the circuit itself was in, and
from inputs with a single 1.
"""

import ast
import random
from collections.abc import Mapping, Sequence
from itertools import islice

from circuits.contract import Contract, Register, Role
from circuits.spec.concrete import Concrete
from circuits.spec.machine import Wires
from circuits.spec.syntax import parse_statements
from verify.structure.lanes import Cube, force, where
from verify.structure.words.meaning import Meaning, Sum, number
from verify.structure.words.stretch import (
    Stretch,
    changed,
    lanes_of,
    numbers,
    one_flip_each,
    write,
)

_MOST_TERMS = 4
_BASES = 4
_LEAST_MODULUS = 5


def moduli(contract: Contract) -> list[int]:
    """The numbers that a contract reduces by. Powers of two need no modular arithmetic."""
    found = []
    for node in (node for part in parse_statements(contract.spec) for node in ast.walk(part)):
        match node:
            case (
                ast.BinOp(op=ast.Mod(), right=modulus)
                | ast.AugAssign(op=ast.Mod(), value=modulus)
                | ast.Call(func=ast.Name("pow"), args=[_, _, modulus])
            ) if not any(isinstance(part, ast.Name) for part in ast.walk(modulus)):
                found.append(Concrete({}, []).value(modulus))
    return [n for n in dict.fromkeys(found) if n >= _LEAST_MODULUS and n & n - 1]


def guess(
    stretch: Stretch,
    word: Wires,
    modulus: int,
    samples: Sequence[int],
    count: int,
    ones: frozenset[int],
) -> Meaning | None:
    """`samples` are `count` states at the stretch's start. `ones` are always 1 there."""
    draw, every = random.Random(0), (1 << count) - 1
    clean, ones = (stretch.zero_before & stretch.zero_after).difference(word), ones.difference(word)
    free = sorted(set(range(stretch.width)).difference(word, clean, ones))
    before = list(samples)
    write(before, word, [draw.randrange(modulus) for _ in range(count)])
    after = stretch.run(before, count)
    if not (moved := changed(before, after)) or not set(word).issuperset(moved):
        return None
    guard = _guard(stretch, word, free, before, after)
    operands = [wire for wire in free if wire not in guard and ~wire not in guard]
    base = [int(wire in ones or wire in guard) for wire in range(stretch.width)]
    probes = len(operands) + 2
    flipped = stretch.run(one_flip_each(base, [word[0], *operands]), probes)
    *values, constant = numbers(flipped, word, probes)
    factor, *slopes = ((value - constant) % modulus for value in values)
    weights = {wire: slope for wire, slope in zip(operands, slopes, strict=True) if slope}
    if factor == 1 and weights:
        unused = _unused_bits(stretch, word, modulus, base, sorted(clean), constant, weights)
        weights, clean, free = weights | unused, clean.difference(unused), [*free, *unused]
    polynomial = {frozenset([wire]): slope for wire, slope in weights.items()}
    polynomial |= {frozenset(): constant} if constant else {}
    total = Sum(polynomial, modulus, [literal for literal in guard if literal >= 0])
    if total.terms > _MOST_TERMS or (factor == 1 and not polynomial):
        return None

    reduced = [
        wires
        for wires in total.words
        if 1 << len(wires) > modulus and max(numbers(samples, wires, count)) < modulus
    ]
    for wire in free:
        before[wire] = draw.getrandbits(count)
    for wires in reduced:
        write(before, wires, [draw.randrange(modulus) for _ in range(count)])
    force(guard, before, every >> count // 2)
    expected, on = numbers(before, word, count), where(guard, before, every)
    for lane in lanes_of(on):
        addend = sum(slope for wire, slope in weights.items() if before[wire] >> lane & 1)
        expected[lane] = (factor * expected[lane] + addend + constant) % modulus
    after = stretch.run(before, count)
    write(before, word, expected)
    if after != before:
        return None

    registers, n = total.registers(word, clean), number(modulus)
    registers += (Register("one", sorted(ones), Role.ONE),) if ones else ()
    text = "y" if factor == 1 else f"{number(factor)} * y"
    text = f"({text} + {total.text})".replace("+ -", "- ") if polynomial else text
    spec = f"y = {text} % {n}"
    if off := [~literal for literal in guard if literal < 0]:
        registers, spec = (*registers, Register("off", off)), f"{spec} if off == 0 else y"
    assume = " and ".join(f"{name} < {n}" for name in ("y", *map(total.words.get, reduced)))
    kind = "modular addition" if factor == 1 else "modular multiplication"
    return Meaning(kind, registers, Contract(spec, assume))


def _unused_bits(
    stretch: Stretch,
    word: Wires,
    modulus: int,
    base: Sequence[int],
    zeros: Sequence[int],
    constant: int,
    weights: Mapping[int, int],
) -> dict[int, int]:
    """The weights of wires that were 0 in every sample, but belong to the operand all the same."""
    draw, count = random.Random(1).randrange, len(zeros) + 1
    slopes, wrong = [set[int]() for _ in zeros], 0
    for y in (0, modulus - 1, *(draw(modulus) for _ in range(_BASES))):
        before = one_flip_each(base, zeros)
        write(before, word, [y] * count)
        after = stretch.run(before, count)
        for wire in set(changed(before, after)).difference(word):
            wrong |= before[wire] ^ after[wire]
        for seen, value in zip(slopes, numbers(after, word, count), strict=False):
            seen.add((value - y - constant) % modulus)
    steady = {min(s): zeros[k] for k, s in enumerate(slopes) if len(s) == 1 and not wrong >> k & 1}
    taken, found = set(weights.values()), {}
    sign = 1 if min(taken) <= modulus - max(taken) else -1
    for place in range(len(word)):
        if (weight := (sign << place) % modulus) in steady and weight not in taken:
            found[steady[weight]] = weight
    return found


def _guard(
    stretch: Stretch, word: Wires, free: Sequence[int], before: Sequence[int], after: Sequence[int]
) -> Cube:
    """The wires that stop the stretch from doing anything, on every input where it does."""
    active, wires = 0, list(free)
    for wire in word:
        active |= before[wire] ^ after[wire]
    wires = [wire for wire in wires if before[wire] & active in (0, active)]
    for lane in islice(lanes_of(active), _BASES):
        state = one_flip_each([column >> lane & 1 for column in before], wires)
        moved = 0
        for old, new in zip(state, stretch.run(state, len(wires) + 1), strict=True):
            moved |= old ^ new
        wires = [wire for index, wire in enumerate(wires) if not moved >> index & 1]
    return tuple(wire if before[wire] & active else ~wire for wire in wires)
