"""What a user's block does, forwards or backwards, as statements for the spec of a larger one."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from circuits.contract import Role
from circuits.errors import InputError
from circuits.expand import expand
from circuits.model import Block, Gate, control_wires
from circuits.spec.concrete import Concrete
from circuits.spec.machine import NotReversibleError
from circuits.spec.syntax import parse_statements

ANCILLA_ROLES = (Role.CLEAN, Role.PROMISE, Role.STRONG_PROMISE)
"""A promise register is a clean one to a caller that keeps the promise."""


def ancillae(block: Block) -> list[int]:
    return [wire for role in ANCILLA_ROLES for wire in block.terms.roles[role]]


def gates(block: Block) -> list[Gate]:
    return [op for op in expand(block) if isinstance(op, Gate)]


def meaning(block: Block, backwards: bool = False) -> str:
    """Its spec where that says it, and otherwise its gates, one statement each."""
    if block.contract is not None and not block.terms.roles[Role.CONTROL]:
        body = parse_statements(block.contract.spec)
        try:
            if backwards:
                Concrete(block.views, [0] * block.size).run_backwards(body)
            return "\n".join(map(ast.unparse, _undone(body) if backwards else body))
        except (NotReversibleError, InputError):
            pass
    return "\n".join(_gate_statements(block, backwards))


def renamed(text: str, names: Mapping[str, str]) -> str:
    tree = ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
    return ast.unparse(tree)


def stored(text: str) -> set[str]:
    """The names that statements assign as a whole, or count with."""
    names = (node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def joined(parts: Iterable[tuple[Block, str]], registers: Iterable[str]) -> str:
    """The blocks' statements in a row. No temporary or counter keeps a name that is taken."""
    taken, texts = set(registers), []
    for block, text in parts:
        own = stored(text) - block.views.keys()
        texts.append(renamed(text, {name: unused(name, taken | own) for name in own & taken}))
        taken |= stored(texts[-1])
    return "\n".join(filter(None, texts))


def unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _undone(body: Sequence[ast.stmt]) -> Iterator[ast.stmt]:
    for node in reversed(body):
        if isinstance(node, ast.AugAssign):
            opposite = {ast.Add: ast.Sub(), ast.Sub: ast.Add()}.get(type(node.op), node.op)
            yield ast.AugAssign(node.target, opposite, node.value)
        elif isinstance(node, ast.For) and isinstance(node.iter, ast.Call):
            try:
                steps = range(*map(ast.literal_eval, node.iter.args))[::-1]
            except ValueError:  # a bound that is computed
                raise NotReversibleError from None
            counted = ast.parse(repr(steps), mode="eval").body
            yield ast.For(node.target, counted, list(_undone(node.body)), [], lineno=1)
        else:
            raise NotReversibleError


def _gate_statements(block: Block, backwards: bool) -> Iterator[str]:
    named = [register for register in block.registers if register.name.isidentifier()]
    names = {w: f"{r.name}[{i}]" for r in named for i, w in enumerate(r.wires)}
    body = gates(block)
    used = {wire for gate in body for wire in (gate.target, *control_wires(gate))}
    # Ancillae end as they began, so the spec may not assign them: it works on copies.
    starts = dict.fromkeys(ancillae(block), "0") | {
        w: names[w] for w in block.terms.roles[Role.DIRTY]
    }
    for wire in sorted(used.intersection(starts)):
        names[wire] = f"_ancilla{wire}"
        yield f"{names[wire]} = {starts[wire]}"
    for gate in reversed(body) if backwards else body:
        terms = [names[c] if c >= 0 else f"not {names[~c]}" for c in gate.controls]
        target, fires = names[gate.target], " and ".join(terms) or "1"
        # A spec refuses a temporary that is never read.
        yield (
            f"{target} = {target} ^ ({fires})" if target.isidentifier() else f"{target} ^= {fires}"
        )
