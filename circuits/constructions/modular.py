"""Section 6.2: modular addition, multiplication and exponentiation, as Shor's algorithm uses them.

Each lemma here is about whole numbers. Addition is proved for every constant and modulus at once.
A product of two unknowns is beyond linear arithmetic, so multiplication is proved for given ones,
on top of a single lemma for all of its steps.
"""

from functools import cache
from math import gcd

from circuits.constructions.adder_const import PAPER, Parts, constant_adder
from circuits.constructions.builder import Builder
from circuits.constructions.comparator_const import control_argument, control_register
from circuits.constructions.controls import controlled_layer
from circuits.constructions.registry import construction
from circuits.constructions.wrappers import literal, with_constants
from circuits.contract import Role
from circuits.errors import InputError, brief
from circuits.model import Block, Gate


@construction(
    "mod-add",
    "paper",
    summary="x = (x + c) % N, for c < N and x < N",
    source="Vandaele 2026, Figure 12",
    least=2,
)
def modular_adder(
    n: int,
    controls: int = 0,
    const: int | None = None,
    modulus: int | None = None,
    *,
    parts: Parts = PAPER,
) -> Block:
    if modulus is not None:
        _check_residue("mod-add", const or 0, modulus)
    elif const == (1 << n) - 1:
        raise InputError(
            f"mod-add: const must be less than some modulus of n = {n} bits, but got {brief(const)}"
        )
    assume = "x < {N}" if const is not None and modulus else "{c} < {N} and x < {N}"
    block = _adder(n, controls, parts)
    return with_constants(
        block, "x = (x + {c}) % {N}", assume=assume, integers=True, c=const, N=modulus
    )


@cache
def _adder(n: int, controls: int, parts: Parts) -> Block:
    """Figure 12. `w` notes that the sum stays below N, which the result shows again."""
    b = Builder(f"mod-add({n}, controls={controls})")
    on = control_argument(control_register(b, controls))
    x, w, g = b.register("x", n), b.register("w", 1, Role.CLEAN), b.register("g", 1, Role.DIRTY)
    b.register("c", n, Role.CLASSICAL)
    b.register("N", n, Role.CLASSICAL)
    b.call(parts.comparator(n, controls, relation=">"), **on, a=x, z=w, g=g, c="N - c")
    b.call(constant_adder(n, controls, parts=parts), **on, x=x, g=g, c="c - N")
    b.call(constant_adder(n, 1, parts=parts), ctrl=w, x=x, g=g, c="N")
    b.call(parts.comparator(n, controls, relation="<="), **on, a=x, z=w, g=g, c="c")
    return b.build("x = (x + c) % N", assume="c < N and x < N", integers=True)


@construction(
    "mod-mul",
    "paper",
    summary="x = c * x % N, for x < N",
    source="Vandaele 2026, Section 6.2",
    least=2,
    most=4096,
)
def modular_multiplier(
    n: int, const: int, modulus: int, controls: int = 0, *, parts: Parts = PAPER
) -> Block:
    """Put c·x beside x, swap them, and clear the old x, which is the new one divided by c."""
    _check_unit("mod-mul", const, modulus)
    b = Builder(f"mod-mul({n}, controls={controls}, c={brief(const, 20)})")
    ctrl = control_register(b, controls)
    x, (*y, flag) = b.register("x", n), b.register("w", n + 1, Role.CLEAN)
    on, undoing = control_argument(ctrl), -pow(const, -1, modulus) % modulus
    b.call(_multiply_add(n, controls, const, modulus, parts), **on, x=x, y=y, w=flag)
    b.call(swap(n, controls), **on, x=x, y=y)
    b.call(_multiply_add(n, controls, undoing, modulus, parts), **on, x=x, y=y, w=flag)
    c, top = literal(const), literal(modulus)
    return b.build(f"x = {c} * x % {top}", assume=f"x < {top}", integers=True)


