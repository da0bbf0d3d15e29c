"""Products, quotients and modular arithmetic, cut into adders as a recovery would cut them."""

import math
import random
from functools import cache

from verify import Builder


def modulus(n):
    return random.Random(n).getrandbits(n) | 1 | 1 << n - 1


def unit(n):
    return next(k for k in range(modulus(n) // 3, 1 << n) if k > 1 and math.gcd(k, modulus(n)) == 1)


@cache
def adder(n, m, controls=0):
    """Adds n bits to m. Its gates are simple and many, so wide ones have none: they are assumed."""
    b = Builder(f"add({n}, {m}, {controls})")
    c, a, y = b.register("c", controls, "control"), b.register("a", n), b.register("y", m)
    for i in range(min(n, m) if m <= 12 else 0):
        for j in reversed(range(i, m)):
            b.mcx([*c, a[i], *y[i:j]], y[j])
    return b.build("y += a")


@cache
def swap(n, controls):
    b = Builder(f"swap({n}, {controls})")
    c, x, y = b.register("c", controls, "control"), b.register("x", n), b.register("y", n)
    loose_swap(b, x, y, *c)
    return b.build("x, y = y, x")


def loose_swap(b, x, y, *controls):
    for p, q in zip(x, y, strict=True):
        b.cx(q, p), b.mcx([*controls, p], q), b.cx(q, p)


def add(b, a, y, *controls):
    b.call(adder(len(a), len(y), len(controls)), c=controls, a=a, y=y)


def subtract(b, a, y, *controls):
    b.uncall(adder(len(a), len(y), len(controls)), c=controls, a=a, y=y)


def load(b, k, y, *controls):
    for i, wire in enumerate(y):
        if k >> i & 1:
            b.mcx(controls, wire)


def copy(b, x, y, *controls):
    for source, target in zip(x, y, strict=False):
        b.mcx([*controls, source], target)


def _product(n, width, role="zero"):
    b = Builder("product")
    return b, b.register("a", n), b.register("b", n), b.register("p", width, role)


def shift_add(n):
    b, x, y, p = _product(n, 2 * n)
    for i in range(n):
        add(b, y, p[i : i + n + 1], x[i])
    return b.build("p = a * b", integers=True)


def shuffled(n):
    b, x, y, p = _product(n, 2 * n, "data")
    for i in random.Random(n).sample(range(n), n):
        add(b, y, p[i:], x[i])
    return b.build("p += a * b", integers=True)


def truncated(n):
    b, x, y, p = _product(n, n, "data")
    for i in range(n):
        add(b, y[: n - i], p[i:], x[i])
    return b.build("p += a * b", integers=True)


def signed(n):
    b, x, y, p = _product(n, 2 * n)
    for i in range(n):
        plus, minus = (add, subtract) if i < n - 1 else (subtract, add)
        plus(b, y[:-1], p[i:], x[i])
        minus(b, y[-1:], p[i + n - 1 :], x[i])
    return b.build("p = signed(a) * signed(b)", integers=True)


def add_or_subtract(n):
    """Each row adds b or, between two complements, subtracts it."""
    b, x, y, p = _product(n, 2 * n + 1)
    for i in range(n):
        load(b, -1, p[i:], ~x[i]), add(b, y, p[i:]), load(b, -1, p[i:], ~x[i])
    add(b, y, p[n:]), subtract(b, y, p)
    return b.build("p = 2 * a * b", integers=True)


def masked(n):
    b, x, y, p = _product(n, 2 * n)
    w = b.register("w", n, "clean")
    for i in range(n):
        copy(b, y, w, x[i]), add(b, w, p[i : i + n + 1]), copy(b, y, w, x[i])
    return b.build("p = a * b", integers=True)


def square(n):
    b = Builder("square")
    x, p, [w] = b.register("a", n), b.register("p", 2 * n, "zero"), b.register("w", 1, "clean")
    for i in range(n):
        b.cx(x[i], w), add(b, x, p[i : i + n + 1], w), b.cx(x[i], w)
    return b.build("p = a**2", integers=True)


def high_half(n):
    b, x, y, p = _product(n, n, "data")
    w = b.register("w", 2 * n, "clean")
    with b.record() as rows:
        for i in range(n):
            add(b, y[1:], w[i : i + n], x[i])
    copy(b, w[n:], p), b.undo(rows)
    return b.build(f"p ^= a * b[1:] >> {n}", integers=True)


def karatsuba(n):
    b, x, y, p = _product(n, 2 * n, "data")

    def fresh(size):
        return b.register(f"w{b._size}", size, "clean")

    def times(x, y):
        m, h, out = len(x), len(x) // 2, fresh(2 * len(x))
        if m < 4:
            for i in range(m):
                add(b, y, out[i : i + m + 1], x[i])
            return out
        s, t = fresh(m - h + 1), fresh(m - h + 1)
        copy(b, x[h:], s), add(b, x[:h], s), copy(b, y[h:], t), add(b, y[:h], t)
        low, high, middle = times(x[:h], y[:h]), times(x[h:], y[h:]), times(s, t)
        subtract(b, low, middle), subtract(b, high, middle)
        copy(b, low + high, out), add(b, middle, out[h:])
        return out

    with b.record() as compute:
        out = times(x, y)
    copy(b, out, p), b.undo(compute)
    return b.build("p ^= a * b", integers=True)


def montgomery(n):
    (b, x, y, p), big = _product(n, n), modulus(n)
    t, m = b.register("t", 2 * n + 2, "clean"), b.register("m", n + 1, "clean")
    with b.record() as compute:
        for i in range(n):
            add(b, y, t[i : i + n + 2], x[i])
            load(b, big + 1 >> 1, m, t[i])
            add(b, m, t[i + 1 : i + n + 2])
            load(b, big + 1 >> 1, m, t[i])
        load(b, big, m), subtract(b, m, t[n:]), load(b, big, m)
        load(b, big, m, t[-1]), add(b, m, t[n:-1])
    copy(b, t[n:], p), b.undo(compute)
    spec = f"p = a * b * pow(2, -{n}, {big}) % {big}"
    return b.build(spec, assume=f"a < {big} and b < {big}", integers=True)


def montgomery_with_digits(n):
    """Each step notes whether the sum is odd, and then adds all of N to make it even."""
    (b, x, y, p), big = _product(n, n + 1), modulus(n)
    t, m, odd = (b.register(w, k, "clean") for w, k in (("t", 2 * n + 2), ("m", n), ("odd", n)))
    with b.record() as compute:
        load(b, big, m)
        for i in range(n):
            add(b, y, t[i : i + n + 2], x[i])
            b.cx(t[i], odd[i]), add(b, m, t[i : i + n + 2], odd[i])
        subtract(b, m, t[n:]), add(b, m, t[n:-1], t[-1])
    copy(b, t[n:], p), b.undo(compute)
    spec = f"p = a * b * pow(2, -{n}, {big}) % {big}"
    return b.build(spec, assume=f"a < {big} and b < {big}", integers=True)


def divide(n):
    b, x, d, q = _product(n, n)
    y = x + q
    for i in reversed(range(n)):
        subtract(b, d, y[i : i + n + 1]), add(b, d, y[i : i + n], y[i + n]), b.x(y[i + n])
    return b.build("p = a // b; a = a % b", assume="b > 0", integers=True)


def remainder(n):
    """Only the remainder is kept."""
    b, x, d, r = _product(n, n)
    y = x + b.register("q", n, "clean")
    with b.record() as steps:
        for i in reversed(range(n)):
            subtract(b, d, y[i : i + n + 1]), add(b, d, y[i : i + n], y[i + n])
    copy(b, x, r), b.undo(steps)
    return b.build("p = a % b", assume="b != 0", integers=True)


@cache
def adder_or_subtractor(n, m):
    b = Builder(f"add or subtract({n}, {m})")
    [c], a, y = b.register("c"), b.register("a", n), b.register("y", m)
    load(b, -1, y, c), add(b, a, y), load(b, -1, y, c)
    return b.build("y += a - 2 * c * a")


def non_restoring(n):
    """The rest may be negative, and then the next step adds the divisor."""
    b, x, d, q = _product(n, n)
    y = x + q
    subtract(b, d, y[n - 1 :])
    for i in reversed(range(n - 1)):
        b.x(sign := y[i + n + 1])
        b.call(adder_or_subtractor(n, n + 1), c=sign, a=d, y=y[i : i + n + 1])
    add(b, d, x, y[n]), b.x(y[n])
    return b.build("p = a // b; a = a % b", assume="b > 0", integers=True)


@cache
def comparator(n):
    b = Builder(f"compare({n})")
    a, y, z = b.register("a", n), b.register("y", n), b.register("z")
    subtract(b, a, y + z), add(b, a, y), b.x(*z)
    return b.build("z ^= y >= a")


def compare_and_subtract(n):
    b, x, d, q = _product(n, n)
    y = x + b.register("w", n, "clean")
    for i in reversed(range(n)):
        b.call(comparator(n), a=d, y=y[i : i + n], z=q[i]), subtract(b, d, y[i : i + n], q[i])
    return b.build("p = a // b; a = a % b", assume="b > 0", integers=True)


def product_then_remainder(n):
    (b, x, y, p), big = _product(n, n), modulus(n)
    t, m, q = (b.register(name, k, "clean") for name, k in (("t", 2 * n), ("m", n), ("q", n)))
    with b.record() as compute:
        for i in range(n):
            add(b, y, t[i : i + n + 1], x[i])
        load(b, big, m)
        for i in reversed(range(n)):
            subtract(b, m, (*t[i : i + n + 1], q[i])), add(b, m, t[i : i + n + 1], q[i])
    copy(b, t, p), b.undo(compute)
    return b.build(f"p = a * b % {big}", assume=f"a < {big} and b < {big}", integers=True)


def root(n, spec="r = isqrt(a); a -= r * r"):
    b = Builder("root")
    x, r, w = b.register("a", n), b.register("r", n // 2, "zero"), b.register("w", n, "clean")
    for i in reversed(range(n // 2)):
        with b.record() as trial:
            b.x(w[2 * i]), copy(b, r[i + 1 :], w[2 * i + 2 :])
        subtract(b, w, (*x, r[i])), add(b, w, x, r[i]), b.undo(trial), b.x(r[i])
    return b.build(spec, integers=True)


def non_restoring_root(n):
    """After Munoz-Coreas and Thapliyal, arXiv:1712.08254. The top bit of a is its sign."""
    b, h = Builder("root"), n // 2
    x, r = b.register("a", n), b.register("r", h, "zero")
    z, *w = b.register("w", h + 1, "clean")
    f = (*w[:2], *r, *w[2:])
    b.x(f[0], x[-2]), b.cx(x[-2], x[-1])
    for i in range(1, h):
        b.cx(x[-1], f[1]), b.cx(~x[-1], z), b.cx(~x[-1], f[i + 1])
        loose_swap(b, f[i + 1 : 2 : -1], f[i:1:-1])
        b.call(adder_or_subtractor(k := 2 * i + 2, k), c=z, a=f[:k], y=x[-k:])
        b.cx(~z, f[1]), b.cx(f[2], z)
    b.cx(x[-1], z), b.cx(~x[-1], f[h + 1]), add(b, f, x, z)
    loose_swap(b, f[h + 1 : 2 : -1], f[h:1:-1]), b.cx(~f[2], z), b.x(f[0])
    return b.build("r = isqrt(a); a -= r * r", assume=f"a < 2**{n - 1}", integers=True)


def root_by_loop(n):
    bit = f"({1 << n // 2 - 1} >> i)"
    return root(n, f"for i in range({n // 2}): r += {bit} if (r + {bit})**2 <= a else 0\na -= r*r")


def _five_adders(b, a, y, m, top, flag, big=0):
    add(b, a, (*y, top))
    load(b, big, m), subtract(b, m, (*y, top)), b.cx(top, flag)
    add(b, m, (*y, top), flag), load(b, big, m)
    subtract(b, a, (*y, top)), b.cx(~top, flag), add(b, a, (*y, top))


def add_modulo_register(n):
    b = Builder("modular adder")
    a, y, m = (b.register(name, n) for name in "aym")
    _five_adders(b, a, y, m, *b.register("w", 2, "clean"))
    return b.build("y = (a + y) % m", assume="a < m and y < m", integers=True)


@cache
def add_modulo(n):
    b, big = Builder(f"modular adder({n})"), modulus(n)
    a, y, (top, flag, *m) = b.register("a", n), b.register("y", n), b.register("w", n + 2, "clean")
    _five_adders(b, a, y, m, top, flag, big)
    return b.build(f"y = (y + a) % {big}", assume=f"a < {big} and y < {big}", integers=True)


@cache
def double_modulo(n):
    b, big = Builder(f"modular doubling({n})"), modulus(n)
    y, (top, *m) = b.register("y", n), b.register("w", n + 1, "clean")
    loose_swap(b, (top, *y[:0:-1]), y[::-1])
    load(b, big, m), subtract(b, m, (*y, top)), add(b, m, y, top), load(b, big, m)
    b.cx(~y[0], top)
    return b.build(f"y = 2 * y % {big}", assume=f"y < {big}", integers=True)


def horner(n):
    """A product of two registers modulo N, by doubling and adding."""
    (b, x, y, p), big = _product(n, n), modulus(n)
    t, w = b.register("t", n, "clean"), b.register("w", n + 2, "clean")
    for bit in reversed(x):
        b.call(double_modulo(n), y=p, w=w)
        copy(b, y, t, bit), b.call(add_modulo(n), a=t, y=p, w=w), copy(b, y, t, bit)
    return b.build(f"p = a * b % {big}", assume=f"b < {big}", integers=True)


def _times(b, k, x, work, exchange, *controls):
    n, big = len(x), modulus(len(x))
    y, t, w = work[:n], work[n : 2 * n], work[2 * n :]
    for factor, run in ((k, b.call), (pow(k, -1, big), b.uncall)):
        for i, bit in enumerate(x):
            load(b, (factor << i) % big, t, *controls, bit)
            run(add_modulo(n), a=t, y=y, w=w)
            load(b, (factor << i) % big, t, *controls, bit)
        if run == b.call:
            exchange(x, y)


def times_constant(n, controls=0, k=None):
    b, big, k = Builder(f"times({n}, {k})"), modulus(n), k or unit(n)
    c, x = b.register("c", controls), b.register("x", n)
    _times(b, k, x, b.register("w", 3 * n + 2, "clean"), lambda x, y: loose_swap(b, x, y, *c), *c)
    spec = f"x = {k} * x % {big}" + " if c else x" * controls
    return b.build(spec, assume=f"x < {big}", integers=True)


def times_constant_controlled(n):
    return times_constant(n, 1)


def times_constant_swapped_last(n):
    """It clears x by way of the product, and only then swaps. Its control is plain data."""
    b, big, k = Builder("times"), modulus(n), unit(n)
    [c], x, work = b.register("c"), b.register("x", n), b.register("w", 3 * n + 2, "clean")
    y, t, w = work[:n], work[n : 2 * n], work[2 * n :]
    for factor, source, target in ((k, x, y), (-pow(k, -1, big), y, x)):
        for i, bit in enumerate(source):
            load(b, (factor << i) % big, t, c, bit)
            b.call(add_modulo(n), a=t, y=target, w=w)
            load(b, (factor << i) % big, t, c, bit)
    loose_swap(b, x, y, c)
    return b.build(f"x = x * {k} % {big} if c else x", assume=f"x < {big}", integers=True)


def power(n, flat=False, order=lambda bits: bits):
    b, big, k = Builder("power"), modulus(n), unit(n)
    e, x, w = (
        b.register("e", 2 * n),
        b.register("x", n, "zero"),
        b.register("w", 3 * n + 2, "clean"),
    )
    b.x(x[0])
    for i, bit in order(list(enumerate(e))):
        factor = pow(k, 1 << i, big)
        if flat:
            _times(b, factor, x, w, lambda x, y, c=bit: b.call(swap(n, 1), c=c, x=x, y=y), bit)
        else:
            b.call(times_constant(n, 1, factor), c=bit, x=x, w=w)
    return b.build(f"x = pow({k}, e, {big})", integers=True)


def power_flat(n):
    return power(n, flat=True)


def power_from_the_top(n):
    return power(n, order=reversed)
