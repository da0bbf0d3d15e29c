"""`verify NAME`, `list` and `export`: what they print, and how they end."""

import sys

import pytest
from attrs import evolve

import verify
from circuits import formats
from circuits.expand import expand
from circuits.simulate import broken
from circuits.simulate import run as simulate
from tests.verify.cli.run import refusal, run
from verify.tasks.options import Options

FALSE_CLAIM = ("promise-inc", "--variant", "sqrt-strong", "--n", 17)


def test_a_proof_names_its_obligations_lemmas_and_cost() -> None:
    ran = run("inc", "--n", 16)
    lines = ran.out.splitlines()
    assert (ran.code, ran.err) == (0, "")
    assert lines[0].startswith("proved: x += 1")
    assert lines[1:3] == ["  proved   function", "  proved   dirty ancilla restored"]
    cost = verify.cost(verify.build("inc", 16))
    assert f"cost    17 qubits, {cost.gates} gates, {cost.toffoli} Toffolis, depth " in ran.out
    assert "\nlemmas  " in ran.out and lines[-1].startswith("time    ")
    assert "\x1b" not in ran.out


def test_json_is_one_object_with_the_documented_keys() -> None:
    report = run("cmp", "--n", 5, "--op", "ge", "--json").json
    assert set(report) == {"verdict", "claim", "obligations", "lemmas", "cost", "seconds", "notes"}
    assert report["verdict"] == "proved" and ">=" in report["claim"]
    assert report["obligations"] == [{"name": "function", "verdict": "proved"}]
    assert report["cost"]["qubits"] == 11 and report["cost"]["upper_bounds"] == []
    assert {"gates", "toffoli", "depth", "toffoli_depth"} < set(report["cost"])


def test_a_refutation_exits_1_with_an_input_that_fails() -> None:
    ran = run(*FALSE_CLAIM, "--json")
    example = ran.json["counterexample"]
    assert (ran.code, ran.json["verdict"]) == (1, "refuted")
    block = verify.build("promise-inc", 17, variant="sqrt-strong")
    (replayed,) = simulate(block, [list(map(int, example["input_bits"]))])
    assert example["obligation"] in broken(block, replayed)
    assert example["actual"]["p"].startswith("0x")
    assert example["actual"]["p"] != example["expected"]["p"]
    assert "<- wrong" in run(*FALSE_CLAIM).out


def test_a_time_out_exits_3() -> None:
    ran = run("inc", "--n", 200, "--flat", "--timeout", 0.001, "--json")
    assert (ran.code, ran.json["verdict"]) == (3, "unknown")
    assert ran.json["reason"]


def test_the_flags_reach_the_prover(monkeypatch: pytest.MonkeyPatch) -> None:
    result = verify.prove(verify.build("inc", 2))
    monkeypatch.setattr(
        "verify.api.proving.prove_block", lambda _, options: evolve(result, reason=repr(options))
    )
    flags = "--engine z3 --flat --timeout 25 --jobs 3 --no-cache --scheduler here --json"
    options = Options(engine="z3", flat=True, timeout=25.0, jobs=3, cache=False, scheduler="here")
    assert run("inc", "--n", 2, *flags.split()).json["reason"] == repr(options)


def test_a_symbolic_constant_gives_bounds() -> None:
    assert "≤" in run("add-const", "--n", 8).out
    assert "≤" not in run("add-const", "--n", 8, "--const", 77).out


@pytest.mark.parametrize("text", ["77", "0x4d", "0X4D", "0b100_1101", "077"])
def test_constants_in_every_base(text: str) -> None:
    report = run("add-const", "--n", 7, "--const", text, "--json").json
    assert report["claim"] == verify.prove(verify.build("add-const", 7, const=77)).claim


