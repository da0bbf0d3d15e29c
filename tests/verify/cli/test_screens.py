"""Output in 80 columns, and where it cannot be UTF-8."""

import io
import sys

import pytest

import verify
from tests.places import ROOT
from tests.verify.cli.run import run
from verify import cli
from verify.cli.group import COMMANDS
from verify.results.screen import Line, fold

NAMES = list(dict.fromkeys(construction.name for construction in verify.constructions()))
FAULTY = str(ROOT / "examples" / "faulty_adder.qasm")


def widest(text):
    return max(map(len, text.splitlines()))


def test_list_is_one_line_a_name():
    out = run("list").out
    assert [line.split()[0] for line in out.split("\n\n")[0].splitlines()[1:]] == NAMES
    assert widest(out) <= 80


@pytest.mark.parametrize("name", NAMES)
def test_list_of_a_name_has_the_detail(name):
    out = run("list", name).out
    assert widest(out) <= 80
    for variant in verify.constructions(name):
        for fact in (variant.summary, variant.source, f"to {variant.most:,}"):
            assert fact in " ".join(out.split())


@pytest.mark.parametrize("command", [(), *((name,) for name in (*COMMANDS, *NAMES))])
def test_help_fits_and_is_not_cut_short(command):
    out = run(*command, "--help").out
    assert widest(out) <= 80 and "...\n" not in out.partition("\n")[2]


@pytest.mark.parametrize("columns", [50, 80])
@pytest.mark.parametrize("call", ["cmp-const --n 5 --controls 1", "cost add-const --n 4,64"])
def test_folding_loses_no_word(call, columns, monkeypatch):
    def words(text):
        return set(text.partition("\ntime")[0].split())

    arguments = [*call.split(), *["--no-cache"] * ("cost" not in call)]
    whole = run(*arguments).out
    monkeypatch.setenv("COLUMNS", str(columns))
    folded = run(*arguments).out
    assert widest(folded) <= columns and words(folded) == words(whole)


def test_what_is_for_programs_or_for_copying_is_not_folded(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    assert run("add-const", "--n", 2, "--json").json["verdict"] == "proved"
    assert len(run("cost", "mcx", "--n", 3, "--csv").out.splitlines()) == 2
    adder = ROOT / "examples" / "adder.qasm"
    assert " --spec 'b += a + carry'\n" in run("check", adder).out


def test_a_fold_hangs_and_keeps_long_words_and_ignores_colour():
    assert list(fold(Line("note    aa bb, cc dd", 8), 17)) == ["note    aa bb,", "        cc dd"]
    assert list(fold(Line(f"note    {'f' * 30} g", 8), 17)) == [f"note    {'f' * 30}", "        g"]
    assert list(fold("\x1b[32mproved\x1b[0m: abc", 11)) == ["\x1b[32mproved\x1b[0m: abc"]


@pytest.fixture(params=["cp1252", "ascii"])
def printed(request, monkeypatch):
    """What a function prints to a stream that refuses what it cannot encode."""

    def capture(function, *arguments):
        stream = io.TextIOWrapper(io.BytesIO(), request.param)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            function(*arguments)
        stream.flush()
        return stream.buffer.getvalue().decode("ascii")

    return capture


def test_bounds_and_counts_in_ascii(printed):
    out = printed(cli.run, ["cmp-const", "--n", "8", "--controls", "1"])
    assert "depth <=" in out and "mcx x" in out and "?" not in out
    assert "depth <=" in printed(print, verify.prove(verify.build("add-const", 4)))
    table = printed(cli.run, ["cost", "add-const", "--n", "4"]).split("\n\n")[0]
    assert "<=" in table and len(set(map(len, table.splitlines()))) == 1


def test_every_name_and_help_in_ascii(printed):
    calls = [["list"], *(["list", n] for n in NAMES), *([n, "-h"] for n in (*NAMES, *COMMANDS))]
    assert not [call for call in calls if set("?\\") & set(printed(cli.run, call))]


def test_a_picture_in_ascii_keeps_its_columns(printed, tmp_path):
    path = tmp_path / "t.qasm"
    gates = "tdg q[0]; p(pi/8) q[1]; negctrl @ ctrl @ x q[0], q[2], q[3];"
    path.write_text(f'OPENQASM 3; include "stdgates.inc"; qubit[4] q; {gates}')
    assert printed(cli.run, ["draw", str(path)]).splitlines()[2::2] == [
        "q[0] ---[T^-1]--o--",
        "q[1] -[P(pi/8)]-|--",
        "q[2] -----------*--",
        "q[3] -----------X--",
    ]
    out = printed(cli.run, ["draw", FAULTY, "--spec", "b += a", "--clean", "carry"])
    assert "<- should be" in out and not set("?\\") & set(out)
