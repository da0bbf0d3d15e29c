import pytest

import verify
from tests.verify.api.small import ADDER, qasm, real
from tests.verify.cli.run import run


def groups(survey):
    return survey.restored, survey.restored_from_zero, survey.changed, survey.undecided


def test_the_three_kinds_of_wire():
    survey = verify.survey(real("a b u v", "t2 a b; f3 a u v"))
    assert groups(survey) == (("a",), ("u", "v"), ("b",), ())
    with pytest.raises(TypeError, match="is no verdict"):
        bool(survey)


def test_a_change_that_simulation_misses():
    wires = [f"w{i}" for i in range(60)]
    rare = " ".join(("-" if i * i % 7 < 2 else "") + wire for i, wire in enumerate(wires))
    survey = verify.survey(real(f"z {' '.join(wires)}", f"t61 {rare} z"))
    assert groups(survey) == (tuple(wires), (), ("z",), ())


def test_fixed_wires_count_only_for_restored_from_zero():
    assert groups(verify.survey(real("a b", "t2 a b", constants="0-"))) == (("a",), ("b",), (), ())
    assert groups(verify.survey(real("a b", "t2 a b"))) == (("a",), (), ("b",), ())


def test_phases_are_not_looked_at():
    survey = verify.survey(qasm("qreg q[3]; rccx q[0], q[1], q[2];"))
    assert groups(survey) == (("q[0]", "q[1]"), (), ("q[2]",), ())


def test_a_circuit_that_does_not_lift_is_undecided(tmp_path):
    (path := tmp_path / "h.qasm").write_text("qreg q[1]; h q[0];")
    ran = run("check", path)
    assert ran.code == 3 and "undecided" in ran.out and "cannot lift" in ran.out


def test_the_report_is_no_proof():
    ran = run("check", ADDER.with_name("faulty_adder.qasm"))
    assert ran.code == 0 and "proved" not in ran.out and "a[0..3], carry[0]" in ran.out
    report = run("check", ADDER, "--json").json
    assert report["verdict"] is None and report["wires"]["changed"] == [f"b[{i}]" for i in range(4)]


def test_roles_are_decided_without_a_spec():
    ran = run("check", ADDER, "--dirty", "carry", "--json")
    assert (ran.code, ran.json["verdict"]) == (0, "proved")
    assert [o["name"] for o in ran.json["obligations"]] == ["dirty ancilla restored"]
    assert run("check", ADDER, "--clean", "b[0]").code == 1
