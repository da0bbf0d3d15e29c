"""`verify cost` and its library form."""

import csv
import sys
from math import gcd
from xml.etree import ElementTree

import pytest

import verify
from circuits.cost.tree import FIGURES, cost
from tests.circuits.cost.plain import plain_cost
from tests.verify.cli.run import refusal, run
from verify.api.costing import sample_constants


def test_table_csv_and_json_give_the_cost_of_each_variant() -> None:
    call = ("cost", "inc", "--n", "4,16", "--n", 40)
    expected = [
        (n, c.variant, plain_cost(c.build(n)))
        for n in (4, 16, 40)
        for c in verify.constructions("inc")
    ]
    table = run(*call).out.replace(",", "").splitlines()[1:]
    lines = csv.DictReader(run(*call, "--csv").out.splitlines())
    entries = run(*call, "--json").json["rows"]
    for (n, variant, exact), row, line, entry in zip(expected, table, lines, entries, strict=True):
        cells = [n, variant, *(getattr(exact, name) for name in FIGURES)]
        assert (
            row.split() == [line[key] for key in ("n", "variant", *FIGURES)] == [*map(str, cells)]
        )
        assert [entry["n"], entry["variant"], *(entry["cost"][name] for name in FIGURES)] == cells


def test_bounds_are_marked_in_every_form() -> None:
    call = ("cost", "add-const", "--n", 12, "--variant", "paper")
    assert "≤ marks an upper bound" in run(*call).out
    assert "gates" in run(*call, "--csv").out.splitlines()[1].split(",")[-1]
    assert "gates" in run(*call, "--json").json["rows"][0]["cost"]["upper_bounds"]


def test_a_bound_on_a_real_circuit_is_close() -> None:
    block = verify.build("inc", 600)
    exact, bound = cost(block), cost(block, budget=30_000)
    assert exact.upper_bounds == () and bound.upper_bounds == ("depth", "toffoli_depth")
    assert exact.depth <= bound.depth <= 1.5 * exact.depth


def test_a_multiplier_gets_sample_constants_and_says_so() -> None:
    for n in range(2, 70):
        const, modulus = sample_constants(n)
        assert 1 < const < modulus and gcd(const, modulus) == 1 and modulus.bit_length() == n
    assert "pseudo-random" in run("cost", "mod-mul", "--n", 4).out
    assert "pseudo-random" not in run("cost", "mod-mul", "--n", 4, "--const=2", "--modulus=9").out


def test_the_cost_of_mod_exp_names_the_reused_control() -> None:
    assert "2n + 2" in run("cost", "mod-exp", "--n", 3).out
    assert "2n + 2" in run("mod-exp", "--n", 2, "--const", 2, "--modulus", 3).out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("inc --n 4,0", "n must be a whole number from 1"),
        ("inc --n 4,,8", "expected a whole number"),
        ("inc --n 4 --const 1", "takes no const"),
        ("inc --n 4 --csv --json", "not both"),
        ("inc --n 4 --plot costs.gif", "a plot must be .svg, .png or .pdf"),
        ("mod-mul --n 1", "n must be a whole number from 2"),
        ("mod-mul --n 4 --const 2", "needs a value for modulus"),
        ("zzz --n 4", "no construction is named"),
    ],
)
def test_a_bad_call(call: str, message: str) -> None:
    assert message in refusal("cost", *call.split())


def test_a_plot_names_each_variant_and_is_the_same_each_time(tmp_path) -> None:
    pytest.importorskip("matplotlib")
    for name in ("a.svg", "b.svg"):
        assert run("cost", "add-const", "--n", "1,8", "--plot", tmp_path / name).code == 0
    text = "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert all(f"--variant {c.variant}" in text for c in verify.constructions("add-const"))
    assert "upper bounds" in text
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_a_plot_without_matplotlib_says_what_to_install(monkeypatch, tmp_path) -> None:
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "[plot]" in refusal("cost", "inc", "--n", 4, "--plot", tmp_path / "a.png")
