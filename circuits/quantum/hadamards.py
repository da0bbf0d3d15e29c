"""Removing Hadamards in pairs, innermost first.

A sweep takes each Hadamard in turn and looks back for its partner. Steps that need not lie between
the two are moved out, so the order in which a file lists parallel gates does not matter. What is
left between them goes to `paths.close`. A sweep that removes nothing is followed by a bolder one.
"""

from collections import Counter
from fractions import Fraction

from attrs import frozen

from circuits.model import Gate, Phase, Zero
from circuits.quantum.budget import Budget
from circuits.quantum.paths import close
from circuits.quantum.steps import Hadamard, Step

PAIR_WORK = 1 << 20
"""The most that one pair may take."""


@frozen
class Rules:
    reach: int
    """How far the phase of one pair may be rounded."""
    quarters: bool = False
    """Whether to turn H S H into S† H S†."""
    strangers: int = 0
    """How many Hadamards on other wires to try as a partner, for a path that was swapped away."""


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


def count(steps: list[Step]) -> int:
    return sum(isinstance(step, Hadamard) for step in steps)


def remove_hadamards(
    steps: list[Step], exact: bool, reach: int, budget: Budget
) -> tuple[list[Step], int]:
    """An equal circuit with as few Hadamards as the rules find, and its error."""
    # Rounding boldly at once would spend the tolerance on small rotations that cancel later.
    gentle = 0 if exact else reach >> 8
    ladder = [Rules(gentle), Rules(gentle, True), Rules(gentle, True, 4), Rules(reach, True, 4)]
    error = rung = 0
    left = count(steps)
    while left and rung < len(ladder) and budget.left > 0:
        steps, more = _sweep(_cancel_neighbours(steps), ladder[rung], budget)
        error += more
        before, left = left, count(steps)
        rung = 0 if left < before else rung + 1
    return steps, error


def _cancel_neighbours(steps: list[Step]) -> list[Step]:
    """Drop H H. It joins the many rotations of one wire before any of them is tried alone."""
    kept: list[Step | None] = []
    fresh: dict[int, int] = {}
    for step in steps:
        if isinstance(step, Hadamard):
            if step.target in fresh:
                kept[fresh.pop(step.target)] = None
                continue
            fresh[step.target] = len(kept)
        elif isinstance(step, Zero):
            fresh.pop(step.wire, None)
        elif fresh:
            for control in step.controls:
                fresh.pop(control if control >= 0 else ~control, None)
            if isinstance(step, Gate):
                fresh.pop(step.target, None)
        kept.append(step)
    return [step for step in kept if step is not None]


def _sweep(steps: list[Step], rules: Rules, budget: Budget) -> tuple[list[Step], int]:
    done: list[Step] = []
    unpaired: Counter[int] = Counter()
    error = 0
    budget.left -= len(steps)
    for step in steps:
        if isinstance(step, Hadamard):
            hopeful = budget.left > 0 and (unpaired[step.target] or rules.strangers)
            if hopeful and (paired := _pair(done, step, rules, budget)):
                first, gone, more = paired
                unpaired[first.target] -= 1
                unpaired[step.target] += not gone
                error += more
                continue
            unpaired[step.target] += 1
        done.append(step)
    return done, error


def _pair(
    done: list[Step], second: Hadamard, rules: Rules, budget: Budget
) -> tuple[Hadamard, bool, int] | None:
    """Try to absorb a Hadamard into `done`. Gives its partner, whether both went, and the error."""
    past = Cone(second.target)
    needed: list[Step] = []
    later: list[Step] = []
    strangers = rules.strangers
    for index in reversed(range(len(done))):
        step = done[index]
        budget.left -= index & 1  # looking is cheaper than computing
        if not past.take(step):
            later.append(step)
            continue
        if isinstance(step, Hadamard) and (step.target == second.target or strangers > 0):
            strangers -= 1
            future = Cone(step.target)
            earlier: list[Step] = []
            between: list[Step] = []
            for other in reversed(needed):
                (between if future.take(other) else earlier).append(other)
            budget.left -= len(needed)
            closed = None
            with budget.attempt(PAIR_WORK) as algebra:
                closed = close(algebra, step, between, second, rules.reach, rules.quarters)
            if closed:
                done[index:] = earlier + closed[0] + later[::-1]
                return step, count(closed[0]) == count(between), closed[1]
            if step.target == second.target:
                break
        needed.append(step)
    return None
