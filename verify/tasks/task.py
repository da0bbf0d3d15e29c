"""The unit of work: one lemma. Tasks are independent, so they can run anywhere, in any order."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from attrs import frozen

from certificates.proof import Lemma
from circuits.contract import Obligation
from circuits.model import Block
from circuits.simulate import Bits


@frozen
class Task:
    """Prove a block's contract, taking those of the blocks in `uses` (digests) as given."""

    block: Block
    uses: frozenset[str]
    engine: str
    certify: bool
    timed: bool = False
    """Whether a time-out will end it, so that even a hopeless search may go on."""


@frozen
class Outcome:
    """With a lemma the task succeeded. Its proofs are empty unless the task said `certify`."""

    lemma: Lemma | None = None
    proved: frozenset[Obligation] = frozenset()
    """Without a lemma: the obligations that hold all the same."""
    suspects: tuple[Bits, ...] = ()
    """Inputs that fail where callees are their contracts. They may pass on the real gates."""
    reason: str = ""
    """Why there is neither a lemma nor a suspect."""
    cached: bool = False
    reopened: bool = False
    """A block of `uses` was opened all the same, since its spec cannot be run backwards."""
    loose: frozenset[str] = frozenset()
    """The callees whose contracts left an output open, and so may be to blame for a suspect."""


Solve = Callable[[Task], Outcome]
"""An engine. It is a module's own function, so that it can be sent to a worker."""


class Runner(Protocol):
    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome]]:
        """Every task once, as it ends. A time-out or a dead worker gives only a reason."""
