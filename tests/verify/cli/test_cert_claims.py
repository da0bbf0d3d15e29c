"""What `verify cert` prints is all that the certificate proves."""

import pytest
from attrs import evolve

import verify
from circuits.contract import Register
from tests.verify.api.small import ADDER, FAULTY, qasm
from tests.verify.cli.run import refusal, run


def test_a_name_cannot_pass_nine_fixed_wires_off_as_one(tmp_path):
    block, path = verify.load(FAULTY, "b += a"), tmp_path / "forged.cert"
    forged = evolve(block, registers=(*block.registers[:2], Register("carry[1]", range(9), "zero")))
    verify.save_certificate(verify.prove(forged, certify=True), path)
    claim = run("cert", path, "--circuit", FAULTY, "--json").json["claim"]
    assert claim == "b += a on a[4], b[4], zero bits 0..3 of a and bits 0..3 of b and qubit 8"


def test_a_long_list_of_fixed_wires_is_spelled_out():
    wires = range(0, 30, 2)
    result = verify.check(qasm("qreg q[30];"), "", zero=wires, certify=True)
    assert result.claim.endswith(f"zero bits {','.join(map(str, wires))} of q")
    assert verify.check_certificate(result.certificate).claim == result.claim


def test_the_error_bound_is_in_the_claim_and_can_be_limited(tmp_path):
    circuit, path = tmp_path / "off.qasm", tmp_path / "off.cert"
    circuit.write_text(ADDER.read_text() + "rx(0.08) a[0];")
    result = verify.check(circuit, "b += a", clean="carry", tolerance=0.1, certify=True)
    verify.save_certificate(result, path)
    assert "; to within an error of 0.08" in result.claim
    assert "; to within an error of 0.08" in verify.equiv(circuit, ADDER, tolerance=0.1).claim
    assert run("cert", path, "--circuit", circuit, "--json").json["claim"] == result.claim
    assert run("cert", path, "--tolerance", 0.09).code == 0
    strict = run("cert", path, "--tolerance", 1e-6)
    assert strict.code == 1 and "above the tolerance" in strict.out
    with pytest.raises(verify.RejectedError):
        verify.check_certificate(path, tolerance=0)
    for bad in ("-1", "nan"):
        assert "0 or more" in refusal("cert", path, "--tolerance", bad)

    manifest = tmp_path / "verify.toml"
    claim = 'name = "off"\nfile = "off.qasm"\nspec = "b += a"\nclean = "carry"\ntolerance = 0.1'
    manifest.write_text(f"version = 1\n[[claim]]\n{claim}\n")
    assert verify.run_gate(manifest, update=True, jobs=1).claims[0].claim == result.claim
