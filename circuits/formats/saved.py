"""Circuits that a library saved in its own format, and that the same library loads again."""

import io
import warnings
from collections.abc import Callable
from typing import Any

from circuits.errors import InputError, brief

QPY_MAGIC = b"QISKIT"


def load_qpy(data: bytes, name: str) -> Any:
    from qiskit import qpy

    circuits = _loaded(lambda: qpy.load(io.BytesIO(data)), name, "Qiskit", "QPY")
    if len(circuits) != 1:
        raise InputError(f"{name}: expected one circuit, but the file holds {len(circuits):,}")
    return circuits[0]


def load_cirq_json(text: str, name: str) -> Any:
    import cirq

    circuit = _loaded(lambda: cirq.read_json(json_text=text), name, "Cirq", "JSON")
    if not isinstance(circuit, cirq.AbstractCircuit | cirq.Operation | cirq.Gate):
        raise InputError(f"{name}: expected a Cirq circuit, but got a {type(circuit).__name__}")
    return circuit


def _loaded(load: Callable[[], Any], name: str, library: str, format: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return load()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Qiskit's Rust is no Exception
        cause = brief(str(error) or type(error).__name__, 160)
        raise InputError(f"{name}: {library} cannot load this {format} file: {cause}") from None
