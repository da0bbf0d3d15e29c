"""The constructions, by name."""

from circuits.constructions import registry
from circuits.constructions.registry import Construction
from circuits.model import Block


def build(
    name: str,
    n: int,
    *,
    variant: str | None = None,
    controls: int | None = None,
    const: int | None = None,
    modulus: int | None = None,
    order: int | None = None,
    op: str | None = None,
) -> Block:
    """A construction on `n` bits, with its contract.

    A `const` or `modulus` that is left out stays symbolic, so that one proof covers every value.
    `op` is a comparator's relation: `<`, `<=`, `>` or `>=`.
    """
    return registry.find(name, variant).build(
        n, controls=controls, const=const, modulus=modulus, order=order, relation=op
    )


def constructions(name: str | None = None) -> list[Construction]:
    """Every variant of every construction, or of one. A name's default variant comes first."""
    return registry.everything() if name is None else registry.variants(name)
