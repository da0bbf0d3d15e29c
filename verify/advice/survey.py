"""What can be said of a circuit with no spec: what it computes, and the wires that it restores.

Simulation proposes the wires, and the prover confirms them or gives an input that removes some.
Only bits are looked at, so nothing is said about phases.
"""

import time
from collections.abc import Iterable
from functools import partial
from typing import Unpack

from attrs import define, evolve, field, frozen

from circuits.contract import Contract, Obligation, Register, Role
from circuits.cost.programs import cost_of
from circuits.cost.tree import Cost, cost
from circuits.errors import InputError, UnsupportedError
from circuits.expand import expand
from circuits.model import Block, Gate
from circuits.shown import Reported
from circuits.simulate import run
from verify.claims.prepare import Prepared, fill
from verify.claims.request import KEPT, Keywords, Request, read_keywords
from verify.claims.stating import LEFT_OUT, Claim, state_claim
from verify.claims.subject import Subject, open_subject
from verify.deciding.bounded import portable
from verify.deciding.contracts import decide
from verify.deciding.lifted import prove_prepared
from verify.finding.find import find
from verify.finding.found import Found
from verify.finding.unmeasured import unmeasured
from verify.results.result import Result, Verdict
from verify.results.unfinished import unfinished
from verify.runners.supervisor import Stopped, supervise
from verify.sampling.inputs import telling_inputs, with_fixed
from verify.tasks.deadline import within
from verify.tasks.options import Options
from verify.tasks.progress import learn, stage, unheard

_INPUTS = 256
_SECONDS_BESIDE_A_SPEC = 10.0


@frozen
class Survey(Reported):
    """The wires of a circuit by what becomes of them."""

    restored: tuple[str, ...]
    """Proved to end as they began, on every input."""
    restored_from_zero: tuple[str, ...]
    """Not so, but proved to end at 0 when they all start at 0 and fixed wires have their values."""
    changed: tuple[str, ...]
    undecided: tuple[str, ...]
    cost: Cost
    seconds: float
    reason: str = ""
    """Why some wires are undecided."""
    notes: tuple[str, ...] = ()
    roles: Result | None = None
    """The verdict on the roles that were given, if any of them demands something."""
    found: Found | None = None
    """What the circuit computes, if a guess at that was proved."""

    def __bool__(self) -> bool:
        raise TypeError("a survey is no verdict: look at its `found`, or check against a spec")


def survey(circuit: object, **keywords: Unpack[Keywords]) -> Survey:
    """Find what a circuit computes, and the wires that it restores. Keywords are as for `check`."""
    request, options = read_keywords(None, keywords)
    if request.counted:
        raise InputError("counting failures needs a spec: without one there is no claim to fail")
    circuit = portable(circuit, options.timeout)
    job = partial(_survey, circuit, request, evolve(options, progress=None))
    return supervise(job, options.timeout, options.progress, partial(_unfinished, request))


def _unfinished(request: Request, stopped: Stopped) -> Survey:
    result, wires = unfinished(*stopped), stopped.facts.get("wires", ("every wire",))
    roles = None if request.roles.keys().isdisjoint(KEPT) else result
    roles = stopped.facts.get("roles", roles)
    facts = result.cost, result.seconds, result.reason, result.notes
    return Survey((), (), (), wires, *facts, roles, stopped.facts.get("found"))


def _survey(circuit: object, request: Request, options: Options) -> Survey:
    stage("reading")
    began, subject = time.monotonic(), open_subject(circuit, request)
    learn(wires=subject.wires, claim="the roles alone, and no function")
    stage("counting the gates")
    source = subject.circuit
    spent = cost(source) if isinstance(source, Block) else cost_of(source)
    learn(cost=spent)
    stage("looking for a spec")
    with unheard():
        found, nearest = find(subject, request, options)
    learn(found=found)
    marks = dict(subject.declared)
    marks.pop(Role.GARBAGE, None)  # every wire is reported on
    subject = evolve(subject, declared=marks)
    claim = state_claim(subject, request)
    if (roles := _decide_roles(subject, claim, request, options)) is not None:
        roles = evolve(roles, seconds=time.monotonic() - began)
        learn(roles=evolve(roles, block=None))
    stage("sorting the wires")
    patience = within(_SECONDS_BESIDE_A_SPEC).seconds if found else options.timeout
    sorter = _Sorter(evolve(options, certify=False, timeout=patience))
    with unheard():
        always, from_zero, notes = _sort(subject, claim, request.tolerance, sorter)

    def names(wires: Iterable[int]) -> tuple[str, ...]:
        return tuple(subject.wires[wire] for wire in sorted(wires))

    if unsure := sorted(sorter.open & from_zero):
        notes += (f"not decided whether {claim.names.spell(unsure, 60)} must start at 0",)
    if from_zero and (held := set(subject.clean).intersection(claim.shell.terms.fixed) - from_zero):
        listed = claim.names.spell(sorted(held), 60)
        notes += (f"'from 0' takes {listed} to start at 0 too, as no register holds them",)
    rest = set(range(len(subject.wires))) - always - from_zero
    return Survey(
        restored=names(always),
        restored_from_zero=names(from_zero),
        changed=names(rest & sorter.changed),
        undecided=names(rest - sorter.changed),
        cost=spent,
        seconds=time.monotonic() - began,
        reason=sorter.reason,
        notes=(
            *(note for note in claim.notes if not note.startswith(LEFT_OUT)),
            *notes,
            *filter(None, [nearest]),
        ),
        roles=roles,
        found=found,
    )


