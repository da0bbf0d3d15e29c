"""The names that a circuit gives its wires, and the lists of them that users write.

A list is comma-separated, lowest bit first. An item is a wire (`q[3]`, `x2`), a whole register,
or a range with both ends included (`q[0..7]`, `q[7..0]`, `x0..x7`).
"""

import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, SupportsIndex

from circuits.errors import InputError, brief
from circuits.spec.machine import Wires

WireList = str | int | Iterable[str | int]
"""Text as above, a wire's position in the circuit, or several of these."""

_ITEM = re.compile(r"(?:\([^()]*\)|\[[^\[\]]*\]|[^,])+")  # a comma in brackets parts nothing
_INDEXED = re.compile(r"(.+?)\s*\[\s*([0-9]{1,9})\s*(?:\.\.\s*([0-9]{1,9})\s*)?\]")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})(\D*?)\s*\.\.\s*\1([0-9]{1,9})\3")
_MAX_ITEM = 256


class UnknownWireError(InputError):
    """A well-formed item that this circuit does not have."""


class Names:
    """Looks wires up by name. Where a circuit and its user share a name, the circuit's wins."""

    def __init__(self, circuit: str, wires: Sequence[str], registers: Mapping[str, Wires]) -> None:
        self.circuit = circuit
        self.wires = wires
        self.registers = registers
        self.known = dict(registers) | {name: (wire,) for wire, name in enumerate(wires)}

    def define(self, registers: Mapping[str, WireList]) -> dict[str, Wires]:
        """The wires of a user's registers, which later lists may name too."""
        views = {}
        for name, given in registers.items():
            if not isinstance(name, str) or identifier(name) != name:
                raise InputError(
                    f"a register needs a name that a spec can use, such as a or carry_in, "
                    f"but got '{brief(name)}'"
                )
            what = f"register {brief(name)}"
            views[name] = self.distinct(what, self.parse(what, given))
            self.known.setdefault(name, views[name])
        return views

    def parse(self, what: str, given: WireList) -> Wires:
        return tuple(wire for item in items(what, given) for wire in self.find(what, item))

    def distinct(self, what: str, wires: Wires) -> Wires:
        if not wires:
            raise InputError(f"{what}: expected at least one wire")
        [(wire, count)] = Counter(wires).most_common(1)
        if count > 1:
            raise InputError(f"{what}: {self.wires[wire]} is named twice")
        return wires

    def find(self, what: str, item: str | int) -> Wires:
        """The wires of one item."""
        if isinstance(item, int):
            if not 0 <= item < len(self.wires):
                count = f"wires 0 to {len(self.wires) - 1}"
                raise UnknownWireError(f"{what}: {self.circuit} has {count}, but got {brief(item)}")
            return (item,)
        if item in self.known:
            return self.known[item]
        if len(item) <= _MAX_ITEM:
            if (match := _INDEXED.fullmatch(item)) and match[1] in self.known:
                register = self.registers.get(match[1], self.known[match[1]])
                first, last = match[2], match[3] or match[2]
                if max(int(first), int(last)) >= len(register):
                    bits = f"bits 0 to {len(register) - 1}"
                    raise UnknownWireError(f"{what}: {match[1]} has {bits}, but got {brief(item)}")
                return tuple(register[index] for index in _between(first, last))
            if match := _NUMBERED.fullmatch(item):
                digits = min(len(match[2]), len(match[4]))
                names = (f"{match[1]}{i:0{digits}}{match[3]}" for i in _between(match[2], match[4]))
                return tuple(wire for name in names for wire in self.find(what, name))
            if re.search(r"\[.*[-:,].*\]", item):
                raise InputError(
                    f"{what}: a range is q[0..7], both ends included, but got {brief(item)}"
                )
        raise UnknownWireError(
            f"{what}: {self.circuit} has no wire or register '{brief(item)}' (it has {self._all()})"
        )

    def spell(self, wires: Iterable[int], limit: int | None = None) -> str:
        """A list that `parse` reads back as these wires, unless it is cut short at `limit`."""
        parts = ranges(self.wires[wire] for wire in wires)
        whole = {
            f"{name}[0..{len(own) - 1}]" if own[1:] else f"{name}[0]": name
            for name, own in self.registers.items()
        }
        text = ",".join(whole.get(part, part) for part in parts)
        return text if limit is None else brief(text, limit)

    def families(self, wires: Iterable[int]) -> dict[str, Wires]:
        """The wires grouped by their names less the number, and in the order of that number."""
        groups: dict[str, list[tuple[int, int]]] = {}
        for wire in wires:
            stem, number = _split(self.wires[wire])
            groups.setdefault(stem.removesuffix("["), []).append((number or 0, wire))
        return {stem: tuple(wire for _, wire in sorted(group)) for stem, group in groups.items()}

    def _all(self) -> str:
        inside = set(chain.from_iterable(self.registers.values()))
        whole = (
            f"{name}[0..{len(wires) - 1}]" if wires[1:] else name
            for name, wires in self.registers.items()
        )
        loose = (name for wire, name in enumerate(self.wires) if wire not in inside)
        return brief(", ".join(islice(chain(whole, loose), 40)), 80) or "none"


