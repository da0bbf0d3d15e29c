"""Flat arithmetic as others write it: any algorithm, on any adder, with the wires in any order."""

import math
import random

from attrs import evolve

from circuits.contract import Contract, Register
from circuits.model import Block, Gate, Zero
from circuits.simulate import is_valid, run


def x(target, *controls):
    return Gate(target, controls)


def copy(source, target, *controls):
    return [x(t, *controls, s) for s, t in zip(source, target, strict=False)]


def load(k, target, *controls):
    return [x(t, *controls) for i, t in enumerate(target) if k >> i & 1]


def swap(first, second, *controls):
    pairs = zip(first, second, strict=True)
    return [gate for p, q in pairs for gate in (x(p, q), x(q, *controls, p), x(p, q))]


# Each adder does y += a on as many bits, under the controls, and flips `out` on a carry.


def cuccaro(a, y, out, on, work):
    chain = list(zip([work[0], *a], y, a, strict=False))
    gates = [gate for c, q, p in chain for gate in (x(q, p), x(c, p), x(p, c, q))]
    gates += [x(top, *on, a[-1]) for top in out]
    for c, q, p in reversed(chain):
        gates += [x(p, c, q), *([x(q, *on, c), x(c, p), x(q, p)] if on else [x(c, p), x(q, c)])]
    return gates


def takahashi(a, y, out, on, work):
    n, mix = len(a), copy(a[1:], y[1:])
    spread = [x(a[i + 1], a[i]) for i in range(1, n - 1)]
    gates = mix + [x(top, *on, a[-1]) for top in out if n > 1] + spread[::-1]
    gates += [x(a[i + 1], a[i], y[i]) for i in range(n - 1)]
    gates += [x(top, *on, a[-1], y[-1]) for top in out]
    for i in range(n - 1, 0, -1):
        gates += [x(y[i], *on, a[i]), x(a[i], a[i - 1], y[i - 1])]
    return [*gates, x(y[0], *on, a[0]), *spread, *mix]


def measured(a, y, out, on, work):
    """Each carry is an AND on a wire of its own, as if it were uncomputed by measurement."""
    n, gates, back = len(a), [], []
    for i in range(n):
        c = work[i - 1 : i] if i else []
        mix = [x(w, *c) for w in (a[i], y[i]) if c]
        carry = [Zero(work[i]), x(work[i], a[i], y[i]), *copy(c, work[i:])]
        carry *= i < n - 1 or bool(out)
        gates += mix + carry
        back = [*carry[::-1], x(y[i], *on, a[i]), *mix, *back] if on else [
            *carry[::-1], *mix[:1], x(y[i], a[i]), *back
        ]  # fmt: skip
    return gates + [x(top, *on, work[n - 1]) for top in out] + back


def vedral(a, y, out, on, work):
    """The first ripple adder, with the control on every gate."""
    n, gates, c = len(a), [], [*work[: len(a)], *out]
    carry = [
        [x(c[i + 1], a[i], y[i]), x(y[i], a[i]), x(c[i + 1], c[i], y[i])] for i in range(len(c) - 1)
    ]
    gates = [gate for part in carry for gate in part]
    gates += [x(y[-1], a[-1])] * (not out) + [x(y[-1], c[n - 1])]
    for i in reversed(range(n - 1)):
        gates += [*carry[i][::-1], x(y[i], a[i]), x(y[i], c[i])]
    return [x(gate.target, *on, *gate.controls) for gate in gates]


def masking(a, y, out, on, work):
    """A plain adder, on a copy of the operand that is 0 unless the controls hold."""
    mask = copy(a, work[1:], *on)
    return mask + cuccaro(work[1 : len(a) + 1], y, out, (), work) + mask


def counting(a, y, out, on, work):
    """An increment for each bit of the operand, in gates with many controls."""
    y = [*y, *out]
    return [x(y[j], *on, p, *y[i:j]) for i, p in enumerate(a) for j in reversed(range(i, len(y)))]


