"""The instructions of kickmix, as both of its encodings give them."""

from fractions import Fraction

from attrs import define, field

Operation = tuple[str, tuple[int, ...], int | None, int | None, Fraction | None]
"""The name, the qubits, the bit that is written, the bit after `if`, and an angle over π."""

CODES = {
    "NEG": 0x00,
    "POP_CONDITION": 0x01,
    "Z": 0x10,
    "X": 0x11,
    "R": 0x12,
    "Z_POW": 0x13,
    "CZ": 0x20,
    "CX": 0x21,
    "SWAP": 0x22,
    "CCZ": 0x30,
    "CCX": 0x31,
    "CSWAP": 0x32,
    "BIT_STORE0": 0x40,
    "BIT_STORE1": 0x41,
    "BIT_INVERT": 0x42,
    "HMR": 0x50,
    "PUSH_CONDITION": 0x81,
}
"""The byte of each one that has an effect. It tells the operands too."""

WRITES_BIT, CONDITIONAL = 0x40, 0x80


def qubit_count(code: int) -> int:
    return code >> 4 & 3


@define
class Listed:
    """A whole file, before its bits are given wires."""

    name: str
    operations: list[Operation] = field(factory=list)
    qubits: int = 0
    members: dict[int, list[tuple[bool, int]]] = field(factory=dict)
    """By register: whether each element is a qubit, and its number."""
    titles: dict[int, str] = field(factory=dict)
    """The names that registers were given."""
