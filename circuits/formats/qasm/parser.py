"""OpenQASM text to statements, one at a time. One grammar serves both versions."""

import re

from circuits.errors import brief
from circuits.formats.qasm import quantinuum
from circuits.formats.qasm.syntax import (
    Alias,
    Assign,
    Branch,
    Declare,
    Define,
    Dynamic,
    Expression,
    Loop,
    Operand,
    Range,
    Selection,
    Statement,
    Touch,
    Use,
)
from circuits.formats.qasm.tokens import Tokens

_MODIFIERS = {"ctrl", "negctrl", "inv", "pow"}
_TYPES = {"qubit", "bit", "int", "uint", "float", "bool"}
_UNSUPPORTED = {
    *("def", "defcal", "defcalgrammar", "cal", "extern", "box", "delay", "switch", "return"),
    *("end", "output", "array", "angle", "complex", "duration", "stretch", "pragma", "nop"),
}
_DYNAMIC = {"while", "break", "continue"}
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "%=", "**=", "^=", "&=", "|=", "<<=", ">>=")
_DURATION = "a duration on a gate is not supported"
_IN_BOTH = {"OPENQASM", "include", "qreg", "creg", "gate", "opaque", "measure", "reset", "barrier"}
KEYWORDS = {
    2: {*_IN_BOTH, "if"},
    3: {*_IN_BOTH, "if", "else", "for", "in", "let", "const", "input"}.union(
        _MODIFIERS, _TYPES, _DYNAMIC, _UNSUPPORTED
    ),
}
_LIBRARIES = {"qelib1.inc": 2, "stdgates.inc": 3}


