"""Reading and writing kickmix: what is refused and how, and that nothing gives a traceback."""

import random
import re
import struct
from pathlib import Path

import pytest

from circuits import formats
from circuits.cost.programs import cost_of
from circuits.errors import InputError
from circuits.formats.kickmix import binary, text
from tests.verify.cli.run import refusal, run

SAMPLES = Path(__file__).parent / "samples"
TEXT = (SAMPLES / "every_instruction.kmx").read_text()
BINARY = (SAMPLES / "every_instruction.kmb").read_bytes()
"""The same circuit, as the kickmix package writes it."""


def test_both_forms_give_one_program():
    first, second = text.read(TEXT, "c"), binary.read(BINARY, "c")
    assert first == second
    assert (first.registers, first.classical, first.clean) == ({"x": (0, 1)}, {"r1": (4,)}, (2, 3))
    assert (cost_of(first).toffoli, cost_of(first).measurements) == (2, 1)


def test_what_is_written_reads_back():
    program = text.read(TEXT, "c")
    again = text.read(formats.dumps(program, "kmx"), "c")
    assert (again.body, again.registers) == (program.body, program.registers)


@pytest.mark.parametrize("change", [("\n", "\r\n"), (" ", "\t"), ("\n", "#c\n\n  "), (" q", " q0")])
def test_layout_means_nothing(change, tmp_path):
    (path := tmp_path / "c.kmx").write_bytes(b"\xef\xbb\xbf" + TEXT.replace(*change).encode())
    assert formats.read(path).body == text.read(TEXT, "c").body


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cx q0 q1", "unknown instruction 'cx': names are in capitals"),
        ("H q0", "unknown instruction 'H'"),
        ("CX q2 q3 q4", "expected the form 'CX q0 q1', but got 'CX q2 q3 q4'"),
        ("R 0", "expected a qubit such as q0, but got '0'"),
        ("CX b0 q1", "expected a qubit such as q0, but got 'b0'"),
        ("CCX q0 q1 q0", "CCX names one qubit twice"),
        ("HMR q0", "expected the form 'HMR q0 b0'"),
        ("X q0 if q1", "expected a bit such as b0, but got 'q1'"),
        ("PUSH_CONDITION b0", "PUSH_CONDITION needs 'if' and a bit"),
        ("POP_CONDITION if b0", "POP_CONDITION takes no 'if'"),
        ("Z_POW q0 1e-3", "expected an exponent such as 0.25"),
        ("X q500000000", "the limit is 1,048,576 qubits"),
        ("X q²", "expected ASCII outside comments"),
        ('INFO_TAG "a\\x"', "expected text in quotes"),
        ('REGISTER r0 "open', "expected text in quotes"),
        ("APPEND_TO_REGISTER q0", "expected the form 'APPEND_TO_REGISTER q0 r0'"),
    ],
)
def test_malformed_text_exits_2_with_the_line_and_the_cause(line, cause, tmp_path):
    (path := tmp_path / "c.kmx").write_text(f"X q0\n\n{line}\n", encoding="utf-8")
    assert refusal("check", path, "--spec", "q0 ^= 1").startswith(f"{path}:3: {cause}")


def patched(at, layout, value):
    return BINARY[:at] + struct.pack(layout, value) + BINARY[at + struct.calcsize(layout) :]


CODES = BINARY.index(struct.pack("<Q", 1) + BINARY[32:40], 104) + 16


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (BINARY[:50], "byte 32: the file is cut short"),
        (BINARY + b"\0", f"byte {len(BINARY)}: the file goes on after its last packet"),
        (patched(16, "<I", 3), "byte 16: expected version 2, but got 3"),
        (patched(20, "<I", 3), r"byte \d+: the header declares 3 qubits, but this is q3"),
        (patched(24, "<I", 1), r"byte \d+: the header declares 1 bits, but this is b\d"),
        (patched(28, "<I", 2**32 - 1), r"byte \d+: expected a packet of type 0, but got type 1"),
        (patched(32, "<Q", 2**63), r"byte \d+: the header gives packet 1 "),
        (patched(40, "<Q", 9), r"byte \d+: 3 operations have three qubits, but the header says 9"),
        (patched(CODES + 2, "B", 0x7F), f"byte {CODES + 2}: unknown operation 0x7f"),
    ],
    ids=range(9),
)
def test_a_malformed_binary_file_exits_2_with_the_byte_and_the_cause(data, cause, tmp_path):
    (path := tmp_path / "c.kmb").write_bytes(data)
    assert re.match(cause, refusal("cost", path).removeprefix(f"{path}: "))


@pytest.mark.parametrize(
    ("suffix", "sample"), [("kmx", TEXT.encode()), ("kmb", BINARY)], ids=["text", "binary"]
)
def test_no_damage_gives_a_traceback(suffix, sample, tmp_path):
    rng, path, read = random.Random(suffix), tmp_path / f"c.{suffix}", 0
    for _ in range(600):
        data = bytearray(sample)
        for _ in range(rng.choice((1, 1, 2, 5))):
            at, source, size = rng.randrange(len(data)), rng.randrange(len(data)), rng.randint(1, 9)
            edits = ((1, rng.randbytes(1)), (1, bytes([data[at] ^ 1])), (size, b""))
            cut, new = rng.choice((*edits, (rng.choice((0, size)), data[source : source + size])))
            data[at : at + cut] = new
        path.write_bytes(data)
        try:
            program = formats.read(path)
        except InputError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error)
            continue
        cost_of(program)
        if (read := read + 1) % 8 == 0 and len(program.wires) < 100:
            ran = run("check", path, "--spec", "q0 ^= 1", "--jobs", 1)
            assert ran.code in (1, 2), ran
    assert 20 < read < 400


def test_a_deep_stack_of_conditions_takes_linear_room():
    pushes = "".join(f"PUSH_CONDITION if b{k}\nX q0\n" for k in range(2000))
    assert sum(len(getattr(op, "controls", ())) for op in text.read(pushes, "c").body) < 20_000
