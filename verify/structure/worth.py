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
LEAST_INPUTS_OF_A_PRODUCT = 15  # fewer are soon all tried
LEAST_GATES_PER_INPUT = 20
_MOST_GATES = 1_000_000
_LEAST_WORD = 5
_PRODUCTS = (ast.Mult, ast.FloorDiv, ast.Pow, ast.Mod)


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
    """Whether the spec multiplies two words, or is more than a sum with gates for many adders."""
    inputs = block.width - len(block.terms.fixed)
    if gates < LEAST_GATES_OF_A_PRODUCT or inputs < LEAST_INPUTS_OF_A_PRODUCT:
        return False
    many = gates >= LEAST_GATES_PER_INPUT * inputs

    def is_word(node: ast.AST) -> bool:
        if isinstance(node, ast.Name):
            return len(block.views.get(node.id, ())) >= _LEAST_WORD
        one_bit = isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Slice)
        return not (one_bit or isinstance(node, ast.Compare)) and any(
            map(is_word, ast.iter_child_nodes(node))
        )

    for statement in parse_statements((block.contract or Contract()).spec):
        for node in ast.walk(statement):
            match node:
                case ast.Call(ast.Name("isqrt" | "pow")) if many:
                    return True
                case ast.BinOp(a, op, b) | ast.AugAssign(a, op, b) if isinstance(op, _PRODUCTS):
                    named = any(isinstance(part, ast.Name) for part in ast.walk(node))
                    two_words = not isinstance(op, ast.Mod) and is_word(a) and is_word(b)
                    if two_words or (many and named):
                        return True
    return False
