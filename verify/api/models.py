"""The public classes that the inner packages define."""

from certificates.errors import RejectedError
from certificates.proof import Certificate
from circuits.constructions.builder import Builder
from circuits.constructions.registry import Construction
from circuits.contract import Role
from circuits.cost.tree import Cost
from circuits.errors import InputError, UnsupportedError
from circuits.model import Block

__all__ = [
    "Block",
    "Builder",
    "Certificate",
    "Construction",
    "Cost",
    "InputError",
    "RejectedError",
    "Role",
    "UnsupportedError",
]
