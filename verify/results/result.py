"""What a proof attempt returns."""

from collections.abc import Mapping
from enum import StrEnum
from typing import TYPE_CHECKING

from attrs import evolve, field, frozen

from certificates.proof import Certificate
from circuits.cost.tree import Cost
from circuits.model import Block
from circuits.shown import Reported
from verify.results.rates import FailureRate

if TYPE_CHECKING:
    from circuits.programs.program import Program


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNKNOWN = "unknown"


UNCOUNTED = Cost(-1, -1, -1, -1, -1)
"""The cost in a result whose time ran out before the gates were counted. No circuit has it."""

MOST_WIRES_DRAWN = 300
_MOST_GATES_KEPT = 5_000


@frozen
class ObligationResult:
    name: str
    verdict: Verdict


@frozen
class LemmaResult:
    """An inner block whose contract the proof rests on."""

    name: str
    engine: str
    """`cadical`, or `z3` where only Z3 has proved it."""
    cached: bool = False


@frozen
class Counterexample(Reported):
    """An input that was replayed on the real gates and fails there."""

    obligation: str
    input_bits: str
    """A 0 or 1 for each qubit, in declared order."""
    inputs: Mapping[str, int]
    """By register, the classical ones included."""
    expected: Mapping[str, int]
    """By register. One of which the contract demands nothing on this input is left out."""
    actual: Mapping[str, int]
    wrong_wires: tuple[int, ...] = ()
    detail: str = ""
    """What the registers do not show, such as a phase or a superposition."""
    other_bits: str = ""
    """For a phase: a second input, which gets another one."""
    results: str = ""
    """A 0 or 1 for each measurement and each reset of a qubit, in the order of the gates."""
    classical_bits: str = ""
    """A 0 or 1 for each classical input."""
    size: float = field(default=1.0, repr=False, eq=False)
    """How far the output is from a right one, if the fault is only a faint amplitude or a phase."""

    @property
    def setting(self) -> str:
        """What follows the qubits in an input. `other_bits` goes with the same."""
        return self.classical_bits + self.results


@frozen
class Result(Reported):
    """True only when the verdict is proved."""

    verdict: Verdict
    claim: str
    obligations: tuple[ObligationResult, ...]
    cost: Cost
    seconds: float
    lemmas: tuple[LemmaResult, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""
    """Why the verdict is unknown."""
    notes: tuple[str, ...] = ()
    certificate: Certificate | None = field(default=None, repr=False)
    block: Block | None = field(default=None, repr=False)
    """The tree that the verdict is about, if the circuit could be lifted to one."""
    failure_rate: FailureRate | None = None
    """If it was asked for, or a bound on it was claimed."""
    max_failure: str = ""
    """That bound. The verdict is then about it, and not about every input."""
    files: tuple[str, ...] = field(default=(), repr=False, eq=False)
    """Those that were read, which the certificate must not be saved over."""
    circuit: "Block | Program | None" = field(default=None, repr=False, eq=False)
    """The gates on which a notebook draws the counterexample, unless they are too many."""

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PROVED


def with_circuit(result: Result, circuit: "Block | Program") -> Result:
    """A refutation keeps its gates, if a picture of them could be read."""
    width = circuit.width if isinstance(circuit, Block) else len(circuit.wires)
    small = width <= MOST_WIRES_DRAWN and len(circuit.body) <= _MOST_GATES_KEPT
    return evolve(result, circuit=circuit) if result.counterexample and small else result
