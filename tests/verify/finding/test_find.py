"""With no spec, `check` finds one, and only ever shows as proved what is."""

import json
import random
import re

import pytest

import verify
from circuits.expand import expand
from circuits.model import Gate
from tests.places import ROOT, SHARED
from tests.verify.cli.run import run


def product(n):
    b = verify.Builder("product")
    x, y, z = b.register("a", n), b.register("b", n), b.register("p", 2 * n)
    row, spare = verify.build("add", n, controls=1), b.register("w", n)
    for i in range(n):
        b.call(row, c=[x[i]], a=y, b=z[i : i + n], z=[z[i + n]], w=spare)
    return b.build(None)


def write(path, block, order=None, extra=()):
    """As one flat register, with wire w at `order[w]`."""
    order = order or range(block.width)
    lines = ["OPENQASM 3;", 'include "stdgates.inc";', f"qubit[{block.width}] q;"]
    for gate in (*expand(block), *extra):
        modifiers = "".join("ctrl @ " if c >= 0 else "negctrl @ " for c in gate.controls)
        wires = (*(max(c, ~c) for c in gate.controls), gate.target)
        lines.append(f"{modifiers}x {', '.join(f'q[{order[w]}]' for w in wires)};")
    path.write_text("\n".join(lines))
    return path


def found(path, *flags):
    ran = run("check", path, "--json", *flags)
    assert ran.code == 0
    if answer := ran.json["found"]:
        assert run("check", path, *answer["args"]).code == 0
    return answer


NAMED = [
    ("add", {}, "z ^= (a + b) >> 7; b += a"),
    ("add", {"controls": 2}, "z ^= (a + b) >> 7; b += a"),
    ("inc", {}, "x += 1"),
    ("dec", {"controls": 2}, "x -= 1"),
    ("add-const", {"const": 77}, "x += 77"),
    ("cmp", {"op": "<="}, "z ^= a <= b"),
    ("cmp-const", {"const": 77, "op": ">"}, "z ^= a < 77"),
    ("mod-add", {"const": 30, "modulus": 101}, "x = (x + 30) % 101"),
    ("mod-mul", {"const": 30, "modulus": 101, "variant": "lean"}, "x = 30 * x % 101"),
]


@pytest.mark.parametrize(("name", "options", "spec"), NAMED)
def test_a_file_with_registers_gets_its_spec_in_their_names(name, options, spec, tmp_path):
    verify.export(verify.build(name, 7, **options), path := tmp_path / "circuit.qasm")
    answer = found(path)
    assert answer["spec"].replace("_", "") == spec  # x and z are gates in OpenQASM
    assert ("--control" in answer["args"]) == ("controls" in options)
    assert "--reg" not in answer["args"]


