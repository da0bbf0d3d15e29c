"""Specs for the inverses of assignments, which cannot be run backwards as `+=` can."""

import ast
from functools import lru_cache

from circuits.spec.syntax import parse_statements, source


@lru_cache(maxsize=256)
def inverse_spec(spec: str) -> str:
    """It is empty unless each statement has a known form."""
    lines = [_inverse(statement, source(spec)) for statement in reversed(parse_statements(spec))]
    return "\n".join(lines) if all(lines) else ""


def _inverse(statement: ast.stmt, spec: str) -> str:
    def text(node: ast.AST) -> str:
        return f"({ast.get_source_segment(spec, node)})"

    def reads(node: ast.AST, target: ast.AST) -> bool:
        first, second = (
            {part.id for part in ast.walk(tree) if isinstance(part, ast.Name)}
            for tree in (node, target)
        )
        return not first.isdisjoint(second)

    match statement:
        case ast.Assign([ast.Tuple([a, b])], ast.Tuple([c, d])):
            swaps = (text(a), text(b)) == (text(d), text(c))
            return f"{text(a)}, {text(b)} = {text(b)}, {text(a)}" if swaps else ""
        case ast.Assign([target], ast.BinOp(ast.BinOp(left, op, right), ast.Mod(), modulus)):
            if isinstance(op, ast.Add | ast.Mult) and text(right) == text(target):
                left, right = right, left
            if text(left) != text(target) or reads(right, target) or reads(modulus, target):
                return ""
            y, other, n = text(target), text(right), text(modulus)
            if isinstance(op, ast.Add | ast.Sub):
                return f"{y} = ({y} {'-' if isinstance(op, ast.Add) else '+'} {other}) % {n}"
            if isinstance(op, ast.Mult) and all(
                isinstance(p, ast.Constant) for p in (right, modulus)
            ):
                return f"{y} = pow({other}, -1, {n}) * {y} % {n}"
    return ""
