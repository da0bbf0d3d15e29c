"""Files as people save them, files that are broken, and files that would never end."""

import json
import random
import re
import tracemalloc

import pytest

from circuits.errors import InputError
from circuits.formats import dumps, parse, read
from circuits.formats.limits import MAX_BYTES
from circuits.programs.gates import flatten, wires_of
from tests.places import SHARED

CIRCUITS = SHARED / "circuits"

SAMPLES = {
    "qasm": """// é\x85 x q[0];
OPENQASM 2.0;
include "qelib1.inc";
gate maj(t) a,b,c { cx c,b; rz(-t/2^2+sin(0.5)) a; ccx a,b,c; }
qreg q[3];
creg c[3];
reset q[2];
maj(pi*0.5) q[0],q[1],q[2];
h q;
cx q[0],q[1];
cx q[1],q[2];
if(c==1) u3(0.1,2,-3e-2) q[0];
barrier q;
measure q -> c;
""",
    "qasm3": """/* é\x85 */ OPENQASM 3;
const int n = 3;
uint[4] k = 0x5;
qubit[n + 1] q;
qubit r;
bit[2] c = "01";
let s = q[0:2:2] ++ r;
gate g(t) a { gphase(t); pow(0.5) @ inv @ x a; }
for int i in [0:n - 1] { if (k[i] == 1 && !false) negctrl @ g(pi / 2 ** i) r, q[i]; else k += 1; }
ctrl(2) @ pow(3) @ x s[0], s[-1], q[{1, 3}];
c[0] = measure r;
""",
    "real": """# é\x85 t1 a
.version 2.0
.numvars 3
.variables a b c
.inputs a b 0
.outputs a b g
.constants --0
.garbage --1
.inputbus n a b
.define p x y z
t x y z
.enddefine
.begin
t3 -a b c
p a b c
v+ a b
q1:-4 a
f3 a b c
.end
""",
    "tfc": "# é\x85 t1 a\n.v a,b,c\n.i a,b\n.o c\n.c 1\nBEGIN\nt3 a',b,c\nf2 a,b\nEND\n",
    "qc": "# é\x85 X a\n.v a b c\n.i a b\nBEGIN\nH c\nZ a b c\nT* a; P b\ntof a b\nEND\n",
}

SAVED = {
    **{name: (name, str) for name in ("utf-8-sig", "utf-16", "utf-32", "latin-1")},
    **{name: (name, str) for name in ("utf-16-le", "utf-16-be")},
    "crlf": ("utf-8", lambda text: text.replace("\n", "\r\n")),
    "cr": ("utf-8", lambda text: text.replace("\n", "\r")),
    "tabs": ("utf-8", lambda text: text.replace(" ", "\t")),
    "spaces": ("utf-8", lambda text: text.replace("\n", "  \n\n \n  ").replace(",", " , ")),
    "no last newline": ("utf-8", str.rstrip),
}


def content(program):
    return program.wires, program.registers, list(flatten(program.body)), program.fixed


@pytest.mark.parametrize("format", SAMPLES)
def test_how_a_file_is_saved_changes_nothing(format, tmp_path):
    expected = content(parse(SAMPLES[format], format))
    for how, (encoding, edit) in SAVED.items():
        (path := tmp_path / f"my file^2.{format}").write_bytes(
            edit(SAMPLES[format]).encode(encoding)
        )
        assert content(read(path)) == expected, how


@pytest.mark.parametrize("format", ["real", "tfc"])
def test_letter_case_changes_nothing_but_the_names(format):
    plain, upper = (parse(text, format) for text in (SAMPLES[format], SAMPLES[format].upper()))
    assert content(upper)[2:] == content(plain)[2:]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
        (b"\xff\xfeq\x00x", "broken UTF-16"),
        (b"<html>", "not an OpenQASM, kickmix, .real, .tfc or .qc file"),
        (b"OPENQASM 2.0;", "no qubits"),
        (b"OPENQASM 4.0;", "expected the version"),
    ],
)
def test_what_is_no_circuit_is_refused(data, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse(data)


def test_what_is_no_readable_file_is_refused(tmp_path):
    with (tmp_path / "huge.qasm").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    for name, cause in (("missing.qasm", "No such"), ("", "directory"), ("huge.qasm", "limit")):
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)


