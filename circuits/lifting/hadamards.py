"""Removing Hadamards in pairs, innermost first.

A sweep takes each Hadamard in turn and looks back for its partner. Steps that need not lie between
the two are moved out, so the order in which a file lists parallel gates does not matter. What is
left between them goes to `paths.close`. A sweep that removes nothing is followed by a bolder one.
"""

from collections import Counter
from fractions import Fraction

from attrs import frozen

from circuits.lifting.budget import Budget
from circuits.lifting.carries import carry
from circuits.lifting.dense import tabulate
from circuits.lifting.paths import close
from circuits.lifting.peephole import simplify, without_swaps
from circuits.lifting.steps import Hadamard, Step, count
from circuits.model import Gate, Phase, Zero

SMALL_WORK, LARGE_WORK = 1 << 14, 1 << 21
MAX_TABULATED = 24


@frozen
class Rules:
    reach: int
    """How far the phase of one pair may be rounded."""
    work: int
    """The most that one pair may take."""
    quarters: bool = False
    """Whether to turn H S H into S† H S†."""
    strangers: int = 0
    """How many Hadamards on other wires to try as a partner, for a path that was swapped away."""
    dense: bool = False
    """Whether to simulate back to each of the wire's last Hadamards, rather than rewrite."""


class Cone:
    """The wires that some steps read and write, to tell which others do not commute with them."""

    def __init__(self, wire: int) -> None:
        self.written = {wire, ~wire}
        self.used = {wire}

    def take(self, step: Step) -> bool:
        """Add the step, if it may not commute with those that were added before."""
        if isinstance(step, Phase):
            if self.written.isdisjoint(step.controls):
                return False
            self.used.update(step.controls)
            return True
        if isinstance(step, Zero):
            return self.take(Phase(Fraction(0), (step.wire,)))
        target, controls = step.target, step.controls if isinstance(step, Gate) else ()
        if target in self.used or ~target in self.used or not self.written.isdisjoint(controls):
            self.written.update((target, ~target))
            self.used.update(controls)
            self.used.add(target)
            return True
        return False


def remove_hadamards(
    steps: list[Step], exact: bool, reach: int, budget: Budget
) -> tuple[list[Step], int]:
    """An equal circuit with as few Hadamards as the rules find, and its error."""
    # Rounding boldly at once would spend the tolerance on small rotations that cancel later.
    gentle = 0 if exact else reach >> 8
    ladder = [
        Rules(gentle, SMALL_WORK),
        Rules(gentle, LARGE_WORK),
        Rules(gentle, LARGE_WORK, quarters=True),
        Rules(gentle, LARGE_WORK, quarters=True, strangers=4),
        Rules(reach >> 8, LARGE_WORK, dense=True),
        Rules(reach, LARGE_WORK, quarters=True, strangers=4),
    ]
    error = rung = 0
    steps = simplify(without_swaps(steps))
    while (before := count(steps)) and rung < len(ladder) and budget.left > 0:
        budget.overran = False
        steps, more = _sweep(steps, ladder[rung], budget)
        steps = simplify(steps)
        error += more
        if count(steps) < before:
            rung = 0
        elif rung and budget.overran:
            break
        else:
            rung += 1
    return steps, error


def _sweep(steps: list[Step], rules: Rules, budget: Budget) -> tuple[list[Step], int]:
    done: list[Step] = []
    seen: Counter[int] = Counter()
    error = 0
    budget.left -= 2 * len(steps)
    for step in steps:
        if isinstance(step, Hadamard):
            hopeful = budget.left > 0 and (seen[step.target] or rules.strangers)
            seen[step.target] += 1
            if hopeful and (paired := _pair(done, step, rules, budget)):
                old, new, more = paired
                seen.subtract(gone.target for gone in old if isinstance(gone, Hadamard))
                seen.update(kept.target for kept in new if isinstance(kept, Hadamard))
                error += more
                continue
        done.append(step)
    return done, error


def _pair(
    done: list[Step], second: Hadamard, rules: Rules, budget: Budget
) -> tuple[list[Step], list[Step], int] | None:
    """Try to absorb a Hadamard into `done`. Gives the steps that went, the new ones, the error."""
    past = Cone(second.target)
    needed: list[Step] = []
    later: list[Step] = []
    strangers, partners = rules.strangers, MAX_TABULATED if rules.dense else 1
    for index in reversed(range(len(done))):
        first = done[index]
        budget.left -= not index % 4  # looking is cheaper than computing
        if not past.take(first):
            later.append(first)
            continue
        if isinstance(first, Hadamard) and (first.target == second.target or strangers):
            future = Cone(first.target)
            earlier: list[Step] = []
            between: list[Step] = []
            for step in reversed(needed):
                (between if future.take(step) else earlier).append(step)
            budget.left -= len(needed)
            if closed := _close(first, between, second, rules, budget):
                done[index:] = earlier + closed[0] + later[::-1]
                return [first, *between, second], *closed
            if first.target != second.target:
                strangers -= 1
            elif not (partners := partners - 1):
                break
        needed.append(first)
    return None


def _close(
    first: Hadamard, between: list[Step], second: Hadamard, rules: Rules, budget: Budget
) -> tuple[list[Step], int] | None:
    if first.target == second.target and not rules.dense:
        with budget.attempt(LARGE_WORK) as algebra:
            if closed := carry(algebra, first.target, between, rules.reach):
                return closed
    with budget.attempt(rules.work) as algebra:
        if rules.dense:
            return tabulate(algebra, [first, *between, second], {}, rules.reach)
        return close(algebra, first, between, second, rules.reach, rules.quarters)
    return None