def lookahead(a, y, out, on, work):
    """Carries by a tree of logarithmic depth. They are cleared from the sum's complement."""
    n, (_, *spare) = len(a), work
    mask, a, spare = (copy(a, spare, *on), spare[:n], spare[n:]) if on else ([], a, spare)
    carries, pool = [*spare[: n - 1], *out], spare[n - 1 :]

    def tree(g):
        """Turns each g[i] from a bit's own carry into that of all bits up to it."""
        passes, ands, up, down = list(y), [], [], []
        for size in (1 << level for level in range(len(g).bit_length())):
            up += [x(g[i], passes[i], g[i - size]) for i in range(2 * size - 1, len(g), 2 * size)]
            down[:0] = [
                x(g[i], passes[i], g[i - size]) for i in range(3 * size - 1, len(g), 2 * size)
            ]
            for i in range(4 * size - 1, len(g), 2 * size):
                ands.append(x(pool[len(ands)], passes[i], passes[i - size]))
                passes[i] = ands[-1].target
        return ands + up + down + ands[::-1]

    own, flip, mix = (
        [x(*wires) for wires in zip(carries, a, y, strict=False)],
        load(-1, y[:-1]),
        copy(a, y[:-1]),
    )
    gates = own + copy(a, y) + tree(carries) + copy(carries, y[1:]) + flip + mix
    return mask + gates + tree(carries[: n - 1])[::-1] + mix + own[: n - 1] + flip + mask


ADDERS = cuccaro, takahashi, measured, vedral, masking, lookahead


class Flat:
    def __init__(self, n, adder=cuccaro):
        self.n, self.adder, self.gates, self.registers, self.width = n, adder, [], [], 0
        self._work, self._pad = self.new("work", 6 * n + 4), self.new("pad", 2 * n + 2)

    def new(self, name, size, role="clean"):
        wires = list(range(self.width, self.width + size))
        self.registers.append((name, wires, role))
        self.width += size
        return wires

    def product(self, width, role="zero"):
        return (
            self.new("a", self.n, "data"),
            self.new("b", self.n, "data"),
            self.new("p", width, role),
        )

    def plus(self, a, y, *on):
        """The gates of y += a."""
        if len(y) == len(a) + 1:
            return self.adder(a, y[:-1], y[-1:], on, self._work)
        return self.adder([*a, *self._pad][: len(y)], y, [], on, self._work)

    def minus(self, a, y, *on):
        return self.plus(a, y, *on)[::-1]

    def done(self, gates, spec, assume=""):
        registers = tuple(Register(*register) for register in self.registers)
        return Block("flat", self.width, registers, tuple(gates), Contract(spec, assume))


def shuffled(block, seed=0):
    place = random.Random(seed).sample(range(block.width), block.width)
    body = tuple(
        Zero(place[op.wire])
        if isinstance(op, Zero)
        else x(place[op.target], *(place[c] if c >= 0 else ~place[~c] for c in op.controls))
        for op in block.body
    )
    registers = tuple(
        Register(r.name, [place[w] for w in r.wires], r.role) for r in block.registers
    )
    return Block(block.name, block.width, registers, body, block.contract)


def scheduled(block):
    """Each gate as early as its wires allow, as in Cirq's moments."""
    busy, moments = {}, []
    for op in block.body:
        wires = [op.wire] if isinstance(op, Zero) else [op.target, *op.controls]
        moments.append(1 + max(busy.get(wire, 0) for wire in wires))
        busy.update(dict.fromkeys(wires, moments[-1]))
    order = sorted(range(len(moments)), key=moments.__getitem__)
    return evolve(block, body=tuple(block.body[k] for k in order))


def rows(parts):
    return [gate for part in parts for gate in part]


def shift_add(f):
    a, b, p = f.product(2 * f.n)
    return f.done(rows(f.plus(b, p[i : i + f.n + 1], a[i]) for i in range(f.n)), "p = a * b")


def any_order(f):
    a, b, p = f.product(2 * f.n, "data")
    order = random.Random(f.n).sample(range(f.n), f.n)
    return f.done(rows(f.plus(b, p[i:], a[i]) for i in order), "p += a * b")


def truncated(f):
    a, b, p = f.product(f.n, "data")
    return f.done(rows(f.plus(b[: f.n - i], p[i:], a[i]) for i in range(f.n)), "p += a * b")


