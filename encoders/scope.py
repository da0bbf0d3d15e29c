"""The three sets of inputs that obligations speak of."""

from enum import StrEnum

from circuits.contract import Role
from circuits.model import Block


class Scope(StrEnum):
    """Where a control is off, no wire changes, and that implies every other obligation there."""

    PROMISED = "promised inputs"
    VALID = "valid inputs"
    OFF = "a control off"


def scopes(block: Block) -> list[Scope]:
    """The scopes that together cover a block's obligations."""
    roles = block.terms.roles
    needed = {
        Scope.PROMISED: True,
        Scope.VALID: block.terms.promise and roles[Role.STRONG_PROMISE] + roles[Role.CONTROL],
        Scope.OFF: roles[Role.CONTROL],
    }
    return [scope for scope in Scope if needed[scope]]
