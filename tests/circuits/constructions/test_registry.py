"""What every construction has in common. A new one is held to all of this without a new test."""

import itertools
import random
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

import pytest
from attrs import evolve

import verify
from circuits import formats
from circuits.constructions import registry
from circuits.constructions.registry import Construction
from circuits.contract import Role
from circuits.expand import expand
from circuits.model import Block, Gate
from circuits.simulate import broken, is_valid, run
from tests.circuits.cost.plain import plain_cost
from tests.places import ROOT
from verify.api.costing import sample_constants

FALSE_CLAIMS = {("promise-inc", "sqrt-strong")}
MEASURED = {("add", "measured"), ("add-const", "vented")}
ANCILLAE = (Role.PROMISE, Role.STRONG_PROMISE, Role.CLEAN, Role.DIRTY)
every_construction = pytest.mark.parametrize(
    "construction", registry.everything(), ids=lambda c: f"{c.name}-{c.variant}"
)


def samples(construction: Construction) -> Iterator[Block]:
    """Small instances, with values for the constants."""
    widths = (2, 3) if construction.required else (2, 5, 11)
    controls = (None, 1, 3) if "controls" in construction.options else (None,)
    for n, k in itertools.product(widths, controls):
        n = max(n, construction.least)
        values = dict(zip(("const", "modulus"), sample_constants(n), strict=True))
        given = {key: value for key, value in values.items() if key in construction.options}
        yield construction.build(n, controls=k, **given)


def test_reading_the_text_finds_every_decorator() -> None:
    package = Path(registry.__file__).parent
    for path in package.rglob("*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        import_module(".".join(("circuits.constructions", *parts)).removesuffix(".__init__"))
    assert {(c.name, c.variant) for c in registry.everything()} == set(registry._registered)


def test_no_name_is_also_a_command() -> None:
    from verify.cli.group import COMMANDS

    assert set(COMMANDS).isdisjoint(registry.names())


@every_construction
def test_it_is_described_and_listed_in_the_docs(construction: Construction) -> None:
    assert construction.summary and re.search(r"\d{4}", construction.source)
    assert construction.most >= 65_536 or construction.required
    page = (ROOT / "docs" / "constructions.md").read_text(encoding="utf-8")
    row = f"| `{construction.name}` | `{construction.variant}` | {construction.summary} |"
    assert f"{row} {construction.source} |" in page.replace("\\*", "*")


@every_construction
def test_it_is_made_of_x_cx_and_ccx(construction: Construction) -> None:
    for block in samples(construction):
        for gate in expand(block):
            if (construction.name, construction.variant) in MEASURED and not isinstance(gate, Gate):
                continue
            assert isinstance(gate, Gate) and len(gate.controls) <= 2
            assert all(control >= 0 for control in gate.controls)


@every_construction
def test_registers_run_controls_operands_clean_dirty(construction: Construction) -> None:
    order = (Role.CONTROL, Role.DATA, *ANCILLAE)
    for block in samples(construction):
        registers = [register for register in block.registers if register.wires]
        ranks = [order.index(register.role) for register in registers]
        assert ranks == sorted(ranks)
        assert [wire for r in registers for wire in r.wires] == list(range(block.width))


@every_construction
def test_the_export_has_the_qubits_and_gates_that_are_costed(construction: Construction) -> None:
    for block in samples(construction):
        if (construction.name, construction.variant) in MEASURED:
            program = formats.parse(formats.dumps(block, "kmx"))
            assert evolve(verify.cost(program), qubits=block.width) == verify.cost(block)
            continue
        program, cost = formats.parse(formats.dumps(block)), verify.cost(block)
        assert cost == plain_cost(block)
        assert (len(program.wires), len(program.body)) == (cost.qubits, cost.gates)
        assert list(program.body) == list(expand(block))


@every_construction
def test_it_meets_its_contract_on_sampled_inputs(construction: Construction) -> None:
    if (construction.name, construction.variant) in FALSE_CLAIMS:
        pytest.skip("it is listed to be refuted")
    rng = random.Random(0)
    for block in samples(construction):
        promised = block.terms.fixed | dict.fromkeys(block.terms.promise, 0)
        inputs = [
            [promised.get(wire, int(rng.random() < bias)) for wire in range(block.width)]
            for bias in (0.3, 0.5, 0.8, 0.9) * 10
        ]
        valid = [bits for bits in inputs if is_valid(block, bits)]
        assert valid and not any(broken(block, result) for result in run(block, valid))


@pytest.mark.parametrize(
    ("name", "n", "options", "qubits"),
    [
        ("inc", 9, {}, 10),
        ("cmp", 9, {}, 19),
        ("cmp-const", 9, {"const": 77}, 11),
        ("add-const", 9, {"const": 77}, 10),
        ("mod-add", 9, {"const": 77, "modulus": 401}, 11),
        ("mod-mul", 5, {"const": 7, "modulus": 29, "controls": 1}, 12),
    ],
)
def test_exports_have_the_papers_qubit_counts(name, n, options, qubits) -> None:
    text = formats.dumps(verify.build(name, n, **options))
    assert sum(map(int, re.findall(r"qreg \w+\[(\d+)\]", text))) == qubits