class Parser(Tokens):
    for_quantinuum = False

    def header(self) -> None:
        """Only version 3 may leave the version out, but some files that include qelib1.inc do."""
        stated = self.accept("OPENQASM")
        if stated:
            if not re.fullmatch(r"2(\.0)?|3(\.[01])?", self.token):
                raise self.unexpected("the version 2.0, 3.0 or 3.1")
            self.version = int(self.take()[0])
            self.expect(";")
        while self.accept("include"):
            if self.token[1:-1] in quantinuum.INCLUDES and not (stated and self.version == 3):
                self.for_quantinuum, self.version, stated = True, 2, True
                self.take()
                self.expect(";")
                continue
            version = self._include()
            if not stated:
                self.version, stated = version, True

    def statement(self) -> Statement | None:
        """None for one that has no effect."""
        line, word = self.line_at(self.start), self.token
        if self.accept(";"):
            return None
        if self.version == 3 and word == "{":
            return Branch(line, (("number", 1),), self._block(), ())
        if self.version == 3 and word in ("@", "#"):
            self.take()
            name = brief(word + self.name())
            raise self.error(f"'{name}' is not supported: it may change what the circuit does")
        if self.kind != "name":
            raise self.unexpected("a statement")
        if word not in KEYWORDS[self.version] or word in _MODIFIERS:
            return self._use(line)
        if word in _UNSUPPORTED:
            raise self.error(f"'{word}' is not supported")
        if word in ("OPENQASM", "else", "in"):
            raise self.unexpected("a statement")
        if word in _TYPES or word in ("const", "input", "qreg", "creg"):
            return self._declare(line)
        self.take()
        if word == "include":
            self._include()
            return None
        if word in ("gate", "opaque"):
            return self._define(line, word == "opaque")
        if word in _DYNAMIC:
            return self._dynamic(line, word)
        if word == "for":
            return self._loop(line)
        if word == "if":
            return self._branch(line)
        return self._alias(line) if word == "let" else self._touch(line, word)

    def _include(self) -> int:
        if self.kind != "string":
            raise self.unexpected("a file name in quotes")
        if (name := self.token[1:-1]) not in _LIBRARIES:
            known = f"{', '.join(_LIBRARIES)} and, at the top of version 2, hqslib1.inc"
            raise self.error(f"only {known} can be included: paste '{brief(name)}' in its place")
        self.take()
        self.expect(";")
        return _LIBRARIES[name]

    def _block(self) -> tuple[Statement, ...]:
        with self.nested():
            if not self.accept("{"):
                return tuple(filter(None, [self.statement()]))
            statements = []
            while not self.accept("}"):
                if not self.token:
                    raise self.unexpected("'}'")
                statements.append(self.statement())
            return tuple(filter(None, statements))

    def _use(self, line: int) -> Statement:
        modifiers = []
        name = self.name()
        while name in _MODIFIERS and self.version == 3:
            given = self.bracketed(lambda: self.expression(name != "pow"), "(", ")")  # noqa: B023
            if len(given) not in {"inv": (0,), "pow": (1,)}.get(name, (0, 1)):
                raise self.error(f"'{name}' has the wrong number of arguments")
            self.expect("@")
            modifiers.append((name, given[0] if given else None))
            name = self.name()
        if self.token in (*_ASSIGNMENTS, "[") and self.version == 3 and not modifiers:
            return self._assign(line, self._indexed(name))
        parameters = self.bracketed(self.expression, "(", ")")
        if self.token == "[" and self.version == 3:
            raise self.error(_DURATION)
        if self.token == "@" and self.version == 2:
            raise self.error("gate modifiers need OPENQASM 3, but this file is version 2")
        operands = self.listed(self._operand, ";")
        self.expect(";")
        return Use(line, name, tuple(modifiers), parameters, operands)

    def _assign(self, line: int, target: Operand) -> Statement:
        if self.kind in ("name", "physical"):
            raise self.error(_DURATION)
        if self.token not in _ASSIGNMENTS:
            raise self.unexpected("'='")
        symbol = self.take()[:-1]
        if not symbol and self.accept("measure"):
            return self._touch(line, "measure", target)
        value = self.expression()
        self.expect(";")
        if symbol and (target.further or isinstance(target.index, Range | list)):
            raise self.error(f"'{symbol}=' takes a whole variable, or one bit of it")
        if symbol:
            part = (*target.index, ("binary", "[")) if isinstance(target.index, tuple) else ()
            value = (("name", target.name), *part, *value, ("binary", symbol))
        return Assign(line, target, value)

    def _touch(self, line: int, kind: str, result: Operand | None = None) -> Touch:
        operands = self.listed(self._operand, ";") if kind == "barrier" else (self._operand(),)
        if kind == "measure" and result is None and self.accept("->"):
            result = self._operand()
        self.expect(";")
        return Touch(line, kind, operands, result)

    def _declare(self, line: int) -> Statement:
        if self.accept("input"):
            if not self.accept("bit"):
                raise self.error("'input' is not supported, except for bits")
            size, name = self._size(), self._new_name()
            self.expect(";")
            return Declare(line, "bit", size, name, is_input=True)
        constant = self.accept("const")
        if self.token in ("qreg", "creg"):
            kind = "qubit" if self.take() == "qreg" else "bit"
            name, size = self._new_name(), self._size()
        else:
            kind, size = self._type()
            name = self._new_name()
        value = None
        if kind != "qubit" and self.accept("="):
            if kind == "bit" and self.accept("measure"):
                measure = self._touch(line, "measure", Operand(name))
                return Declare(line, kind, size, name, measured=measure)
            value = self.expression(kind in ("int", "uint"))
        self.expect(";")
        return Declare(line, kind, size, name, value, constant=constant)

    def _type(self) -> tuple[str, Expression | None]:
        if self.token in _UNSUPPORTED:
            raise self.error(f"'{self.token}' is not supported")
        if self.token not in _TYPES:
            raise self.unexpected("the type int, uint, float, bool or bit")
        return self.take(), self._size()

    def _size(self) -> Expression | None:
        if not self.accept("["):
            return None
        size = self.expression(True)
        self.expect("]")
        return size

    def _new_name(self) -> str:
        if self.token in KEYWORDS[self.version]:
            raise self.error(f"'{self.token}' is a keyword, and cannot be a name")
        return self.name()

    def _define(self, line: int, opaque: bool) -> Define:
        name = self._new_name()
        parameters = self.bracketed(self.name, "(", ")")
        qubits = self.listed(self.name, "{", ";")
        if opaque:
            self.expect(";")
        elif self.token != "{":
            raise self.unexpected("'{'")
        return Define(line, name, parameters, qubits, None if opaque else self._block())

    def _alias(self, line: int) -> Alias:
        name = self._new_name()
        self.expect("=")
        parts = [self._operand()]
        while self.accept("++"):
            parts.append(self._operand())
        self.expect(";")
        return Alias(line, name, tuple(parts))

    def _loop(self, line: int) -> Loop:
        kind, size = self._type() if self.token in _TYPES | _UNSUPPORTED else ("int", None)
        variable = Declare(line, kind, size, self._new_name())
        self.expect("in")
        values = self._set(kind != "float") if self.token == "{" else self._index()
        bounded = isinstance(values, Range) and values.start and values.stop
        if not isinstance(values, Range | list) or not (bounded or isinstance(values, list)):
            raise self.error("a loop needs a range such as [0:7], or a set such as {0, 7}")
        return Loop(line, variable, values, self._block())

    def _branch(self, line: int) -> Branch:
        self.expect("(")
        condition = self.expression(True)
        self.expect(")")
        then = self._block()
        otherwise = self._block() if self.version == 3 and self.accept("else") else ()
        return Branch(line, condition, then, otherwise)

    def _dynamic(self, line: int, keyword: str) -> Dynamic:
        if keyword == "while":
            self.expect("(")
            self.expression(True)
            self.expect(")")
            self._block()
        else:
            self.expect(";")
        return Dynamic(line, keyword)

    def _operand(self) -> Operand:
        if self.kind == "physical" and self.version == 3:
            return Operand(self.take())
        return self._indexed(self.name())

    def _indexed(self, name: str) -> Operand:
        indices = list(iter(self._index, None))
        return Operand(name, indices[0] if indices else None, tuple(indices[1:]))

    def _set(self, whole: bool = True) -> Selection:
        return list(self.bracketed(lambda: self.expression(whole), "{", "}"))

    def _index(self) -> Expression | Selection | None:
        if not self.accept("["):
            return None
        index: Expression | Selection | None
        if self.token == "{":
            index = self._set()
        else:
            parts = [None if self.token == ":" else self.expression(True)]
            while len(parts) < 3 and self.accept(":"):
                parts.append(None if self.token in (":", "]") else self.expression(True))
            step = parts[1] if len(parts) == 3 else None
            index = parts[0] if len(parts) == 1 else Range(parts[0], step, parts[-1])
        self.expect("]")
        return index