def signed(f):
    (a, b, p), gates = f.product(2 * f.n), []
    for i in range(f.n):
        plus, minus = (f.plus, f.minus) if i < f.n - 1 else (f.minus, f.plus)
        gates += plus(b[:-1], p[i:], a[i]) + minus(b[-1:], p[i + f.n - 1 :], a[i])
    return f.done(gates, "p = signed(a) * signed(b)")


def sign_extended(f):
    (a, b, p), high = f.product(2 * f.n), f.new("high", f.n)
    extend = load(-1, high, b[-1])
    gates = rows(f.plus((b + high)[: 2 * f.n - i], p[i:], a[i]) for i in range(f.n - 1))
    gates += f.minus(b + high[:1], p[f.n - 1 :], a[-1])
    return f.done(extend + gates + extend, "p = signed(a) * signed(b)")


def add_or_subtract(f):
    """Each row adds b or, between two complements, subtracts it."""
    (a, b, p), gates = f.product(2 * f.n + 1), []
    for i in range(f.n):
        flip = [x(a[i]), *load(-1, p[i:], a[i]), x(a[i])]
        gates += flip + f.plus(b, p[i:]) + flip
    return f.done(gates + f.plus(b, p[f.n :]) + f.minus(b, p), "p = 2 * a * b")


def controlled(f):
    (a, b, p), [c, both] = f.product(2 * f.n), f.new("c", 1, "control") + f.new("both", 1)
    gates = rows(
        [x(both, c, a[i]), *f.plus(b, p[i : i + f.n + 1], both), x(both, c, a[i])]
        for i in range(f.n)
    )
    return f.done(gates, "p = a * b")


def square(f):
    a, p, [bit] = f.new("a", f.n, "data"), f.new("p", 2 * f.n, "zero"), f.new("bit", 1)
    gates = rows(
        [x(bit, a[i]), *f.plus(a, p[i : i + f.n + 1], bit), x(bit, a[i])] for i in range(f.n)
    )
    return f.done(gates, "p = a**2")


def times_constant(f):
    a, p, k = f.new("a", f.n, "data"), f.new("p", 2 * f.n, "zero"), modulus(f.n)
    t = f.new("t", f.n)
    gates = rows(
        load(k, t, a[i]) + f.plus(t, p[i : i + f.n + 1]) + load(k, t, a[i]) for i in range(f.n)
    )
    return f.done(gates, f"p = a * {k}")


def high_half(f):
    (a, b, p), whole = f.product(f.n, "data"), f.new("whole", 2 * f.n)
    gates = rows(f.plus(b, whole[i : i + f.n + 1], a[i]) for i in range(f.n))
    return f.done(gates + copy(whole[f.n :], p) + gates[::-1], f"p ^= a * b >> {f.n}")


def divide(f):
    (a, b, q), n, gates = f.product(f.n), f.n, []
    for i in reversed(range(n)):
        *rest, sign = (a + q)[i : i + n + 1]
        gates += [*f.minus(b, [*rest, sign]), *f.plus(b, rest, sign), x(sign)]
    return f.done(gates, "p = a // b; a = a % b", "b > 0")


def modulus(n):
    return random.Random(n).getrandbits(n) | 1 | 1 << n - 1


def _add_modulo(f, a, y, work):
    big, (top, flag, *m) = modulus(f.n), work
    plus, put, put_if = f.plus(a, [*y, top]), load(big, m), load(big, m, flag)
    gates = plus + put + f.minus(m, [*y, top]) + put + [x(flag, top)]
    gates += put_if + f.plus(m, [*y, top]) + put_if
    return gates + plus[::-1] + [x(flag, top), x(flag)] + plus


def _double_modulo(f, y, work):
    big, (top, _, *m) = modulus(f.n), work
    gates = swap([top, *y[:0:-1]], y[::-1]) + load(big, m) + f.minus(m, [*y, top]) + load(big, m)
    return gates + load(big, m, top) + f.plus(m, y) + load(big, m, top) + [x(top, y[0]), x(top)]


def _times(f, k, a, work, *on):
    n, big = f.n, modulus(f.n)
    y, t, rest = work[:n], work[n : 2 * n], work[2 * n :]

    def accumulate(k):
        puts = (load((k << i) % big, t, *on, a[i]) for i in range(n))
        return rows(put + _add_modulo(f, t, y, rest) + put for put in puts)

    return accumulate(k) + swap(a, y, *on) + accumulate(pow(k, -1, big))[::-1]