def items(what: str, given: object) -> Iterator[str | int]:
    """The single items of a list."""
    if isinstance(given, str):
        parts = [part.strip() for part in _ITEM.findall(given)]
        if not parts or not all(parts) or re.search(r"^,|,,|,$", given):
            raise InputError(f"{what}: expected wires such as q[0..3],c but got '{brief(given)}'")
        yield from parts
    elif (name := _library_name(given)) is not None:
        yield name
    elif isinstance(given, Iterable) and not isinstance(given, bytes | set | frozenset):
        for part in given:
            yield from items(what, part)
    elif isinstance(given, SupportsIndex) and not isinstance(given, bool):
        yield int(given)
    else:
        raise InputError(
            f"{what}: expected names or positions of wires, in order, but got {brief(given)}"
        )


def _library_name(given: Any) -> str | None:
    """What the readers call a Qiskit register or qubit, or a Cirq qubit."""
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(given).__mro__}
    if ("qiskit", "QuantumRegister") in kinds:
        return str(given.name)
    if ("qiskit", "Qubit") in kinds and getattr(given, "_register", None) is not None:
        return f"{given._register.name}[{given._index}]"
    if ("cirq", "Qid") in kinds:
        from circuits.formats.cirq_reader import qubit_name

        return qubit_name(given)
    return None


def ranges(names: Iterable[str]) -> list[str]:
    """Names of wires, with runs written as ranges: q[0..2], x0..x7."""
    runs: list[list[str]] = []
    expected = None
    for name in names:
        stem, number = _split(name)
        if (stem, number) != expected:
            runs.append([])
        runs[-1].append(name)
        expected = None if number is None else (stem, number + 1)
    return [part for run in runs for part in _as_range(run)]


def _as_range(run: list[str]) -> list[str]:
    if run[1:] and run[0].endswith("]"):
        return [f"{run[0][:-1]}..{_split(run[-1])[1]}]"]
    return [f"{run[0]}..{run[-1]}"] if len(run) > 4 else run


def _split(name: str) -> tuple[str, int | None]:
    """`x12` as ("x", 12), and `q[3]` as ("q[", 3)."""
    bare = name.removesuffix("]")
    stem = bare.rstrip("0123456789")
    digits = bare[len(stem) :]
    plain = 0 < len(digits) < 10 and digits == str(int(digits))
    return (stem, int(digits)) if plain and stem.endswith("[") == (bare != name) else (name, None)


def identifier(name: str) -> str:
    """How a spec spells this name: `op.0` is `op_0`, `8` is `_8` and `in` is `in_`."""
    plain = unicodedata.normalize("NFKC", name)
    if not plain.isidentifier():
        plain = re.sub(r"\W+", "_", plain, flags=re.ASCII).rstrip("_")
        plain = plain if plain.isidentifier() else f"_{plain}"
    return f"{plain}_" if keyword.iskeyword(plain) else plain


def _between(first: str, last: str) -> range:
    start, end = int(first), int(last)
    return range(start, end + 1) if start <= end else range(start, end - 1, -1)
