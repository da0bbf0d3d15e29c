"""The incrementer of Theorem 4, with one toggle detection where the paper nests three.

Run forwards and then backwards, a gate cancels wherever its promise is broken, whatever it does
there. So it needs neither a control nor a strong promise: any incrementer with clean ancillae will
do. With a complement in between, the two runs add 2, which is 1 once the dirty qubit is counted as
the lowest bit. That leaves Lemma 8 without its control, and its groups with only their carries.
"""

from functools import cache

from attrs import frozen

from circuits.constructions.builder import Builder
from circuits.constructions.fanout import fan_out, spreading
from circuits.constructions.increment import add_controls, backwards, cascade
from circuits.constructions.increment_promise import linear_promise_increment
from circuits.constructions.ladder import ladder, ladder_ancillae, weave
from circuits.constructions.mcx import conjoin
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block

# Each was chosen by measuring, for the least product of depth and gates, a Toffoli counting thrice.
CASCADE = 5
"""Up to this width, one multi-controlled X for each bit."""
ONE_GROUP = 17
"""Up to this width, the high bits are one ripple."""
RIPPLE = 200
"""Up to this many bits in a group, a ripple is shallower than Lemma 7."""


@frozen
class Groups:
    """How a register is cut up."""

    size: int
    seeds: int
    """The zero wires with which a group starts to find its AND."""

    def carries(self, n: int) -> int:
        return (n - 1) // self.size

    def promise(self, n: int) -> int:
        carries = self.carries(n)
        if not carries:
            return max(n - 3, 0)
        finding = carries * self.seeds + ladder_ancillae(carries - 1)
        return carries + max(finding, self.size - 1)


def _groups(n: int) -> Groups:
    """Groups of about 2.3 ∛n bits leave O(n^⅔) low bits, so the depths still sum to O(log n)."""
    if n <= ONE_GROUP:
        return Groups(n, 2)
    size = next(size for size in range(n) if size**3 >= 12 * n or size * (size + 1) >= n)
    return Groups(size, 2 if n < 128 else 3)


@construction("inc", "lean", summary="x += 1", source="after Vandaele 2026, Theorem 4")
def lean_increment(n: int, controls: int = 0) -> Block:
    return add_controls(_increment, n, controls)


@construction("dec", "lean", summary="x -= 1", source="after Vandaele 2026, Theorem 4")
def lean_decrement(n: int, controls: int = 0) -> Block:
    return backwards(lean_increment(n, controls))


@cache
def _increment(n: int) -> Block:
    if n <= CASCADE:
        return cascade(n)
    groups = _groups(n)
    b = Builder(f"inc({n}, lean)")
    x = b.register("x", n)
    g = b.register("g", 1, Role.DIRTY)
    size = next(size for size in range(1, n) if size >= groups.promise(n + 1 - size))
    low, high = x[:size], g + x[size:]
    gate = grouped_increment(len(high), groups, size)
    with b.flipped(low):
        b.call(gate, x=high, p=low)
    fan_out(b, low, high)
    with b.flipped(low):
        b.uncall(gate, x=high, p=low)
    with spreading(b, high):  # the second complement is the carry out of the low bits
        b.call(_increment(size + 1), x=low + g, g=high[-1])
    return b.build("x += 1", splits=[f"x[:{size}] == 2**{size} - 1", "g"])


@cache
def grouped_increment(n: int, groups: Groups, promise: int) -> Block:
    """A weak promise gate for `x += 1`. With several groups it leaves `x` complemented, which
    makes no difference between two runs in opposite directions."""
    count = groups.carries(n)
    if not count:
        return ripple_increment(n, 0, promise)
    b = Builder(f"grouped increment({n})")
    x = b.register("x", n)
    p = b.register("p", promise, Role.PROMISE)
    parts = [x[i : i + groups.size] for i in range(0, n, groups.size)]
    carries, work = p[:count], p[count:]
    with b.record() as compute:
        b.call(_group_carries(count, groups), x=x[: count * groups.size], carries=carries, p=work)
    # Where a carry enters a group, the group below is all ones. It is zeros once it has been
    # complemented or incremented, and can then be the promise.
    b.x(*(wire for part in parts[1::2] for wire in part))
    b.call(_group_increment(groups.size, 0), c=(), x=parts[0], p=work)
    for first, run in ((2, b.call), (1, b.uncall)):  # the complement of x, less 1, is that of x + 1
        for i in range(first, len(parts), 2):
            run(_group_increment(len(parts[i]), 1), c=carries[i - 1], x=parts[i], p=parts[i - 1])
    b.x(*(wire for part in parts[::2] for wire in part))
    b.undo(compute)
    return b.build(f"x += 1; x ^= 2**{n} - 1")


def _group_increment(n: int, controls: int) -> Block:
    return ripple_increment(n, controls) if n <= RIPPLE else linear_promise_increment(n, controls)


@cache
def ripple_increment(n: int, controls: int, promise: int = 0) -> Block:
    """Each bit is flipped on the way back down a ladder of carries. For one control or none."""
    b = Builder(f"ripple increment({n}, controls={controls})")
    c = b.register("c", controls, Role.CONTROL)
    x = b.register("x", n)
    stored = max(n - 3 + controls, 0)
    p = b.register("p", max(stored, promise), Role.PROMISE)
    carries = (x[0], *p[:stored])  # carries[i] leaves bit i
    for i in range(1, len(carries)):
        b.ccx(carries[i - 1], x[i], carries[i])
    if len(carries) < n - 1:  # without a control, the last carry goes straight into the top bit
        b.ccx(carries[-1], x[-2], x[-1])
    for i in reversed(range(1, min(n, len(carries) + 1))):
        if i < len(carries):
            b.ccx(carries[i - 1], x[i], carries[i])
        b.mcx((*c, carries[i - 1]), x[i])
    b.mcx(c, x[0])
    return b.build("x += 1")


@cache
def _group_carries(count: int, groups: Groups) -> Block:
    """Corollary 1's ladder, with the AND of each group found once instead of three times."""
    size, seeds = groups.size, groups.seeds
    b = Builder(f"group carries({count} of {size})")
    x = b.register("x", count * size)
    carries = b.register("carries", count)
    p = b.register("p", count * seeds + ladder_ancillae(count - 1), Role.PROMISE)
    with b.record() as compute:
        for i in range(count):
            own = p[i * seeds : (i + 1) * seeds]
            b.call(_conjunction(size, seeds), x=x[i * size : (i + 1) * size], w=own)
    full = p[seeds - 1 : count * seeds : seeds]
    b.cx(full[0], carries[0])
    if count > 1:
        wires = weave(carries, [(wire,) for wire in full[1:]])
        b.uncall(ladder(count - 1, 2, Role.PROMISE), x=wires, p=p[count * seeds :])
    b.undo(compute)
    ones = f"2**{size} - 1"
    return b.build(
        f"carries[0] ^= x[:{size}] == {ones}\n"
        f"for i in range(1, {count}): "
        f"carries[i] ^= carries[i - 1] & (x[{size} * i:{size} * (i + 1)] == {ones})"
    )


@cache
def _conjunction(n: int, seeds: int) -> Block:
    b = Builder(f"conjunction({n})")
    x = b.register("x", n, Role.GARBAGE)
    w = b.register("w", seeds, Role.ZERO)
    b.view("scratch", w[:-1], Role.GARBAGE)
    conjoin(b, x, w)
    return b.build(f"w[{seeds - 1}] = x == 2**{n} - 1")
