"""Reading `.kmb`: a header of counts, and then a packet for each register and each column.

An operation is a byte that says which columns hold its operands.
"""

import struct
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from circuits.errors import InputError
from circuits.formats.kickmix.building import build
from circuits.formats.kickmix.instructions import (
    CODES,
    CONDITIONAL,
    WRITES_BIT,
    Listed,
    Operation,
    qubit_count,
)
from circuits.formats.text import KICKMIX_MAGIC
from circuits.model import MAX_WIRES
from circuits.programs.program import Program

_VERSION = 2
_TAG, _PRINTS = 0x06, (0x07, 0x17, 0x47)
_NAMES = {code | flag: name for name, code in CODES.items() for flag in (0, CONDITIONAL)}
_NAMES |= {0x01: "POP_CONDITION", 0x81: "PUSH_CONDITION", _TAG: ""}
_NAMES |= {code | flag: "" for code in _PRINTS for flag in (0, CONDITIONAL)}
_COUNTED = ("three qubits", "two qubits", "one qubit", "a bit", "a condition", "an angle", "a tag")
_IS_QUBIT = 1 << 31
_REMEMBERED = 1 << 20


def read(data: bytes, name: str) -> Program:
    file, listed = _File(data, name), Listed(name)
    if not data.startswith(KICKMIX_MAGIC):
        raise file.error("not a .kmb file: its first 16 bytes are not those of the format")
    file.take(len(KICKMIX_MAGIC), "the header")
    version, listed.qubits, bits, registers = file.numbers("4I", "the header")
    if version != _VERSION:
        raise file.error(f"expected version {_VERSION}, but got {version}")
    if listed.qubits > MAX_WIRES:
        raise file.error(f"the limit is {MAX_WIRES:,} qubits, but got {listed.qubits:,}")
    total, *counts, letters = file.numbers("9Q", "the header")
    for register in range(registers):
        _read_register(file, listed, register, bits)
    codes = file.packet(1, total)
    _check_codes(file, codes, counts)
    three, two, one, writes, conditions, angles, tags = counts
    sizes = enumerate((three, three, three, two, two, one), 2)
    qubits = [file.column(kind, size, "qubit", listed.qubits) for kind, size in sizes]
    written, read = file.column(8, writes, "bit", bits), file.column(9, conditions, "bit", bits)
    turns = struct.iter_unpack("16s", file.packet(10, 16 * angles))
    file.packet(11, 8 + 8 * tags + letters)
    if file.end < len(data):
        file.take(0, "")
        raise file.error("the file goes on after its last packet")

    operands = [
        None,
        *(zip(*columns, strict=True) for columns in (qubits[5:], qubits[3:5], qubits[:3])),
    ]
    seen: dict[Operation, Operation] = {}
    for index, code in enumerate(codes):
        wires = next(source) if (source := operands[qubit_count(code)]) else ()
        bit = next(written) if code & WRITES_BIT else None
        condition = next(read) if code & CONDITIONAL else None
        if not (kind := _NAMES[code]):
            continue
        angle = None
        if kind == "Z_POW":
            angle = Fraction(int.from_bytes(next(turns)[0], "little"), 1 << 127)
        if len(set(wires)) < len(wires):
            raise InputError(f"{name}: operation {index + 1}: {kind} names one qubit twice")
        if len(seen) == _REMEMBERED:
            seen.clear()
        operation = kind, wires, bit, condition, angle
        listed.operations.append(seen.setdefault(operation, operation))
    seen.clear()
    return build(listed)


class _File:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = memoryview(data), name
        self.start = self.end = 0
        """Of what was taken last."""

    def error(self, message: str, offset: int = 0) -> InputError:
        return InputError(f"{self.name}: byte {self.start + offset}: {message}")

    def take(self, size: int, what: str) -> memoryview:
        self.start, self.end = self.end, self.end + size
        if self.end > len(self.data):
            left = len(self.data) - self.start
            raise self.error(
                f"the file is cut short: {what} needs {size:,} bytes, but has {left:,}"
            )
        return self.data[self.start : self.end]

    def numbers(self, layout: str, what: str) -> tuple[int, ...]:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}"), what))

    def packet(self, kind: int, size: int | None) -> memoryview:
        found, length = self.numbers("2Q", f"the head of packet {kind}")
        if found != kind:
            raise self.error(f"expected a packet of type {kind}, but got type {found}")
        if size not in (None, length):
            raise self.error(
                f"the header gives packet {kind} {size:,} bytes, but it has {length:,}"
            )
        return self.take(length, f"packet {kind}")

    def column(self, kind: int, size: int, what: str, limit: int) -> Iterator[int]:
        payload = self.packet(kind, 4 * size)
        for index, (number,) in enumerate(struct.iter_unpack("<I", payload)):
            if number >= limit:
                raise self.error(_beyond(what, number, limit), 4 * index)
        return (number for (number,) in struct.iter_unpack("<I", payload))


def _read_register(file: _File, listed: Listed, register: int, bits: int) -> None:
    payload = file.packet(0, None)
    letters, size = struct.unpack("<2I", bytes(payload[:8]).ljust(8, b"\0"))
    if len(payload) != 8 + letters + 4 * size:
        raise file.error(f"the name and elements of r{register} do not fill its packet")
    if letters:
        listed.titles[register] = str(payload[8 : 8 + letters], "utf-8", "replace")
    elements = struct.unpack_from(f"<{size}I", payload, 8 + letters)
    listed.members[register] = [(e >= _IS_QUBIT, e % _IS_QUBIT) for e in elements]
    for index, (is_qubit, number) in enumerate(listed.members[register]):
        what, limit = ("qubit", listed.qubits) if is_qubit else ("bit", bits)
        if number >= limit:
            raise file.error(_beyond(what, number, limit), 8 + letters + 4 * index)


def _check_codes(file: _File, codes: memoryview, declared: list[int]) -> None:
    """The columns are read on trust, so they must be as long as the operations need."""
    found = [0] * len(declared)
    for code, times in Counter(codes).items():
        if code not in _NAMES:
            raise file.error(f"unknown operation 0x{code:02x}", bytes(codes).index(code))
        has = [qubit_count(code) == count for count in (3, 2, 1)]
        has += bool(code & WRITES_BIT), bool(code & CONDITIONAL)
        has += _NAMES[code] == "Z_POW", code == _TAG
        found = [before + times * yes for before, yes in zip(found, has, strict=True)]
    for what, count, wanted in zip(_COUNTED, found, declared, strict=True):
        if count != wanted:
            raise file.error(f"{count:,} operations have {what}, but the header says {wanted:,}")


def _beyond(what: str, number: int, limit: int) -> str:
    return f"the header declares {limit:,} {what}s, but this is {what[0]}{number}"
