"""Costs of blocks, and tables of them across widths and variants."""

import hashlib
import os
from collections.abc import Iterable
from itertools import count
from math import gcd

from attrs import frozen

from circuits.constructions import registry
from circuits.constructions.registry import Construction
from circuits.cost import tree
from circuits.cost.tree import Cost
from circuits.errors import InputError
from circuits.model import Block
from circuits.shown import Reported

_BUDGET = 10 * tree.BUDGET
"""Here the cost is the whole job, not a line under a proof, so it may take longer to be exact."""


@frozen
class CostRow(Reported):
    name: str
    variant: str
    n: int
    cost: Cost
    notes: tuple[str, ...] = ()


def cost(block: object) -> Cost:
    """Qubits, gates, Toffolis, measurements, depth and Toffoli depth, without expanding the block.

    With symbolic constants, the figures hold for every value of them. A file or another library's
    circuit is counted gate by gate, as it is given.
    """
    if isinstance(block, Block):
        return tree.cost(block, budget=_BUDGET)
    from circuits import formats
    from circuits.cost.programs import cost_of

    if isinstance(block, str | os.PathLike):
        return cost_of(formats.read(block))
    return cost_of(formats.from_object(block))


def cost_table(
    name: str,
    widths: Iterable[int],
    *,
    variant: str | None = None,
    controls: int | None = None,
    const: int | None = None,
    modulus: int | None = None,
    order: int | None = None,
    op: str | None = None,
) -> list[CostRow]:
    """A row for each width and for each variant that exists with these options, or the one named.

    A construction that needs constants and is given none gets a fixed pseudo-random choice.
    """
    variants = registry.variants(name) if variant is None else [registry.find(name, variant)]
    options = {"controls": controls, "order": order, "relation": op}
    rows = []
    for n in dict.fromkeys(widths):
        refusals = []
        for construction in variants:
            try:
                rows.append(_row(construction, n, const, modulus, options))
            except InputError as refusal:
                refusals.append(refusal)
        if len(refusals) == len(variants):
            raise refusals[0]
    return rows


def sample_constants(n: int) -> tuple[int, int]:
    """A multiplier and an odd modulus of n bits with no common factor, the same on every run.

    Round numbers would flatter a circuit, since each 0 in a constant saves gates.
    """

    def bits(seed: str) -> int:
        return int.from_bytes(hashlib.shake_128(seed.encode()).digest(n // 8 + 1)) % (1 << n)

    modulus = bits("modulus") | 1 << n - 1 | 1
    multipliers = (bits(f"const {attempt}") % modulus for attempt in count())
    return next(c for c in multipliers if c > 1 and gcd(c, modulus) == 1), modulus


def _row(
    construction: Construction,
    n: int,
    const: int | None,
    modulus: int | None,
    options: dict[str, int | str | None],
) -> CostRow:
    notes = construction.notes(n)
    needs_values = {"const", "modulus"} <= set(construction.required)
    if needs_values and const is modulus is None and construction.least <= n <= construction.most:
        const, modulus = sample_constants(n)
        notes += ("the constant and the modulus are a fixed pseudo-random choice",)
    block = construction.build(n, const=const, modulus=modulus, **options)
    if block.classical:
        notes += ("the constants are symbolic, so the figures hold for the worst of them",)
    return CostRow(construction.name, construction.variant, n, cost(block), notes)
