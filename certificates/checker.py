"""The certificate checker. It reads top to bottom: the claim, its lemmas, their cases, the proofs.

It believes no formula. Each case is encoded again from the blocks and their contracts, and the
stored refutations must fit the clauses that come out.
"""

from collections.abc import Callable, Collection, Sequence

from attrs import frozen

from certificates.errors import RejectedError
from certificates.lrat import check_refutation, dimacs, lrat_text
from certificates.proof import Case, Certificate, Lemma, Method, Window
from certificates.smt import find_model
from circuits.claim import describe
from circuits.errors import InputError, UnsupportedError
from circuits.expand import same_gates
from circuits.model import Block, walk
from circuits.simulate import is_valid
from encoders.cnf import Problem, clauses, problem
from encoders.graph import Graph
from encoders.integer_obligations import encode_integers
from encoders.obligations import Formula, Goal, encode, rewrite
from encoders.scope import Scope, fixed_inputs, scopes
from encoders.smt import BitVectors
from encoders.words import Words

Extract = Callable[[str, str], None]
"""Given the DIMACS and LRAT text of each refutation, once it has been checked."""


@frozen
class Checked:
    """What a certificate was found to prove."""

    claim: str
    lemmas: int
    z3_lemmas: tuple[str, ...]
    """The names of those that Z3 had to decide again."""
    proofs: int
    """The number of distinct refutations."""
    error: float
    """A bound on the distance between the source circuit and the lifted one."""
    notes: tuple[str, ...] = ()
    """How the claim reads in the names of a circuit that it was held against."""


def check(certificate: Certificate, extract: Extract | None = None) -> Checked:
    """Return what the certificate proves, or raise `RejectedError`."""
    top, refutations = certificate.block, _Refutations(extract)
    needed, z3_lemmas = {top.digest}, []
    order: list[tuple[Block, Lemma]] = []
    for block in reversed(walk(top)):  # callers first, so no lemma can rest on itself
        if block.digest in needed:
            needed.remove(block.digest)
            if (lemma := certificate.lemmas.get(block.digest)) is None:
                raise RejectedError(f"missing lemma: nothing proves the contract of {block.name}")
            needed.update(lemma.uses)
            order.append((block, lemma))
    if needed:
        raise RejectedError("a lemma depends on itself, or on a block that it does not call")
    try:
        _check_witness(top, certificate.witness)
        error = _check_lifting(certificate)
    except (InputError, UnsupportedError) as fault:
        raise RejectedError(str(fault)) from None
    for block, lemma in reversed(order):
        _check_lemma(block, lemma, refutations)
        if lemma.method is not Method.SAT:
            z3_lemmas.append(block.name)
    return Checked(describe(top), len(order), tuple(z3_lemmas), len(refutations.done), error)


def check_lemma(block: Block, lemma: Lemma) -> None:
    """Check that a block meets its contract, provided that the blocks it uses meet theirs."""
    _check_lemma(block, lemma, _Refutations(None))


def _check_witness(block: Block, bits: Sequence[int]) -> None:
    fixed = fixed_inputs(block, Scope.PROMISED)
    fits = len(bits) == block.size and set(bits) <= {0, 1}
    if not fits or any(bits[wire] != fixed[wire] for wire in fixed) or not is_valid(block, bits):
        raise RejectedError("the witness is not a promised input, so the claim may be empty")


def _check_lifting(certificate: Certificate) -> float:
    block, source = certificate.block, certificate.source
    if source is None:
        return 0.0
    from circuits.quantum.lift import lift

    if len(source.wires) != block.size or block.classical:
        raise RejectedError("the source circuit and the block differ in their wires")
    lifted = lift(source, block.terms.fixed, certificate.tolerance)
    again = Block(block.name, block.width, block.registers, lifted.body, block.contract)
    if not same_gates(again, block):
        raise RejectedError("a changed gate: the source circuit does not lift to the block")
    return lifted.error


