"""Wrong circuits, made by one change anywhere in a tree, and the truth about small ones."""

from itertools import product

from attrs import evolve

from circuits.contract import Obligation, Role
from circuits.errors import InputError
from circuits.model import Call, Gate, invert, walk
from circuits.simulate import broken, run


def failing(block):
    """The obligations that some input breaks, by exhaustive simulation."""
    runs = run(block, list(product((0, 1), repeat=block.size)))
    return {name for result in runs for name in broken(block, result)}


def assert_verdict(result, block):
    """No obligation is misjudged, and a counterexample really fails."""
    truth = failing(block)
    assert result.verdict == ("refuted" if truth else "proved"), result
    for obligation in result.obligations:
        assert obligation.verdict != ("proved" if obligation.name in truth else "refuted"), result
    if truth:
        example = result.counterexample
        bits = [int(bit) for bit in example.input_bits]
        for register in block.classical:
            bits += [example.inputs[register.name] >> i & 1 for i in range(len(register.wires))]
        assert Obligation(example.obligation) in broken(block, run(block, [bits])[0])


def replace(top, old, new):
    """The tree with `new` wherever it called `old`."""
    changed = {old: new}
    for block in walk(top):
        if block != old and not changed.keys().isdisjoint(block.callees):
            body = tuple(
                evolve(op, block=changed.get(op.block, op.block)) if isinstance(op, Call) else op
                for op in block.body
            )
            changed[block] = evolve(block, body=body)
    return changed[top]


def mutate(top, rng, changes=None):
    while True:
        block = rng.choice(walk(top))
        try:
            new = rng.choice(changes or GATE_CHANGES + CONTRACT_CHANGES)(block, rng)
            if new != block:
                return replace(top, block, new)
        except (InputError, IndexError, ValueError):
            continue  # that change does not fit this block, or its callers


def _edit(block, index, *ops):
    return evolve(block, body=(*block.body[:index], *ops, *block.body[index + 1 :]))


def drop(block, rng):
    return _edit(block, rng.randrange(len(block.body)))


def add(block, rng):
    index = rng.randrange(len(block.body))
    target, *controls = rng.sample(range(block.width), rng.randint(1, 3))
    return _edit(block, index, Gate(target, tuple(controls)), block.body[index])


def rewire(block, rng):
    index = rng.randrange(len(block.body))
    op = block.body[index]
    wires = list(op.wires if isinstance(op, Call) else (op.target, *op.controls))
    place, wire = rng.randrange(len(wires)), rng.randrange(block.width)
    wires = [wires[place] if w == wire else w for w in wires]
    wires[place] = wire
    if isinstance(op, Call):
        return _edit(block, index, evolve(op, wires=tuple(wires)))
    return _edit(block, index, Gate(wires[0], tuple(wires[1:])))


def reverse(block, rng):
    index = rng.randrange(len(block.body))
    return _edit(block, index, invert(block.body[index]))


def change_role(block, rng):
    index = rng.randrange(len(block.registers))
    registers = list(block.registers)
    registers[index] = evolve(registers[index], role=rng.choice(list(Role)))
    return evolve(block, registers=tuple(registers))


def change_spec(block, rng):
    if block.contract is None:
        return block
    name = rng.choice(block.registers).name
    spec = rng.choice(["", f"{block.contract.spec}\n{name} ^= 1"])
    return evolve(block, contract=evolve(block.contract, spec=spec))


def add_assumption(block, rng):
    if block.contract is None:
        return block
    name = rng.choice([r.name for r in block.registers if r.role is Role.DATA])
    return evolve(block, contract=evolve(block.contract, assume=f"{name} != 1"))


GATE_CHANGES = [drop, add, rewire, reverse]
CONTRACT_CHANGES = [change_role, change_spec, add_assumption]
