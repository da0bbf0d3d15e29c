"""The rows of the benchmark, and their targets."""

from collections.abc import Callable, Iterator

from attrs import evolve

from benchmarks import problems
from benchmarks.compiled import compiled
from benchmarks.tables import Row, compare, figure, show, within
from benchmarks.timing import Timing
from benchmarks.tools import ABC, ABC_SWEEP, CADICAL, PEERS, QCEC, Tools
from verify.api.costing import sample_constants

_YARDSTICK = f"{ABC}, 128-bit `inc`"


def incrementer(tools: Tools) -> Iterator[Row]:
    small, large = (tools.verify("inc", "--n", tools.size(n)) for n in (128, 4096))
    yield compare("`inc --n 128`", small, _YARDSTICK, tools.yardstick(), faster=40)
    yield compare("`inc --n 4096`", large, _YARDSTICK, tools.yardstick(), faster=2)
    yield within("`inc --n 4096`", large, gibibytes=1)


def growth(tools: Tools) -> Iterator[Row]:
    for name in ("inc", "cmp", "cmp-const"):
        small, large = (tools.verify(name, "--n", tools.size(n)) for n in (1024, 8192))
        time, memory = large.seconds / small.seconds, large.memory / small.memory
        yield Row(
            f"`{name} --n 8192`",
            show(large),
            "`--n 1024`",
            show(small),
            f"{figure(time)}× the time, {figure(memory)}× the memory" if small and large else "",
            "at most 12× and 10×",
            bool(small and large) and time <= 12 and memory <= 10,
        )


def arithmetic(tools: Tools) -> Iterator[Row]:
    for name in ("cmp", "cmp-const", "add-const", "mod-add", "mod-mul"):
        yield within(f"`{name} --n 128`", _construction(tools, name, 128), gibibytes=4)
        work, large = f"`{name} --n 2048`", _construction(tools, name, 2048)
        row = compare(work, large, _YARDSTICK, tools.yardstick(), faster=1 / 40)
        met = row.met and within(work, large, gibibytes=4).met
        yield evolve(row, target=f"{row.target}, under 4 GiB", met=met)
    yield within("`mod-exp --n 32`", _construction(tools, "mod-exp", 32), gibibytes=4)


def flat(tools: Tools) -> Iterator[Row]:
    n, rarity = tools.size(128), min(100, tools.size(128) - 2)
    for name, make in (("incrementer", problems.incrementer), ("comparator", problems.comparator)):
        problem = make(tools.folder, n)
        ours = tools.verify(*problem.claim)
        for peer in PEERS:
            theirs = tools.peer(peer, problem, patient=peer == ABC)
            work = f"128-bit {name}" if peer == ABC else ""
            yield compare(work, ours, peer, theirs, faster=1 if peer == ABC else None)
        fault = tools.verify(*problems.with_rare_fault(problem, rarity), answer="refuted")
        yield compare(f"refuting a 2⁻¹⁰⁰ fault in the {name}", fault, "proving it", ours, faster=1)


def adders(tools: Tools) -> Iterator[Row]:
    for n, targets in (
        (512, {QCEC: 10}),
        (1024, {ABC: 3, ABC_SWEEP: None, CADICAL: None}),
        (16384, {ABC_SWEEP: 1 / 2}),
    ):
        problem = problems.adders(tools.folder, tools.size(n))
        ours = tools.verify(*problem.claim)
        for peer, faster in targets.items():
            yield compare(f"{n:,} bits", ours, peer, tools.peer(peer, problem), faster=faster)


def certificates(tools: Tools) -> Iterator[Row]:
    flat_claim = problems.incrementer(tools.folder, tools.size(128)).claim
    for work, claim, most, megabytes in (
        ("`inc --n 128`", ("inc", "--n", tools.size(128)), 2, 1),
        ("`inc --n 4096`", ("inc", "--n", tools.size(4096)), 2, None),
        ("flat 128-bit incrementer", flat_claim, None, None),
    ):
        path, faster = tools.folder / f"{'-'.join(map(str, claim[:3]))}.cert", most and 1 / most
        plain, certified = tools.verify(*claim), tools.verify(*claim, "--cert", path.name)
        yield compare(f"{work} with `--cert`", certified, "without", plain, faster=faster)
        yield compare(
            "`verify cert`", tools.verify("cert", path.name), "proving", plain, faster=faster
        )
        size = path.stat().st_size if certified else 0
        row = Row("its size", f"{size / 1000:,.0f} kB")
        yield evolve(row, target="under 1 MB", met=0 < size < 10**6) if megabytes else row


def scaling(tools: Tools) -> Iterator[Row]:
    claim = "add-const", "--n", tools.size(2048)
    one, two = (tools.verify(*claim, "--jobs", jobs) for jobs in (1, 2))
    yield compare("`add-const --n 2048 --jobs 2`", two, "`--jobs 1`", one, faster=1.6)
    for name in ("inc", "cmp", "cmp-const"):
        cold, warm = tools.verify_with_cache(name, "--n", tools.size(4096))
        yield compare(f"`{name} --n 4096`, warm cache", warm, "cold cache", cold, faster=5)


def reading(tools: Tools) -> Iterator[Row]:
    small, large = (problems.random_gates(tools.folder, tools.size(n)) for n in (10**5, 10**6))
    tenth, ours = (tools.read("circuits.formats", "read", path) for path in (small, large))
    theirs = tools.read("qiskit.qasm2", "load", large)
    yield compare("1,000,000 gates", ours, "`qiskit.qasm2`", theirs, faster=1 / 3)
    yield compare("", ours, "100,000 gates", tenth, faster=1 / 12)
    files = (problems.measured_additions(tools.folder, tools.size(n)) for n in (900_000, 9_000_000))
    tenth, ours = map(tools.cost, files)
    work = "`verify cost`, 9,000,000 kickmix operations"
    yield compare(work, ours, "900,000", tenth, faster=1 / 12)
    yield within(work, ours, gibibytes=4)


SECTIONS: dict[str, Callable[[Tools], Iterator[Row]]] = {
    section.__name__: section
    for section in (
        incrementer,
        growth,
        arithmetic,
        flat,
        adders,
        compiled,
        certificates,
        scaling,
        reading,
    )
}


def _construction(tools: Tools, name: str, n: int) -> Timing:
    """For every constant, but for the two that are proved for one constant at a time."""
    const, modulus = sample_constants(n := tools.size(n))
    values = ("--const", hex(const), "--modulus", hex(modulus))
    return tools.verify(name, "--n", n, *(values if name in ("mod-mul", "mod-exp") else ()))
