"""What a certificate holds. Nothing in it is believed: the checker encodes every claim again."""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from circuits.contract import Obligation
from circuits.model import Block
from circuits.shares import Bound
from encoders.scope import Scope

if TYPE_CHECKING:
    from circuits.lifting.rewrite import Rewrite
    from circuits.programs.program import Program

MAX_MATRIX_WIRES = 12

Lrat = tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]
"""Steps (clause, hints). The formula's clauses are numbered from 1, and the steps follow them."""


@frozen
class Window:
    """Some nodes of the graph, and a refutation that needs only their definitions."""

    nodes: tuple[int, ...]
    lrat: Lrat


@frozen
class Merge:
    """A cut point: this node equals the XOR of these literals of the rewritten graph."""

    node: int
    equals: tuple[int, ...]
    window: Window


@frozen
class Case:
    """The proof for the inputs of one scope that meet some conditions."""

    scope: Scope
    conditions: tuple[tuple[str, bool], ...] = ()
    demanded: frozenset[int] = frozenset()
    """The callees' preconditions, counted as they arise, that are shown always to hold."""
    commuted: bool = False
    """Which way round products are encoded: see `Words`."""
    merges: tuple[Merge, ...] = ()
    windows: Mapping[Obligation | None, Window] = field(factory=dict)
    """For each obligation that hashing leaves open. The key None is for the preconditions."""
    evidence: Any = None
    """What another method's checker needs, as JSON. It is untrusted, down to its shape."""


@frozen
class Lemma:
    """The proof that one block meets its contract."""

    method: str
    """Its checker is the file of that name in `methods/`."""
    uses: tuple[str, ...]
    """The digests of the blocks that it sees only through their contracts. Others are opened."""
    cases: tuple[Case, ...]
    turns: Fraction = Fraction(0)
    """The phase that every input gets."""

    @property
    def engine(self) -> str:
        """What results call the method."""
        return "cadical" if self.method == "sat" else self.method.partition(" ")[0]


@frozen
class Count:
    """How to count the inputs that break a contract: see `counting.py`."""

    order: tuple[int, ...]
    nodes: int
    turns: Fraction


@frozen
class Matrix:
    """The source circuit is simulated on every input: see `matrices.py`."""

    split: int | None = None
    """If it is one circuit and then the inverse of another: how many gates the first has."""


@frozen
class Certificate:
    """A block and the lemmas that prove its contract. The lemma of `block` itself is one."""

    block: Block
    lemmas: Mapping[str, Lemma]
    """By the digest of their block."""
    witness: tuple[int, ...]
    """A promised input with every control on, which shows that the claim is not empty."""
    source: "Program | None" = None
    """The circuit that `block` was lifted from, if it was. The checker lifts it again."""
    tolerance: float = 0.0
    """The most error that this lifting was allowed."""
    max_failure: Bound | None = None
    """If given, the claim is only that the contract holds on all but this share of the inputs."""
    count: Count | None = None
    """Where some inputs may fail, it stands in for all the lemmas."""
    rewrites: "tuple[Rewrite, ...]" = ()
    """Plainer gates for stretches of the source. The checker confirms them before it lifts."""
    matrix: Matrix | None = None
    """It stands in for the lemmas and the lifting. The block then has a contract and no gates."""

    @property
    def obligations(self) -> list[Obligation]:
        return self.block.obligations + [Obligation.PHASE] * bool(self.matrix)
