"""From guesses to a proved spec. Each is decided as the user's own claim would be."""

import re
import shlex
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from attrs import define, evolve, field

from circuits.contract import Contract, Register, Role
from circuits.errors import InputError, UnsupportedError
from circuits.expand import expand
from circuits.model import Block, Gate
from circuits.programs.gates import flatten
from circuits.programs.program import Program
from circuits.spec.concrete import to_number
from circuits.spec.machine import Wires
from verify.claims.prepare import fill
from verify.claims.request import Request, read_keywords
from verify.claims.stating import Claim, state_claim
from verify.claims.subject import Subject, skipping_preparation
from verify.deciding.contracts import decide
from verify.finding.ancillae import likely_ancillae
from verify.finding.box import Box
from verify.finding.found import Found, arguments, state
from verify.finding.guess import Guess
from verify.finding.layouts import named_words
from verify.finding.proposals import propose
from verify.finding.trial import Trial
from verify.finding.unmeasured import unmeasured
from verify.results.result import Verdict
from verify.search.proof import prove_block
from verify.tasks.deadline import within
from verify.tasks.options import Options

SECONDS_TO_GUESS = 4.0
SECONDS_TO_PROVE = 60.0
_MOST_REFUTED = 6
_MOST_DOUBTFUL = 2  # such as a carry in and a flag
_NEAR = 0.3  # of the samples. For a single output bit that would be mere chance


def find(subject: Subject, request: Request, options: Options) -> tuple[Found | None, str]:
    """What the circuit computes, or else a note on the nearest guess.

    A file that begins by loading an input rarely computes anything with a name, so it is tried
    without those gates too.
    """
    finders = [_Finder(subject, request, options)]
    if not request.skip_prep and isinstance(subject.circuit, Program):
        bare = skipping_preparation(subject)
        if bare is not subject:
            finders.append(_Finder(bare, evolve(request, skip_prep=True), options))
    attempts = [*(f.find for f in finders), *(f.settle for f in reversed(finders))]
    if found := next(filter(None, (attempt() for attempt in attempts)), None):
        return found, ""
    return None, next((finder.note for finder in finders if finder.note), "")


def _share(seconds: float) -> float:
    """At most half of what the user's time-out has left, so that the wires are still reported."""
    return max(min(seconds, within(None).left / 2), 1e-3)


def _says_little(guess: Guess, trial: Trial, sure: frozenset[int]) -> bool:
    """Whether it leaves garbage, or needs zeros on wires that may well be operands."""
    doubtful = set(trial.held) - sure - set(guess.zero)
    return bool(trial.litter) or len(doubtful) > _MOST_DOUBTFUL or _only_scales(guess)


def _only_scales(guess: Guess) -> bool:
    """Any adder does that to a target of 0, on whichever bits of its operand."""
    return bool(re.fullmatch(r"{\w+} = (\d+ \* )?{\w+}( [-+] ({cin\d?}|\d+))*", guess.spec))