def _decide_roles(
    subject: Subject, claim: Claim, request: Request, options: Options
) -> Result | None:
    """The claim that the roles alone make, with every other output left out."""
    if request.roles.keys().isdisjoint(KEPT):
        return None
    shell = claim.shell
    garbage = (*shell.terms.roles[Role.GARBAGE], *shell.terms.roles[Role.DATA])
    claim = state_claim(subject, evolve(request, roles={**request.roles, Role.GARBAGE: garbage}))
    result, _ = decide(subject, claim, request.tolerance, options)
    kept = [(role, wires) for role in KEPT if (wires := shell.terms.roles[role])]
    text = ", ".join(f"{role} {claim.names.spell(wires)}" for role, wires in kept)
    obligations = tuple(
        obligation
        for obligation in result.obligations
        if obligation.name != Obligation.FUNCTION or obligation.verdict is Verdict.REFUTED
    )
    text = f"the roles alone, and no function: {text}{subject.provisos}"
    return evolve(result, claim=text, obligations=obligations)


@define
class _Sorter:
    options: Options
    changed: set[int] = field(factory=set)
    """The wires that some input is known to change."""
    open: set[int] = field(factory=set)
    """Those that no input was seen to change, in a proof that did not finish."""
    reason: str = ""

    def largest(self, gates: Block, wires: set[int], role: Role, given: list[Register]) -> set[int]:
        """The most of these wires that can have the role together.

        Dropping a clean wire frees it, which only adds inputs. So a wire that failed once is out.
        """
        inputs = telling_inputs(gates, _INPUTS)
        while wires:
            rest = [wire for wire in range(gates.width) if wire not in wires]
            own = (Register("kept", sorted(wires), role), Register("rest", rest, Role.GARBAGE))
            block = evolve(gates, registers=(*gates.registers, *given, *own))
            runs = run(block, with_fixed(inputs, block.terms.fixed))
            if wrong := {w for w in wires if any(r.before[w] != r.after[w] for r in runs)}:
                self.changed |= wrong
                wires = wires - wrong
                continue
            result = prove_prepared(Prepared(block), self.options)
            if result.counterexample is None:
                self.reason = self.reason or result.reason
                if result:
                    return wires
                self.open |= wires
                return wires - {op.target for op in expand(gates) if isinstance(op, Gate)}
            inputs.append(tuple(map(int, result.counterexample.input_bits)))
        return wires


def _sort(
    subject: Subject, claim: Claim, tolerance: float, sorter: _Sorter
) -> tuple[set[int], set[int], tuple[str, ...]]:
    """The wires restored always, those restored from 0, and notes on the lifting."""
    fixed, wires = claim.shell.terms.fixed, set(range(claim.shell.width))
    zeros = [wire for wire, bit in fixed.items() if not bit]
    ones = Register("one", [wire for wire, bit in fixed.items() if bit], Role.ONE)
    given = [Register("zero", zeros, Role.ZERO), ones]
    always: set[int] = set()
    try:
        gates, notes = _bare_gates(subject, claim, [], tolerance)
        always = sorter.largest(gates, wires - set(subject.resets), Role.DIRTY, [])
    except UnsupportedError as error:
        sorter.reason = str(error)
        try:
            gates, notes = _bare_gates(subject, claim, given, tolerance)
        except UnsupportedError:
            return set(), set(), ()
    from_zero = sorter.largest(gates, wires - always - set(ones.wires), Role.CLEAN, given)
    return always, from_zero, notes


def _bare_gates(
    subject: Subject, claim: Claim, registers: list[Register], tolerance: float
) -> tuple[Block, tuple[str, ...]]:
    """The circuit's permutation, right where these registers have their fixed values."""
    shell = Block(
        subject.name, claim.shell.width, (*registers, *claim.shell.classical), (), Contract()
    )
    prepared = fill(Claim(shell, claim.names, ()), subject.circuit, tolerance)
    return unmeasured(prepared.block), prepared.notes
