"""The gate in a scratch repository, as a user meets it."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve

import verify
from certificates.format import dumps, loads
from tests.places import ROOT
from tests.verify.cli.run import refusal, run
from tests.verify.runners.jobs import endless
from verify.gate import run_gate

HEAD = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
ADDER = f"""{HEAD}qreg a[2]; qreg b[2]; qreg anc[1];
ccx a[0], b[0], anc[0];
cx anc[0], b[1];
ccx a[0], b[0], anc[0];
cx a[0], b[0];
cx a[1], b[1];
"""
MANIFEST = """certificates = "proofs"
[[claim]]
name = "inc-8"
construction = "inc"
n = 8
[[claim]]
name = "adder"
file = "adder.qasm"
spec = "b += a"
clean = ["anc"]
max_toffoli = 2
"""
BUILD = """import verify
def flips(n, name="flips"):
    print("building")
    b = verify.Builder(name)
    x = b.register("x", n)
    b.x(*x[0:])
    return b.build("x = ~x")
"""
ADDER_CERT = Path("proofs/adder.cert")


@pytest.fixture(autouse=True)
def _repository(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("adder.qasm", ADDER)
    write("verify.toml", MANIFEST)


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text, encoding="utf-8")


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    write(path, text.replace(old, new))


def claim(**keys):
    return "[[claim]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())


def gate(*flags):
    """The exit code, and then each claim's status."""
    ran = run("gate", "--json", *flags)
    return ran.code, *(claim["status"] for claim in ran.json["claims"])


def certificates():
    return {p.name: (p.read_bytes(), p.stat().st_ino) for p in Path("proofs").iterdir()}


@pytest.fixture
def _proved():
    assert gate("--update") == (0, "passed", "passed")


proved = pytest.mark.usefixtures("_proved")


def test_it_fails_until_it_is_updated():
    ran = run("gate")
    assert ran.code == 1
    assert "missing      adder" in ran.out and "verify gate --update" in ran.out
    assert not Path("proofs").exists()
    assert "2 of 2 claims passed; 2 updated" in run("gate", "--update").out
    assert gate() == (0, "passed", "passed")
    assert run("cert", ADDER_CERT, "--circuit", "adder.qasm").code == 0


@proved
def test_comments_alone_change_nothing():
    before = certificates()
    edit("adder.qasm", "cx a[0], b[0];", "// the low bit\n\ncx a[0],b[0];  // is last")
    edit("verify.toml", "[[claim]]", "# a claim\n[[claim]]")
    assert gate() == gate("--update") == (0, "passed", "passed")
    assert certificates() == before


@proved
@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        ("adder.qasm", "cx a[1], b[1]", "cx a[0], b[1]"),
        ("adder.qasm", "cx a[1], b[1];", "cx a[1], b[1]; z a[0];"),
        ("adder.qasm", "cx a[1], b[1];", "cx a[1], b[1]; h a[0];"),
        ("verify.toml", "b += a", "b -= a"),
        ("verify.toml", "clean", "dirty"),
    ],
)
def test_a_breaking_change_is_stale_and_then_refuted(path, old, new):
    before = certificates()
    edit(path, old, new)
    assert gate() == (1, "passed", "stale")
    assert gate("--update") == (1, "passed", "refuted")
    assert "counterexample" in run("gate", "--update").out
    assert certificates() == before


@proved
def test_update_proves_only_what_changed():
    before = certificates()
    edit("adder.qasm", "cx a[1], b[1];", "cx a[1], b[1]; x a[0]; x a[0];")
    assert gate() == (1, "passed", "stale")
    assert [claim.updated for claim in run_gate(update=True).claims] == [False, True]
    assert certificates()["inc-8.cert"] == before["inc-8.cert"]
    assert gate() == (0, "passed", "passed")


@proved
def test_a_certificate_under_an_assumption_does_not_cover_the_claim_without_it():
    write("verify.toml", MANIFEST + 'assume = "a == 1"')
    assert gate("--update")[0] == 0
    write("verify.toml", MANIFEST)
    assert gate() == (1, "passed", "stale")


