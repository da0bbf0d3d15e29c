import pytest
from attrs import evolve

import verify
from certificates.format import dumps, loads
from circuits.formats import parse
from tests.verify.api.small import ADDER, FAULTY, REAL, qasm, real
from tests.verify.cli.run import run
from verify.claims.covers import hold_against, same_claim
from verify.claims.miter import prepare_pair
from verify.claims.prepare import prepare

REGISTERS = {"a": "a0..a3", "b": "b0..b3"}


def stored(result):
    return loads(dumps(result.certificate))


def covers(certificate, circuit):
    try:
        hold_against(certificate, circuit)
    except verify.RejectedError:
        return False
    return True


def test_registers_that_are_not_the_files_own_are_shown():
    swapped = verify.check(
        ADDER, "a += b", registers={"a": "b", "b": "a"}, clean="carry", certify=True
    )
    checked = verify.check_certificate(swapped.certificate, circuit=ADDER)
    assert checked.claim.endswith(f"; b is a of {ADDER}; a is b of {ADDER}")
    assert checked.notes == (f"on the wires of {ADDER}: b = a; a = b",)
    plain = verify.check(ADDER, "b += a", clean="carry", certify=True).certificate
    assert verify.check_certificate(plain, circuit=ADDER).notes == ()


def test_a_reset_must_be_in_the_claim_and_a_constant_is_noted():
    plain, reset = qasm("qreg a[1]; x a;"), qasm("qreg a[1]; reset a; x a;")
    certificate = verify.check(plain, "a ^= 1", certify=True).certificate
    assert not covers(certificate, reset)
    assert covers(verify.check(reset, "a = 1", certify=True).certificate, reset)
    _, [note] = hold_against(certificate, real("a", "t1 a", constants="0"))
    assert note.endswith("fixes a to 0: ignored")


def test_a_certificate_covers_exactly_its_gates():
    certificate = stored(verify.check(ADDER, "b += a", clean="carry", certify=True))
    text = ADDER.read_text()
    assert covers(certificate, ADDER)
    assert covers(certificate, parse("// new\n\n" + text.replace("majority", "vote")))
    for other in (FAULTY, REAL, parse(text + "x a[0]; x a[0];"), parse(text + "qreg w[1];")):
        assert not covers(certificate, other)


def test_plain_gates_need_no_source():
    certificate = stored(verify.check(REAL, "b += a", registers=REGISTERS, certify=True))
    assert certificate.source is None and covers(certificate, REAL)
    assert not covers(certificate, parse(REAL.read_text().replace("t2 a3 b3\n", "")))


def test_an_angle_in_radians_is_not_one_in_half_turns():
    gates = "qreg q[1]; p({0}) q[0]; p(-{0}) q[0];"
    certificate = stored(verify.check(qasm(gates.format("pi")), "", certify=True))
    assert covers(certificate, qasm(gates.format("pi")))
    assert not covers(certificate, qasm(gates.format("1.0")))


@pytest.mark.parametrize("extension", ["qasm", "qasm3", "real", "tfc", "qc"])
def test_a_construction_covers_its_export(extension, tmp_path):
    path, certificate = tmp_path / f"inc.{extension}", tmp_path / "inc.cert"
    assert run("inc", "--n", 5, "--cert", certificate).code == 0
    assert run("export", "inc", "--n", 5, "-o", path).code == 0
    assert run("cert", certificate, "--circuit", path).code == 0
    assert run("cert", certificate, "--circuit", ADDER).code == 1


def test_a_rounded_circuit_has_a_certificate():
    circuit = qasm("qreg q[1]; rx(3.1416) q[0];")
    certificate = stored(verify.check(circuit, "q ^= 1", tolerance=1e-4, certify=True))
    assert 0 < verify.check_certificate(certificate, circuit=circuit).error < 1e-4


def test_the_same_claim_has_the_same_roles_contract_and_gates():
    certificate = stored(verify.check(ADDER, "b += a", clean="carry", certify=True))
    assert same_claim(certificate, prepare(ADDER, "b += a", clean="carry[0]"))
    assert not same_claim(certificate, prepare(ADDER, "b += a", dirty="carry"))
    assert not same_claim(certificate, prepare(ADDER, "b -= a", clean="carry"))
    assert not same_claim(certificate, prepare(ADDER, "b += a", clean="carry", assume="a < 3"))
    assert not same_claim(certificate, prepare(FAULTY, "b += a", clean="carry"))


def test_the_same_claim_about_a_pair():
    certificate = stored(verify.equiv(ADDER, REAL, clean="carry", certify=True))
    assert same_claim(certificate, prepare_pair(ADDER, REAL, clean="carry"))
    assert not same_claim(certificate, prepare_pair(FAULTY, REAL, clean="carry"))


def test_a_certificate_cannot_allow_itself_more_error_than_check_does():
    certificate = stored(verify.check(qasm("qreg q[1]; rx(pi) q[0];"), "q ^= 1", certify=True))
    with pytest.raises(verify.RejectedError, match="tolerance must be"):
        verify.check_certificate(evolve(certificate, tolerance=0.99))
