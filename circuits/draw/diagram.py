"""Where each symbol goes, and what the wires hold between the columns on a given input.

Heights are counted in half rows: wire w lies at 2w + 1, and a box's lid lies between two wires.
"""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from circuits.draw.symbols import MAX_SYMBOLS, Symbol, symbols, wire_names
from circuits.errors import InputError
from circuits.expand import NEVER, expand
from circuits.measurement import Measure, Reset, subject
from circuits.model import Block, Call, Gate
from circuits.programs.program import Instruction, Program

MAX_CELLS = 1_000_000

Values = str
"""For each wire `0`, `1`, or `?` where it has no one value."""


@frozen
class Diagram:
    title: str
    wires: tuple[str, ...]
    columns: tuple[tuple[Symbol, ...], ...]
    values: tuple[Values, ...] = ()
    """Before each column, and after the last. Empty when no input is shown."""
    wrong: frozenset[int] = frozenset()
    """The wires whose outputs fail."""

    def complaint(self, wire: int) -> str:
        """What to write at the end of a wire."""
        if wire not in self.wrong:
            return ""
        return {"0": "should be 1", "1": "should be 0"}.get(self.values[-1][wire], "superposed")

    def changes(self, column: int) -> dict[int, str]:
        """The new value of each wire that a column changes."""
        if not self.values:
            return {}
        pairs = zip(self.values[column], self.values[column + 1], strict=True)
        return {wire: after for wire, (before, after) in enumerate(pairs) if before != after}


def lay_out(
    circuit: Block | Program,
    level: int | None = None,
    constants: Sequence[int] = (),
    bits: Sequence[int] | None = None,
) -> Diagram:
    """Each symbol goes as far left as it can. With `bits`, the wires carry that input's values.

    The bits of a circuit that measures are drawn below its qubits. Its input goes on with the
    results, and those need every call opened.
    """
    followed = bits is not None and circuit.measures
    found = symbols(circuit, MAX_SYMBOLS if followed else level, constants)
    names = wire_names(circuit)
    rows = max((extent(symbol)[1] + 1 >> 1 for symbol in found), default=0)
    wires = (*map(_printable, names), *(f"m{row}" for row in range(rows - len(names))))
    if bits is not None and followed:
        found, bits = (
            _with_results(circuit, constants, found, bits),
            _start(circuit, bits, len(wires)),
        )
    free = [0] * (2 * len(wires) + 1)
    columns: list[list[Symbol]] = []
    for symbol in found:
        top, bottom = extent(symbol)
        place = max(free[top : bottom + 1])
        free[top : bottom + 1] = [place + 1] * (bottom + 1 - top)
        if place == len(columns):
            columns.append([])
        if len(columns) * len(wires) > MAX_CELLS:
            raise InputError(
                f"{circuit.name}: a picture holds at most {MAX_CELLS:,} wires times columns, "
                f"but this has {len(wires):,} wires and over {len(columns) - 1:,} columns"
            )
        ports = tuple(map(_printable, symbol.ports))
        columns[place].append(evolve(symbol, label=_printable(symbol.label), ports=ports))
    if bits is None:
        values: tuple[Values, ...] = ()
    elif followed:
        values = tuple(_quantum_values(Program(circuit.name, wires, {}, ()), columns, bits))
    elif isinstance(circuit, Block):
        values = tuple(_classical_values(columns, bits))
    else:
        values = tuple(_quantum_values(circuit, columns, bits))
    return Diagram(_printable(circuit.name), wires, tuple(map(tuple, columns)), values)


def is_tall(symbol: Symbol) -> bool:
    """Whether it is a box with a lid, a floor and ports, not a mark on one wire."""
    return len(symbol.targets) > 1


def extent(symbol: Symbol) -> tuple[int, int]:
    """The first and last half row that a symbol covers."""
    rim = is_tall(symbol)
    rows = [2 * min(symbol.targets) + 1 - rim, 2 * max(symbol.targets) + 1 + rim]
    rows += [2 * (c if c >= 0 else ~c) + 1 for c in symbol.controls + symbol.into]
    return min(rows), max(rows)


def captions(symbol: Symbol) -> tuple[str, str]:
    """A tall box's name for its lid and its plain arguments for its floor, to keep it narrow."""
    name, bracket, rest = symbol.label.partition("(")
    if not name or not bracket:
        return symbol.label, ""
    arguments = (part.strip() for part in rest.removesuffix(")").split(","))
    return name.rstrip(), ", ".join(part for part in arguments if "=" not in part)


def _start(circuit: Block | Program, bits: Sequence[int], rows: int) -> list[int]:
    given = bits[: circuit.width if isinstance(circuit, Block) else circuit.size]
    return [*given, *[0] * (rows - len(given))]


def _with_results(
    circuit: Block | Program, constants: Sequence[int], found: list[Symbol], bits: Sequence[int]
) -> list[Symbol]:
    """Each measurement and reset with its result, since the columns may reorder them."""
    width = circuit.width if isinstance(circuit, Block) else len(circuit.wires)
    results = iter(bits[circuit.size :])
    if isinstance(circuit, Block):  # what its constants switch off is not drawn
        ops = (op for op in expand(circuit, constants, True) if isinstance(op, Measure | Reset))
        pairs = zip((op for op in ops if subject(op) < width), results, strict=False)
        results = (result for op, result in pairs if op.conditions != NEVER)
    return [
        evolve(symbol, result=(next(results, 0) if subject(symbol.op) < width else 0,))
        if isinstance(symbol.op, Measure | Reset)
        else symbol
        for symbol in found
    ]


def _classical_values(columns: list[list[Symbol]], bits: Sequence[int]) -> Iterator[Values]:
    state = list(bits)
    yield "".join(map(str, state))
    for column in columns:
        ops = tuple(symbol.op for symbol in column if isinstance(symbol.op, Gate | Call))
        for op in expand(Block("column", len(state), (), ops)):
            if isinstance(op, Gate):
                state[op.target] ^= all(state[c] if c >= 0 else not state[~c] for c in op.controls)
        yield "".join(map(str, state))


def _quantum_values(
    program: Program, columns: list[list[Symbol]], bits: Sequence[int]
) -> Iterator[Values]:
    """Each column is replayed from the last point at which no wire was in superposition."""
    from circuits.programs.replay import replay

    yield "".join(map(str, bits))
    stretch: list[Instruction] = []
    results: list[int] = []
    for column in columns:
        stretch += [symbol.op for symbol in column if isinstance(symbol.op, Instruction)]
        results += [result for symbol in column for result in symbol.result]
        output = replay(evolve(program, body=tuple(stretch)), (*bits, *results))
        undecided = output.open_wires()
        yield "".join("?" if w in undecided else str(bit) for w, bit in enumerate(output.bits))
        if not undecided:
            bits, stretch, results = output.bits, [], []
            program = evolve(program, resets=())  # they come before the first stretch only


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text)
