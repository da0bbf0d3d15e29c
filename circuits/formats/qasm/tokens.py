"""A cursor on OpenQASM text, and the expressions under it."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from circuits.errors import InputError, brief
from circuits.formats.assembly import Assembly
from circuits.formats.limits import MAX_DEPTH
from circuits.formats.qasm.numbers import CASTS, FUNCTIONS, Number, literal
from circuits.formats.qasm.syntax import Expression

T = TypeVar("T")

_TOKEN = re.compile(
    r"""(?: \s++ | //[^\n]*+ | /\*.*?\*/ )*+
    (?: (?P<name> [^\W\d]\w*+ )
      | (?P<number> 0[xX][0-9a-fA-F][0-9a-fA-F_]*+ | 0[bB][01][01_]*+ | 0o[0-7][0-7_]*+
                  | (?: [0-9][0-9_]*+ \.?+ [0-9_]*+ | \.[0-9][0-9_]*+ ) (?: [eE][-+]?[0-9]++ )? )
      | (?P<string> "[^"\n]*+" | '[^'\n]*+' )
      | (?P<physical> \$[0-9]++ )
      | (?P<symbol> -> | \*\*=? | \+\+ | <<=? | >>=? | && | \|\| | /\* | [-+*/%=!<>^&|]=
                  | . | \Z ) )""",
    re.VERBOSE | re.DOTALL,
)
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "", "**")
_BINDING = {symbol: level for level, row in enumerate(_LEVELS) for symbol in row.split()}
_PREFIX = _LEVELS.index("")
_UNITS = ("dt", "ns", "us", "µs", "μs", "ms", "s")
_CASTS = ("int", "uint", "float", "bit", "angle", "complex")


class Tokens:
    def __init__(self, text: str, out: Assembly) -> None:
        self.text = text
        self.out = out
        self.version = 3
        self.token = self.kind = ""
        """The token under the cursor, empty at the end of the text."""
        self.start = self._end = self._counted = self._depth = 0
        self._line = 1
        self.seek(0)

    def seek(self, position: int) -> None:
        match = _TOKEN.match(self.text, position)
        assert match and match.lastgroup, "any character is a symbol, and so is the end"
        self.kind = kind = match.lastgroup
        self.token = match[kind]
        self.start, self._end = match.span(kind)
        if self.token == "/*":
            raise self.error("this comment is never closed")

    def line_at(self, position: int) -> int:
        """Positions must be asked for in order, so that the text is counted only once."""
        self._line += self.text.count("\n", self._counted, position)
        self._counted = position
        return self._line

    def error(self, message: str) -> InputError:
        self.out.line = self.line_at(min(self.start, len(self.text.rstrip())))
        return self.out.error(message)

    def unexpected(self, wanted: str) -> InputError:
        shown = self.token if self.token.isprintable() else ascii(self.token)[1:-1]
        given = f"'{brief(shown)}'" if shown else "the end of the file"
        return self.error(f"expected {wanted}, but got {given}")

    def take(self) -> str:
        token = self.token
        self.seek(self._end)
        return token

    def accept(self, token: str) -> bool:
        if found := self.token == token:
            self.seek(self._end)
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(f"'{token}'")

    def name(self) -> str:
        if self.kind != "name":
            raise self.unexpected("a name")
        return self.take()

    def listed(self, item: Callable[[], T], *ends: str) -> tuple[T, ...]:
        """Items with commas between them, up to one of `ends`."""
        items = []
        while self.token not in ends:
            items.append(item())
            if not self.accept(","):
                break
        return tuple(items)

    def bracketed(self, item: Callable[[], T], opening: str, closing: str) -> tuple[T, ...]:
        """A list in brackets, which may be left out."""
        if not self.accept(opening):
            return ()
        items = self.listed(item, closing)
        self.expect(closing)
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self.error(f"the limit for nesting is {MAX_DEPTH} levels")
        yield
        self._depth -= 1

    def expression(self, whole: bool = False) -> Expression:
        """`whole` says that the place needs an integer, so that a division may round."""
        steps: list[tuple[str, str | Number]] = []
        self._binary(steps, 0, whole)
        return tuple(steps)

    def _binary(self, steps: list[tuple[str, str | Number]], lowest: int, whole: bool) -> None:
        self._term(steps, whole)
        while True:
            symbol = "**" if self.token == "^" and self.version == 2 else self.token
            if (level := _BINDING.get(symbol, -1)) < lowest:
                return
            self.take()
            with self.nested():
                self._binary(steps, level + (symbol != "**"), whole)
            if self.version == 2 and not whole:  # where all arithmetic is on reals
                steps.append(("call", "float"))
            steps.append(("binary", "//" if symbol == "/" and whole else symbol))

    def _term(self, steps: list[tuple[str, str | Number]], whole: bool) -> None:
        if self.kind == "number":
            try:
                value = literal(self.token)
            except ArithmeticError as error:
                raise self.error(str(error) or "this number is too large") from None
            steps.append(("number", value))
            self.take()
            if self.token in (*_UNITS, "im") and self.version == 3:
                what = "an imaginary number" if self.token == "im" else "a duration"
                raise self.error(f"{what} is not supported")
        elif re.fullmatch(r'"[01](_?[01])*+"', self.token):
            steps.append(("number", int(self.take()[1:-1], 2)))
        elif self.token in ("-", "+", "!", "~"):
            symbol = self.take()
            with self.nested():
                self._binary(steps, _PREFIX, whole)
            steps.append(("call", symbol))
        elif self.token == "(":
            self._inside(steps, ")", whole)
        elif self.kind == "name":
            name = self.take()
            if self.token == "(":
                if name not in FUNCTIONS:
                    raise self.error(f"the function '{brief(name)}' is not supported")
                self._inside(steps, ")", False)
                steps.append(("call", name))
                return
            if name in _CASTS and self.token == "[" and self.version == 3:
                self._cast(steps, name)
                return
            steps.append(("name", name))
            if self.token == "[":
                self._inside(steps, "]", True)
                steps.append(("binary", "["))
        else:
            raise self.unexpected("an expression")

    def _cast(self, steps: list[tuple[str, str | Number]], kind: str) -> None:
        """Such as `int[4](c)`, which is an operator on the width and the value."""
        if kind not in CASTS:
            raise self.error(f"a cast to {kind} is not supported")
        self._inside(steps, "]", True)
        if self.token != "(":
            raise self.unexpected("'('")
        self._inside(steps, ")", False)
        steps.append(("binary", kind))

    def _inside(self, steps: list[tuple[str, str | Number]], closing: str, whole: bool) -> None:
        self.take()
        with self.nested():
            self._binary(steps, 0, whole)
        if closing == "]" and self.token in (":", ","):
            raise self.error("a slice or an array in an expression is not supported")
        self.expect(closing)