def test_a_decimal_constant_may_be_longer_than_python_reads(monkeypatch) -> None:
    def stop(name: str, **choice: object) -> None:
        raise verify.InputError(str(choice["const"] == 10**5000 - 1))

    monkeypatch.setattr(verify, "build", stop)
    assert sys.get_int_max_str_digits() < 5000
    assert refusal("add-const", "--n", 20_000, "--const", "9" * 5000) == "True"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("inc --n 0", "inc: n must be a whole number from 1 to 65,536, but got 0"),
        ("inc --n -1", "inc: n must be a whole number from 1 to 65,536, but got -1"),
        ("inc --n 65537", "inc: n must be a whole number from 1 to 65,536, but got 65537"),
        ("inc --n " + "9" * 5000, "inc: n must be"),
        ("inc --n 1.5", "expected a whole number such as 13, 0xd or 0b1101, but got '1.5'"),
        ("inc", "Missing option '--n'"),
        ("inc --n 4 --fast", "No such option"),
        ("inc --n 4 extra", "unexpected extra argument"),
        ("incr --n 4", "no command or construction is named 'incr'; did you mean 'inc'?"),
        ("zzz", "see 'verify --help' and 'verify list'"),
        ("inc --n 4 --variant best", "inc: variant must be one of"),
        ("inc --n 4 --const 0", "inc: takes no const, but got 0"),
        ("inc --n 4 --op lt", "inc: takes no op"),
        ("inc --n 4 --controls -1", "inc: controls must be a whole number from 0"),
        ("inc --n 4 --engine yices", "'yices' is not one of"),
        ("inc --n 4 --timeout 0", "timeout must be more than 0"),
        ("inc --n 4 --timeout nan", "timeout must be more than 0"),
        ("inc --n 4 --jobs 0", "jobs must be at least 1"),
        ("inc --n 4 --cert no/such/folder", "there is no folder no/such"),
        ("inc --n 4 --cert " + "a" * 300, "too long"),
        ("inc --n 4 --cert .", "it is a folder"),
        ("cmp --n 4 --op ==", "cmp: op must be one of <, <=, >, >=, lt, le, gt, ge"),
        ("ladder --n 4 --order 0", "ladder: order must be a whole number from 1"),
        ("add-const --n 4 --const 16", "const must be a whole number that fits in n = 4 bits"),
        ("add-const --n 4 --const -3", "but got -3"),
        ("mod-add --n 1", "mod-add: n must be a whole number from 2"),
        ("mod-mul --n 4", "mod-mul: needs a value for const and modulus"),
        ("export cmp-const --n 4 -o x.qasm", "a gate list needs a value for --const"),
        ("export mod-add --n 4 --const 1 -o x.qasm", "a gate list needs a value for --modulus"),
        ("export inc --n 4 -o x.docx", "the format must be one of"),
        ("export inc --n 4", "Missing option '-o'"),
        ("list zzz", "no construction is named 'zzz'"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_call_is_one_line(call: str, message: str) -> None:
    assert message in refusal(*call.split())


def test_zero_controls_are_not_replaced_by_a_default() -> None:
    assert verify.build("mcx", 3, controls=0) == verify.build("mcx", 3)
    for construction in verify.constructions():
        if "controls" in construction.options and not construction.required:
            try:
                block = construction.build(6, controls=0)
            except verify.InputError:
                continue
            assert not block.terms.roles[verify.Role.CONTROL]


def test_list_shows_every_variant_with_its_default_first() -> None:
    entries = run("list", "--json").json["constructions"]
    shown = "".join(run("list", name).out for name in dict.fromkeys(e["name"] for e in entries))
    rows = [row.split() for row in shown.splitlines() if "--variant" in row]
    assert [[row[0], row[2]] for row in rows] == [[e["name"], e["variant"]] for e in entries]
    assert next(e for e in entries if e["name"] == "inc")["variant"] == "paper"
    assert next(e for e in entries if e["name"] == "mod-mul")["required"] == ["const", "modulus"]


def test_export_writes_the_expansion(tmp_path) -> None:
    path = tmp_path / "cmp.qasm"
    assert run("export", "cmp-const", "--n", 6, "--const", 41, "-o", path).code == 0
    assert list(formats.read(path).body) == list(expand(verify.build("cmp-const", 6, const=41)))


def test_help_and_version() -> None:
    assert run("--version").out == f"verify {verify.__version__}\n"
    assert "Exit codes" in run("--help").out
    assert (run().code, "Usage" in run().err) == (2, True)
    assert "--const" not in run("inc", "--help").out
    assert "--const" in run("add-const", "-h").out


def test_prove_refuses_what_has_no_claim() -> None:
    with pytest.raises(verify.InputError, match="built with no spec"):
        verify.prove(verify.Builder("empty").build())
    with pytest.raises(verify.InputError, match="use check"):
        verify.prove("adder.qasm")


def test_build_takes_numpy_integers_but_no_floats() -> None:
    numpy = pytest.importorskip("numpy")
    block = verify.build("add-const", numpy.int8(70), const=numpy.int64(5))
    assert block == verify.build("add-const", 70, const=5)
    with pytest.raises(verify.InputError, match="n must be a whole number"):
        verify.build("inc", 4.0)
