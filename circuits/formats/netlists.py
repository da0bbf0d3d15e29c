"""RevLib `.real`, Maslov `.tfc` and Feynman `.qc`: a header, then one gate a line on named wires.

The three look alike and differ in meaning: `T a` is a phase in `.qc` but `T1 a` a NOT, and `p` is
a Peres gate in `.real` but a phase in `.qc`. So each has its own list of names.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from attrs import frozen

from circuits.errors import brief
from circuits.formats.assembly import Assembly, count
from circuits.formats.text import rows
from circuits.model import Gate
from circuits.programs.gates import GATES, Body, inverse, place, swap
from circuits.programs.program import Apply, Instruction, Program

Row = tuple[str, list[str]]
"""The first word of a line, and the others."""

_GATE = re.compile(r"([a-z]+[+*]?)([0-9]{0,7})(?::(-?[1-9][0-9]{0,18}))?")


@frozen(eq=False)
class _Kind:
    """A gate on its last `width` wires. If it is `open`, any wires before those are controls."""

    width: int
    body: Body
    open: bool = True


def _table(name: str, open: bool = True) -> _Kind:
    return _Kind(GATES[name].width, GATES[name](), open)


_NOT, _FREDKIN = _table("x"), _Kind(2, swap(0, 1))
_REAL = {
    **{"t": _NOT, "f": _FREDKIN, "v": _table("sx"), "v+": _table("sxdg"), "h": _table("h")},
    **{"p": _table("peres", False), "pi": _Kind(3, inverse(GATES["peres"]()), False)},
}
_TFC = {"t": _NOT, "f": _FREDKIN}
_QC = {
    **{"tof": _NOT, "z": _table("z"), "zd": _table("z"), "cnot": _table("cx", False)},
    **{name: _table(name, False) for name in ("x", "y", "h", "s", "t", "swap")},
    **{"p": _table("s", False), "t*": _table("tdg", False)},
    **dict.fromkeys(("s*", "p*"), _table("sdg", False)),
}


class _Netlist:
    """The parts that the formats share."""

    opening, closing = "BEGIN", "END"
    keys: tuple[str, ...] = ()
    negative = "{}'"

    def __init__(self, text: str, name: str) -> None:
        self.out = Assembly(name)
        self.rows = self._rows(text)
        self.header: dict[str, list[str]] = {}
        self.lines: dict[str, int] = {}

    def _rows(self, text: str) -> Iterator[Row]:
        for self.out.line, row in rows(text):
            for part in row.replace(",", " ").split(";"):
                if words := part.split():
                    yield words[0], words[1:]

    def run(self) -> Program:
        out = self.out
        for word, rest in self.until(self.opening):
            self.heading(word.lower(), rest)
        self.declare()
        out.body = self.gates(out.index, self.closing)
        for word, _ in self.rows:
            raise out.error(f"expected nothing after {self.closing}, but got '{brief(word)}'")
        return out.finish()

    def until(self, last: str) -> Iterator[Row]:
        wanted = last.lower()
        for word, rest in self.rows:
            if word.lower() == wanted:
                if rest:
                    raise self.out.error(f"{last} must stand alone: subcircuits are not supported")
                return
            yield word, rest
        raise self.out.error(f"expected {last}, but got the end of the file")

    def heading(self, key: str, words: list[str]) -> None:
        if key not in self.keys:
            wanted = f"{', '.join(self.keys)} or {self.opening}"
            raise self.out.error(f"expected {wanted}, but got '{brief(key)}'")
        if key in self.header:
            raise self.out.error(f"{key} is given twice")
        self.header[key], self.lines[key] = words, self.out.line

    def entry(self, key: str) -> list[str] | None:
        """A line of the header, which messages then point to."""
        self.out.line = self.lines.get(key, self.out.line)
        return self.header.get(key)

    def declare_wires(self, key: str) -> None:
        if not (names := self.entry(key)):
            raise self.out.error(f"expected {key} with the names of the wires")
        self.out.add_wires(names)

    def wires(self, names: list[str]) -> list[int]:
        for name in names:
            if name not in self.out.index:
                raise self.out.error(f"'{brief(name)}' is not a declared wire")
        return [self.out.index[name] for name in names]

    def gates(self, index: Mapping[str, int], last: str) -> list[Instruction]:
        out = self.out
        negated = {self.negative.format(name): ~wire for name, wire in index.items()}
        if clash := negated.keys() & index.keys():
            raise out.error(f"'{brief(min(clash))}' is both a wire and a negative control")
        signed = negated | dict(index)
        kinds: dict[tuple[str, int], _Kind] = {}
        body: list[Instruction] = []
        for word, names in self.until(last):
            if (kind := kinds.get((word, len(names)))) is None:
                kind = kinds[word, len(names)] = self._checked_kind(word, len(names))
            try:
                wires = [signed[name] for name in names]
            except KeyError as error:
                raise out.error(f"'{brief(error.args[0])}' is not a declared wire") from None
            controls, targets = tuple(wires[: -kind.width]), wires[-kind.width :]
            if min(wires) < 0:
                if min(targets) < 0:
                    raise out.error(f"only a control of '{brief(word)}' can be negative")
                wires = [max(wire, ~wire) for wire in wires]
            out.distinct(word, wires)
            if kind is _NOT:
                body.append(Gate(targets[0], controls))
            elif kind is _FREDKIN:
                body += swap(targets[0], targets[1], controls)
            else:
                body += place(kind.body, targets, controls, out.line)
        return body

    def _checked_kind(self, word: str, given: int) -> _Kind:
        kind, stated = self.kind(word)
        if kind is None:
            raise self.out.error(f"'{brief(word)}' is not a gate of this format")
        if stated and int(stated) != given:
            raise self.out.error(f"'{word}' needs {count(int(stated), 'wire')}, but got {given}")
        if given < kind.width or (given > kind.width and not kind.open):
            needs = count(kind.width, "wire") + " or more" * kind.open
            raise self.out.error(f"'{brief(word)}' needs {needs}, but got {given}")
        return kind

    def kind(self, word: str) -> tuple[_Kind | None, str]:
        """The gate that a word names, and the digits that state its number of wires."""
        raise NotImplementedError

    def declare(self) -> None:
        """Act on the header."""
        raise NotImplementedError


class _Real(_Netlist):
    opening, closing = ".begin", ".end"
    keys = (".version", ".numvars", ".variables", ".inputs", ".outputs", ".constants", ".garbage")
    negative = "-{}"

    def __init__(self, text: str, name: str) -> None:
        super().__init__(text, name)
        self.buses: list[tuple[int, list[str]]] = []
        self.defined: dict[str, _Kind] = {}
        self.used: set[str] = set()

    def _rows(self, text: str) -> Iterator[Row]:
        for self.out.line, row in rows(text):
            word, *rest = re.findall(r'"[^"]*"|\S+', row) if '"' in row else row.split()
            if word.lower() not in (".cost", ".description"):
                yield word, rest

    def heading(self, key: str, words: list[str]) -> None:
        if key not in (".inputbus", ".outputbus", ".define"):
            super().heading(key, words)
        elif len(words) < 2:
            raise self.out.error(f"{key} needs a name and its wires")
        elif key == ".define":
            self._define(words[0].lower(), words[1:])
        else:
            self.buses.append((self.out.line, words))

    def _define(self, name: str, formal: list[str]) -> None:
        index = {wire: at for at, wire in enumerate(formal)}
        if len(index) < len(formal):
            raise self.out.error(f"'{brief(name)}' names one wire twice")
        body = self.gates(index, ".enddefine")
        if name in self.defined or name in self.used:
            raise self.out.error(f"'{brief(name)}' is used or defined before this definition ends")
        call = Apply(self.out.define(name, len(formal), body), tuple(index.values()))
        self.defined[name] = _Kind(len(formal), (call,), False)

    def kind(self, word: str) -> tuple[_Kind | None, str]:
        word = word.lower()
        self.used.add(word)
        if word in self.defined or not (match := _GATE.fullmatch(word)):
            return self.defined.get(word), ""
        name, stated, divisor = match.groups()
        self.used.add(name)
        if divisor:
            return _Kind(1, GATES["p"](Fraction(1, int(divisor)))) if name == "q" else None, stated
        return self.defined.get(name) or _REAL.get(name), stated

    def declare(self) -> None:
        out = self.out
        self.declare_wires(".variables")
        if (stated := self.entry(".numvars")) not in (None, [str(len(out.index))]):
            has = count(len(out.index), "wire")
            raise out.error(f".numvars is '{brief(' '.join(stated or ''))}', but there are {has}")
        out.fixed = {w: int(mark) for w, mark in self._marks(".constants", "01-").items()}
        out.garbage = tuple(self._marks(".garbage", "1-"))
        for out.line, (name, *names) in self.buses:
            wires = tuple(self.wires(names))
            out.distinct(name, wires)
            if out.registers.setdefault(name, wires) != wires:
                out.note(f"the bus {brief(name)} is declared on different wires: kept the first")
        before, after = self.header.get(".inputs", []), self.header.get(".outputs", [])
        uses = Counter(before) + Counter(["0", "1"])
        places = {label: at for at, label in enumerate(before) if uses[label] == 1}
        if any(places.get(label, at) != at for at, label in enumerate(after) if label != "g"):
            out.note("the .outputs labels put inputs on other wires: labels are not followed")

    def _marks(self, key: str, allowed: str) -> dict[int, str]:
        if (words := self.entry(key)) is None:
            return {}
        marks, size = "".join(words), len(self.out.index)
        if len(marks) != size or marks.strip(allowed):
            raise self.out.error(
                f"{key} needs one of {' '.join(allowed)} for each of {count(size, 'wire')}, "
                f"but got '{brief(marks)}'"
            )
        return {wire: mark for wire, mark in enumerate(marks) if mark != "-"}


class _Tfc(_Netlist):
    keys = (".v", ".i", ".o", ".c", ".ol")

    def kind(self, word: str) -> tuple[_Kind | None, str]:
        match = re.fullmatch("([tf])([0-9]{1,7})", word.lower())
        return (_TFC[match[1]], match[2]) if match else (None, "")

    def declare(self) -> None:
        out = self.out
        self.declare_wires(".v")
        self.wires(self.entry(".o") or [])
        if (inputs := self.entry(".i")) is None:
            return
        others = sorted(set(out.index.values()) - set(self.wires(inputs)))
        values = self.constants(len(others))
        if len(values) == len(others) and set(values) <= {"0", "1"}:
            out.fixed = dict(zip(others, map(int, values), strict=True))
        else:
            out.note(".c does not give a 0 or 1 for each wire missing from .i: none is fixed")

    def constants(self, missing: int) -> list[str]:
        return self.header.get(".c", [])


class _Qc(_Tfc):
    def kind(self, word: str) -> tuple[_Kind | None, str]:
        if word in ("t", "p"):  # in the other formats, a Toffoli and a Peres gate
            raise self.out.error(f"'{word}' is ambiguous: write {word.upper()} for the phase gate")
        return (_QC[word.lower()], "") if word.lower() in _QC else super().kind(word)

    def constants(self, missing: int) -> list[str]:
        return self.header.get(".c", ["0"] * missing)


READERS: dict[str, Callable[[str, str], Program]] = {
    "real": lambda text, name: _Real(text, name).run(),
    "tfc": lambda text, name: _Tfc(text, name).run(),
    "qc": lambda text, name: _Qc(text, name).run(),
}
