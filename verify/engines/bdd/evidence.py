"""Cheap signs that decision diagrams will be small where SAT is slow. The library is not loaded."""

import ast

from circuits.contract import Contract
from circuits.model import Call
from circuits.spec.syntax import parse_statements
from verify.tasks.task import Task

_FEWEST_WIRES = 24
_OPERATIONS_A_WIRE = 200


def favours_diagrams(task: Task) -> bool:
    """A remainder of a sum, in a few passes of gates: the flag of a reduction defeats sweeping."""
    block = task.block
    if "%" not in (spec := (block.contract or Contract()).spec):
        return False
    free = block.size - len(block.terms.fixed)
    calls = [op.block for op in block.body if isinstance(op, Call)]
    operations = len(block.body) + sum(max(len(callee.body), callee.size) for callee in calls)
    if free < _FEWEST_WIRES or operations > _OPERATIONS_A_WIRE * free:
        return False
    if block.hints.splits:  # its author has said how SAT can do it
        return False
    statements = parse_statements(spec)
    nodes = [node for statement in statements for node in ast.walk(statement)]
    steps = [node for node in nodes if isinstance(node, ast.BinOp | ast.AugAssign)]

    def wide(node: ast.AST) -> bool:
        """Whether it may be more than a few bits."""
        if isinstance(node, ast.Constant):
            return isinstance(node.value, int) and node.value > 8
        if isinstance(node, ast.Name):
            return len(block.views.get(node.id, ())) > 3
        return not isinstance(node, ast.Compare) and any(map(wide, ast.iter_child_nodes(node)))

    reduces = False
    for step in steps:
        a, b = (step.left, step.right) if isinstance(step, ast.BinOp) else (step.target, step.value)
        if isinstance(step.op, ast.Mult) and wide(a) and wide(b):
            return False
        reduces |= isinstance(step.op, ast.Mod) and not _is_power_of_two(b)
    return reduces


def _is_power_of_two(node: ast.expr) -> bool:
    match node:
        case ast.Constant(int(value)):
            return value.bit_count() == 1
        case ast.BinOp(base, ast.Pow() | ast.LShift()):
            return _is_power_of_two(base)
    return False
