"""After a refutation: is there a claim close by that does hold?

Simulation throws out nearly every guess. One that survives goes to the prover, and is said to
hold only if it is proved. The search has its own time limit, and never changes the verdict.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from attrs import define, evolve, field

from circuits.contract import Contract
from circuits.errors import InputError, UnsupportedError
from circuits.model import Block
from circuits.programs.program import Program
from circuits.simulate import Bits, Run, broken, demands, run
from circuits.spec.concrete import to_bits
from verify.advice.mistakes import Guess, misreadings, missing_garbage, missing_zeros
from verify.claims.prepare import Prepared, fill
from verify.claims.request import Request
from verify.claims.stating import Claim
from verify.claims.subject import Subject, skipping_preparation
from verify.deciding.originals import speaks_of_all
from verify.results.result import Result, Verdict
from verify.sampling.inputs import telling_inputs, with_fixed
from verify.search.proof import verdict_of
from verify.tasks.deadline import Deadline, within
from verify.tasks.options import Options

SECONDS = 8.0
_LEAST_SECONDS = 1e-3
_MAX_GATES = 1_000_000
_INPUTS = 64
_FEW = 8
_HINTS = 2

_Fixed = frozenset[tuple[int, int]]


def advise(
    subject: Subject,
    claim: Claim,
    prepared: Prepared | None,
    result: Result,
    request: Request,
    options: Options,
) -> list[str]:
    """Notes on what the user may have meant."""
    example, shell = result.counterexample, claim.shell
    if example is None or result.cost.gates > _MAX_GATES:
        return []
    constants = [
        bit for r in shell.classical for bit in to_bits(example.inputs[r.name], len(r.wires))
    ]
    failing = tuple(map(int, example.input_bits))
    inputs = [(*bits, *constants) for bits in (failing, *telling_inputs(shell, _INPUTS))]
    options, deadline = evolve(options, certify=False), within(SECONDS)
    trial = _Trial(subject, claim, prepared, request.tolerance, options, deadline, inputs)
    return (
        ([] if request.skip_prep else trial.without_preparation())
        or trial.hints(misreadings(shell) if prepared else (), _HINTS)
        or trial.hints(missing_zeros(shell, claim.names), 1)
        or trial.hints(missing_garbage(shell, claim.names, trial.changed()), 1)
    )


@define
class _Trial:
    subject: Subject
    claim: Claim
    prepared: Prepared | None
    tolerance: float
    options: Options
    deadline: Deadline
    inputs: list[Bits]
    _runs: dict[_Fixed, tuple[Block, list[Run]]] = field(factory=dict)

    def hints(self, guesses: Iterable[Guess], most: int) -> list[str]:
        return list(islice(self._hints(guesses), most))

    def without_preparation(self) -> list[str]:
        """A file that loads an input often needs a role too, such as a carry that is clean."""
        if not isinstance(self.subject.circuit, Program):
            return []
        if self.prepared and self._fails_only_rarely():  # a loaded input would show on any
            return []
        if (bare := skipping_preparation(self.subject)) is self.subject:
            return []
        shell, names = self.claim.shell, self.claim.names
        flag = "--skip-prep, which leaves out the leading gates that load an input"
        guesses = [Guess(flag, shell.registers, shell.contract or Contract())]
        guesses += (
            evolve(g, change=f"{flag}, and {g.change}") for g in missing_zeros(shell, names)
        )
        prepared = None
        with suppress(InputError, UnsupportedError):  # or each guess is lifted by itself
            prepared = fill(self.claim, bare.circuit, self.tolerance) if self.prepared else None
        return evolve(self, subject=bare, prepared=prepared, runs={}).hints(guesses, 1)

    def changed(self) -> set[int]:
        """The wires that ordinary inputs change. What only a rare one does is not workspace."""
        shell = self.claim.shell
        runs = self._simulate(shell)[1][1:] if self.prepared and self.deadline.left else []
        valid = [r for r in runs if speaks_of_all(demands(shell, r.before))]
        return {w for r in valid for w in range(shell.width) if r.before[w] != r.after[w]}

    def _fails_only_rarely(self) -> bool:
        shell = self.claim.shell
        runs = (r for r in self._simulate(shell)[1][1:] if speaks_of_all(demands(shell, r.before)))
        valid = list(islice(runs, _FEW))
        return len(valid) == _FEW and not any(broken(shell, result) for result in valid)

    def _hints(self, guesses: Iterable[Guess]) -> Iterator[str]:
        for guess in guesses:
            if not self.deadline.left:
                return
            # A guess may be no contract at all, such as one that assigns a clean wire.
            with suppress(InputError, UnsupportedError):
                if (verdict := self._decide(guess)) is Verdict.PROVED:
                    yield f"the claim holds with {guess.change}"
                elif verdict is Verdict.UNKNOWN:
                    yield f"not proved, but simulation finds no fault with {guess.change}"

    def _decide(self, guess: Guess) -> Verdict:
        shell = evolve(self.claim.shell, registers=guess.registers, contract=guess.contract)
        gates, runs = self._simulate(shell)
        if any(broken(shell, result) for result in runs):
            return Verdict.REFUTED
        options = evolve(self.options, timeout=max(self.deadline.left, _LEAST_SECONDS))
        return verdict_of(evolve(shell, body=gates.body), options)

    def _simulate(self, shell: Block) -> tuple[Block, list[Run]]:
        """A lifting is right wherever its own wires are fixed, so also where more are."""
        key = frozenset(shell.terms.fixed.items())
        if key not in self._runs:
            claim = evolve(self.claim, shell=shell)
            block = (self.prepared or fill(claim, self.subject.circuit, self.tolerance)).block
            self._runs[key] = block, run(block, with_fixed(self.inputs, shell.terms.fixed))
        return self._runs[key]
