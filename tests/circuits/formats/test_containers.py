"""Files that are zipped, piped, or saved by a library in its own format."""

import gzip
import io
import os
import subprocess
import sys

import pytest

import verify
from circuits import formats
from circuits.errors import InputError
from circuits.formats import text
from tests.places import ROOT

CX = b"OPENQASM 2.0;\nqreg a[1];\nqreg b[1];\ncx a[0],b[0];\n"


def shell(line, folder, given=b""):
    script = f'verify() {{ "{sys.executable}" -m verify "$@"; }}\n{line}'
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        ["bash", "-c", script], cwd=folder, env=env, input=given, capture_output=True, timeout=120
    )


@pytest.mark.parametrize("name", ["cx.qasm.gz", "CX.QASM.GZ", "cx.gz", "cx.qasm"])
def test_gzip_is_known_by_its_content(name, tmp_path):
    (tmp_path / name).write_bytes(gzip.compress(CX[:20]) + gzip.compress(CX[20:]))
    assert verify.check(tmp_path / name, "b ^= a")
    assert verify.check(tmp_path / name, "a ^= b").verdict == "refuted"


def test_the_extension_under_gz_gives_the_format(tmp_path):
    (path := tmp_path / "one.tfc.gz").write_bytes(gzip.compress(b".v a\nBEGIN\nt1 a\nEND\n"))
    assert verify.check(path, "a ^= 1")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(CX)[:-5], "damaged gzip"),
        (gzip.compress(CX)[:-8] + bytes(8), "damaged gzip"),
        (gzip.compress(CX) + b"x q;", "damaged gzip"),
        (gzip.compress(gzip.compress(CX)), "holds another"),
        (gzip.compress(b""), "empty"),
        (gzip.compress(b" " * (3 << 20)), "2 MiB, once unzipped"),
        (b"BC\xc0\xde\x35\x14\0\0", "QIR is not read.*circuit_to_qasm_str"),
        (b"; a qubit\ndeclare void @__quantum__qis__h__body(%Qubit*)\n", "QIR is not read"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_is_named(data, message, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 2 << 20)
    with pytest.raises(InputError, match=f"^given:.*{message}"):
        formats.parse(data, name="given")


def test_qpy_keeps_the_layout(tmp_path):
    qiskit = pytest.importorskip("qiskit")
    from qiskit import qpy

    source = qiskit.QuantumCircuit(3)
    source.cx(0, 1)
    source.swap(0, 2)
    compiled = qiskit.transpile(source, basis_gates=["u", "cx"])
    with (path := tmp_path / "compiled.qpy").open("wb") as file:
        qpy.dump(compiled, file)
    assert verify.equiv(source, path)
    assert verify.check(path, "q[1] ^= q[0]").verdict == "refuted"
    with pytest.raises(InputError, match=r"^cut: Qiskit cannot load this QPY file"):
        formats.parse(path.read_bytes()[:60], name="cut")
    qpy.dump([source, source], both := io.BytesIO())
    with pytest.raises(InputError, match="expected one circuit, but the file holds 2"):
        formats.parse(both.getvalue())


def test_cirq_json(tmp_path):
    cirq = pytest.importorskip("cirq")
    a, b = map(cirq.NamedQubit, "ab")
    cirq.to_json_gzip(cirq.Circuit(cirq.CNOT(a, b)), path := tmp_path / "cx.json.gz")
    assert verify.check(path, "b ^= a")
    assert verify.check(path, "a ^= b").verdict == "refuted"
    with pytest.raises(InputError, match="expected a Cirq circuit, but got a NamedQubit"):
        formats.parse(cirq.to_json(a))
    with pytest.raises(InputError, match="Cirq cannot load this JSON file"):
        formats.parse('{"cirq_type": "Nothing"}')
    with pytest.raises(InputError, match="malformed"):
        formats.parse(cirq.to_json(cirq.T(a)).replace("0.25", "null"))


@pytest.mark.parametrize(
    ("module", "export"),
    [("pennylane.tape", "to_openqasm"), ("qrisp.core", "to_qasm2"), ("pytket", "to_qasm_str")],
)
def test_an_object_of_another_library_is_told_its_export(module, export):
    with pytest.raises(InputError, match=export):
        verify.check(type("Circuit", (), {"__module__": module})(), "")


@pytest.mark.skipif(os.name != "posix", reason="needs bash")
def test_standard_input_and_pipes(tmp_path):
    done = shell("verify check - --spec 'b ^= a' --timeout 60", tmp_path, gzip.compress(CX))
    assert (done.returncode, done.stderr) == (0, b"")
    done = shell("verify draw <(cat) --spec 'a ^= b'", tmp_path, CX)
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"this input breaks 'function'" in done.stdout
    (tmp_path / "cx.qasm").write_bytes(CX)
    done = shell("verify check - --spec 'b ^= a' --cert cx.qasm < cx.qasm", tmp_path)
    assert (done.returncode, (tmp_path / "cx.qasm").read_bytes()) == (2, CX)
    line = "verify check cx.qasm --spec 'b ^= a' --cert - | verify cert - --circuit cx.qasm"
    done = shell(line, tmp_path)
    assert done.returncode == 0 and done.stderr.startswith(b"proved")
    assert not (tmp_path / "-").exists()
