"""Saying where a compiler has put the qubits."""

import pytest

import verify
from circuits.errors import InputError
from tests.verify.cli.run import run

# b ^= a, with a on $2 and b on $0. Routing swaps a with the spare $1, and leaves it there.
ROUTED = "OPENQASM 3;\nswap $2, $1;\ncx $1, $0;\n"
SOURCE = "OPENQASM 3;\nqubit a; qubit b;\ncx a, b;\n"
LAYOUT = {"start": "a=2,b=0", "end": [1, 0]}
SHOWN = "; in routed.qasm, a starts on $2 and ends on $1, b starts on $0 and ends on $0"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "routed.qasm").write_text(ROUTED)
    (tmp_path / "source.qasm").write_text(SOURCE)


def test_check_follows_the_layout_and_shows_it():
    result = verify.check("routed.qasm", "b ^= a", **LAYOUT)
    assert result and result.claim.endswith(SHOWN)
    assert result.cost.gates == 4
    assert verify.check("routed.qasm", "q[1] ^= q[0]", start="$2,$0", end="$1,$0")
    assert verify.check("routed.qasm", "q[0] ^= q[2]", end="0,2,1")
    for wrong in ({"start": "a=2,b=0"}, {"start": "a=1,b=0", "end": "2,0"}):
        assert verify.check("routed.qasm", "b ^= a", **wrong).verdict == "refuted"


def test_equiv_gives_the_layout_to_the_compiled_circuit():
    for pair in (("source.qasm", "routed.qasm"), ("routed.qasm", "source.qasm")):
        result = verify.equiv(*pair, **LAYOUT)
        assert result and SHOWN in result.claim
        assert verify.equiv(*pair, start="0,2", end="0,1").verdict == "refuted"


def test_a_certificate_is_about_the_file_only_with_its_layout():
    flags = ["--start", "a=2", "--start", "b=0", "--end", "1,0"]
    assert run("check", "routed.qasm", "--spec", "b ^= a", *flags, "--cert", "c").code == 0
    held = run("cert", "c", "--circuit", "routed.qasm", *flags)
    assert held.code == 0 and SHOWN in held.out
    assert run("cert", "c", "--circuit", "routed.qasm").code == 1
    assert run("cert", "c", "--circuit", "routed.qasm", *flags[:-1], "2,0").code == 1
    assert run("cert", "c", *flags).code == 2


def test_a_found_spec_keeps_the_layout():
    found = verify.survey("routed.qasm", **LAYOUT).found
    assert run("check", "routed.qasm", *found.args).code == 0


@pytest.mark.parametrize("claim", ['spec = "b ^= a"', 'equiv = "source.qasm"'])
def test_the_gate(claim, tmp_path):
    text = f'[[claim]]\nname = "n"\nfile = "routed.qasm"\n{claim}\nstart = "a=2,b=0"\n'
    (tmp_path / "verify.toml").write_text(text + "end = [1, 0]\n")
    assert run("gate", "--update", "--jobs", "1").code == 0
    assert SHOWN in run("gate", "--json").out
    (tmp_path / "verify.toml").write_text(text + "end = [2, 0]\n")
    assert run("gate").code != 0


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ({"start": "2,2"}, "named twice"),
        ({"start": "2,0", "end": "1"}, "expected 2 wires"),
        ({"end": "1,0"}, "expected 3 wires"),
        ({"start": "7"}, "has wires 0 to 2"),
        ({"start": "2,b=0"}, "needs a name of its own"),
        ({"start": "a=2,a=0"}, "needs a name of its own"),
        ({"start": "a=2,b=0", "end": "b=0,a=1"}, "as in start"),
    ],
)
def test_a_bad_layout_is_refused(layout, message):
    with pytest.raises(InputError, match=message):
        verify.check("routed.qasm", "", **layout)


@pytest.mark.parametrize("layout", [{"end": "b,a"}, {"start": "a=a,b=b", "end": "b,a"}])
def test_a_garbage_mark_goes_with_its_output(tmp_path, layout):
    """The mark is on the wire that is called b, where a ends."""
    path, header = tmp_path / "marked.real", ".numvars 2\n.variables a b\n.garbage -1\n.begin\n"
    path.write_text(header + "f2 a b\nt1 b\n.end\n")
    assert verify.check(path, "b = b", **layout)
    path.write_text(header + "f2 a b\nt1 a\n.end\n")
    assert verify.check(path, "a = a", **layout).verdict == "refuted"
