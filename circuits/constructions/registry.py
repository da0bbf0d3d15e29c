"""The named constructions. A new one, or a new variant, is one decorated function in this package:

    @construction("inc", "paper", summary="x += 1", source="Vandaele 2026, Theorem 4")
    def increment(n: int, controls: int = 0) -> Block: ...

The function's parameters after `n` say which options it takes, and one without a default must be
given. Decorators are found by reading the package's text, so that building one circuit imports
only its own file. That is why the name and the variant must be written out as the first arguments.
"""

import inspect
import re
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, SupportsIndex, TypeVar

from attrs import field, frozen

from circuits.errors import InputError, brief
from circuits.model import Block

MAX_N = 1 << 16
DEFAULT_VARIANT = "paper"
OPTIONS = ("controls", "const", "modulus", "order", "relation")
RELATIONS = {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}

_DECORATOR = re.compile(r'^@construction\(\s*"([\w-]+)",\s*"([\w-]+)"', re.MULTILINE)
_Function = TypeVar("_Function", bound=Callable[..., Block])


@frozen
class Construction:
    """One variant of a named circuit."""

    name: str
    variant: str
    summary: str
    """Its contract, in one line."""
    source: str
    least: int
    most: int
    """The range of `n`."""
    options: tuple[str, ...]
    required: tuple[str, ...]
    """The options that it takes, and those among them that it cannot do without."""
    _function: Callable[..., Block] = field(repr=False)
    _default: bool = field(repr=False)
    _note: Callable[[int], str] | None = field(repr=False)

    def build(self, n: int, **options: int | str | None) -> Block:
        """The circuit at width `n`. An option of None counts as not given."""
        n = _plain(n)
        given = {key: _plain(value) for key, value in options.items() if value is not None}
        if given.get("controls") == 0 and "controls" not in self.options:
            del given["controls"]
        self._check_range("n", n, self.least, self.most)
        for option, value in given.items():
            given[option] = self._checked(option, value, n)
        if missing := [option for option in self.required if option not in given]:
            raise InputError(f"{self._title}: needs a value for {' and '.join(missing)}")
        return self._function(n, **given)

    def notes(self, n: int) -> tuple[str, ...]:
        """What a reader of its cost at width `n` should also know."""
        return (self._note(n),) if self._note else ()

    @property
    def _title(self) -> str:
        return self.name if self.variant == DEFAULT_VARIANT else f"{self.name} ({self.variant})"

    def _checked(self, option: str, value: int | str, n: int) -> int | str:
        if option not in self.options:
            shown = "op" if option == "relation" else option
            raise InputError(f"{self._title}: takes no {shown}, but got {brief(value)}")
        if option == "relation":
            if value not in (*RELATIONS, *RELATIONS.values()):
                known = ", ".join((*RELATIONS.values(), *RELATIONS))
                raise InputError(
                    f"{self._title}: op must be one of {known}, but got {brief(value)}"
                )
            return RELATIONS.get(str(value), value)
        if option in ("controls", "order"):
            self._check_range(option, value, 0 if option == "controls" else 1, MAX_N)
        elif not isinstance(value, int) or value < 0 or value.bit_length() > n:
            raise InputError(
                f"{self._title}: {option} must be a whole number that fits in n = {n} bits, "
                f"but got {brief(value)}"
            )
        return value

    def _check_range(self, what: str, value: object, least: int, most: int) -> None:
        if not isinstance(value, int) or not least <= value <= most:
            raise InputError(
                f"{self._title}: {what} must be a whole number from {least} to {most:,}, "
                f"but got {brief(value)}"
            )


def _plain(value: Any) -> Any:
    """A NumPy integer as Python's own, which cannot overflow."""
    return int(value) if isinstance(value, SupportsIndex) else value


_registered: dict[tuple[str, str], Construction] = {}


def construction(
    name: str,
    variant: str,
    /,
    *,
    summary: str,
    source: str,
    least: int = 1,
    most: int = MAX_N,
    default: bool = False,
    note: Callable[[int], str] | None = None,
) -> Callable[[_Function], _Function]:
    """Register a function as a variant. `default` marks the one to use where none is `paper`.

    `note` takes the width, and gives a line to print beside the cost.
    """

    def register(function: _Function) -> _Function:
        _, *parameters = inspect.signature(function).parameters.values()
        options = tuple(p.name for p in parameters if p.name in OPTIONS)
        required = tuple(p.name for p in parameters if p.default is p.empty)
        _registered[name, variant] = Construction(
            name, variant, summary, source, least, most, options, required, function, default, note
        )
        return function

    return register


def names() -> list[str]:
    return sorted(_modules())


def variants(name: str) -> list[Construction]:
    """Every variant of a name, the default first."""
    found = [_load(name, variant) for variant in sorted(_variants(name))]
    return sorted(found, key=lambda c: (c.variant != DEFAULT_VARIANT, not c._default))


def everything() -> list[Construction]:
    return [variant for name in names() for variant in variants(name)]


def find(name: str, variant: str | None = None) -> Construction:
    known = _variants(name)
    if variant is None:
        return _load(name, DEFAULT_VARIANT) if DEFAULT_VARIANT in known else variants(name)[0]
    if variant not in known:
        raise InputError(
            f"{name}: variant must be one of {', '.join(sorted(known))}, but got '{brief(variant)}'"
        )
    return _load(name, variant)


def _variants(name: str) -> dict[str, str]:
    if name not in _modules():
        raise InputError(
            f"no construction is named '{brief(name)}'; there are {', '.join(names())}"
        )
    return _modules()[name]


def _load(name: str, variant: str) -> Construction:
    import_module(_modules()[name][variant])
    return _registered[name, variant]


@cache
def _modules() -> dict[str, dict[str, str]]:
    """The module of each name and variant."""
    found: dict[str, dict[str, str]] = {}
    package = Path(__file__).parent
    for path in sorted(package.rglob("*.py")):
        module = ".".join((__package__, *path.relative_to(package).with_suffix("").parts))
        for name, variant in _DECORATOR.findall(path.read_text(encoding="utf-8")):
            if found.setdefault(name, {}).setdefault(variant, module) != module:
                raise RuntimeError(f"{name} ({variant}) is also in {found[name][variant]}")
    return found
