"""Blocks and source circuits as JSON. Each refers only to those before it, so none is a cycle."""

import hashlib
import json
from typing import Any

from certificates.errors import RejectedError
from certificates.fields import (
    dump_fraction,
    dump_wires,
    earlier,
    integers,
    load_fraction,
    load_wires,
    typed,
)
from circuits.contract import Contract, Register, Role
from circuits.errors import brief
from circuits.measurement import Collapse, Measure, Reset
from circuits.model import Block, Call, Gate, Hints, Op, Phase, Zero
from circuits.programs.gates import wires_of
from circuits.programs.program import Apply, Definition, Instruction, Opaque, Program, Unitary

MAX_TOTAL_WIRES = 1 << 26
"""Over all blocks, registers and calls. A 2048-bit modular multiplication needs a third of it."""


def dump_blocks(blocks: list[Block]) -> list[dict[str, Any]]:
    index = {block.digest: k for k, block in enumerate(blocks)}
    entries = []
    for block in blocks:
        entry: dict[str, Any] = {
            "name": block.name,
            "width": block.width,
            "registers": [[r.name, r.role.value, dump_wires(r.wires)] for r in block.registers],
            "contract": block.contract
            and {"spec": block.contract.spec, "assume": block.contract.assume},
            "body": [_dump_op(op, index) for op in block.body],
        }
        if block.bits:
            entry["bits"] = block.bits
        if block.hints.reference is not None:
            entry["reference"] = "".join("01"[bit] for bit in block.hints.reference)
        entries.append(entry | {"seals": seals(entry)})
    return entries


def seals(entry: dict[str, Any]) -> list[str]:
    """Checksums of the gates and of the contract. They only serve to name what was changed."""
    parts = (entry["body"], [entry["width"], entry["registers"], entry["contract"]])
    return [hashlib.sha256(json.dumps(part).encode()).hexdigest()[:16] for part in parts]


def load_blocks(entries: list[Any]) -> list[Block]:
    blocks: list[Block] = []
    room = MAX_TOTAL_WIRES

    def spend(count: int) -> int:
        nonlocal room
        if (room := room - abs(count)) < 0:
            raise RejectedError(f"the blocks pass the limit of {MAX_TOTAL_WIRES:,} wires in all")
        return count

    for entry in entries:
        name = "".join(c if c.isprintable() else "?" for c in typed(str, entry["name"]))
        registers, body = [], []
        for register, role, wires in entry["registers"]:
            registers.append(Register(typed(str, register), load_wires(wires), Role(role)))
            spend(len(registers[-1].wires))
        for item in entry["body"]:
            body.append(op := _load_op(item, name, blocks))
            if isinstance(op, Call):
                spend(len(op.wires))
        contract = None
        if (text := entry["contract"]) is not None:
            contract = Contract(typed(str, text["spec"]), typed(str, text["assume"]))
        width, bits, hints = typed(int, entry["width"]), typed(int, entry.get("bits", 0)), Hints()
        if "reference" in entry:
            hints = Hints(reference=tuple(map("01".index, typed(str, entry["reference"]))))
        blocks.append(Block(name, width, tuple(registers), tuple(body), contract, hints, bits))
        spend(8 * width + blocks[-1].all_bits)
        for what, found, kept in zip(("gate", "spec"), seals(entry), entry["seals"], strict=True):
            if found != kept:
                raise RejectedError(f"a changed {what}: {name} is not the block that was proved")
    return blocks


def _dump_op(op: Op, index: dict[str, int]) -> object:
    if isinstance(op, Gate):
        return [op.target, *op.controls]
    if isinstance(op, Phase):
        return {"phase": dump_fraction(op.turns), "controls": op.controls}
    if isinstance(op, Zero):
        return {"zero": op.wire}
    if isinstance(op, Measure):
        return {"measure": [op.qubit, op.bit], "if": op.conditions, "basis": "zx"[op.x_basis]}
    if isinstance(op, Reset):
        return {"reset": op.cleared, "if": op.conditions}
    extras = {"inverse": op.inverse, "constants": op.constants, "when": op.when}
    call = {"call": index[op.block.digest], "wires": dump_wires(op.wires)}
    return call | {key: value for key, value in extras.items() if value}