@pytest.mark.parametrize(
    ("block", "spec"),
    [
        (verify.build("add", 9), r"cout \^= \(a \+ b\) >> 9; b \+= a"),
        (verify.build("inc", 9, variant="clean"), r"x \+= 1"),
        (verify.build("add-const", 9, const=301), r"x \+= 301"),
        (verify.build("cmp", 9), r"t \^= a [<>] b"),
        (verify.build("mcx", 20), r"t \^= c == 2\*\*20 - 1"),
        (product(5), r"z = a \* b"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_words_are_found_among_shuffled_wires(block, spec, tmp_path):
    order = random.Random(5).sample(range(block.width), block.width)
    assert re.fullmatch(spec, found(write(tmp_path / "flat.qasm", block, order))["spec"])


def test_ancillae_are_clean_only_where_they_must_be(tmp_path):
    for variant, role in (("clean", "--clean"), ("paper", "--dirty")):
        args = found(write(tmp_path / "inc.qasm", verify.build("inc", 9, variant=variant)))["args"]
        assert {"--clean", "--dirty"} & set(args) == {role}


def test_the_highest_bit_may_come_first(tmp_path):
    path = write(tmp_path / "inc.qasm", verify.build("inc", 9), range(9, -1, -1))
    assert found(path)["args"] == ["--spec", "x += 1", "--reg", "x=q[9..1]", "--dirty", "q[0]"]


def test_carries_that_are_left_behind_are_garbage(tmp_path):
    b = verify.Builder("chained")
    x, y, carries = b.register("a", 8), b.register("b", 8), b.register("carry", 2)
    b.call(verify.build("add", 4), a=x[:4], b=y[:4], z=carries[:1])
    b.call(verify.build("add", 4), a=x[4:], b=y[4:], z=carries[1:])
    for top in reversed(range(4)):
        b.mcx([carries[0], *y[4 : 4 + top]], y[4 + top])
    answer = found(write(tmp_path / "chained.qasm", b.build(None)))
    assert answer["spec"] == "b += a"
    assert "--garbage" in answer["args"]


def test_a_measured_adder_with_a_classical_operand(tmp_path):
    lines = ["REGISTER r0", "REGISTER r1"]
    lines += [f"APPEND_TO_REGISTER {w}{k} r{r}" for r, w in enumerate("qb") for k in range(2)]
    lines += ["CX q0 q2 if b0", "CX q2 q1", "HMR q2 b2", "PUSH_CONDITION if b2", "Z q0 if b0"]
    lines += ["POP_CONDITION", "X q1 if b1", "X q0 if b0"]
    (path := tmp_path / "adder.kmx").write_text("\n".join(lines))
    assert found(path)["spec"] == "r0 += r1"


def test_a_wire_that_is_reset_is_not_called_restored(tmp_path):
    path = tmp_path / "reset.qasm"
    gates = "cx q[0], q[1]; reset q[1]; cx q[1], q[2];"
    path.write_text(f'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; {gates}')
    assert verify.survey(path).restored == ("q[0]", "q[2]")


def test_controls_that_no_sample_meets(tmp_path):
    b, pattern = verify.Builder("rare"), 0x9E3779B97F
    c, (t,) = b.register("c", 40), b.register("t")
    b.mcx([w if pattern >> w & 1 else ~w for w in c], t)
    assert found(write(tmp_path / "rare.qasm", b.build(None)))["spec"] == f"t ^= c == {pattern}"


def test_a_rare_fault_leaves_a_refuted_guess_and_no_spec(tmp_path):
    fault = Gate(47, tuple(w if w % 3 else ~w for w in range(40)))
    path = write(tmp_path / "rare.qasm", verify.build("add", 24), extra=[fault])
    ran = run("check", path, "--json")
    assert (ran.code, ran.json["verdict"], ran.json["found"]) == (0, None, None)
    assert "but is refuted: --spec 'cout ^= (a + b) >> 24; b += a'" in ran.json["notes"][-1]


def test_a_plain_fault_leaves_the_guess_that_nearly_fits():
    survey = verify.survey(ROOT / "examples" / "faulty_adder.qasm")
    assert survey.found is None
    assert "fails on some inputs: --spec 'b += a" in survey.notes[-1]


def test_random_gates_get_no_spec(tmp_path):
    b, draw = verify.Builder("noise"), random.Random(1)
    wires = b.register("q", 16)
    for _ in range(200):
        b.ccx(*draw.sample(wires, 3))
    assert found(write(tmp_path / "noise.qasm", b.build(None))) is None


def test_what_the_user_said_is_kept():
    answer = found(ROOT / "examples" / "adder.qasm", "--clean", "carry", "--reg", "total=b")
    assert answer["args"] == ["--spec", "total += a", "--reg", "total=b", "--clean", "carry"]


def test_the_keywords_and_the_entry_prove_it_too(tmp_path):
    path = write(tmp_path / "flat.qasm", verify.build("add", 6, controls=1))
    answer = verify.survey(path).found
    assert answer.result and verify.check(path, answer.spec, **answer.keywords)
    (tmp_path / "verify.toml").write_text(answer.toml("adder", path.name))
    assert verify.run_gate(tmp_path / "verify.toml", update=True)


@pytest.mark.slow
@pytest.mark.skipif(not SHARED.is_dir(), reason="the published circuits are absent")
def test_four_in_five_published_circuits_get_a_spec():
    other_kinds = re.compile("hwb|lookup|qrom|4mod5|peres|rd53|alu")
    answers = [
        verify.survey(folder / entry["file"], timeout=120).found is not None
        for folder in (SHARED / "circuits", SHARED / "measured")
        for entry in json.loads((folder / "truth.json").read_text())
        if entry.get("holds") and entry.get("function") and not other_kinds.search(entry["file"])
    ]
    assert sum(answers) >= 0.8 * len(answers)
