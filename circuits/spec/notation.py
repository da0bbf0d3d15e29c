"""The notation of papers, rewritten into the syntax of `syntax.py`.

It is rewritten where a user's text comes in. So a contract, a printed claim and a certificate have
the plain syntax alone, and the claim shows how the notation was read. A text that is plain already
is never touched.
"""

import re
from collections.abc import Iterator, Sequence

from circuits.errors import InputError, brief
from circuits.spec.syntax import MAX_NESTING, is_plain

_POWERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(
    r"#.*|[^\S\n]+|[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+|[^\W⁰¹²³⁴⁵⁶⁷⁸⁹]+|\.\.|&&|\|\|"
    r"|(?:\*\*|//|<<|>>|[-−+*·⋅×%&|^⊕<>=!:])=?|[\s\S]"
)
_SYMBOLS = {
    **dict.fromkeys((":=", "←", "≔"), "="),
    **{sign + rest: "*" + rest for sign in "·⋅×" for rest in ("", "=")},
    **{"−": "-", "−=": "-=", "⊕=": "^=", "≤": "<=", "≥": ">=", "≠": "!=", "≪": "<<", "≫": ">>"},
}
_LOGICAL = {"∧": "&&", "∨": "||"}
_CONGRUENT = ""  # a token that prints as nothing, and tells that a `mod` stood in brackets
_CLOSING = {"(": ")", "[": "]", "⌊": "⌋"}
_WRAPPING = ("+=", "-=", "*=")
_ASSIGNING = ("=", *_WRAPPING, "^=", "&=", "|=", "%=", "//=", "**=", "<<=", ">>=")
_COMPARING = ("<", "<=", "==", "!=", ">", ">=")
_KEYWORDS = ("for", "in", "if", "else", "and", "or", "not")
_LOOSER_THAN_MOD = ("⊕", "∧", "∨", "&&", "||", "=", ",", *_COMPARING, *_KEYWORDS)
_LOOSER_THAN_SUMS = ("<<", ">>", "&", "|", "^")
_INVERSE = re.compile(r"(\w+|\([^()]*\)) ?\*\* ?(?:(- ?\w+)|\((- ?\w+)\))")
_ATOM = re.compile(r"\w+(\[[^\[\]]*\])?|\([^()]*\)")
_QUOTIENT = re.compile(r"-?x(\*\*?x)*(/x(\*\*x)?)+")
_BIT = re.compile(r"\w+\[[^\[\]:]*\]")

Tokens = Sequence[str]
"""A bracket with all that it holds is one token."""


def plain_spec(text: str) -> str:
    if is_plain(text):
        return text
    tokens = _grouped(iter(_tokens(text)))
    return "".join(sign + _statement(part) for sign, part in _split(tokens, ("\n", ";", ":")))


def plain_expression(text: str) -> str:
    return text if is_plain(text) else _expression(_grouped(iter(_tokens(text))))


def _tokens(text: str) -> Iterator[str]:
    for token in _TOKEN.findall(text):
        if token[0] in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻":
            yield from ("**", token.translate(_POWERS))
        elif token[0] != "#":
            yield _SYMBOLS.get(token, token)


def _grouped(tokens: Iterator[str], closing: str = "", depth: int = 0) -> list[str]:
    """The tokens up to the closing bracket, which is kept if there is one."""
    if depth > MAX_NESTING // 4:
        raise InputError(f"spec: this notation may nest {MAX_NESTING // 4} deep")
    found: list[str] = []
    for token in tokens:
        if token in _CLOSING:
            inner = _grouped(tokens, _CLOSING[token], depth + 1)
            if inner[-1:] != [_CLOSING[token]]:
                return [*found, token, *inner]
            found += _bracket(token, inner[:-1])
            continue
        found.append(token)
        if token == closing:
            break
    return _without_iverson(found)


def _bracket(opening: str, inner: Tokens) -> list[str]:
    words = [token for token in inner if token.strip()]
    if opening == "(" and words[:1] == ["mod"] and words[1:]:
        return [_CONGRUENT, *inner]
    if opening == "⌊":
        return [_floor(inner)]
    if opening == "[" and words.count("..") == 1:
        first, last = (_expression(part).strip() for _, part in _split(inner, ("..",)))
        return [f"[{_slice(first, last)}]"]
    return [opening + _expression(inner) + _CLOSING[opening]]


def _floor(inner: Tokens) -> str:
    """Only for a lone quotient is rounding each division the same as rounding the whole."""
    shape = "".join("x" if re.match(r"[\w(\[]", token) else token.strip() for token in inner)
    if "/" in inner and not _QUOTIENT.fullmatch(re.sub("x+", "x", shape)):
        raise InputError(
            f"spec: a floor must hold one quotient, but got ⌊{brief(''.join(inner))}⌋: "
            "write it like '⌊(2*a + b) / 2**n⌋'"
        )
    return f"({_expression(['//' if token == '/' else token for token in inner])})"


def _slice(first: str, last: str) -> str:
    """Both ends are included, as in a list of wires."""
    if not (last.isdecimal() and len(first + last) < 20):
        return f"{first}:{last and f'{_atom(last)} + 1'}"
    if first.isdecimal() and int(first) > int(last):
        usual = f"[{last}..{first}]"
        raise InputError(
            f"spec: a range of bits runs upwards, but got [{first}..{last}]: "
            f"write {usual} for those bits, or {usual}[::-1] to reverse them"
        )
    return f"{first}:{int(last) + 1}"


