"""Deciding whether two circuits do the same."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain

from attrs import evolve, frozen

from circuits.contract import Obligation, Role
from circuits.errors import UnsupportedError
from circuits.lifting.lift import TooRoughError
from circuits.measurement import Measure, Reset, subject
from circuits.model import Block
from circuits.programs.program import Program
from circuits.programs.replay import Output, replay, sample
from circuits.simulate import Bits, demands, is_valid
from circuits.wording import with_error
from verify.claims.miter import in_turn, join, there_and_back
from verify.claims.outright import outright_pair
from verify.claims.pairing import Pair, describe_pair
from verify.claims.prepare import fill
from verify.claims.request import Request
from verify.deciding.lifted import confirm, prove_prepared, without_lifting
from verify.deciding.originals import SHOWN, Finding, Judge, Replay, blame, speaks_of_all, tabulate
from verify.deciding.outright import better, decide_outright
from verify.decompiling.attempts import lift_somehow
from verify.results.result import Result, Verdict
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage


def compare(pair: Pair, request: Request, options: Options) -> Result:
    words = describe_pair(pair, request)
    learn(claim=words)
    stage("lifting")
    miter, both = join(pair, request), in_turn(pair)
    judge = _Comparison(pair, miter.shell, request.tolerance).examine

    def simulated() -> Result | None:
        def judging(run: Replay) -> Judge:
            return _Comparison(pair, miter.shell, request.tolerance, run).examine

        return decide_outright(outright_pair(pair, request), judging, options)

    try:
        prepared = fill(miter.claim, miter.program, request.tolerance)
    except UnsupportedError as error:
        if (outcome := simulated()) is not None:
            return outcome
        outputs = sample(both, miter.shell.terms.fixed, partial(is_valid, miter.shell))
        findings: Iterable[Finding] = (judge(bits) for bits, _ in outputs)
        if isinstance(error, TooRoughError) and not pair.measures:
            findings = chain(_on_zeros(miter.shell, judge), findings)
        reason = miter.claim.obstacle or str(error)
        result = without_lifting(miter.claim, both, reason, findings, request.tolerance)
        if result.reason and not miter.claim.obstacle and not isinstance(error, TooRoughError):
            result = evolve(result, reason=_culprit(pair, miter.shell, request.tolerance) or reason)
    else:
        result, copies = prove_prepared(prepared, options, both), prepared.block.width
        result = confirm(result, prepared, lambda bits: judge(bits[: pair.width] + bits[copies:]))
        if result.verdict is Verdict.UNKNOWN and prepared.source:
            return better(evolve(result, claim=with_error(words, prepared.error)), simulated())
        words = with_error(words, prepared.error)
    return evolve(result, claim=words)


def _on_zeros(shell: Block, judge: Judge) -> Iterator[Finding]:
    """Dropped rotations show on most inputs, and the two circuits in turn may be too entangled."""
    bits = tuple(shell.terms.fixed.get(wire, 0) for wire in range(shell.size))
    with suppress(UnsupportedError):
        if is_valid(shell, bits):
            yield judge(bits)


def _culprit(pair: Pair, shell: Block, tolerance: float) -> str:
    """Why one of the circuits does not lift. The miter's reason would not say which."""
    for program, places in ((pair.first, range(len(pair.first.wires))), (pair.second, pair.places)):
        fixed = shell.terms.fixed
        try:
            lift_somehow(
                program, {w: fixed[p] for w, p in enumerate(places) if p in fixed}, tolerance
            )
        except UnsupportedError as error:
            return f"{program.name}: {str(error).removeprefix(program.name + ': ')}"
    return ""


def _results(program: Program) -> int:
    """The number of measurements and resets of qubits."""
    collapses = (op for op in program.body if isinstance(op, Measure | Reset))
    return sum(subject(op) < len(program.wires) for op in collapses)


@frozen
class _Run:
    """One circuit's output, on the wires of the pair."""

    name: str
    output: Output
    bits: Bits
    unsure: dict[int, float]
    """The wires in superposition, each with the norm of its other value."""


