"""Figure 4 and Corollary 3: adding two registers, with a carry out.

The adder of Takahashi, Tani and Kunihiro (2010) is four layers between two nested pairs of
ladders. Controls go on the layers alone. Where they are all on, they are also known to be 1, so
they replace clean ancillae of the Toffoli ladder, which then runs in logarithmic depth.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from circuits.constructions.builder import Builder
from circuits.constructions.controls import controlled_layer
from circuits.constructions.fanout import fan_out
from circuits.constructions.ladder import ladder, weave
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.constructions.v_gate import ripple
from circuits.contract import Role
from circuits.model import Block, Gate


@construction(
    "add",
    "paper",
    summary="z ^= (a + b) >> n; b += a",
    source="Vandaele 2026, Figure 4, Corollary 3",
)
@cache
def adder(n: int, controls: int = 0) -> Block:
    """Without controls it has no ancilla, and linear depth."""
    b = Builder(f"add({n}, controls={controls})")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    x, y, (z,) = b.register("a", n), b.register("b", n), b.register("z")
    clean = b.register("w", max(1, n - controls + 1), Role.CLEAN) if controls else ()
    on, promise = clean[:1], c + clean[1:]

    def layer(gates: Sequence[Gate]) -> None:
        if controls:
            controlled_layer(b, on, gates, promise)
        else:
            b.extend(gates)

    sums = [Gate(target, (source,)) for source, target in zip(x, y, strict=True)]
    with b.record() as detect:
        if controls:
            flip(b, c, on[0], [z])
            b.x(*c)
    layer(sums[1:])
    layer([Gate(z, (x[-1],))] if n > 1 else [])
    with b.record() as differences:
        if not controls:
            for low, high in reversed(list(pairwise(x[1:]))):
                b.cx(low, high)
        elif n > 2:
            b.call(ladder(n - 2, 1), x=x[1:])
    with b.record() as carry:
        if not controls:
            ripple(b, x, y)
        elif n > 1:
            wires = weave(x, [(side,) for side in y[:-1]])
            b.uncall(ladder(n - 1, 2, Role.PROMISE), x=wires, p=promise)
    layer([Gate(z, (x[-1], y[-1]))])
    layer(sums[1:])
    fan_out(b, on, y[1:-1])
    b.undo(carry)
    fan_out(b, on, y[1:-1])
    b.undo(differences)
    layer(sums)
    b.undo(detect)
    return b.build(f"z ^= (a + b) >> {n}; b += a")
