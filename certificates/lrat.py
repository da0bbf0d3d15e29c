"""The LRAT checker. Each step must follow by unit propagation over the clauses that it lists."""

from collections.abc import Sequence

from certificates.errors import RejectedError
from certificates.proof import Lrat
from encoders.cnf import Clause


def check_refutation(formula: Sequence[Clause], steps: Lrat) -> None:
    """Accept only a derivation of the empty clause."""
    known = [(), *formula]
    for clause, hints in steps:
        if 0 in clause or not _implied(known, clause, hints):
            raise RejectedError(f"proof step {len(known)} does not follow from its hints")
        if not clause:
            return
        known.append(clause)
    raise RejectedError("the proof ends before the empty clause")


def _implied(known: Sequence[Clause], clause: Clause, hints: Sequence[int]) -> bool:
    false = set(clause)
    for hint in hints:
        if not 0 < hint < len(known):
            return False
        unit = 0
        for literal in known[hint]:
            if literal not in false:
                if unit:
                    return False
                unit = literal
        if not unit:
            return True
        false.add(-unit)
    return False


def dimacs(formula: Sequence[Clause]) -> str:
    variables = max(abs(literal) for clause in formula for literal in clause)
    lines = (" ".join(map(str, (*clause, 0))) + "\n" for clause in formula)
    return f"p cnf {variables} {len(formula)}\n" + "".join(lines)


def lrat_text(formula: Sequence[Clause], steps: Lrat) -> str:
    numbered = enumerate(steps, len(formula) + 1)
    return "".join(" ".join(map(str, (k, *c, 0, *hints, 0))) + "\n" for k, (c, hints) in numbered)