@define
class _Finder:
    subject: Subject
    request: Request
    options: Options
    note: str = ""
    """On the best guess that was not proved. It is likely what the circuit was meant to do."""
    _failed: int = 0
    _poorer: list[tuple[Claim, Guess, Trial]] = field(factory=list)

    def find(self) -> Found | None:
        claim = state_claim(self.subject, self.request)
        try:
            gates = fill(claim, self.subject.circuit, self.request.tolerance).block
            ops = [op for op in expand(unmeasured(gates)) if isinstance(op, Gate)]
        except UnsupportedError:
            return None
        terms, steps = claim.shell.terms, [(op.target, op.controls) for op in ops]
        box = Box(steps, gates.size, terms.fixed, terms.roles[Role.GARBAGE])
        names = self.subject.input_names()
        defined = names.define(self.request.registers)
        words = named_words(names.wires, {**defined, **names.registers})
        # On the CPU's clock, so that a busy machine finds the same.
        end = time.thread_time() + _share(SECONDS_TO_GUESS)
        ancillae = likely_ancillae(ops) + likely_ancillae(self._given())
        for guess in propose(box, words, ancillae, partial(self._provoke, gates)):
            fit = (trial := Trial(box, guess, gates.width)).fit() if guess else 0.0
            if guess and fit == 1 and _says_little(guess, trial, ancillae[0]):
                self._poorer.append((claim, guess, trial))
            elif guess and fit == 1:
                end -= time.thread_time()
                if found := self._decide(claim, guess, trial):
                    return found
                end += time.thread_time()
            elif guess and fit > _NEAR and not (self.note or trial.litter or "t" in guess.words):
                *_, roles = self._roles(claim, guess, trial)
                self._remark("this guess fails on some inputs", *self._state(guess, roles))
            if time.thread_time() > end or self._failed >= _MOST_REFUTED:
                break
        return None

    def settle(self) -> Found | None:
        """Failing all else, the guess that fixes the fewest inputs among those that say little."""
        ranked = sorted(self._poorer, key=lambda g: (_only_scales(g[1]), len(g[2].held)))
        for claim, guess, trial in ranked[:2]:
            worthless = self._failed or (trial.litter and _only_scales(guess))
            if not worthless and (found := self._decide(claim, guess, trial)):
                return found
        return None

    def _given(self) -> Iterable[object]:
        circuit = self.subject.circuit
        return flatten(circuit.body) if isinstance(circuit, Program) else ()

    def _decide(self, claim: Claim, guess: Guess, trial: Trial) -> Found | None:
        options = evolve(self.options, timeout=_share(SECONDS_TO_PROVE))
        for roles in self._roles(claim, guess, trial):
            spec, keywords = self._state(guess, roles)
            request, _ = read_keywords(spec, keywords)
            try:
                stated = state_claim(self.subject, request)
                result, _ = decide(self.subject, stated, request.tolerance, options)
            except InputError:  # it contradicts a role that the user or the file gave
                return None
            if result:
                return Found(spec, keywords, evolve(result, block=None))
            if result.verdict is Verdict.UNKNOWN:
                break
        if not self._failed:
            fate = "refuted" if result.verdict is Verdict.REFUTED else "not proved"
            self._remark(f"this guess fits every sampled input, but is {fate}", spec, keywords)
        self._failed += 1 if result.verdict is Verdict.REFUTED else _MOST_REFUTED
        return None

    def _state(self, guess: Guess, roles: Mapping[str, Wires]) -> tuple[str, dict[str, Any]]:
        return state(guess, roles, self.subject.input_names(), self.request)

    def _remark(self, text: str, spec: str, keywords: Mapping[str, Any]) -> None:
        self.note = f"{text}: {shlex.join(arguments(spec, keywords))}"

    def _roles(self, claim: Claim, guess: Guess, trial: Trial) -> Iterator[Mapping[str, Wires]]:
        """Samples can miss the input on which an ancilla must be clean, so next all of them are."""
        given = {
            w
            for role, wires in claim.shell.terms.roles.items()
            if role is not Role.DATA
            for w in wires
        }
        given.update(claim.shell.terms.fixed)
        for clean in dict.fromkeys((trial.clean, trial.ancillae)):
            dirty = tuple(set(trial.ancillae).difference(clean))
            roles = {"clean": clean, "dirty": dirty, "control": guess.controls}
            roles |= {"zero": guess.zero + trial.litter, "garbage": trial.litter}
            yield {key: tuple(w for w in wires if w not in given) for key, wires in roles.items()}

    def _provoke(self, gates: Block, quiet: frozenset[int]) -> int | None:
        """An input that the circuit changes, where no sampled one is."""
        fixed = [r for r in gates.registers if r.role in (Role.ZERO, Role.ONE, Role.CLEAN)]
        qubits = sorted(wire for wire in quiet if wire < gates.width)
        registers = (*fixed, Register("quiet wires", qubits, Role.ZERO), *gates.classical)
        idle = evolve(gates, registers=registers, contract=Contract())
        options = evolve(self.options, timeout=_share(SECONDS_TO_GUESS), certify=False)
        example = prove_block(idle, options).counterexample
        return to_number(map(int, example.input_bits)) if example else None
