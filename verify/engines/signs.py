"""Cheap signs of which engine suits a task. A wrong one costs time, and nothing else."""

import ast
import random
from contextlib import suppress
from functools import reduce
from operator import and_, xor

from certificates.methods.enumeration import MAX_STEPS, enumerated, steps
from circuits.contract import Contract, Role
from circuits.cost.tree import count_gates
from circuits.errors import UnsupportedError
from circuits.model import Block, Gate, control_wires
from circuits.spec.syntax import parse_statements
from encoders.graph import TRUE, Graph
from encoders.obligations import start
from encoders.scope import Scope
from encoders.words import Words
from verify.engines.rivals import Difficulty

_FEW_INPUTS = 24
_DEEP = 1_500
_WIDE = 400
_LEAST_FACTOR = 5
_LONG_TABLE = 16
_CUBE = 6
_CUBES = 4
_STEPS_AT_ONCE = 1 << 22
_STEPS_PER_SWEPT_NODE = 100
_STEPS_PER_NODE_OF_A_FEW = 8
_STEPS_PER_CONFLICT = 400  # several times its cost, since a stalled solver seldom ends soon


def mostly_cancels(block: Block) -> bool:
    """Whether the block is two long circuits, one of them backwards, that differ in one place."""
    if (block.contract or Contract()).spec or len(block.body) < _WIDE or block.callees:
        return False
    if block.marks or block.terms.roles[Role.GARBAGE] or block.terms.promise:
        return False
    from certificates.methods.cancellation import cancelled

    return len(cancelled(block)[1]) <= min(_DEEP, len(block.body) // 4)


def needs_no_structure(block: Block) -> bool:
    """Whether an engine will be done sooner than a search for the structure of flat gates."""
    return is_narrow_and_deep(block) or mostly_cancels(block)


def is_narrow_and_deep(block: Block) -> bool:
    """Whether trying every input is quick, and SAT unlikely to be."""
    if (gates := count_gates(block)) < _DEEP:
        return False
    fixed, read = _pinned(block), set[int]()
    for op in block.body:  # a wire that is only ever flipped, as a table's output is, is not tried
        wires = control_wires(op) if isinstance(op, Gate) else range(block.size)
        read.update(wire for wire in wires if wire not in fixed)
        if len(read) > _FEW_INPUTS or len(wires) == block.size:
            break
    return len(read) <= _FEW_INPUTS and steps(gates, len(read)) <= _STEPS_AT_ONCE


def _pinned(block: Block) -> set[int]:
    """The wires that a role fixes, or an assumption such as `x < 8`."""
    pinned = set(block.terms.fixed)
    if block.contract and block.contract.assume:
        with suppress(UnsupportedError):
            inputs = start(Words(Graph()), block, Scope.VALID, ())
            pinned.update(wire for wire, literal in enumerate(inputs) if literal <= TRUE)
    return pinned.difference(block.terms.roles[Role.CONTROL])


def is_quicker_to_enumerate(found: Difficulty) -> bool:
    """Whether trying every input costs no more than SAT has spent, or is about to."""
    if sum(not found.graph.fanins[node] for node in found.nodes) > _DEEP:
        return False
    needed = steps(len(found.nodes), len(enumerated(found.graph, found.nodes)))
    if not found.conflicts:
        rate = _STEPS_PER_SWEPT_NODE if len(found.nodes) >= _DEEP else _STEPS_PER_NODE_OF_A_FEW
        return needed <= rate * len(found.nodes)
    return needed <= min(MAX_STEPS, _STEPS_PER_CONFLICT * found.conflicts)


def multiplies_in_a_field(block: Block) -> bool:
    return "gf_mul" in (block.contract or Contract()).spec and count_gates(block) >= _WIDE


def has_low_degree(found: Difficulty) -> bool:
    """Whether every node sums to 0 over random cubes of inputs, as it does below their dimension.

    A carry chain fails that within a few nodes, so this costs an adder next to nothing.
    """
    lanes, choose, graph = 1 << _CUBE, random.Random(0).choice, found.graph
    cubes = [(1 << lanes) - 1 << k * lanes for k in range(_CUBES)]
    ones = sum(cubes)
    affine = [0, ones]
    for k in range(_CUBE):
        affine += [function ^ ones // ((1 << (1 << k)) + 1) for function in affine]
    values: dict[int, int] = {}
    for node in found.nodes:
        if not (fanins := graph.fanins[node]):
            continue
        for bit in fanins:
            if bit >> 1 not in values:
                values[bit >> 1] = sum(choose(affine) & cube for cube in cubes)
        operands = (values[bit >> 1] ^ ones * (bit & 1) for bit in fanins)
        values[node] = value = reduce(xor if graph.leaves[node] else and_, operands)
        if not graph.leaves[node] and any((value & cube).bit_count() & 1 for cube in cubes):
            return False
    return True


def multiplies(block: Block) -> bool:
    """Whether the spec is a polynomial with a product of two wide registers."""
    spec = (block.contract or Contract()).spec
    if "*" not in spec or count_gates(block) < _WIDE:
        return False

    def is_wide(factor: ast.expr) -> bool:
        names = (node.id for node in ast.walk(factor) if isinstance(node, ast.Name))
        return any(len(block.views.get(name, ())) >= _LEAST_FACTOR for name in names)

    found = False
    for node in (node for statement in parse_statements(spec) for node in ast.walk(statement)):
        match node:
            case ast.BinOp(left, ast.Mult(), right):
                found |= is_wide(left) and is_wide(right)
            case ast.BinOp(left, ast.Pow(), ast.Constant(2)):
                found |= is_wide(left)
            case ast.For():
                return False
    return found


def adds_many(found: Difficulty) -> bool:
    """Whether SAT has stalled on a spec that may be the work of an adder tree."""
    spec = (found.task.block.contract or Contract()).spec
    many = "*" in spec or "popcount" in spec or spec.count("+") + spec.count("-") > 1
    return many and found.conflicts > 0 and not multiplies(found.task.block)


def adds_a_table(block: Block) -> bool:
    """Whether the spec sums an entry of a long table, as windowed arithmetic does.

    A solver meets the carries again for each address. A diagram has the address on top.
    """

    def is_entry(node: ast.AST) -> bool:
        match node:
            case ast.Subscript(ast.List(entries) | ast.Tuple(entries)):
                return len(entries) >= _LONG_TABLE
        return False

    for statement in parse_statements((block.contract or Contract()).spec):
        for node in ast.walk(statement):
            match node:
                case ast.BinOp(a, ast.Add() | ast.Sub(), b) | ast.AugAssign(
                    a, ast.Add() | ast.Sub(), b
                ):
                    if is_entry(a) or is_entry(b):
                        return count_gates(block) >= _DEEP
    return False
