"""Guesses for a word that gets a polynomial of degree two at most, modulo 2ⁿ or another number.

The coefficients are what the circuit gives on zeros and ones. As the inputs then grow, the first
output that is not the polynomial's value differs from it by a small multiple of the modulus.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, permutations
from math import prod

from attrs import evolve

from circuits.spec.machine import Wires
from verify.finding.box import Box, mask, put
from verify.finding.guess import Guess, Shape

Polynomial = Mapping[tuple[str, ...], int]
"""The coefficient of each product of words."""

_MULTIPLES = 8
_STEPS = 32


def guesses(box: Box, shape: Shape) -> Iterator[Guess]:
    if shape.operands and max(map(len, shape.operands)) < 2 and len(shape.operands) > 1:
        return  # a polynomial fits any function of two bits
    wide = sorted(shape.operands, key=lambda word: not word[1:])
    letters = {0: "x", 1: "ab", 2: "abz", 3: "abcz"}[min(3, sum(len(w) > 1 for w in wide))]
    names = [*letters[:-1], "cin", "cin2", "cin3"]
    fit = _Fit(box, shape, letters[-1], dict(zip(names, wide, strict=False)))
    for polynomial in fit.polynomials():
        yield from fit.wrapping(polynomial)
        for modulus in fit.moduli(polynomial):
            yield from fit.modular(polynomial, modulus)
    yield from fit.others()


def first_failure(holds: Callable[[list[int]], list[bool]], low: int, high: int) -> int | None:
    """Where in range(low, high) a test that holds at first stops holding, by wide bisection."""
    found = None
    while low < high:
        points = sorted({low + (high - 1 - low) * k // _STEPS for k in range(_STEPS + 1)})
        for point, good in zip(points, holds(points), strict=True):
            if not good:
                found = high = point
                break
            low = point + 1
    return found


class _Fit:
    def __init__(self, box: Box, shape: Shape, name: str, operands: Mapping[str, Wires]) -> None:
        self.box, self.shape, self.name, self.operands = box, shape, name, operands
        self.words = {name: shape.target, **operands}
        self.size = 1 << len(shape.target)
        self.wide = [name for name, word in operands.items() if word[1:]]
        self.may_accumulate = shape.target[0] not in box.fixed

    def outputs(self, inputs: Sequence[Mapping[str, int]]) -> list[int]:
        on = mask(self.shape.controls)
        states = [on + sum(put(self.words[n], v) for n, v in values.items()) for values in inputs]
        return self.box.values(self.shape.target, states)

    def polynomials(self) -> Iterator[Polynomial]:
        """Those that fit the inputs of zeros and ones, and need every operand."""
        singles = [(name,) for name in self.words]
        products = [*combinations(self.operands, 2)]
        terms = [(), *singles, *products]
        at = dict(zip(terms, self.outputs([dict.fromkeys(t, 1) for t in terms]), strict=True))
        fitted: dict[tuple[str, ...], int] = {(): at[()]} | {
            term: at[term] - at[()] for term in singles
        }
        fitted |= {(a, b): at[a, b] - at[a,] - at[b,] + at[()] for a, b in products}
        fitted = {term: value for term, value in fitted.items() if value}
        # With enough terms a polynomial fits much that its author never meant.
        plain = fitted.keys().isdisjoint(products) or len(self.wide) == len(self.operands) == 2
        if plain and self.operands.keys() <= {name for term in fitted for name in term}:
            if fitted != {(self.name,): 1} and fitted.keys() - {()}:
                yield fitted
            if len(self.operands) == 1:
                yield {(t if t == (self.name,) else t * 2): value for t, value in fitted.items()}

    def wrapping(self, polynomial: Polynomial) -> Iterator[Guess]:
        target, (factor, rest) = self.shape.target, self._split(polynomial, self.size)
        y, total = f"{{{self.name}}}", _text(rest)
        if len(rest.keys() - {()}) > 1 and any(abs(c) > 1 for term, c in rest.items() if term):
            return
        if factor == 1 and rest:
            negative = all(value < 0 for value in rest.values())
            update = f"-= {_text({t: -v for t, v in rest.items()})}" if negative else f"+= {total}"
            bits = max(map(len, self.operands.values()), default=0)
            if target[1] in self.box.fixed and "cin" not in self.words:  # the sum begins on it
                words = self.words | {"cin": target[:1]}
                yield Guess(f"{y} = {total} + {{cin}}", words, self.shape.controls)
            if bits == len(target) - 1 and all(len(term) < 2 for term in rest):
                words = self.words | {self.name: target[:-1], "cout": target[-1:]}
                carry = f"({_text({(self.name,): 1, **rest})}) >> {bits}"
                for sign, zero in (("^=", ()), ("=", target[-1:])):
                    spec = f"{{cout}} {sign} {carry}; {y} {update}"
                    yield Guess(spec, words, self.shape.controls, zero)
            yield self._guess(f"{y} {update}")
        elif factor % 2:
            yield self._guess(f"{y} = {_text({(self.name,): factor, **rest})}")
        if self.wide:
            yield from self._onto_any(total, {})

    def moduli(self, polynomial: Polynomial) -> list[int]:
        """The numbers that the first wrap suggests."""
        alone = not self.operands
        grown = [self.name] if alone else self.wide
        accumulates = polynomial.get((self.name,)) == 1
        found: list[int] = []
        for names in (
            ([*grown, self.name], grown) if accumulates and grown != [self.name] else [grown]
        ):

            def gaps(points: list[int], names: list[str] = names) -> list[int]:
                inputs = [dict.fromkeys(names, point) for point in points]
                pairs = zip(inputs, self.outputs(inputs), strict=True)
                return [abs(_value(polynomial, values) - output) for values, output in pairs]

            bits = min((len(self.words[name]) for name in names), default=0)
            points = [1 << k for k in range(bits)]
            if alone and accumulates:  # a small constant wraps only just below the modulus
                edge = first_failure(lambda ps: [not gap for gap in gaps(ps)], 0, self.size)
                points = [edge] if edge else []
            for point, gap in zip(points, gaps(points), strict=True):
                if gap:
                    parts = (gap // k for k in range(1, _MULTIPLES + 1) if not gap % k)
                    found += (part for part in parts if max(point, 2) < part < self.size)
                    break
        return list(dict.fromkeys(found))

    def modular(self, polynomial: Polynomial, modulus: int) -> Iterator[Guess]:
        bits = modulus.bit_length()
        if modulus.bit_count() == 1 or any(len(word) > bits + 1 for word in self.operands.values()):
            return
        if self.shape.target[bits:]:
            shape = evolve(self.shape, target=self.shape.target[:bits])
            yield from _Fit(self.box, shape, self.name, self.operands).modular(polynomial, modulus)
        if self.shape.target[bits + 1 :]:  # one spare bit is usual, and more are ancillae
            return
        factor, rest = self._split(polynomial, modulus)
        below = {name: modulus for name, word in self.words.items() if modulus < 1 << len(word)}
        if factor and self.may_accumulate:
            total = _text(rest | {(self.name,): factor})
            yield self._guess(f"{{{self.name}}} = {_reduced(total, modulus)}", below=below)
        if self.wide and rest:
            below = {name: bound for name, bound in below.items() if name != self.name}
            yield from self._onto_any(_reduced(_text(rest), modulus), below)

    def others(self) -> Iterator[Guess]:
        """What is no polynomial with constant coefficients."""
        y, bits = f"{{{self.name}}}", len(self.shape.target)
        if list(self.operands) != ["a", "b"]:
            return
        if set(map(len, self.operands.values())) == {bits}:
            for a, m in permutations(self.operands):
                for total in (f"{{{a}}} + {y}", f"{y} - {{{a}}}"):
                    yield self._guess(f"{y} = ({total}) % {{{m}}}", below={a: m, self.name: m})
            [low] = self.outputs([{"a": 1 << bits - 1, "b": 2}])
            yield from self._onto_any(f"gf_mul({{a}}, {{b}}, {hex(self.size | low)})", {})
        yield self._guess(f"{y} += signed({{a}}) * signed({{b}})")
        yield from self._onto_any("signed({a}) * signed({b})", {})

    def _onto_any(self, value: str, below: Mapping[str, int]) -> Iterator[Guess]:
        """The result is XORed onto the target, or else needs it to start at 0."""
        if self.may_accumulate:
            yield self._guess(f"{{{self.name}}} ^= {value}", below=below)
        yield self._guess(f"{{{self.name}}} = {value}", self.shape.target, below)

    def _guess(
        self, spec: str, zero: Wires = (), below: Mapping[str, int | str] | None = None
    ) -> Guess:
        return Guess(spec, self.words, self.shape.controls, zero, below or {})

    def _split(
        self, polynomial: Polynomial, modulus: int
    ) -> tuple[int, dict[tuple[str, ...], int]]:
        """The target's own coefficient and the other terms, negative where that is much shorter."""
        terms = {}
        for term, value in polynomial.items():
            value %= modulus
            near = modulus - value
            terms[term] = -near if near * near < modulus and near < value else value
        factor = terms.pop((self.name,), 0)
        return factor, {term: value for term, value in terms.items() if value}


def _value(polynomial: Polynomial, values: Mapping[str, int]) -> int:
    return sum(c * prod(values.get(name, 0) for name in term) for term, c in polynomial.items())


def _text(polynomial: Polynomial) -> str:
    """As people write it: what is added before what is taken away, and the constant last."""
    parts = []
    order = sorted(polynomial.items(), key=lambda item: (item[1] < 0, not item[0], item[0]))
    for term, value in order:
        factors = [str(abs(value))] * (abs(value) != 1 or not term) + [f"{{{n}}}" for n in term]
        parts.append(f"{'-' if value < 0 else '+'} {' * '.join(factors)}")
    text = " ".join(parts)
    return text[2:] if text.startswith("+") else text.replace("- ", "-", 1) or "0"


def _reduced(total: str, modulus: int) -> str:
    return f"({total}) % {modulus}" if " + " in total or " - " in total else f"{total} % {modulus}"