def _without_iverson(tokens: list[str]) -> list[str]:
    """`[a < b]` is 0 or 1, where it is neither an index nor a table that has one."""
    places = [at for at, token in enumerate(tokens) if token.strip()]
    words = ["=", *(tokens[at] for at in places), ""]
    for at, before, token, after in zip(places, words, words[1:], words[2:], strict=False):
        indexes = re.search(r"[\w)\]]$", before) and before not in (*_KEYWORDS, "mod")
        if re.fullmatch(r"\[[^,]+\]", token) and not indexes and after[:1] != "[":
            tokens[at] = f"({token[1:-1]})"
    return tokens


def _statement(tokens: Tokens) -> str:
    at = next((at for at, token in enumerate(tokens) if token in _ASSIGNING), None)
    if at is None:
        return _expression(tokens)
    target, sign, value = "".join(tokens[:at]), tokens[at], tokens[at + 1 :]
    if sign in _WRAPPING and "mod" in value and set(value).isdisjoint(_LOOSER_THAN_MOD):
        cut = value.index("mod")  # `b += a mod N` reduces the sum, not `a` alone
        operand = list(value[:cut])
        if sign != "+=" or not set(operand).isdisjoint(_LOOSER_THAN_SUMS):
            operand = [" ", _atom(_inverting(operand, value[cut + 1 :])), " "]
        sign, value = "=", [" ", f"{target.strip()} {sign[0]}", *operand, *value[cut:]]
    return target + sign + _expression(value)


def _expression(tokens: Tokens) -> str:
    """From the loosest operators to the tightest. `mod` takes in all arithmetic on both sides."""
    tokens = ["==" if token == "=" else token for token in tokens]
    if len(parts := _split(tokens, (",", ":", *_KEYWORDS[:-1]))) > 1:
        return "".join(sign + _expression(part) for sign, part in parts)
    if not set(tokens).isdisjoint(("&&", "||", "not", *_COMPARING)):
        tokens = [_LOGICAL.get(token, token) for token in tokens]
    for sign, word in (("||", " or "), ("&&", " and ")):
        if len(parts := _split(tokens, (sign,))) > 1:
            return _spaced(tokens, word.join(_truth(part) for _, part in parts))
    if len(parts := _split(tokens, ("not",))) > 1:
        return "".join(sign + _expression(part) for sign, part in parts)
    if len(parts := _split(tokens, _COMPARING)) > 1:
        return "".join(sign + _expression(part) for sign, part in _reduced(parts))
    if len(parts := _split(tokens, ("⊕",))) > 1:
        return "^".join(_xor_operand(part) for _, part in parts)
    for sign, word in (("∨", " | "), ("∧", " & ")):
        if len(parts := _split(tokens, (sign,))) > 1:
            return _spaced(tokens, word.join(_atom(_expression(p).strip()) for _, p in parts))
    first, *moduli = (part for _, part in _split(tokens, ("mod",)))
    texts = [_inverting(first, moduli[0]), *("".join(m).strip() for m in moduli)] if moduli else []
    if not (texts and all(texts)):
        return "".join(tokens)
    return _spaced(tokens, " % ".join(map(_atom, texts)))


def _reduced(sides: list[tuple[str, list[str]]]) -> list[tuple[str, list[str]]]:
    """`a = b (mod 4)` and `a = 1 mod 4` are congruences, so the `mod` goes on every side."""
    *others, (_, last) = sides
    if "mod" not in last or any(sign not in ("", "==", "!=") for sign, _ in sides):
        return sides
    cut = last.index("mod")
    if _CONGRUENT not in last and not re.fullmatch(r"[-\s0-9]+", "".join(last[:cut])):
        return sides
    for at, (sign, side) in enumerate(others):
        if "mod" not in side:
            value = _expression([_atom(_expression(side).strip()), " ", *last[cut:]]).strip()
            sides[at] = sign, [_spaced(side, value)]
    return sides


def _inverting(tokens: Tokens, modulus: Tokens) -> str:
    """Under `mod`, a negative power is that of the inverse."""
    limit = "".join(modulus).strip()
    return _INVERSE.sub(lambda m: f"pow({m[1]}, {m[2] or m[3]}, {limit})", "".join(tokens).strip())


def _xor_operand(tokens: Tokens) -> str:
    """`|` alone binds less tightly than Python's `^`."""
    text = _expression(tokens)
    return _spaced(tokens, f"({text.strip()})") if "|" in tokens or "∨" in tokens else text


def _truth(tokens: Tokens) -> str:
    """As in C, `&&` and `||` give 0 or 1. Python's `and` and `or` give an operand."""
    text = _expression(tokens).strip()
    words = [token for token in tokens if token.strip()]
    own = _tokens(words[0][1:-1]) if len(words) == 1 and words[0][0] == "(" else words
    signs = set(_grouped(iter(own)))
    compares = signs & {"=", "&&", "not", *_COMPARING} and not signs & {"if", "and", "or"}
    return text if compares or not text or _BIT.fullmatch(text) else f"{_atom(text)} != 0"


def _atom(text: str) -> str:
    return text if _ATOM.fullmatch(text) else f"({text})"


def _spaced(tokens: Tokens, text: str) -> str:
    """With the space that the tokens have at either end."""
    before, after = ("".join(filter(str.isspace, end)) for end in (tokens[:1], tokens[-1:]))
    return before + text + after


def _split(tokens: Tokens, signs: Tokens) -> list[tuple[str, list[str]]]:
    """The parts between these signs, each with the sign before it."""
    parts: list[tuple[str, list[str]]] = [("", [])]
    for token in tokens:
        if token in signs:
            parts.append((token, []))
        else:
            parts[-1][1].append(token)
    return parts
