"""Sections 5 and 6: the figures and identities on incrementers and constant adders."""

from circuits.constructions.adder_const import PAPER, carry_step
from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import constant_comparator
from circuits.constructions.increment import increment
from circuits.constructions.increment_promise import (
    carry_increment,
    ceil_sqrt,
    linear_promise_increment,
    sqrt_promise_increment,
)
from circuits.constructions.modular import modular_adder, swap
from circuits.contract import Role
from circuits.model import Block, Gate
from verify.paper import plain


def figure_8a(n: int) -> Block:
    b = Builder("Figure 8a")
    b.extend(plain.plus_one(b.register("x", n)))
    return b.build("x += 1")


def figure_8b(n: int, k: int = 0) -> Block:
    """With a control, and a promise register for its ancillae, Figure 9."""
    b = Builder("Figure 8b")
    c, x = b.register("c", k, Role.CONTROL), b.register("x", n)
    carries = (x[0], *b.register("p", n - 2, Role.STRONG_PROMISE if k else Role.CLEAN))
    compute = plain.carries(carries, x[1:])
    b.extend([*compute, *plain.xor(carries, x[1:], c), *plain.complement(x[1:-1], c)])
    b.undo(compute)
    b.extend(plain.complement(x[:-1], c))
    return b.build("x += 1")


def equation_34(n: int, k: int) -> Block:
    b = Builder("Equation 34")
    x = b.register("x", k + n)
    b.extend(plain.plus_one(x[k:], x[:k]) + plain.plus_one(x[:k]))
    return b.build("x += 1")


def equation_35(n: int) -> Block:
    b = Builder("Equation 35")
    x = b.register("x", n)
    b.extend(2 * (plain.plus_one(x) + plain.complement(x)))
    return b.build("")


def equation_36(n: int, k: int) -> Block:
    b = Builder("Equation 36")
    c, x, g = b.register("c", k, Role.CONTROL), b.register("x", n), b.register("g", 1, Role.DIRTY)
    for run in (b.extend, b.undo):
        run(plain.plus_one(x, g))
        b.extend(plain.complement(x + g, c))
    return b.build("x += 1")


def equation_37(n: int, k: int) -> Block:
    b = Builder("Equation 37")
    c, t = b.register("c", k, Role.CONTROL), b.register("t", n)
    fan_out = plain.complement(t[1:], t[:1])
    b.extend([*fan_out, Gate(t[0], c), *fan_out])
    return b.build(f"t ^= 2**{n} - 1")