@proved
def test_another_claims_certificate_is_stale():
    shutil.copy("proofs/inc-8.cert", ADDER_CERT)
    assert gate() == (1, "passed", "stale")


@proved
@pytest.mark.parametrize("keep", [0, 40, -1])
def test_a_cut_certificate_is_rejected_and_update_mends_it(keep):
    whole = ADDER_CERT.read_bytes()
    ADDER_CERT.write_bytes(whole[:keep])
    assert gate() == (1, "passed", "rejected")
    assert gate("--update")[0] == 0
    assert ADDER_CERT.read_bytes() == whole


@proved
def test_a_certificate_forged_for_a_broken_circuit_is_rejected():
    edit("adder.qasm", "cx a[1], b[1];", "")
    honest = loads(ADDER_CERT.read_bytes())
    block = evolve(honest.block, body=honest.block.body[:-1])
    lemmas = {block.digest: honest.lemmas[honest.block.digest]}
    ADDER_CERT.write_bytes(dumps(evolve(honest, block=block, lemmas=lemmas)))
    assert gate() == (1, "passed", "rejected")


@proved
@pytest.mark.parametrize(
    ("key", "value"),
    [("qubits", 5), ("gates", 5), ("toffoli", 2), ("depth", 4), ("toffoli_depth", 2)],
)
def test_a_budget_holds_to_the_last_gate(key, value):
    edit("verify.toml", "max_toffoli = 2", f"max_{key} = {value}")
    assert gate()[0] == 0
    edit("verify.toml", f"max_{key} = {value}", f"max_{key} = {value - 1}")
    assert gate() == gate("--update") == (1, "passed", "over budget")
    assert f"max_{key} is {value - 1}, but the circuit has {value}" in run("gate").out


@pytest.mark.parametrize("contract", [{"spec": "q[1] ^= q[0]"}, {"equiv": "cx.qasm"}])
def test_a_budget_counts_the_gates_as_they_were_given(contract):
    write("cx.qasm", f"{HEAD}qreg q[2]; cx q[0], q[1];")
    write("cz.qasm", f"{HEAD}qreg q[2]; h q[1]; cz q[0], q[1]; h q[1];")
    write("verify.toml", claim(name="a", file="cz.qasm", max_gates=2, **contract))
    for update in (True, False):
        [report] = run_gate(update=update).claims
        assert report.message == "max_gates is 2, but the circuit has 3"


def test_a_cost_that_is_only_a_bound_is_called_one():
    write("verify.toml", claim(name="c", construction="cmp-const", n=4, max_gates=1))
    [report] = run_gate(update=True).claims
    assert report.status == "over budget" and "best bound known" in report.message


