"""The usual mistakes in stating a claim, each as the claim that was probably meant."""

import ast
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, combinations, islice

from attrs import evolve, frozen

from circuits.contract import Contract, Register, Role
from circuits.errors import brief
from circuits.model import Block
from circuits.spec.concrete import Concrete
from circuits.spec.machine import Wires
from circuits.spec.syntax import parse_statements
from verify.claims.request import Request, names_in
from verify.claims.wires import Names

_OPERATOR = re.compile(r"(?<![<>])(?:[<>]=?|[-+]=)(?![<>])")
_CARET = re.compile(r"\^(?!=)")
_CARET_AFTER_NUMBER = re.compile(r"(?<=\b[0-9])\^(?!=)")
_MIXED_UP = {
    "<": (">", "<=", ">="),
    ">": ("<", ">=", "<="),
    "<=": (">=", "<", ">"),
    ">=": ("<=", ">", "<"),
    "+=": ("-=",),
    "-=": ("+=",),
}
_MOST = 32  # guesses of one kind


@frozen
class Guess:
    change: str
    """Completes "the claim holds with"."""
    registers: tuple[Register, ...]
    contract: Contract


def misreadings(shell: Block) -> Iterator[Guess]:
    """Claims about the same inputs: bits reversed, operands swapped, an operator mixed up."""
    contract, views = shell.contract or Contract(), shell.views
    yield from _powers(shell, contract)
    used = Request(contract.spec).names() - {r.name for r in shell.classical}
    operands = [name for name in views if name in used]
    wide = [name for name in operands if len(views[name]) > 1]
    some = (combinations(wide, size) for size in range(1, len(wide)))
    for chosen in islice(chain([wide] if wide else [], *some), _MOST):
        registers = _with_wires(shell, {name: views[name][::-1] for name in chosen})
        yield Guess(f"{_listed(chosen)} reversed, highest bit first", registers, contract)
    for a, b in islice(combinations(operands, 2), _MOST):
        swap = {a: b, b: a}
        registers = tuple(evolve(r, name=swap.get(r.name, r.name)) for r in shell.registers)
        yield Guess(f"{a} and {b} swapped", registers, contract)
    for match in islice(_OPERATOR.finditer(contract.spec), _MOST):
        for other in _MIXED_UP[match[0]]:
            spec = contract.spec[: match.start()] + other + contract.spec[match.end() :]
            change = f"'{other}' for '{match[0]}': {brief(spec)}"
            yield Guess(change, shell.registers, evolve(contract, spec=spec))


def _powers(shell: Block, contract: Contract) -> Iterator[Guess]:
    """`^` is an exclusive or, but people type it for a power: everywhere, or after a number."""
    singly = (re.compile(rf"(?<=^.{{{at}}})\^(?!=)", re.DOTALL) for at in _carets(contract.spec))
    seen, assume = {contract}, _CARET_AFTER_NUMBER.sub("**", contract.assume)
    for pattern in (_CARET, _CARET_AFTER_NUMBER, *singly):
        spec = pattern.sub("**", contract.spec)
        if (meant := Contract(spec, assume)) not in seen:
            seen.add(meant)
            text = brief(f"{spec} where {assume}" if assume != contract.assume else spec)
            yield Guess(f"'**' for '^', which is XOR and no power: {text}", shell.registers, meant)


def _carets(spec: str) -> Iterator[int]:
    return (match.start() for match in islice(_CARET.finditer(spec), _MOST))


def missing_zeros(shell: Block, names: Names) -> Iterator[Guess]:
    """Claims about fewer inputs: wires that the circuit needs at 0. The smallest change first."""
    contract, roles = shell.contract or Contract(), shell.terms.roles
    dirty = roles[Role.DIRTY]
    singly = [(wire,) for wire in dirty] if 1 < len(dirty) <= _MOST else []
    for wires in [*singly, dirty] if dirty else []:
        change = f"{names.spell(wires)} clean, not dirty: the circuit needs it to start at 0"
        yield Guess(change, _with_roles(shell, {Role.CLEAN: wires}), contract)

    free = set(roles[Role.DATA] + roles[Role.GARBAGE]) - shell.terms.fixed.keys()
    read = {w for name in _reads(contract.spec) & shell.views.keys() for w in shell.views[name]}
    idle = tuple(sorted(set(roles[Role.DATA]) & free - read - _assigned(shell)))
    unread = tuple(sorted(free - read - set(idle)))
    choices = [{Role.CLEAN: idle}, {Role.ZERO: unread}, {Role.CLEAN: idle, Role.ZERO: unread}]
    for choice in choices:
        if all(choice.values()):
            change = " and ".join(f"{names.spell(wires)} {role}" for role, wires in choice.items())
            yield Guess(
                f"{change}: no wire starts at 0 unless you say so",
                _with_roles(shell, choice),
                contract,
            )


def missing_garbage(shell: Block, names: Names, changed: set[int]) -> Iterator[Guess]:
    """A claim about fewer outputs: wires that were seen to change, though no statement says so."""
    if wires := sorted(changed.intersection(shell.terms.roles[Role.DATA]) - _assigned(shell)):
        registers = (*shell.registers, Register("", wires, Role.GARBAGE))
        change = f"{names.spell(wires)} as garbage: the circuit does not restore it"
        yield Guess(change, registers, shell.contract or Contract())


def _with_wires(shell: Block, wires: Mapping[str, Wires]) -> tuple[Register, ...]:
    return tuple(evolve(r, wires=wires.get(r.name, r.wires)) for r in shell.registers)


def _with_roles(shell: Block, roles: Mapping[Role, Wires]) -> tuple[Register, ...]:
    """The registers as plain views, and beside them one for each role."""
    views = [evolve(r, role=Role.DATA) if r.role is Role.DIRTY else r for r in shell.registers]
    still = [w for w in shell.terms.roles[Role.DIRTY] if w not in roles.get(Role.CLEAN, ())]
    added = [
        Register(f"({role})", wires, role) for role, wires in {Role.DIRTY: still, **roles}.items()
    ]
    return (*views, *added)


def _assigned(shell: Block) -> set[int]:
    spec = parse_statements((shell.contract or Contract()).spec)
    return Concrete(shell.views, []).assigned(spec)


def _reads(spec: str) -> set[str]:
    """The names whose values the spec uses. The target of `+=` is one."""
    trees = parse_statements(spec)
    nodes = chain.from_iterable(map(ast.walk, trees))
    updated = {node.target for node in nodes if isinstance(node, ast.AugAssign)}
    return {n.id for n in names_in(trees) if isinstance(n.ctx, ast.Load) or n in updated}


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