def equation_38(n: int, k: int) -> Block:
    b = Builder("Equation 38")
    c, x = b.register("c", k, Role.CONTROL), b.register("x", n)
    p, (w,) = b.register("p", n - 1, Role.CLEAN), b.register("w", 1, Role.CLEAN)
    low, high = x[: (n + 1) // 2], x[(n + 1) // 2 :]
    for condition, half in ((c + low, high), (c, low)):
        b.mcx(condition, w)
        b.call(carry_increment(len(half), 1), c=w, x=half, p=p)
        b.mcx(condition, w)
    return b.build("x += 1")


def equation_39(n: int) -> Block:
    b = Builder("Equation 39")
    x, size = b.register("x", n), ceil_sqrt(n)
    for start in reversed(range(0, n, size)):
        b.extend(plain.plus_one(x[start : start + size], x[:start]))
    return b.build("x += 1")


def equation_40(n: int, k: int) -> Block:
    b = Builder("Equation 40")
    x, w = b.register("x", k + n), b.register("w", 1, Role.CLEAN)
    b.extend([Gate(w[0], x[:k]), *plain.plus_one(x[:k]), *plain.plus_one(x[k:], w)])
    with b.flipped(x[:k]):
        b.mcx(x[:k], w[0])
    return b.build("x += 1")


def equation_41(n: int, promises: bool = False) -> Block:
    """With promise gates for the incrementers, Equation 42."""
    b = Builder("Equation 41")
    x, size = b.register("x", n), ceil_sqrt(n)
    groups = [x[start : start + size] for start in range(0, n, size)]
    carries = [(), *((wire,) for wire in b.register("w", len(groups) - 1, Role.CLEAN))]
    work = b.register("work", size * promises, Role.CLEAN)
    compute = [Gate(carries[j + 1][0], carries[j] + group) for j, group in enumerate(groups[:-1])]
    b.extend(compute)
    for j in (*range(0, len(groups), 2), *range(1, len(groups), 2)):
        if promises:
            promise = groups[j - 1] if j else work
            with b.flipped(promise if j and j % 2 == 0 else ()):
                gate = linear_promise_increment(len(groups[j]), len(carries[j]))
                b.call(gate, c=carries[j], x=groups[j], p=promise)
        else:
            b.extend(plain.plus_one(groups[j], carries[j]))
    with b.flipped(x):
        b.undo(compute)
    return b.build("x += 1")


def equation_43(n: int) -> Block:
    """Two promise gates under one control: the first as it is, the second by toggle detection."""
    b = Builder("Equation 43")
    c, (carry,) = b.register("c", 1, Role.CONTROL), b.register("carry")
    x, y, (g,) = b.register("x", n), b.register("y", n), b.register("g", 1, Role.DIRTY)
    p, q = (b.register(name, n - 1, Role.STRONG_PROMISE) for name in "pq")
    b.call(linear_promise_increment(n, 1), c=c, x=x, p=p)
    for run in (b.call, b.uncall):
        run(linear_promise_increment(n, 2), c=(g, carry), x=y, p=q)
        b.mcx(c, g)
        b.extend(plain.complement(y, c))
    return b.build("x += 1; y += carry")


def equation_44(n: int) -> Block:
    """With weak promise gates, which is all that Lemma 8 gives."""
    b = Builder("Equation 44")
    size = 2 * ceil_sqrt(n)
    x, g = b.register("x", n), b.register("g", 1, Role.DIRTY)
    low, high = x[:size], x[size:]
    for run in (b.call, b.uncall):
        with b.flipped(low):
            run(sqrt_promise_increment(len(high)), c=g, x=high, p=low)
        b.extend(plain.complement(high + g, low))
    b.extend(plain.plus_one(low))
    return b.build("x += 1")


def equation_47(n: int, k: int) -> Block:
    b = Builder("Equation 47")
    c, x = b.register("c", k, Role.CONTROL), b.register("x", n)
    b.extend(plain.plus_one(c + x))
    b.undo(plain.plus_one(c))
    return b.build("x += 1")


def lemma_8(n: int) -> Block:
    """Figure 10 does not show it, but it follows from Corollary 7, which needs only a weak gate."""
    b = Builder("Lemma 8")
    c, x = b.register("c", 1, Role.CONTROL), b.register("x", n)
    b.call(increment(n, 1), c=c, x=x, g=b.register("p", 2 * ceil_sqrt(n), Role.STRONG_PROMISE))
    return b.build("x += 1")


def figure_11(n: int) -> Block:
    b = Builder("Figure 11")
    half = (n + 1) // 2
    x, g, c = b.register("x", n), b.register("g", 1, Role.DIRTY), b.register("c", n, "classical")
    low, high = x[:half], x[half:]
    b.extend(plain.plus_one(high, g) + plain.complement(high, g))
    b.call(constant_comparator(half), a=low, z=g, g=high, c="~c")
    b.extend(plain.plus_one(high, g))
    b.call(constant_comparator(half), a=low, z=g, g=high, c="~c")
    b.extend(plain.complement(high, g))
    b.extend(plain.plus_constant(low, c[:half]) + plain.plus_constant(high, c[half:]))
    return b.build("x += c")


def sharing_adder(n: int) -> Block:
    """Figure 11 all the way down, with its one dirty qubit handed to both halves."""
    b = Builder(f"sharing adder({n})")
    x, g, c = b.register("x", n), b.register("g", 1, Role.DIRTY), b.register("c", n, "classical")
    if n <= 2:
        b.extend(plain.plus_constant(x, c))
    else:
        half = (n + 1) // 2
        b.call(carry_step(n, PAPER), low=x[:half], high=x[half:], g=g, c="c")
        b.call(sharing_adder(half), x=x[:half], g=g, c="c")
        b.call(sharing_adder(n - half), x=x[half:], g=g, c=f"c >> {half}")
    return b.build("x += c")


def equation_51(n: int) -> Block:
    b = Builder("Equation 51")
    x, c = b.register("x", n), b.register("c", n, Role.CLASSICAL)
    b.extend(2 * (plain.plus_constant(x, c) + plain.complement(x)))
    return b.build("")


def equation_53(n: int, k: int) -> Block:
    """Where the constant is odd, Equation 54."""
    b = Builder("Equation 53")
    ctrl, x = b.register("ctrl", k, Role.CONTROL), b.register("x", n)
    c = b.register("c", n, Role.CLASSICAL)
    for run in (b.extend, b.undo):
        run(plain.plus_constant(x, c[1:]))
        b.extend(plain.complement(x, ctrl))
    b.extend(plain.plus_one(x, (*ctrl, c[0])))
    return b.build("x += c")


def singly_controlled_multiplier(n: int, c: int, modulus: int) -> Block:
    """Section 6.2 as it is counted. An addition has one control, which must be its bit of x."""
    b = Builder("Section 6.2")
    ctrl, x = b.register("ctrl", 1, Role.CONTROL), b.register("x", n)
    *y, flag = b.register("w", n + 1, Role.CLEAN)

    def multiply_add(factor: int) -> None:
        for i, bit in enumerate(x):
            adder = modular_adder(n, 1, (factor << i) % modulus, modulus)
            b.call(adder, ctrl=bit, x=y, w=flag, g=x[i - 1])

    multiply_add(c)
    b.call(swap(n, 1), ctrl=ctrl, x=x, y=y)
    multiply_add(-pow(c, -1, modulus))
    return b.build(f"x = {c} * x % {modulus}", assume=f"x < {modulus}")
