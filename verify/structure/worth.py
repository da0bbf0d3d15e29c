"""Which circuits are searched. Easy ones must not pay for it, nor even import it."""

import ast

from circuits.contract import Contract, Obligation
from circuits.cost.tree import count_gates
from circuits.model import Block, walk
from circuits.spec.syntax import parse_statements
from verify.tasks.options import Options

LEAST_GATES = 1_500
LEAST_GATES_PER_WIRE = 12
LEAST_GATES_OF_A_PRODUCT = 500
LEAST_GATES_PER_INPUT = 20
_MOST_GATES = 1_000_000


def is_worth_recovering(block: Block, options: Options) -> bool:
    """Whether the block is flat and deep. Shallow circuits, such as ripple adders, sweep well."""
    inner = walk(block)[:-1]
    if block.marks - {Obligation.UNCOMPUTED} or block.classical:
        return False
    if not options.flat and any(b.contract for b in inner):
        return False
    gates = count_gates(block)
    return is_deep(block, gates) or has_rows(block, gates)


def is_deep(block: Block, gates: int) -> bool:
    least = max(LEAST_GATES, LEAST_GATES_PER_WIRE * block.width)
    return not block.marks and least <= gates <= _MOST_GATES


def has_rows(block: Block, gates: int) -> bool:
    """Whether the spec is more than a sum, and the gates are enough for several adders."""
    inputs = block.width - len(block.terms.fixed)
    if gates < max(LEAST_GATES_OF_A_PRODUCT, LEAST_GATES_PER_INPUT * inputs):
        return False
    statements = parse_statements((block.contract or Contract()).spec)
    return any(_multiplies(node) for statement in statements for node in ast.walk(statement))


def _multiplies(node: ast.AST) -> bool:
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name) and node.func.id in ("isqrt", "pow")
    if isinstance(node, ast.BinOp):
        named = any(isinstance(part, ast.Name) for part in ast.walk(node))
        return named and isinstance(node.op, ast.Mult | ast.FloorDiv | ast.Pow | ast.Mod)
    return isinstance(node, ast.AugAssign) and isinstance(
        node.op, ast.Mult | ast.FloorDiv | ast.Pow | ast.Mod
    )