@proved
def test_it_needs_no_solver():
    script = (
        "import sys;"
        "sys.modules.update(dict.fromkeys(['pysat', 'pysolvers', 'z3', 'verify.search.proof']));"
        "from verify.cli import main; main()"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.run([sys.executable, "-c", script, "gate"], env=environment).returncode == 0


def test_paths_are_relative_to_the_manifest(tmp_path, monkeypatch):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert gate("../verify.toml", "--update")[0] == 0
    assert (tmp_path / ADDER_CERT).exists()
    assert "cannot read the manifest" in refusal("gate")


def test_an_unreadable_circuit_exits_2_and_the_rest_are_still_reported():
    Path("adder.qasm").unlink()
    assert gate("--update") == (2, "passed", "error")


def test_a_gate_that_does_not_lift_is_unknown():
    edit("adder.qasm", "cx a[1], b[1];", "opaque mystery q; mystery a[0];")
    assert gate("--update") == (3, "passed", "unknown")


def test_rounded_angles_need_a_tolerance():
    write("near.qasm", f"{HEAD}qreg q[1]; rx(3.1415926) q[0];")
    write("verify.toml", claim(name="near", file="near.qasm", spec="q ^= 1"))
    assert gate("--update") == (3, "unknown")
    assert "tolerance" in run("gate", "--update").out
    write("verify.toml", claim(name="near", file="near.qasm", spec="q ^= 1", tolerance=1e-6))
    assert gate("--update") == gate() == (0, "passed")
    edit("verify.toml", "1e-06", "1e-12")
    assert gate() == (1, "stale")
    edit("verify.toml", "tolerance = 1e-12", "")
    assert gate() == (1, "stale")


@pytest.mark.parametrize("whole_run", [False, True])
def test_a_time_out_is_unknown(whole_run):
    write("idle.qasm", "OPENQASM 2.0; qreg a[24]; qreg b[24]; qreg c[24]; qreg y[48];")
    limit = {} if whole_run else {"timeout": 0.3}
    write("verify.toml", claim(name="a", file="idle.qasm", spec=endless().contract.spec, **limit))
    [report] = run_gate(update=True, timeout=0.3 if whole_run else None).claims
    assert (report.status, report.message) == ("unknown", "timed out after 0.3 s")


def test_equivalence_is_a_claim():
    write("other.qasm", ADDER + "x b[0]; x b[0];")
    write("verify.toml", claim(name="same", file="adder.qasm", equiv="other.qasm"))
    assert gate("--update") == gate() == (0, "passed")
    write("other.qasm", ADDER + "x b[0];")
    assert gate() == (1, "stale")
    assert gate("--update") == (1, "refuted")


@pytest.mark.parametrize(
    ("path", "function"),
    [
        ("mine.py", "mine:flips"),
        ("pkg/mine.py", "pkg.mine:flips"),
        ("my scripts/a-b.py", "my scripts/a-b.py:flips"),
        ("circuits/mine.py", "circuits.mine:flips"),
    ],
)
def test_a_function_is_called_afresh(path, function):
    import py_compile

    write(path, BUILD)
    py_compile.compile(path)
    written = Path(path).stat()
    write("verify.toml", claim(name="f", function=function, n=[2, 3]))
    assert gate("--update") == gate() == (0, "passed", "passed")
    edit(path, "x[0:]", "x[1:]")
    os.utime(path, ns=(written.st_atime_ns, written.st_mtime_ns))
    assert gate() == (1, "stale", "stale")
    assert gate("--update") == (1, "refuted", "refuted")


def test_a_function_may_return_a_qiskit_circuit():
    pytest.importorskip("qiskit")
    source = "import qiskit\ndef f(n):\n  c = qiskit.QuantumCircuit(n); c.x(n - 1); return c"
    write("mine.py", source)
    write("verify.toml", claim(name="top", function="mine:f", n=[1, 3], spec="q[{n} - 1] ^= 1"))
    assert gate("--update") == (0, "passed", "passed")
    edit("mine.py", "n - 1", "0")
    assert gate("--update") == (1, "passed", "refuted")


def test_each_function_gets_the_modules_beside_it():
    for folder, source in (("good", BUILD), ("bad", BUILD.replace("x[0:]", "x[1:]"))):
        write(f"{folder}/helper.py", source)
        write(f"{folder}/main.py", "from helper import flips")
    claims = (claim(name=name, function=f"{name}/main.py:flips", n=2) for name in ("good", "bad"))
    write("verify.toml", "".join(claims))
    assert gate("--update", "--jobs", 1) == (1, "passed", "refuted")


@pytest.mark.parametrize(
    ("source", "code", "message"),
    [
        ("def f():\n    return 1 / 0", 2, "mine:f (mine.py, line 2): ZeroDivisionError"),
        ("def f(:", 2, "SyntaxError"),
        ("", 2, "has no attribute 'f'"),
        ("f = 1", 2, "must be a function"),
        ("def f(): pass", 2, "NoneType"),
        ("import sys; sys.exit(0)", 2, "SystemExit"),
        ("import os; os._exit(0)", 3, "a worker process died"),
    ],
)
def test_a_faulty_function_never_passes(source, code, message):
    write("mine.py", source)
    write("verify.toml", claim(name="f", function="mine:f", spec=""))
    ran = run("gate", "--update")
    assert ran.code == code and message in ran.out


def test_the_sample_of_version_1_passes():
    shutil.copy(Path(__file__).parent / "sample-v1.toml", "verify.toml")
    write("build.py", BUILD)
    write("wide.qasm", f"{HEAD}qreg q[11]; ccx q[10], q[0], q[1];")
    assert run_gate(update=True).summary == "9 of 9 claims passed; 9 updated"
    assert verify.run_gate()


@proved
def test_a_full_disk_leaves_the_earlier_certificate_whole(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    before = certificates()
    edit("verify.toml", "\nn = 8", "\nn = 9")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert gate("--update") == (2, "error", "passed")
    assert certificates() == before
    report = run_gate(update=True).claims[0]
    assert report.updated and report.cached_lemmas == report.lemmas > 0


def test_two_runs_at_once():
    command = [sys.executable, "-m", "verify", "gate", "--update"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    runs = [subprocess.Popen(command, env=environment) for _ in range(2)]
    assert [process.wait() for process in runs] == [0, 0]
    assert sorted(certificates()) == ["adder.cert", "inc-8.cert"]
    assert gate() == (0, "passed", "passed")


def test_names_and_specs_stay_text_on_ci_pages():
    name = '<img src=x> | [a](b) `c` *d* & "e" ]]> :x: @f'
    spec = "b += a  # </code><script>\x1b[31m ```"
    claims = claim(name=name, file="adder.qasm", spec=spec, clean="anc", max_gates=1)
    claims += claim(name="absent", file="<b>\x01\n# .qasm", spec="")
    write("verify.toml", claims + claim(name="fine", construction="inc", n=2))
    ran = run("gate", "--update", "--junit", "out.xml", "--markdown", "out.md")
    assert ran.code == 2 and "\x1b" not in ran.out

    suite = ElementTree.parse("out.xml").getroot().find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [(case.get("name"), case[0].tag) for case in suite] == [
        (name, "failure"),
        ("absent", "error"),
        ("fine", "system-out"),
    ]

    from markdown_it import MarkdownIt

    html = MarkdownIt("commonmark").enable("table").render(Path("out.md").read_text("utf-8"))
    page = ElementTree.fromstring(f"<page>{html}</page>")
    layout = {"page", "h2", "h3", "p", "pre", "code", "table", "thead", "tbody", "tr", "th", "td"}
    assert {element.tag for element in page.iter()} == layout | {"strong"}
    assert [row[0][0].text for row in page.find("table/tbody")] == [name, "absent", "fine"]


def test_a_module_that_the_caller_imported_is_read_again(tmp_path, monkeypatch):
    write("mine.py", BUILD)
    write("verify.toml", '[[claim]]\nname = "flips"\nfunction = "mine:flips"\nn = 3\n')
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("mine")
    assert run_gate(update=True)
    edit("mine.py", "x[0:]", "x[1:]")
    assert [claim.status for claim in run_gate().claims] == ["stale"]
    del sys.modules["mine"]


def test_without_headers_a_file_cannot_weaken_its_contract():
    write("verify.toml", MANIFEST + "headers = false\n")
    write("adder.qasm", f"{HEAD}qreg a[2]; qreg b[2]; qreg anc[1]; reset a;")
    assert [claim.status for claim in run_gate(update=True).claims] == ["passed", "refuted"]


def test_the_assumption_of_an_equivalence_is_reported():
    write("idle.qasm", f"{HEAD}qreg a[2]; qreg b[2]; qreg anc[1];")
    keys = 'file = "adder.qasm"\nequiv = "idle.qasm"\nassume = "a == 0"\nzero = "anc"'
    write("verify.toml", f'[[claim]]\nname = "same"\n{keys}\n')
    assert run_gate(update=True)
    assert run_gate().claims[0].claim.endswith("; zero anc; assuming a == 0")
