"""The message for a spec that does not parse: the place, and a form that would."""

import re

_SHOWN = 24  # characters on either side of the place
_USUAL = "write it like 'b += a', 'z ^= a < b' or 'b = (a + b) % 13'"
_FORMS = {
    r"\+\+|--": "an increment is 'x += 1'",
    r"\?": "a choice is 'a if c else b'",
    r"!(?!=)|¬": "a negation is 'not a', or '~a' for every bit",
    r"(?i)\bxor\b": "exclusive or is 'a ^ b'",
    r"(?<!\w)[0-9]+(?![xXbBoO0-9_])[^\W\d]": "a product is '2*a'",
    r"(?<!\w)0[0-9]": "a binary number is '0b0101'",
    r"\bmod\b": "a remainder is 'a + b mod 13'",
    r"^\s*if\b": "a condition is 'b += a if c else 0'",
    r"^\s*for\b": "a loop is 'for i in range(7): x[i + 1] ^= x[i]'",
    r"[⟩〉]|^\s*\|": "kets are '|a>|b> -> |a>|a + b>'",
    r"[{}]": "brackets are round, as in '2**(n + 1)'",
}


def explain(error: SyntaxError) -> str:
    line = (error.text or "").rstrip()
    at = error.offset - 1 if error.offset and error.offset <= len(line) else len(line)
    before, after = line[:at], line[at:]
    before = before if len(before) <= _SHOWN else f"...{before[-_SHOWN:]}"
    after = after if len(after) <= _SHOWN else f"{after[:_SHOWN]}..."
    if after and before.strip():
        place = f"at '{after}', after '{before.strip()}'"
    else:
        place = f"at '{after}'" if after else f"at the end of '{before.strip()}'"
    form = next((form for slip, form in _FORMS.items() if re.search(slip, line)), _USUAL)
    cause = re.split(r"[.;] ", error.msg)[0]
    return f"spec, line {error.lineno or 1}, column {at + 1}: {cause} {place}; {form}"