class _Refutations:
    """Checks windows, each distinct problem once."""

    def __init__(self, extract: Extract | None) -> None:
        self.done: set[tuple[Problem, int]] = set()
        self._extract = extract

    def check(self, graph: Graph, window: Window, sums: Sequence[Sequence[int]]) -> None:
        nodes = (*window.nodes, *(literal >> 1 for literals in sums for literal in literals))
        if not 0 <= min(nodes) <= max(nodes) < len(graph.fanins):
            raise RejectedError("a proof step names a node that the formula does not have")
        rows, _ = problem(graph, window.nodes, sums)
        if (rows, id(window.lrat)) not in self.done:
            formula = clauses(rows)
            check_refutation(formula, window.lrat)
            self.done.add((rows, id(window.lrat)))
            if self._extract:
                self._extract(dimacs(formula), lrat_text(formula, window.lrat))


def _check_lemma(block: Block, lemma: Lemma, refutations: _Refutations) -> None:
    try:
        for scope in scopes(block):
            cases = [case for case in lemma.cases if case.scope is scope]
            _check_cover(scope, {case.conditions for case in cases})
            for case in cases:
                if lemma.method is Method.SAT:
                    _check_case(block, lemma, case, refutations)
                else:
                    _decide_again(block, lemma, case)
    except (RejectedError, InputError, UnsupportedError) as fault:
        raise RejectedError(f"lemma {block.name}: {fault}") from None


def _check_cover(scope: Scope, cases: Collection[tuple[tuple[str, bool], ...]]) -> None:
    """Two cases that differ in the value of their last condition cover the case without it."""
    if not cases:
        raise RejectedError(f"missing obligation: nothing is proved for {scope}")
    covered = set(cases)
    for length in range(max(map(len, cases)), 0, -1):
        for *earlier, (text, value) in [case for case in covered if len(case) == length]:
            if (*earlier, (text, not value)) not in covered:
                raise RejectedError(f"missing case: {scope} where '{text}' is {not value}")
            covered.add(tuple(earlier))


def _check_case(block: Block, lemma: Lemma, case: Case, refutations: _Refutations) -> None:
    formula = _encode(Words(Graph(), case.commuted), block, lemma, case)
    merges = {merge.node: merge for merge in case.merges}

    def cut(graph: Graph, image: list[int], node: int) -> int:
        if (merge := merges.get(node)) is None:
            return image[node]
        refutations.check(graph, merge.window, [(image[node], *merge.equals)])
        return graph.parity(merge.equals)

    if merges:
        formula = rewrite(formula, cut)
    for goal, literals in formula.goals.items():
        if goal not in case.windows:
            raise RejectedError(f"missing obligation: '{_name(goal)}' has no proof on {case.scope}")
        try:
            refutations.check(formula.graph, case.windows[goal], [(bit,) for bit in literals])
        except RejectedError as fault:
            raise RejectedError(f"'{_name(goal)}': {fault}") from None


def _decide_again(block: Block, lemma: Lemma, case: Case) -> None:
    if lemma.method is Method.Z3_INTEGERS:
        formulas = encode_integers(block, case.scope, frozenset(lemma.uses))
        scripts = [item for formula in formulas for item in formula.scripts.items()]
    else:
        words = BitVectors(Graph())
        goals = _encode(words, block, lemma, case).goals
        scripts = [(goal, words.script(literals)) for goal, literals in goals.items()]
    for goal, script in scripts:
        try:
            model = find_model(script, bit_vectors=lemma.method is Method.Z3_BITS)
        except ImportError:
            raise RejectedError("only Z3 proved it, and Z3 cannot be imported") from None
        if model is not None:
            raise RejectedError(f"Z3 does not confirm '{_name(goal)}' on {case.scope}")


def _encode(words: Words, block: Block, lemma: Lemma, case: Case) -> Formula:
    def demand(count: int, _: int) -> bool:
        return count in case.demanded

    uses = frozenset(lemma.uses)
    return encode(words, block, case.scope, case.conditions, uses, demand, lemma.turns)[0]


def _name(goal: Goal) -> str:
    return goal or "preconditions of the calls"
