"""The families of flat arithmetic: at the widths that we aim for, as they grow, and beside ABC."""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from attrs import evolve

from benchmarks.aig import Aig
from benchmarks.families import adders, fields, lookups, modular, products, restoring, trees
from benchmarks.families.faults import with_rare_fault
from benchmarks.families.flat import Flat, constant, unit
from benchmarks.families.scrambled import scrambled
from benchmarks.tables import Line, Row, Table, compare, figure, show
from benchmarks.timing import Timing
from benchmarks.tools import Tools
from circuits.spec.syntax import parse_statements
from encoders.symbolic import Symbolic
from encoders.words import Words

Family = Callable[[int], Flat]

TARGETS: dict[Family, int] = {
    products.mul_cuccaro: 128,
    products.mul_munoz: 128,
    trees.wallace: 64,
    products.karatsuba: 32,
    modular.mod_mul_const: 64,
    modular.montgomery: 32,
    modular.shor: 12,
    restoring.divide: 64,
    restoring.isqrt: 64,
    modular.mod_add_register: 256,
    adders.haner_const: 256,
    lookups.qrom: 14,
    fields.gf_schoolbook: 128,
}
_BLOQ_BITS = 32
_YARDSTICKS, _GIBIBYTES = 3, 4
_RARITY = 40
_WIDEST = 1 << 14
_WIDEST_ADDRESS = 14  # the spec of a longer table does not fit in one argument of a command


def tables(tools: Tools) -> Iterator[Table]:
    """Each command runs once. Ours is stopped just after it has missed its target."""
    yardstick = max(tools.yardstick().seconds, tools.limit * tools.quick)
    tools = evolve(tools, limit=yardstick, patience=_YARDSTICKS + 0.5)
    header = "circuit", "bits", "gates", "`verify`", "yardsticks", "refuting a rare fault"
    lines = [*(_at_target(tools, family) for family in TARGETS), _bloq(tools)]
    lines.append(Line(("the yardstick", "", "", show(tools.yardstick()), "1", "")))
    yield Table("families", header, lines)
    header = "circuit", "`verify`, by width", "ABC `cec`, by width"
    yield Table("widths", header, [_growth(tools, family) for family in TARGETS])
    yield Table.of("shortcuts", _shortcuts(tools))


def _at_target(tools: Tools, family: Family) -> Line:
    n = _size(tools, family)
    flat, ours = family(n), _prove(tools, family, n)
    faulty = with_rare_fault(flat, _RARITY)
    path = _write(tools.folder / f"faulty-{family.__name__}.qasm", faulty)
    fault = tools.verify("check", path.name, *faulty.flags(), answer="refuted")
    return _line(tools, (f"`{family.__name__}`", str(n), f"{len(flat.gates):,}"), ours, fault)


def _bloq(tools: Tools) -> Line:
    modulus = constant(n := 4 if tools.quick else _BLOQ_BITS)
    script = Path(__file__).parent / "families" / "bloqs.py"
    command = list(map(str, (sys.executable, "-P", script, n, unit(n, modulus), modulus)))
    ours = tools.stopwatch.time(command, "proved", tools.limit * tools.patience)
    return _line(tools, ("Qualtran's `CModMulK`, as an object", str(n), ""), ours)


def _line(tools: Tools, names: tuple[str, ...], ours: Timing, fault: Timing | None = None) -> Line:
    share = figure(ours.seconds / tools.limit) if ours else ""
    met = all(
        run and run.seconds <= _YARDSTICKS * tools.limit and run.memory <= _GIBIBYTES << 30
        for run in (ours, ours if fault is None else fault)
    )
    cells = *names, show(ours), share, "" if fault is None else show(fault)
    return Line(cells, f"at most {_YARDSTICKS} yardsticks and {_GIBIBYTES} GiB", met)


def _growth(tools: Tools, family: Family) -> Line:
    """A table's width is that of its address, so it grows by two bits where the others double."""

    def ladder(n: int, run: Callable[[int], Timing], owed: int = 0) -> str:
        runs: list[Timing] = []
        steps = []
        while True:
            runs.append(last := run(n))
            steps.append(f"{n:,}: {show(last).partition(',')[0]}")
            factor = max(2, last.seconds / runs[-2].seconds) if runs[1:] else 2
            n = n + 2 if family is lookups.qrom else 2 * n
            too_long = last.seconds * factor > tools.limit and n != owed
            widest = _WIDEST_ADDRESS if family is lookups.qrom else _WIDEST
            if not last or tools.quick or too_long or n > widest:
                return "; ".join(steps)

    target = _size(tools, family)
    half = max(4, target - 2 if family is lookups.qrom else target // 2)
    ours = ladder(half, lambda n: _prove(tools, family, n), target)
    theirs = ladder(4, lambda n: tools.abc(*_graphs(tools.folder, family, n)))
    return Line((f"`{family.__name__}`", ours, "; ".join(theirs.split("; ")[-2:])))


def _shortcuts(tools: Tools) -> Iterator[Row]:
    small = scrambled(6, 200) if tools.quick else scrambled(24)
    ours = tools.verify("check", _write(tools.folder / "small.qasm", small).name, *small.flags())
    work = "10,000 gates with no structure, on 24 bits"
    yield compare(work, ours, "the yardstick", tools.yardstick(), faster=1)

    flat = products.mul_cuccaro(_size(tools, products.mul_cuccaro))
    first, middle = _write(tools.folder / "first.qasm", flat), len(flat.gates) // 2
    reading = tools.read("circuits.formats", "read", first, first)
    place, (z, x, y) = next((k, g) for k, g in enumerate(flat.gates) if k > middle and len(g) > 2)
    for name, work, gates, answer in (
        ("same", "`equiv` of `mul_cuccaro` with itself", [(z, x, y)], "proved"),
        ("equal", "with one gate written otherwise", [(x,), (z, x, y), (x,), (z, y)], "proved"),
        ("wrong", "with one wrong gate", [(z, x)], "refuted"),
    ):
        changed = evolve(flat, gates=[*flat.gates[:place], *gates, *flat.gates[place + 1 :]])
        second = _write(tools.folder / f"{name}.qasm", changed)
        ours = tools.verify("equiv", first.name, second.name, answer=answer)
        yield compare(work, ours, "reading both", reading, faster=1 / 3)


def _size(tools: Tools, family: Family) -> int:
    return 4 if tools.quick else TARGETS[family]


def _prove(tools: Tools, family: Family, n: int) -> Timing:
    return tools.verify(*_claim(tools.folder, family, n))


@cache
def _claim(folder: Path, family: Family, n: int) -> tuple[str, ...]:
    flat = family(n)
    return "check", _write(folder / f"{family.__name__}{n}.qasm", flat).name, *flat.flags()


def _graphs(folder: Path, family: Family, n: int) -> Iterator[Path]:
    """The circuit, and the spec's textbook circuit. Both give 0 where the assumption fails."""
    flat = family(n)
    block = evolve(flat, gates=[]).block()
    for side in ("gates", "spec"):
        aig = Aig(flat.width, block.terms.fixed)
        machine = Symbolic(block.views, list(aig.inputs), Words(aig, trees=True))
        valid = machine.holds(flat.assume)
        if side == "spec":
            machine.run(parse_statements(flat.spec))
        bits = machine.bits if side == "spec" else aig.run([(*c, t) for t, *c in flat.gates])
        path = folder / f"{family.__name__}{n}-{side}.aig"
        path.write_bytes(aig.dumps([aig.and_(valid, bit) for bit in bits]))
        yield path


def _write(path: Path, flat: Flat) -> Path:
    path.write_text(flat.qasm())
    return path