@frozen
class _Comparison:
    pair: Pair
    shell: Block
    tolerance: float
    replay: Replay = replay

    def examine(self, bits: Bits) -> Finding:
        """Replay both circuits, hold each to the roles, and then one against the other."""
        pair, size = self.pair, self.shell.size
        first = self._run(pair.first, tuple(range(len(pair.first.wires))), bits, bits[size:])
        second = self._run(pair.second, pair.places, bits, bits[size + _results(pair.first) :])
        example = tabulate(self.shell, bits, dict(enumerate(first.bits)), second.bits)
        example = evolve(example, detail=f"expected is {first.name}, actual is {second.name}")
        demanded = demands(self.shell, bits)
        duties = {name: kept for name, kept in demanded.items() if name is not Obligation.FUNCTION}
        for run in (first, second):
            for obligation, kept in duties.items():
                if wrong := [w for w in kept if w in run.unsure or run.bits[w] != bits[w]]:
                    detail = f"{run.name} does not restore {pair.names.spell(wrong, SHOWN)}"
                    if all(run.bits[wire] == bits[wire] for wire in wrong):
                        example = evolve(example, size=max(run.unsure[wire] for wire in wrong))
                    return Finding(blame(example, obligation, wrong, detail))
            if speaks_of_all(demanded) and not run.output.uncomputed:
                detail = f"{run.name} uncomputes an AND on a target that does not hold it"
                return Finding(blame(example, Obligation.UNCOMPUTED, (), detail))
            if is_valid(self.shell, bits) and not run.output.restored:
                detail = f"{run.name} leaves a classical input changed"
                return Finding(blame(example, Obligation.CLASSICAL, (), detail))
        if not speaks_of_all(demanded):
            return Finding(example)

        garbage = set(self.shell.terms.roles[Role.GARBAGE])
        differ = {w for w in range(pair.width) if first.bits[w] != second.bits[w]}
        unsure = first.unsure.keys() | second.unsure.keys()
        vague = first.output.vague or second.output.vague
        if not vague and (wrong := sorted(differ - unsure - garbage)):
            detail = f"they differ on {pair.names.spell(wrong, SHOWN)}"
            return Finding(blame(example, Obligation.FUNCTION, wrong, detail))
        if not any(run.output.superposed(self.tolerance) for run in (first, second)):
            turns = second.output.turns - first.output.turns
            noise = first.output.noise + second.output.noise
            return Finding(example, turns, noise, bits[pair.width :])
        if pair.measures or any(bits[w] for w in pair.resets):  # `there_and_back` undoes neither
            return Finding(example)
        if garbage & unsure or (garbage and vague):  # they may differ in the garbage alone
            wrong = sorted((first.unsure.keys() ^ second.unsure.keys()) - garbage)
            if not wrong or (first.unsure and second.unsure):
                return Finding(example)
        elif not garbage and (gap := self._gap(first.output, second.output)):
            wrong, example = sorted(unsure), evolve(example, size=1.0 if differ else gap)
        else:
            back = self.replay(there_and_back(pair, sorted(garbage & differ)), bits)
            if back.bits == bits and not back.superposed(self.tolerance):
                return Finding(example, -back.turns, back.noise)
            wrong = sorted(unsure)
            example = evolve(example, size=back.stray if back.bits == bits else 1.0)
        open_in = " and ".join(run.name for run in (first, second) if run.unsure)
        where = pair.names.spell(wrong, SHOWN)
        detail = f"their states differ, with a superposition on {where} in {open_in}"
        return Finding(blame(example, Obligation.FUNCTION, wrong, detail))

    def _gap(self, first: Output, second: Output) -> float:
        """If one is a basis state and the other surely far from any, how far. Otherwise 0."""
        near, far = sorted((first.stray, second.stray))
        apart = near <= self.tolerance < far - near - first.noise - second.noise
        return far - near if apart else 0.0

    def _run(self, program: Program, places: tuple[int, ...], bits: Bits, results: Bits) -> _Run:
        qubits, classical = bits[: self.pair.width], bits[self.pair.width : self.shell.size]
        given = (*(qubits[place] for place in places), *classical, *results[: _results(program)])
        output = self.replay(program, given)
        after = dict(enumerate(qubits)) | dict(zip(places, output.bits, strict=False))
        unsure = {places[w]: output.doubts[w] for w in output.open_wires(self.tolerance)}
        return _Run(program.name, output, tuple(after.values()), unsure)
