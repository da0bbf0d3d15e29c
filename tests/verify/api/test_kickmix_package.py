"""Google's generators and simulator, as a second opinion."""

import random

import pytest

import verify
from circuits import formats
from circuits.programs.replay import replay

km = pytest.importorskip("kickmix")

SHOTS = 256
TABLE = [7, 10, 6, 12, 3, 1, 7, 0]


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def look_up_and_add(b, a, x, t, k):
    word = b.alloc_qubits(4)
    b.init_lookup(table=TABLE, address=a[:3], target=word)
    b.iadd(word, target=x[:4])
    b.del_lookup(table=TABLE, address=a[:3], target=word)


GENERATORS = {
    "x += a": lambda b, a, x, t, k: b.iadd(a, target=x),
    "x -= a * t": lambda b, a, x, t, k: b.isub(a, target=x, control=t),
    "x += k": lambda b, a, x, t, k: b.iadd(k, target=x),
    "t ^= a < x": lambda b, a, x, t, k: b.flip_if_less_than(a, x, target=t),
    "t ^= a == k": lambda b, a, x, t, k: b.flip_if_equal(a, k, target=t),
    f"x[:4] += {TABLE}[a[:3]]": look_up_and_add,
}


def generated(spec):
    b = km.CircuitBuilder()
    a, x, t = (b.create_quantum_register(n, name) for n, name in ((6, "a"), (6, "x"), (1, "t")))
    GENERATORS[spec](b, a, x, t[0], b.create_classical_register(6, "k"))
    return b.finish_circuit()


def simulated(circuit, qubits, bits="", seed=1):
    """Every shot has this input. With one seed, two runs toss the same coins."""
    sim = km.Simulator(SHOTS, seed=seed)
    for kind, values in ((km.q, qubits), (km.b, bits)):
        for index, value in enumerate(values):
            sim.write_across_shots(kind(index), int(value) * (2**SHOTS - 1))
    sim.do(circuit)
    return sim


def read(sim, kind, numbers, shot):
    return tuple(int(sim.read_within_shot(kind(n), shot, out=int)) for n in numbers)


@pytest.mark.parametrize("spec", GENERATORS)
def test_what_it_generates_is_proved_as_text_and_as_binary(spec, tmp_path):
    for form in ("kmx", "kmb"):
        generated(spec).to_file(path := tmp_path / f"c.{form}", format=form)
        result = verify.check(path, spec)
        assert result and not result.notes
    assert formats.read(path).body == formats.read(path.with_suffix(".kmx")).body


@pytest.mark.parametrize("spec", ["x += a", "x += k", "t ^= a < x"])
def test_it_confirms_the_counterexample_for_each_dropped_correction(spec, tmp_path):
    lines = str(generated(spec)).splitlines()
    places = [k for k, line in enumerate(lines) if line.startswith(("CZ ", "Z "))]
    assert len(places) >= 4
    for k in places[:6]:
        (path := tmp_path / "c.kmx").write_text(text := "\n".join(lines[:k] + lines[k + 1 :]))
        example = verify.check(path, spec).counterexample
        first, second = (
            simulated(
                km.Circuit(text), bits, example.classical_bits
            ).read_phase_flipped_across_shots()
            for bits in (example.input_bits, example.other_bits)
        )
        assert (first != second).any()


def test_it_confirms_the_very_results_of_a_counterexample(tmp_path):
    lines = formats.dumps(verify.build("add", 4, variant="measured"), "kmx").splitlines()
    for k in (k for k, line in enumerate(lines) if line.startswith("CZ ")):
        (path := tmp_path / "c.kmx").write_text(text := "\n".join(lines[:k] + lines[k + 1 :]))
        example = verify.check(path, "z ^= (a + b) >> 4; b += a").counterexample
        phases = []
        for seed, bits in enumerate((example.input_bits, example.other_bits)):
            sim, results = (
                simulated(km.Circuit(text), bits, seed=seed),
                tuple(map(int, example.results)),
            )
            shots = [s for s in range(SHOTS) if read(sim, km.b, range(3), s) == results]
            phases.append({sim.read_shot_phase(shot) for shot in shots})
        assert phases in ([{0}, {1}], [{1}, {0}])


