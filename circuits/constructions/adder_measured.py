"""Gidney's adder. Each carry is an AND that is erased by a measurement, not by a second Toffoli."""

from functools import cache

from circuits.constructions.builder import Builder
from circuits.constructions.mcx import flip
from circuits.constructions.registry import construction
from circuits.contract import Role
from circuits.model import Block


@construction(
    "add",
    "measured",
    summary="z ^= (a + b) >> n; b += a, measuring n - 1 clean ancillae",
    source="Gidney 2018",
)
@cache
def measured_adder(n: int, controls: int = 0) -> Block:
    """Under a control the last carry needs an ancilla too, and several controls one more."""
    b = Builder(f"add({n}, controls={controls}, measured)")
    c = b.register("c", controls, Role.CONTROL) if controls else ()
    x, y, (z,) = b.register("a", n), b.register("b", n), b.register("z")
    ancillae = n - 1 + min(controls, 2)
    w = b.register("w", ancillae, Role.CLEAN) if ancillae else ()
    on, carries = w[n:] or c, (*w, z)[:n]
    with b.record() as detect:
        if controls > 1:
            flip(b, c, on[0], [z])

    def xor_carry(i: int, *targets: int) -> None:
        for target in targets if i else ():
            b.cx(carries[i - 1], target)

    for i in range(n):
        xor_carry(i, x[i], y[i])
        b.ccx(x[i], y[i], carries[i])
        xor_carry(i, carries[i])
    if on:
        b.ccx(on[0], carries[-1], z)
    for i in reversed(range(n)):
        if carries[i] != z:
            xor_carry(i, carries[i])
            erase_and(b, x[i], y[i], carries[i])
        if on:
            b.ccx(on[0], x[i], y[i])
            xor_carry(i, x[i], y[i])
        else:
            xor_carry(i, x[i])
            b.cx(x[i], y[i])
    b.undo(detect)
    return b.build(f"z ^= (a + b) >> {n}; b += a")


def erase_and(b: Builder, first: int, second: int, target: int) -> None:
    """The result 1 leaves the sign of the AND behind, which a CZ takes away."""
    with b.when(b.measure(target, "x")):
        b.z(first, second)
