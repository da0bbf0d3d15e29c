"""What a user says about a circuit, before any name in it is looked up."""

import ast
import textwrap
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypedDict

from attrs import field, fields_dict, frozen

from circuits.contract import Role
from circuits.errors import InputError, brief
from circuits.lifting.lift import check_tolerance
from circuits.shares import Bound, read_bound
from circuits.spec.notation import plain_expression
from circuits.spec.syntax import parse_expression, parse_statements
from verify.claims.expressions import Expression
from verify.claims.wires import WireList, items
from verify.tasks.options import Options

Spec = str | Iterable[str]
"""The text of a spec, or its statements one by one."""

TOLERANCE = 1e-6
ROLES = {role.name.lower(): role for role in Role if role not in (Role.DATA, Role.CLASSICAL)}
KEPT = (Role.CLEAN, Role.DIRTY, Role.PROMISE, Role.STRONG_PROMISE, Role.CONTROL)
"""The roles of wires that must end as they began."""


class ContractKeywords(TypedDict, total=False):
    """The keywords that state a contract."""

    registers: Mapping[str, WireList]
    clean: WireList
    dirty: WireList
    garbage: WireList
    zero: WireList
    one: WireList
    promise: WireList
    strong_promise: WireList
    control: WireList
    assume: str | Expression
    headers: bool
    skip_prep: bool
    start: WireList
    end: WireList
    tolerance: float
    max_failure: str | float | Fraction | None


class Keywords(ContractKeywords, total=False):
    """Those, and the fields of `Options`."""

    engine: str
    flat: bool
    certify: bool
    timeout: float | None
    jobs: int | None
    cache: bool
    scheduler: str | None
    failure_rate: bool
    progress: Callable[[int, int, str], None] | None


@frozen
class Request:
    spec: str | None = None
    assume: str = ""
    registers: Mapping[str, WireList] = field(factory=dict)
    roles: Mapping[Role, tuple[str | int, ...]] = field(factory=dict)
    headers: bool = True
    """Whether the circuit's own constants, garbage marks and roles count."""
    tolerance: float = TOLERANCE
    max_failure: Bound | None = None
    counted: bool = False
    """Whether the failing inputs will be counted, for that bound or for their own sake."""
    skip_prep: bool = False
    start: tuple[str | int, ...] = ()
    end: tuple[str | int, ...] = ()
    """With `start`: the wires on which a compiler has put the qubits of its source."""

    def names(self) -> set[str]:
        """The names of registers and temporaries in the spec and the assumption."""
        trees = [*parse_statements(self.spec or ""), parse_expression(self.assume or "1")]
        return {name.id for name in names_in(trees)}


def names_in(trees: Iterable[ast.AST]) -> list[ast.Name]:
    """Each place where a name stands for a value."""
    nodes = [node for tree in trees for node in ast.walk(tree)]
    functions = {node.func for node in nodes if isinstance(node, ast.Call)}
    return [node for node in nodes if isinstance(node, ast.Name) and node not in functions]


def read_keywords(
    spec: Spec | None, keywords: Mapping[str, Any], headers: bool = True
) -> tuple[Request, Options]:
    """Sort a call's keywords into the contract and the way to prove it."""
    for key in keywords.keys() - Keywords.__optional_keys__ - fields_dict(Options).keys():
        known = ", ".join(Keywords.__annotations__)
        raise TypeError(f"unexpected keyword '{key}' (the keywords are {known})")
    tolerance = keywords.get("tolerance", TOLERANCE)
    check_tolerance(tolerance)
    registers = keywords.get("registers") or {}
    if not isinstance(registers, Mapping):
        raise InputError(f"registers must map names to wires, but got {brief(registers)}")
    roles = {
        role: tuple(items(f"{role} wires", _in_order(keywords[key])))
        for key, role in ROLES.items()
        if keywords.get(key) is not None
    }
    assume = keywords.get("assume")
    request = Request(
        None if spec is None else _text(spec),
        "" if assume is None else plain_expression(str(assume).strip()),
        {name: tuple(items(f"register {brief(name)}", w)) for name, w in registers.items()},
        {role: given for role, given in roles.items() if given},
        keywords.get("headers", headers),
        float(tolerance),
        None if (share := keywords.get("max_failure")) is None else read_bound(share),
        share is not None or bool(keywords.get("failure_rate")),
        bool(keywords.get("skip_prep")),
        _listed("start", keywords.get("start")),
        _listed("end", keywords.get("end")),
    )
    return request, Options(**{k: v for k, v in keywords.items() if k in fields_dict(Options)})


def _listed(what: str, wires: object) -> tuple[str | int, ...]:
    return () if wires is None else tuple(items(what, wires))


def _in_order(wires: object) -> object:
    """A role, unlike a register, can take a set."""
    return sorted(wires, key=str) if isinstance(wires, set | frozenset) else wires


def _text(spec: object) -> str:
    if isinstance(spec, str):
        return spec
    if isinstance(spec, Iterable) and not isinstance(spec, Expression | bytes | Mapping):
        return "\n".join(textwrap.dedent(_text(part)).strip() for part in spec)
    raise InputError(f"a spec is text, or statements such as b.becomes(a + b): got {brief(spec)}")