def _unit(big):
    return next(k for k in range(big // 3, big) if math.gcd(k, big) == 1)


def modular_in_place(f):
    a, big = f.new("a", f.n, "data"), modulus(f.n)
    gates = _times(f, _unit(big), a, f.new("w", 3 * f.n + 2))
    return f.done(gates, f"a = a * {_unit(big)} % {big}", f"a < {big}")


def modular_power(f):
    e, a, work = f.new("e", 4, "data"), f.new("a", f.n, "zero"), f.new("w", 3 * f.n + 2)
    k = _unit(big := modulus(f.n))
    gates = rows(_times(f, pow(k, 1 << i, big), a, work, bit) for i, bit in enumerate(e))
    return f.done([x(a[0]), *gates], f"a = pow({k}, e, {big})")


def halving(f):
    """Adds a constant: the low half's carry goes to the high half, and each borrows the other."""
    a, [g], constant = f.new("a", f.n, "data"), f.new("g", 1, "dirty"), modulus(f.n)

    def plus(word, k):
        if len(word) == 1:
            return load(k, word)
        m = (len(word) + 1) // 2
        low, high, counter = word[:m], word[m:], [g, *word[m:]]
        toggled, carry = [*high[: m - 1], g], []
        for i in range(m - 1, 0, -1):
            carry += [x(toggled[i], low[i]), x(low[i])] * (k >> i & 1)
            carry += [x(toggled[i], toggled[i - 1], low[i])]
        carry += [x(toggled[0], low[0])] * (k & 1)
        carry += [x(toggled[i], toggled[i - 1], low[i]) for i in range(1, m)]
        carry += [gate for gate in reversed(carry) if gate.target != g]
        half = takahashi(low, counter[:m], counter[m:], (), ())[::-1] + load(-1, low)
        step, flip = [*half, *half, *load(-1, counter[m:]), x(g)], load(-1, high, g)
        return step + flip + carry + step + carry + flip + plus(low, k) + plus(high, k >> m)

    return f.done(plus(a, constant), f"a += {constant}")


def modular_horner(f):
    (a, b, p), big = f.product(f.n), modulus(f.n)
    t, work = f.new("t", f.n), f.new("w", f.n + 2)
    gates = rows(
        _double_modulo(f, p, work) + copy(b, t, bit) + _add_modulo(f, t, p, work) + copy(b, t, bit)
        for bit in reversed(a)
    )
    return f.done(gates, f"p = a * b % {big}", f"b < {big}")


ALGORITHMS = (
    *(shift_add, any_order, truncated, signed, sign_extended, add_or_subtract, controlled),
    *(square, times_constant, high_half, divide, modular_in_place, modular_horner),
)


def with_stray(block, position, count, form="wide", seed=0):
    """One more gate, whose controls hold on some valid input and on about one in 2^count."""
    draw, free = random.Random(seed), set(range(block.width)).difference(block.terms.fixed)
    inputs = []
    while len(inputs) < 24:
        bits = [draw.getrandbits(1) * (wire in free) for wire in range(block.width)]
        inputs += [bits] * is_valid(block, bits)
    states = [result.after for result in run(evolve(block, body=block.body[:position]), inputs)]
    live = [w for w in range(block.width) if 6 <= sum(state[w] for state in states) <= 18]
    target, *wires = draw.sample(live, count + 1)
    flips = [x(wire) for wire in wires if not states[0][wire]]
    spare = list(range(block.width, block.width + (count - 2) * (form != "wide")))
    chain = [wires[0], *spare, target]
    ladder = [x(t, c, w) for c, t, w in zip(chain, chain[1:], wires[1:], strict=False)]
    gates = {
        "wide": [x(target, *wires)],
        "clean": ladder + ladder[-2::-1],
        "dirty": ladder[:0:-1] + ladder + ladder[-2:0:-1] + ladder[:-1],
    }[form]
    registers = block.registers + ((Register("spare", spare, form),) if spare else ())
    body = (*block.body[:position], *flips, *gates, *flips, *block.body[position:])
    return Block(block.name, block.width + len(spare), registers, body, block.contract)
