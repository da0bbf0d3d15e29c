"""Circuits in and out: OpenQASM 2 and 3, kickmix, `.real`, `.tfc`, `.qc`, Qiskit, Cirq, Qualtran.

A misread file would be a false proof, so every reader refuses what it does not understand.
"""

import gc
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from attrs import evolve

from circuits.errors import InputError, brief
from circuits.files.atomic import write_atomically
from circuits.files.inputs import STANDARD
from circuits.formats import exports, saved
from circuits.formats.text import KICKMIX_MAGIC, decode, load, normalise, unzip
from circuits.model import Block
from circuits.programs.program import Program

__all__ = ["FORMATS", "dumps", "from_object", "parse", "read", "to_cirq", "to_qiskit", "write"]

FORMATS = ("qasm", "qasm3", "real", "tfc", "qc", "kmx")
"""Each is also a file extension. `qasm` is written as version 2, and read as either. Binary
kickmix, QPY and Cirq's JSON are known by their first bytes, and only read."""

_SYNONYMS = {"qasm2": "qasm"}
_KICKMIX = r"(?m)^[ \t]*+(APPEND_TO_REGISTER|HMR|R|C{0,2}[XZ])[ \t]+[qb][0-9]"


def read(path: str | os.PathLike[str], format: str | None = None) -> Program:
    """The circuit in a file. The format is that of the extension, or else of the content."""
    name = "<stdin>" if path == STANDARD else os.fspath(path)
    suffix = Path(name.lower().removesuffix(".gz")).suffix[1:]
    return parse(load(path), format or (suffix if suffix in (*FORMATS, "kmb") else None), name)


def parse(text: str | bytes, format: str | None = None, name: str = "<text>") -> Program:
    """The circuit in a text. `name` stands for it in messages."""
    if isinstance(text, bytes):
        text = unzip(text, name)
        if program := _parse_binary(text, format, name):
            return program
    format = "kmx" if format == "kmb" else format
    text = normalise(decode(text, name) if isinstance(text, bytes) else text, name)
    if not text or text.isspace():
        raise InputError(f"{name}:1: the file is empty")
    if re.match(r"\s*+[{[]", text) and '"cirq_type"' in text:
        return _from_saved("cirq", lambda: saved.load_cirq_json(text, name), name)
    format = _known(format, name) if format else _recognise(text, name)
    with _no_collection():
        if format.startswith("qasm"):
            from circuits.formats.qasm import reader

            return reader.read(text, name)
        if format == "kmx":
            from circuits.formats.kickmix.text import read

            return read(text, name)
        from circuits.formats import netlists

        return netlists.READERS[format](text, name)


def write(
    circuit: Block | Program,
    path: str | os.PathLike[str],
    format: str | None = None,
    constants: Sequence[int] = (),
) -> None:
    """Write the gates, streamed. `constants` holds a bit for each classical wire of a block."""
    lines = _lines(circuit, _known(format or Path(path).suffix, os.fspath(path)), constants)
    chunks = iter(lambda: list(islice(lines, 4096)), [])
    write_atomically(path, (("\n".join(chunk) + "\n").encode() for chunk in chunks))


def dumps(circuit: Block | Program, format: str = "qasm", constants: Sequence[int] = ()) -> str:
    """The text that `write` would write."""
    return "\n".join(_lines(circuit, _known(format, circuit.name), constants)) + "\n"


def from_object(circuit: object, as_released: bool = False) -> Program:
    """A Qiskit circuit or gate, a Cirq circuit, operation or gate, or a Qualtran bloq.

    `as_released` gives the gates that the first release's certificates are about: a matrix is what
    its library decomposes it into, and nothing is asked of an input that a bloq frees.
    """
    if isinstance(circuit, Program):
        return circuit
    libraries = {str(kind.__module__).partition(".")[0] for kind in type(circuit).__mro__}
    for library in ("qualtran", "cirq", "qiskit"):
        if library in libraries:
            with _no_collection():
                program: Program = _bridge(library).read(circuit, as_released)
            return program
    raise InputError(exports.why_not(circuit, libraries))


def to_qiskit(circuit: Block | Program, constants: Sequence[int] = ()) -> Any:
    """A `qiskit.QuantumCircuit` with the same registers."""
    return _bridge("qiskit").write(circuit, constants)


def to_cirq(circuit: Block | Program, constants: Sequence[int] = ()) -> Any:
    """A `cirq.Circuit` on named qubits such as `a[0]`."""
    return _bridge("cirq").write(circuit, constants)


def _parse_binary(data: bytes, format: str | None, name: str) -> Program | None:
    if data.startswith(saved.QPY_MAGIC):
        return _from_saved("qiskit", lambda: saved.load_qpy(data, name), name)
    if data.startswith(exports.BITCODE_MAGIC):
        raise InputError(f"{name}: {exports.QIR}")
    if not _is_binary_kickmix(data, format):
        return None
    from circuits.formats.kickmix import binary

    with _no_collection():
        return binary.read(data, name)


def _from_saved(library: str, load: Callable[[], object], name: str) -> Program:
    try:
        _bridge(library)
        return evolve(from_object(load()), name=name)
    except InputError as error:
        raise InputError(f"{name}: {str(error).removeprefix(f'{name}: ')}") from None
    except (TypeError, ValueError, AttributeError) as error:  # a library may load any value
        raise InputError(f"{name}: the circuit is malformed: {brief(error, 160)}") from None


def _bridge(library: str) -> Any:
    try:
        import_module(library)
    except ImportError as error:
        raise InputError(
            f"this needs {library}: in verify's checkout, run pip install '.[{library}]'"
        ) from error
    return import_module(f"circuits.formats.{library}_objects")


def _lines(circuit: Block | Program, format: str, constants: Sequence[int]) -> Iterator[str]:
    from circuits.formats import netlist_writers
    from circuits.formats.kickmix.writer import lines
    from circuits.formats.listing import Listing
    from circuits.formats.qasm import writer

    listing = Listing.of(circuit, constants, with_bits=format in ("qasm3", "kmx"))
    return (writer.WRITERS | netlist_writers.WRITERS | {"kmx": lines})[format](listing)


def _is_binary_kickmix(data: bytes, format: str | None) -> bool:
    """Kickmix's own package may write text to a file named `.kmb`."""
    if format == "kmb" and not re.search(_KICKMIX.encode(), data[:4096]):
        return True
    return data.startswith(KICKMIX_MAGIC)


def _known(format: str, name: str) -> str:
    key = format.lower().removeprefix(".")
    if (key := _SYNONYMS.get(key, key)) not in FORMATS:
        known = ", ".join(f".{extension}" for extension in FORMATS)
        raise InputError(f"{name}: the format must be one of {known}, but got '{brief(format)}'")
    return key


def _recognise(text: str, name: str) -> str:
    if exports.is_qir(text):
        raise InputError(f"{name}: {exports.QIR}")
    if re.search(r"(?mi)^[ \t]*+\.variables\s", text):
        return "real"
    if wires := re.search(r"(?mi)^[ \t]*+\.v[ \t]([^#\n]*)", text):
        return "tfc" if "," in wires[1] else "qc"
    if re.search(r"\b(OPENQASM|qreg|qubit)\b|\$[0-9]+\s*[,;]", text):
        return "qasm"
    if re.search(_KICKMIX, text):
        return "kmx"
    raise InputError(
        f"{name}:1: not an OpenQASM, kickmix, .real, .tfc or .qc file, QPY or Cirq's JSON"
    )


@contextmanager
def _no_collection() -> Iterator[None]:
    """A reader makes millions of objects and no cycle. Searching them would double its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
