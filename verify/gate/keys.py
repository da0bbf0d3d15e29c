"""The keys of a claim, each with the function that checks its value. They mirror the flags."""

import math
import re
from collections.abc import Callable
from typing import NoReturn

from circuits.errors import InputError, brief
from circuits.shares import read_bound
from circuits.spec.syntax import parse_decimal

Reader = Callable[[str, object], object]


def _refuse(key: str, rule: str, value: object) -> NoReturn:
    shown = value if isinstance(value, int) else ascii(value)
    raise InputError(f"{key} must be {rule}, but got {brief(shown)}")


def text(key: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        _refuse(key, "text that is not empty", value)
    return value


def _spec(key: str, value: object) -> str:
    """It may be empty, which says that no wire changes."""
    return value if isinstance(value, str) else "\n".join(_texts(key, value))


def _assumption(key: str, value: object) -> str:
    parts = _texts(key, value)
    return parts[0] if len(parts) == 1 else " and ".join(f"({part})" for part in parts)


def _name(key: str, value: object) -> str:
    name = text(key, value)
    return name if name.isprintable() else _refuse(key, "one line of printable text", value)


def _texts(key: str, value: object) -> list[str]:
    return [text(key, part) for part in (value if isinstance(value, list) else [value])]


def _places(key: str, value: object) -> list[str]:
    """Wires, which may be given by their numbers."""
    parts = value if isinstance(value, list) else [value]
    return _texts(key, [str(part) if type(part) is int else part for part in parts])


def _count(key: str, value: object) -> int:
    if type(value) is not int or not 0 <= value < 1 << 63:
        _refuse(key, "a whole number, 0 or more", value)
    return value


def _counts(key: str, value: object) -> int | list[int]:
    if isinstance(value, list) and value:
        return [_count(key, part) for part in value]
    return _count(key, value)


def _big(key: str, value: object) -> int:
    """TOML promises only 64 bits, so a number may be quoted."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]+|0[xX][0-9a-fA-F]+|0[bB][01]+", value):
        return parse_decimal(value) if value.isdigit() else int(value, 0)
    return value if type(value) is int else _refuse(key, "a whole number", value)


def _real(key: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < math.inf:
        _refuse(key, "a number, 0 or more", value)
    return float(min(value, 1e300))


def _share(key: str, value: object) -> str:
    try:
        return read_bound(value).text
    except InputError:
        _refuse(key, 'at least 0 and below 1, such as "2**-20" or 1e-6', value)


def _switch(key: str, value: object) -> bool:
    return value if isinstance(value, bool) else _refuse(key, "true or false", value)


def _pairs(key: str, value: object) -> dict[str, str]:
    """A table such as { a = "q[0..7]" }, or texts as the flag takes them: "a=q[0..7]"."""
    if isinstance(value, dict):
        return {name: ",".join(_texts(f"{key}.{brief(name)}", w)) for name, w in value.items()}
    pairs: dict[str, str] = {}
    for part in _texts(key, value):
        name, equals, wires = part.partition("=")
        if not equals or name.strip() in pairs:
            _refuse(key, "NAME=WIRES, each name once", part)
        pairs[name.strip()] = wires.strip()
    return pairs


def _table(key: str, value: object) -> object:
    return value if isinstance(value, dict) else _refuse(key, "a table", value)


_ROLES = ("clean", "dirty", "garbage", "zero", "one", "promise", "strong_promise", "control")
_CONTRACT: dict[str, Reader] = {
    "spec": _spec,
    "assume": _assumption,
    "reg": _pairs,
    **dict.fromkeys(_ROLES, _texts),
    "headers": _switch,
    "skip_prep": _switch,
    "start": _places,
    "end": _places,
    "tolerance": _real,
    "max_failure": _share,
    "equiv": text,
    "map": _pairs,
}

ARGUMENTS: dict[str, dict[str, Reader]] = {
    "construction": {
        "variant": text,
        "controls": _count,
        "const": _big,
        "modulus": _big,
        "order": _count,
        "op": text,
    },
    "file": _CONTRACT,
    "function": {**_CONTRACT, "args": _table},
}
"""For each kind of claim, the keys that make its circuit and its contract."""

PROVING: dict[str, Reader] = {"engine": text, "flat": _switch, "timeout": _real}
BUDGETS = ("max_qubits", "max_gates", "max_toffoli", "max_depth", "max_toffoli_depth")

READERS: dict[str, Reader] = {
    "name": _name,
    **dict.fromkeys(ARGUMENTS, text),
    "n": _counts,
    **ARGUMENTS["construction"],
    **ARGUMENTS["function"],
    **PROVING,
    **dict.fromkeys(BUDGETS, _counts),
}
