"""Reading `.kmx`, in both versions. Long files repeat their lines, so each is parsed once."""

import re
from collections.abc import Iterator
from fractions import Fraction

from circuits.errors import InputError, brief
from circuits.formats.kickmix.building import build
from circuits.formats.kickmix.instructions import (
    CODES,
    WRITES_BIT,
    Listed,
    Operation,
    qubit_count,
)
from circuits.model import MAX_WIRES
from circuits.programs.program import Program

_CHUNK = 1 << 20
_REMEMBERED = 1 << 20
_NOTHING: Operation = ("", (), None, None, None)
_KINDS = {"q": "a qubit such as q0", "b": "a bit such as b0", "r": "a register such as r0"}
_EXPONENT = re.compile(r"[+-]?[0-9]{1,200}\.[0-9]{1,200}")
_QUOTED = re.compile(r'"((?:[^"\\]|\\[BQPnr])*+)"\s*')
_ESCAPES = {"B": "\\", "Q": '"', "P": "#", "n": "\n", "r": "\r"}
_OTHERS = ("APPEND_TO_REGISTER", "REGISTER", "INFO_TAG", "DEBUG_PRINT")


def read(text: str, name: str) -> Program:
    reader = _Reader(name)
    add, seen = reader.listed.operations.append, dict[str, Operation]()
    for reader.line, line in enumerate(_lines(text), 1):
        if (operation := seen.get(line)) is None:
            if (operation := reader.parse(line)) is None:
                continue
            if len(seen) == _REMEMBERED:
                seen.clear()
            seen[line] = operation
        if operation is not _NOTHING:
            add(operation)
    seen.clear()
    return build(reader.listed)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start <= len(text):
        end = found if (found := text.find("\n", start + _CHUNK)) >= 0 else len(text)
        yield from text[start:end].split("\n")
        start = end + 1


class _Reader:
    def __init__(self, name: str) -> None:
        self.listed = Listed(name)
        self.line = 0
        self._qubits: dict[str, int] = {}

    def parse(self, line: str) -> Operation | None:
        """None for a line about registers, which counts each time that it is met."""
        code, quote, rest = line.partition("#")[0].partition('"')
        if not code.isascii():
            raise self._error(f"expected ASCII outside comments, but got {brief(ascii(code))}")
        name, *words = code.split() or [""]
        if name not in CODES:
            return self._other(name, words, quote + rest)
        if quote:
            raise self._error(f"{name} takes no text, but got {brief(quote + rest)}")
        condition = self._condition(words)
        if name.endswith("_CONDITION") and (condition is None) != name.startswith("POP"):
            rule = "takes no 'if'" if name.startswith("POP") else "needs 'if' and a bit"
            raise self._error(f"{name} {rule}, but got '{brief(code.strip())}'")
        count, writes = qubit_count(CODES[name]), CODES[name] & WRITES_BIT
        if len(words) != count + bool(writes or name == "Z_POW"):
            shape = [name, *(f"q{k}" for k in range(count)), *["b0"] * bool(writes)]
            form = " ".join(shape + ["0.25"] * (name == "Z_POW"))
            raise self._error(f"expected the form '{form}', but got '{brief(code.strip())}'")
        known = self._qubits
        qubits = tuple([known[w] if w in known else self._qubit(w) for w in words[:count]])
        if len(set(qubits)) < count:
            raise self._error(f"{name} names one qubit twice: '{brief(code.strip())}'")
        bit = self._number("b", words[-1]) if writes else None
        return name, qubits, bit, condition, self._exponent(words[-1]) if name == "Z_POW" else None

    def _other(self, name: str, words: list[str], text: str) -> Operation | None:
        if not name and not text:
            return _NOTHING
        if name not in _OTHERS:
            hint = ": names are in capitals" * (name.upper() in (*CODES, *_OTHERS))
            raise self._error(f"unknown instruction '{brief(name or text)}'{hint}")
        if name == "INFO_TAG" and text and not words:
            self._text(text)
            return _NOTHING
        if name == "DEBUG_PRINT" and not text:
            self._condition(words)
            for word in words:
                self._qubit(word) if word[0] not in "br" else self._number(word[0], word)
            return _NOTHING
        if name == "REGISTER" and len(words) == 1:
            self.listed.members.setdefault(register := self._number("r", words[0]), [])
            if text:
                self.listed.titles[register] = self._text(text)
        elif name == "APPEND_TO_REGISTER" and len(words) == 2 and not text:
            is_qubit = words[0][0] != "b"
            member = self._qubit(words[0]) if is_qubit else self._number("b", words[0])
            register = self._number("r", words[1])
            self.listed.members.setdefault(register, []).append((is_qubit, member))
        else:
            forms = ("q0 r0", 'r0 "name"', '"text"', "q0 b0 r0")
            given = brief(" ".join((name, *words, text)).strip())
            raise self._error(
                f"expected the form '{name} {forms[_OTHERS.index(name)]}', but got '{given}'"
            )
        return None

    def _condition(self, words: list[str]) -> int | None:
        """The bit after `if`. Both are taken off the list."""
        if len(words) < 2 or words[-2] != "if":
            return None
        bit = self._number("b", words.pop())
        words.pop()
        return bit

    def _qubit(self, word: str) -> int:
        if (qubit := self._number("q", word)) >= MAX_WIRES:
            raise self._error(f"the limit is {MAX_WIRES:,} qubits, but got {word}")
        self.listed.qubits = max(self.listed.qubits, qubit + 1)
        self._qubits[word] = qubit
        return qubit

    def _number(self, kind: str, word: str) -> int:
        if word[0] != kind or not word[1:].isdigit() or len(word) > 11:
            raise self._error(f"expected {_KINDS[kind]}, but got '{brief(word)}'")
        return int(word[1:])

    def _exponent(self, word: str) -> Fraction:
        if not _EXPONENT.fullmatch(word):
            raise self._error(f"expected an exponent such as 0.25 or 1.0, but got '{brief(word)}'")
        return Fraction(word) % 2

    def _text(self, quoted: str) -> str:
        if not (match := _QUOTED.fullmatch(quoted)):
            rule = r"expected text in quotes, with no # and no escape but \B, \Q, \P, \n and \r"
            raise self._error(f"{rule}, but got {brief(quoted)}")
        return re.sub(r"\\(.)", lambda escape: _ESCAPES[escape[1]], match[1])

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.listed.name}:{self.line}: {message}")
