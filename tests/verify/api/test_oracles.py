"""Every way of passing, held against what Qiskit and Cirq say that a circuit does."""

import pickle
import random

import pytest

import verify

qiskit = pytest.importorskip("qiskit")
pytest.importorskip("cirq")

from tests.verify.api import oracles  # noqa: E402

LOADER = """import pathlib, pickle
def load():
    return pickle.loads(pathlib.Path(__file__).with_name("circuit").read_bytes())
"""


@pytest.fixture(params=[oracles.in_qiskit, oracles.in_cirq])
def build(request, monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    return request.param


def decided(result):
    assert result.verdict != "unknown", result.reason
    return bool(result)


def spec_of(flips):
    return "; ".join(
        f"q[{target}] ^= {' & '.join(f'q[{c}]' for c in controls) or 1}"
        for *controls, target in flips
    )


def accepts(certificate, circuit):
    try:
        return bool(verify.check_certificate(certificate, circuit=circuit))
    except verify.RejectedError:
        return False


def gate(folder, known, keys, update):
    (folder / "circuit").write_bytes(pickle.dumps(known.circuit))
    (folder / "loader.py").write_text(LOADER)
    claim = f'name = "it"\nfunction = "loader.py:load"\n{keys}'
    (folder / "verify.toml").write_text(f"version = 1\n[[claim]]\n{claim}\n")
    return bool(verify.run_gate(folder / "verify.toml", update=update, jobs=1))


class Trial:
    """A circuit, another close to it, and a claim. Each way yields what passed and what should."""

    def __init__(self, build, seed):
        self.rng = rng = random.Random(seed)
        self.plan = plan = oracles.random_plan(rng)
        self.source, self.other = build(plan), build(oracles.varied(rng, plan), rng)
        self.zero = rng.sample(range(oracles.WIDTH), rng.choice((0, 0, 1)))
        self.wires = [f"q[{wire}]" for wire in self.zero]
        self.spec, self.headers = spec_of(plan.spec()), rng.random() < 0.7

    def meets(self, known, resets=None):
        if resets is None:
            resets = known.resets if self.headers else ()
        return oracles.meets(known, self.plan.spec(), {*self.zero, *resets})

    def equal(self):
        by_bits = bool(self.plan.readout)
        return oracles.alike(*(k.columns(self.zero, by_bits) for k in (self.source, self.other)))

    def by_library(self):
        source, other = self.source, self.other
        terms = {"zero": self.wires, "headers": self.headers, "jobs": 1}
        yield "check", decided(verify.check(other.circuit, self.spec, **terms)), self.meets(other)
        pair = self.rng.sample([source.circuit, other.circuit], 2)
        yield "equiv", decided(verify.equiv(*pair, zero=self.wires, jobs=1)), self.equal()
        if result := verify.check(source.circuit, self.spec, certify=True, **terms):
            yield "cert", accepts(result.certificate, source.circuit), True
            # A certificate need not cover other gates, so it is held only to passing rightly.
            passed = accepts(result.certificate, other.circuit)
            yield "cert", passed, passed and self.meets(other, source.resets)

    def by_gate(self, folder):
        source, other = self.source, self.other
        roles = f"zero = {self.wires}\n" * bool(self.zero)
        keys = f'{roles}spec = "{self.spec}"\nheaders = {str(self.headers).lower()}'
        yield "gate", gate(folder, source, keys, update=True), self.meets(source)
        passed = gate(folder, other, keys, update=False)
        yield "gate", passed, passed and self.meets(other)
        yield "gate", gate(folder, other, keys, update=True), self.meets(other)
        if isinstance(source.circuit, qiskit.QuantumCircuit):
            qiskit.qasm2.dump(source.circuit, folder / "source.qasm")
            keys = f'{roles}equiv = "source.qasm"'
            yield "gate", gate(folder, other, keys, update=True), self.equal()


def hold(build, count, ways):
    seen = set()
    for seed in range(count):
        for way, passed, should in ways(Trial(build, seed)):
            assert passed == should, (seed, way)
            seen.add((way, passed))
    assert seen and all((way, not passed) in seen for way, passed in seen)


@pytest.mark.parametrize("count", [30, pytest.param(600, marks=pytest.mark.slow)])
def test_check_equiv_and_cert(build, count):
    hold(build, count, Trial.by_library)


@pytest.mark.parametrize("count", [2, pytest.param(60, marks=pytest.mark.slow)])
def test_the_gate(build, count, tmp_path):
    """It has fewer trials, since each claim takes a process."""
    hold(build, count, lambda trial: trial.by_gate(tmp_path))