@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("add", {"variant": "measured"}, lambda v: {"b": v["a"] + v["b"]}),
        ("add-const", {"variant": "vented", "const": 181}, lambda v: {"x": v["x"] + 181}),
        ("inc", {}, lambda v: {"x": v["x"] + 1}),
    ],
)
def test_its_simulator_runs_what_we_export(name, options, total):
    block, rng = verify.build(name, 9, **options), random.Random(0)
    circuit, sim = km.Circuit(formats.dumps(block, "kmx")), km.Simulator(SHOTS, seed=0)
    sim.use_same_registers_as(circuit)
    sizes = {r.name: len(r.wires) for r in block.registers if r.role != "clean"}
    inputs = [{name: rng.getrandbits(size) for name, size in sizes.items()} for _ in range(SHOTS)]
    for shot, values in enumerate(inputs):
        for register, value in values.items():
            sim.write_within_shot(register, shot, value)
    sim.do(circuit)
    for shot, values in enumerate(inputs):
        for register, value in total(values).items():
            assert sim.read_within_shot(register, shot, out=int) == value % 2**9
        assert sim.read_shot_phase(shot) == 0
        assert not any(read(sim, km.q, block.terms.roles["clean"], shot))


def random_text(rng):
    """Bits from b10 up log the results, since the others are overwritten."""
    lines, logs = ["APPEND_TO_REGISTER b0 r0", "APPEND_TO_REGISTER b1 r0", "X q3", "X q3"], []
    for _ in range(40):
        a, b, c = (f"q{q}" for q in rng.sample(range(4), 3))
        bit, when = f"b{rng.randrange(4)}", f" if b{rng.randrange(4)}"
        forms = (
            *(f"X {a}", f"CX {a} {b}", f"CCX {a} {b} {c}", f"SWAP {a} {b}", f"CSWAP {a} {b} {c}"),
            *("NEG", f"Z {a}", f"CZ {a} {b}", f"CCZ {a} {b} {c}", f"Z_POW {a} -0.375"),
            *(f"BIT_STORE0 {bit}", f"BIT_STORE1 {bit}", f"BIT_INVERT {bit}", f"HMR {a} {bit}") * 2,
        )
        stack = (f"PUSH_CONDITION{when}", "POP_CONDITION", "POP_CONDITION")
        lines.append(rng.choice(stack if rng.random() < 0.3 else forms))
        if "CONDITION" not in lines[-1]:
            lines[-1] += when * (rng.random() < 0.4)
        if lines[-1].startswith("HMR"):
            logs.append(10 + len(logs))
            lines.append(f"BIT_INVERT b{logs[-1]} if {bit}")
    return "\n".join(lines), logs


def test_every_instruction_is_read_and_written_as_it_runs_there():
    rng = random.Random(0)
    for _ in range(60):
        text, logs = random_text(rng)
        program, given = formats.parse(text, "kmx"), [rng.getrandbits(1) for _ in range(6)]
        sim = simulated(km.Circuit(text), given[:4], given[4:])
        again = formats.parse(formats.dumps(program, "kmx"), "kmx")
        for shot, ours in enumerate((program, program, again)):
            output = replay(ours, (*given, *read(sim, km.b, logs, shot)))
            assert output.bits[:4] == read(sim, km.q, range(4), shot), text
            assert round(16 * output.turns) % 16 == 8 * sim.read_shot_phase(shot), text
            if ours is program:
                assert output.restored == (read(sim, km.b, (0, 1), shot) == tuple(given[4:])), text


def test_a_windowed_addition_goes_to_diagrams(tmp_path):
    table, b = [random.Random(k).getrandbits(24) for k in range(64)], km.CircuitBuilder()
    a, x = b.create_quantum_register(6, "a"), b.create_quantum_register(24, "x")
    b.init_lookup(table=table, address=a, target=(word := b.alloc_qubits(24)))
    b.iadd(word, target=x)
    b.del_lookup(table=table, address=a, target=word)
    b.finish_circuit().to_file(path := tmp_path / "c.kmx")
    assert [lemma.engine for lemma in verify.check(path, f"x += {table}[a]").lemmas] == ["bdd"]
    table[37] ^= 1 << 23
    assert verify.check(path, f"x += {table}[a]").counterexample.inputs["a"] == 37