def fuzz(format, seeds):
    pieces = re.findall(r"\w+|\s+|.", SAMPLES[format])
    extra = ["-", "0", "9" * 30, "1e400", ".", "٣", "²", "\0", "\ud800", "**", "/", "[", "(", "_"]
    accepted = 0
    for seed in seeds:
        rng, mutant = random.Random(seed), list(pieces)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(mutant))
            new = rng.choices(rng.choice((pieces, pieces, extra)), k=rng.randint(0, 2))
            mutant[at : at + rng.randint(0, 2)] = new
        try:
            program = parse("".join(mutant), format, "f")
        except InputError as error:
            assert re.fullmatch(r"f:\d+: .+", str(error)), (seed, error)
            continue
        accepted += 1
        for wires in map(wires_of, flatten(program.body)):
            assert len(wires) == len(set(wires) & set(range(len(program.wires + program.bits)))), (
                seed
            )
    assert accepted


@pytest.mark.parametrize("format", SAMPLES)
def test_fuzz(format):
    fuzz(format, range(800))


@pytest.mark.slow
@pytest.mark.parametrize("format", SAMPLES)
def test_long_fuzz(format):
    fuzz(format, range(800, 25_000))


def doubling(first, step, times=60):
    return first + "".join(step.format(new=i + 1, old=i) for i in range(times))


ENDLESS = {
    "register": "qreg q[1000000000];",
    "digits": f"qreg q[{'9' * 10**5}];",
    "doubling": doubling("gate g0 a { }", "gate g{new} a {{ g{old} a; g{old} a; }}") + "qubit q;",
    "doubling with parameters": doubling(
        "qubit q; gate g0(t) a { p(t) a; }",
        "gate g{new}(t) a {{ g{old}(2*t) a; g{old}(2*t+1) a; }}",
    ),
    "doubling in .real": doubling(
        ".variables a\n.define g0 a\nt a\n.enddefine\n",
        ".define g{new} a\ng{old} a\ng{old} a\n.enddefine\n",
    ),
    "many uses": doubling(
        "qubit q; gate g0 a { x a; }", "gate g{new} a {{ g{old} a; g{old} a; }}", 26
    )
    + "g26 q; g26 q;",
    "chain": doubling("qubit q; gate g0 a { x a; }", "gate g{new} a {{ g{old} a; }}", 5000),
    "loop": "qubit q; for int i in [0:10 ** 30] { }",
    "nested loops": "qubit q;" + "for int i in [0:999]" * 5 + "x q;",
    "broadcast in a loop": "qubit[9999] q; for int i in [0:9999] x q;",
    "power": "qubit q; pow(2 ** 60) @ h q;",
    "tower": "qubit q; p(2 ** 2 ** 99) q;",
    "shift": "qubit q; p(1 << 10 ** 12) q;",
    "squaring": "qubit q; int k = 3; for int i in [0:99] k *= k;",
    "brackets": "qubit q; p(" + "(" * 10**5,
    "signs": "qubit q; p(" + "-" * 10**5,
    "blocks": "qubit q;" + "if (true) " * 10**4,
}


@pytest.mark.parametrize("name", ENDLESS)
def test_limits_refuse_before_memory_is_spent(name):
    parse("qubit q;"), parse(SAMPLES["real"])  # so that no import is counted
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"limit|more than 64 deep|must shift"):
            parse(ENDLESS[name])
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(not CIRCUITS.is_dir(), reason="the outside circuits are absent")
def test_outside_circuits_load_and_round_trip():
    for entry in json.loads((CIRCUITS / "truth.json").read_text()):
        if entry["file"].endswith("mod_adder_1048576.qc"):
            with pytest.raises(InputError, match="names one wire twice"):
                read(CIRCUITS / entry["file"])
            continue
        program = read(CIRCUITS / entry["file"])
        assert len(program.wires) == entry["wires"]
        assert {w for ws in entry["registers"].values() for w in ws} <= set(program.wires)
        if not (format := entry["file"].rpartition(".")[2]).startswith("qasm"):
            back = parse(dumps(program, format), format)
            assert content(back) == content(program), entry["file"]
