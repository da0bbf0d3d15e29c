"""Register names in OpenQASM, where a register may not be called like a gate or a keyword."""

from circuits.formats.listing import identifier
from circuits.formats.qasm.numbers import CONSTANTS, FUNCTIONS
from circuits.formats.qasm.parser import KEYWORDS
from circuits.programs.gates import GATES

RESERVED = {
    *GATES,
    *KEYWORDS[3],
    *CONSTANTS,
    *FUNCTIONS,
    *("gphase", "mcx", "case", "default", "mutable", "readonly", "void", "durationof", "sizeof"),
    *("dt", "ns", "us", "ms", "im", "mod", "rotl", "rotr", "real", "imag"),
}


def escape(name: str) -> str:
    """`x` is written `x_`."""
    name = identifier(name)
    return f"{name}_" if name in RESERVED else name


def unescape(name: str) -> str:
    return name[:-1] if name.endswith("_") and name[:-1] in RESERVED else name