@construction(
    "mod-exp",
    "paper",
    summary="x = x * c**e % N, for x < N and an exponent e of 2n bits",
    source="Vandaele 2026, Section 6.2",
    least=2,
    most=2048,
    note=lambda n: (
        f"with one control qubit measured and reused for each bit of e, as in Shor's algorithm, "
        f"it takes 2n + 2 = {2 * n + 2:,} qubits"
    ),
)
def modular_exponentiator(
    n: int, const: int, modulus: int, controls: int = 0, *, parts: Parts = PAPER
) -> Block:
    """Bit i of the exponent controls a multiplication by c to the power 2**i."""
    _check_unit("mod-exp", const, modulus)
    b = Builder(f"mod-exp({n}, controls={controls})")
    ctrl = control_register(b, controls)
    x, e, w = b.register("x", n), b.register("e", 2 * n), b.register("w", n + 1, Role.CLEAN)
    factor = const
    for bit in e:
        multiplier = modular_multiplier(n, factor, modulus, controls + 1, parts=parts)
        b.call(multiplier, ctrl=(*ctrl, bit), x=x, w=w)
        factor = factor * factor % modulus
    c, top = literal(const), literal(modulus)
    return b.build(f"x = x * {c}**e % {top}", assume=f"x < {top}", integers=True)


def _multiply_add(n: int, controls: int, const: int, modulus: int, parts: Parts) -> Block:
    steps = _steps(n, controls, parts)
    spec = "y = (y + {c} * x) % {N}"
    return with_constants(steps, spec, assume="y < {N}", integers=True, c=const, N=modulus)


@cache
def _steps(n: int, controls: int, parts: Parts) -> Block:
    """Shift and add. It has no contract, so that all multipliers can share its n wide calls."""
    b = Builder(f"multiply-add({n}, controls={controls})")
    on = control_argument(control_register(b, controls))
    x, y, w = b.register("x", n), b.register("y", n), b.register("w", 1, Role.CLEAN)
    b.register("c", n, Role.CLASSICAL)
    b.register("N", n, Role.CLASSICAL)
    step = _step(n, controls, parts)
    for i, bit in enumerate(x):
        b.call(step, **on, x=bit, y=y, w=w, g=x[i - 1], c=f"c * 2**{i} % N", N="N")
    return b.build()


@cache
def _step(n: int, controls: int, parts: Parts) -> Block:
    """One modular addition, under the controls and one bit of the factor."""
    b = Builder(f"multiply step({n}, controls={controls})")
    ctrl = control_register(b, controls)
    x, y = b.register("x"), b.register("y", n)
    w, g = b.register("w", 1, Role.CLEAN), b.register("g", 1, Role.DIRTY)
    b.register("c", n, Role.CLASSICAL)
    b.register("N", n, Role.CLASSICAL)
    b.call(_adder(n, controls + 1, parts), ctrl=ctrl + x, x=y, w=w, g=g, c="c", N="N")
    return b.build("y = (y + c * x) % N", assume="c < N and y < N", integers=True)


@cache
def swap(n: int, controls: int) -> Block:
    b = Builder(f"swap({n}, controls={controls})")
    ctrl = control_register(b, controls)
    x, y = b.register("x", n), b.register("y", n)
    with b.record() as differences:
        for source, target in zip(x, y, strict=True):
            b.cx(source, target)
    controlled_layer(b, ctrl, [Gate(t, (source,)) for source, t in zip(y, x, strict=True)])
    b.undo(differences)
    return b.build("x, y = y, x")


def _check_residue(name: str, const: int, modulus: int) -> None:
    if modulus < 1:
        raise InputError(f"{name}: modulus must be at least 1, but got {modulus}")
    if const >= modulus:
        raise InputError(
            f"{name}: const must be less than the modulus {brief(modulus)}, but got {brief(const)}"
        )


def _check_unit(name: str, const: int, modulus: int) -> None:
    _check_residue(name, const, modulus)
    if (factor := gcd(const, modulus)) != 1:
        raise InputError(
            f"{name}: const needs an inverse modulo {brief(modulus)} for the map to be reversible, "
            f"but {brief(const)} shares the factor {brief(factor)} with it"
        )
