"""The three sets of inputs that obligations speak of, and what each one demands of which wires."""

from enum import StrEnum

from circuits.contract import Obligation, Role
from circuits.model import Block
from circuits.spec.machine import Wires


class Scope(StrEnum):
    """Two have every control on. With one off no wire changes, which implies all else."""

    PROMISED = "promised inputs"
    VALID = "valid inputs"
    OFF = "a control off"


def scopes(block: Block) -> list[Scope]:
    """The scopes that together cover a block's obligations."""
    needed = {
        Scope.PROMISED: True,
        Scope.VALID: block.terms.promise and any(watched(block, Scope.VALID).values()),
        Scope.OFF: block.terms.roles[Role.CONTROL],
    }
    if block.terms.promise and block.marks - {Obligation.PHASE}:
        needed[Scope.VALID] = True
    return [scope for scope in Scope if needed[scope]]


def fixed_inputs(block: Block, scope: Scope) -> dict[int, int]:
    """The wires that have one value on all inputs of a scope."""
    fixed = block.terms.fixed
    if scope is not Scope.OFF:
        fixed |= dict.fromkeys(block.terms.roles[Role.CONTROL], 1)
    if scope is Scope.PROMISED:
        fixed |= dict.fromkeys(block.terms.promise, 0)
    return fixed


def watched(block: Block, scope: Scope) -> dict[Obligation, Wires]:
    """The wires that each obligation compares: with the spec if promised, else with the input."""
    roles = block.terms.roles
    if scope is Scope.OFF:
        return {Obligation.OFF: tuple(range(block.width))}
    wires = {
        Obligation.STRONG_PROMISE: roles[Role.STRONG_PROMISE],
        Obligation.CONTROL: roles[Role.CONTROL],
    }
    if scope is Scope.PROMISED:
        wires[Obligation.FUNCTION] = roles[Role.DATA]
        wires[Obligation.CLEAN] = roles[Role.CLEAN]
        wires[Obligation.DIRTY] = roles[Role.DIRTY]
        wires[Obligation.PROMISE] = block.terms.promise
    return wires
