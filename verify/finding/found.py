"""A guess in the user's own terms: as keywords, as arguments and as an entry of `verify.toml`."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from attrs import field, frozen

from circuits.shown import Reported
from circuits.spec.machine import Wires
from verify.claims.request import ROLES, TOLERANCE, Request
from verify.claims.wires import Names, identifier
from verify.finding.guess import Guess
from verify.results.result import Result


@frozen
class Found(Reported):
    """What a circuit was proved to compute."""

    spec: str
    keywords: Mapping[str, Any]
    """With these, `check(circuit, spec, **keywords)` proves it."""
    result: Result = field(repr=False)

    @property
    def args(self) -> list[str]:
        """The same, as the arguments after `verify check FILE`."""
        return arguments(self.spec, self.keywords)

    def toml(self, name: str, file: str) -> str:
        """The same, as an entry of `verify.toml`."""
        keys = {"name": name, "file": file, "spec": self.spec, **self.keywords}
        if "registers" in keys:
            keys["reg"] = [f"{key}={wires}" for key, wires in keys.pop("registers").items()]
        lines = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
        return "\n".join(("[[claim]]", *lines))


def arguments(spec: str, keywords: Mapping[str, Any]) -> list[str]:
    def flags() -> Iterator[tuple[str, ...]]:
        for key, value in keywords.items():
            flag = key.replace("_", "-")
            if key == "registers":
                yield from (("--reg", f"{name}={wires}") for name, wires in value.items())
            elif isinstance(value, bool):
                yield (f"--{flag}" if value else f"--no-{flag}",)
            else:
                yield f"--{flag}", str(value)

    return ["--spec", spec, *chain(*flags())]


def state(
    guess: Guess, roles: Mapping[str, Wires], names: Names, request: Request
) -> tuple[str, dict[str, Any]]:
    """The spec and the keywords for a guess, with all that the user has said already."""
    defined = names.define(request.registers)
    called, registers = _name_words(guess.words, names, defined)
    used = request.names() - registers.keys()
    registers |= {name: wires for name, wires in defined.items() if name in used}
    keywords: dict[str, Any] = {}
    if registers:
        keywords["registers"] = {name: _spell(names, registers[name]) for name in sorted(registers)}
    for key, role in ROLES.items():
        given = names.parse(key, request.roles.get(role, ()))
        if wires := sorted({*given, *roles.get(key, ())}):
            keywords[key] = names.spell(wires)
    parts = [part for part in (request.assume, guess.assume.format_map(called)) if part]
    if parts:
        keywords["assume"] = f"({parts[0]}) and {parts[1]}" if parts[1:] else parts[0]
    if not request.headers:
        keywords["headers"] = False
    for key, listed in (("start", request.start), ("end", request.end)):
        if listed:
            keywords[key] = ",".join(map(str, listed))
    if request.skip_prep:
        keywords["skip_prep"] = True
    if request.tolerance != TOLERANCE:
        keywords["tolerance"] = request.tolerance
    return guess.spec.format_map(called), keywords


def _name_words(
    words: Mapping[str, Wires], names: Names, defined: Mapping[str, Wires]
) -> tuple[dict[str, str], dict[str, Wires]]:
    """What the spec calls each word, and those that it takes a `--reg` to name."""
    known = {name: wires for name, wires in names.known.items() if name == identifier(name)}
    theirs = {
        frozenset(wires): name for name, wires in (*reversed(known.items()), *defined.items())
    }
    called = {key: theirs[frozenset(w)] for key, w in words.items() if frozenset(w) in theirs}
    plain = {
        key for key, name in called.items() if names.registers.get(name, known[name]) == words[key]
    }
    plain -= {key for key in plain if called[key] in defined}
    for key in words:
        if key not in called:
            options = (key, *(f"{key}{'_' * count}" for count in range(1, len(words) + 2)))
            taken = {*called.values(), *defined}
            called[key] = next(name for name in options if name not in taken)
    return called, {called[key]: wires for key, wires in words.items() if key not in plain}


def _spell(names: Names, wires: Wires) -> str:
    """With a range that runs down, where the highest bit comes first."""
    upwards = names.spell(wires[::-1])
    if upwards in names.registers:
        upwards += f"[0..{len(wires) - 1}]"
    if wires[1:] and "," not in upwards:
        if match := re.fullmatch(r"(.*)\[([0-9]+)\.\.([0-9]+)\]", upwards):
            return f"{match[1]}[{match[3]}..{match[2]}]"
        return "..".join(reversed(upwards.split("..")))
    return names.spell(wires)