def _load_op(item: Any, name: str, blocks: list[Block]) -> Op:
    if isinstance(item, list):
        return Gate(integers(item)[0], tuple(item[1:]))
    if "phase" in item:
        return Phase(load_fraction(item["phase"]), integers(item["controls"]))
    if "zero" in item:
        return Zero(typed(int, item["zero"]))
    if "if" in item:
        return _load_collapse(item)
    return Call(
        earlier(blocks, item["call"], f"{name} depends on itself, or on a missing or later block"),
        load_wires(item["wires"]),
        typed(bool, item.get("inverse", False)),
        tuple(typed(str, text) for text in item.get("constants", ())),
        typed(str, item.get("when", "")),
    )


def _load_collapse(item: Any) -> Collapse:
    if "reset" in item:
        return Reset(typed(int, item["reset"]), integers(item["if"]))
    qubit, bit = integers(item["measure"])
    return Measure(qubit, bit, integers(item["if"]), {"z": False, "x": True}[item["basis"]])


def dump_source(program: Program) -> dict[str, Any]:
    """The gates alone: line numbers and headers are left out."""
    index: dict[Definition, int] = {}
    entries: list[dict[str, object]] = []
    pending = [Definition("main", len(program.wires) + len(program.bits), program.body)]
    while pending:
        body = pending[-1].body
        inner = [op.definition for op in body if isinstance(op, Apply)]
        if missing := [d for d in dict.fromkeys(inner) if d not in index]:
            pending += missing
        elif (definition := pending.pop()) not in index:
            index[definition] = len(entries)
            ops = [_dump_instruction(op, index) for op in body]
            entries.append({"width": definition.width, "body": ops})
    source = {"wires": program.wires, "definitions": entries}
    if program.bits:
        return source | {"bits": program.bits, "inputs": program.size - len(program.wires)}
    return source


def load_source(entry: Any) -> Program:
    definitions: list[Definition] = []
    for item in entry["definitions"]:
        width = typed(int, item["width"])
        body = tuple(_load_instruction(op, width, definitions) for op in item["body"])
        definitions.append(Definition(f"gate {len(definitions)}", width, body))
    wires = tuple(typed(str, name) for name in entry["wires"])
    bits = tuple(typed(str, name) for name in entry.get("bits", ()))
    inputs = range(len(wires), len(wires) + typed(int, entry.get("inputs", 0)))
    if len(wires) + len(bits) != definitions[-1].width or len(inputs) > len(bits):
        raise RejectedError("malformed: the source circuit does not name each wire")
    body, classical = definitions[-1].body, {"inputs": tuple(inputs)} if inputs else {}
    return Program("the source circuit", wires, {}, body, bits=bits, classical=classical)


def _dump_instruction(op: Instruction, index: dict[Definition, int]) -> object:
    if isinstance(op, Unitary):
        given = (op.theta, op.phi, op.lam, op.gamma)
        angles = [a.hex() if isinstance(a, float) else dump_fraction(a) for a in given]
        return {"unitary": angles, "target": op.target, "controls": op.controls}
    if isinstance(op, Apply):
        where = {"wires": op.wires, "controls": op.controls, "inverse": op.inverse}
        return {"apply": index[op.definition]} | where
    assert not isinstance(op, Opaque), "such a circuit does not lift"
    return _dump_op(op, {})


def _load_instruction(item: Any, width: int, definitions: list[Definition]) -> Instruction:
    op: Instruction
    if isinstance(item, list):
        op = Gate(integers(item)[0], tuple(item[1:]))
        targets, controls = [op.target], op.controls
    elif "zero" in item:
        op = Zero(typed(int, item["zero"]))
        targets, controls = [op.wire], ()
    elif "if" in item:
        op = _load_collapse(item)
        targets, controls = [*wires_of(op)], ()
    elif "unitary" in item:
        theta, phi, lam, gamma = (
            float.fromhex(a) if isinstance(a, str) else load_fraction(a) for a in item["unitary"]
        )
        op = Unitary(typed(int, item["target"]), integers(item["controls"]), theta, phi, lam, gamma)
        targets, controls = [op.target], op.controls
    else:
        definition = earlier(definitions, item["apply"], "a definition depends on itself")
        wires, controls = integers(item["wires"]), integers(item["controls"])
        if len(wires) != definition.width:
            raise RejectedError("malformed: a definition is given the wrong number of wires")
        op, targets = Apply(definition, wires, controls, typed(bool, item["inverse"])), [*wires]
    used = targets + [c if c >= 0 else ~c for c in controls]
    if len(set(used)) != len(used) or not all(0 <= wire < width for wire in used):
        raise RejectedError(f"a source gate needs distinct wires below {width}: {brief(used)}")
    return op
