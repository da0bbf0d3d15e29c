"""`--cert` and `verify cert`."""

from pathlib import Path

import pytest

import verify
from tests.verify.cli.run import refusal, run


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    assert run("inc", "--n", 20, "--cert", "inc.cert").code == 0


def test_it_prints_the_claim_that_it_checked() -> None:
    proof, ran = run("inc", "--n", 20, "--json").json, run("cert", "inc.cert", "--json")
    assert ran.code == 0
    assert all(ran.json[key] == proof[key] for key in ("verdict", "claim", "obligations", "cost"))
    assert run("cert", "inc.cert").out.startswith(f"proved: {proof['claim']}\n")


def test_a_warm_cache_gives_the_same_bytes() -> None:
    assert run("inc", "--n", 20, "--cert", "again.cert").code == 0
    assert Path("again.cert").read_bytes() == Path("inc.cert").read_bytes()


def test_extract_writes_numbered_pairs() -> None:
    count = run("cert", "inc.cert", "--extract", "a/b", "--json").json["checked"]["proofs"]
    names = {f"{k}.{kind}" for k in range(1, count + 1) for kind in ("cnf", "lrat")}
    assert count and {path.name for path in Path("a/b").iterdir()} == names
    assert Path("a/b/1.cnf").read_text().startswith("p cnf")
    assert "cannot make this folder" in refusal("cert", "inc.cert", "--extract", "inc.cert")


def test_circuit_demands_exactly_those_gates() -> None:
    run("export", "inc", "--n", 20, "-o", "inc.qasm")
    assert run("cert", "inc.cert", "--circuit", "inc.qasm").code == 0
    lines = Path("inc.qasm").read_text().splitlines()
    for changed in (lines[:-1], [*lines, lines[-1], lines[-1]], lines[:40] + lines[41:]):
        Path("other.qasm").write_text("\n".join(changed))
        ran = run("cert", "inc.cert", "--circuit", "other.qasm")
        assert ran.code == 1 and ran.out.startswith("rejected: inc.cert: not about this circuit")
    with pytest.raises(verify.RejectedError):
        verify.check_certificate("inc.cert", circuit=verify.build("dec", 20))


def test_a_cut_file_is_rejected_and_a_missing_one_is_a_bad_call() -> None:
    Path("cut.cert").write_bytes(Path("inc.cert").read_bytes()[:-20])
    ran = run("cert", "cut.cert", "--json")
    assert (ran.code, ran.json["verdict"]) == (1, "rejected") and ran.json["reason"]
    assert "cannot read" in refusal("cert", "none.cert")
    assert "cannot read" in refusal("cert", "inc.cert", "--circuit", "none.qasm")


def test_only_a_proof_writes_a_certificate() -> None:
    ran = run("promise-inc", "--variant", "sqrt-strong", "--n", 17, "--cert", "false.cert")
    assert ran.code == 1 and "not written" in ran.out and not Path("false.cert").exists()
    with pytest.raises(verify.InputError, match="without certify=True"):
        verify.save_certificate(verify.prove(verify.build("inc", 2)), "x.cert")
