"""A circuit as a picture, with a counterexample's values along its wires."""

import os

from attrs import evolve

from circuits import formats
from circuits.draw.diagram import lay_out
from circuits.draw.lettering import as_ascii
from circuits.draw.svg import as_svg
from circuits.draw.text import as_text
from circuits.errors import InputError, brief
from circuits.model import Block
from circuits.programs.program import Program
from circuits.spec.concrete import to_bits
from verify.results.result import Counterexample


def draw(
    circuit: object,
    *,
    format: str = "text",
    level: int | None = None,
    counterexample: Counterexample | None = None,
    width: int = 100,
) -> str:
    """A block, a file or another library's circuit, as `text`, as plain `ascii` or as `svg`.

    `level` is how many layers of calls to open; the rest are boxes. By default a file is drawn as
    it is written, and a block is opened as far as stays easy to read. Text is cut into panels of
    `width` characters.
    """
    if format not in ("text", "ascii", "svg"):
        raise InputError(f"draw: format must be text, ascii or svg, but got '{brief(format)}'")
    if level is not None and level < 0:
        raise InputError(f"draw: level must be at least 0, but got {brief(level)}")
    subject = _open(circuit)
    constants = _constants(subject, counterexample) if isinstance(subject, Block) else []
    if counterexample is None:
        diagram = lay_out(subject, level, constants)
    else:
        diagram = lay_out(subject, level, constants, _input(subject, counterexample))
        title = f"{diagram.title}: this input breaks '{counterexample.obligation}'"
        diagram = evolve(diagram, title=title, wrong=frozenset(counterexample.wrong_wires))
    if format == "svg":
        return as_svg(diagram)
    return (as_ascii if format == "ascii" else as_text)(diagram, width)


def _open(circuit: object) -> Block | Program:
    if isinstance(circuit, Block):
        return circuit
    if isinstance(circuit, str | os.PathLike):
        return formats.read(circuit)
    return formats.from_object(circuit)


def _constants(block: Block, example: Counterexample | None) -> list[int]:
    values = example.inputs if example else {}
    if missing := [r.name for r in block.classical if r.name not in values]:
        raise InputError(f"{block.name}: a picture needs a value for {' and '.join(missing)}")
    return [bit for r in block.classical for bit in to_bits(values[r.name], len(r.wires))]


def _input(circuit: Block | Program, example: Counterexample) -> list[int]:
    width = circuit.width if isinstance(circuit, Block) else len(circuit.wires)
    if len(example.input_bits) != width:
        raise InputError(
            f"{circuit.name}: has {width} wires, "
            f"but the counterexample is about {len(example.input_bits)}"
        )
    return [int(bit) for bit in example.input_bits + example.setting * circuit.measures]
