"""Two circuits as one, whose contract holds exactly when they are equivalent.

Where every output counts and no wire has a duty of its own, the miter is the first circuit and
then the inverse of the second, and it must change nothing. That is sound for any two unitaries.

Otherwise each runs on its own copy of the input, and the first's output is XORed onto the
second's, which must leave 0 on all but the garbage. The first carries the user's roles, so the
second, being equal to it, meets them too. The second is conjugated, which leaves its permutation
as it is and negates its phases: the miter's phase is then the difference of the two.

A circuit that measures has no inverse, so it always goes the second way, with results of its own.
If the difference is free of the input for every two sequences of results, then neither leaks.
"""

from collections.abc import Iterable, Iterator
from typing import Unpack

from attrs import evolve, frozen

from circuits.contract import Contract, Register, Role
from circuits.lifting.rewrite import Rewrite
from circuits.model import Block, Gate
from circuits.programs.gates import place
from circuits.programs.program import Apply, Definition, Instruction, Program, Unitary
from circuits.spec.machine import Wires
from verify.claims.matching import WireMap
from verify.claims.pairing import Pair, describe_pair, pair_up
from verify.claims.prepare import Prepared, fill
from verify.claims.request import KEPT, ContractKeywords, Request, read_keywords
from verify.claims.stating import Claim, lay_out, try_contract
from verify.claims.subject import open_pair


@frozen
class Miter:
    shell: Block
    """The user's registers, roles and assumption on the pair's wires."""
    claim: Claim
    program: Program
    """Its first wires are the pair's, and all others start at 0."""


def prepare_pair(
    first: object,
    second: object,
    rewrites: tuple[Rewrite, ...] | None = None,
    *,
    map: WireMap | None = None,
    **terms: Unpack[ContractKeywords],
) -> Prepared:
    """The claim that `equiv` would decide. Raises UnsupportedError if the gates do not lift."""
    request, _ = read_keywords(None, terms, headers=False)
    pair = pair_up(*open_pair(first, second, request), request, map)
    miter = join(pair, request)
    prepared = fill(miter.claim, miter.program, request.tolerance, rewrites)
    return evolve(prepared, claim=describe_pair(pair, request))


def join(pair: Pair, request: Request) -> Miter:
    registers = (*lay_out(pair.names, pair.views, pair.roles), *pair.classical)
    name = f"{pair.first.name} against {pair.second.name}"
    shell = Block(name, pair.width, registers, (), Contract("", request.assume))
    try_contract(shell)
    claim = Claim(shell, pair.names, pair.notes, request.max_failure, pair.obstacle)
    if pair.roles.keys() <= {Role.ZERO, Role.ONE} and not pair.measures:
        return Miter(shell, claim, there_and_back(pair))
    doubled, body = _side_by_side(pair, shell)
    if request.counted:
        doubled = _without_new_inputs(doubled, shell)
    wires = (*pair.names.wires, *(f"copy {wire}" for wire in range(doubled.width - pair.width)))
    return Miter(shell, evolve(claim, shell=doubled), _with_bits(pair, name, wires, body))


def there_and_back(pair: Pair, flips: Iterable[int] = ()) -> Program:
    """The first circuit, X gates on these wires, and then the inverse of the second."""
    body = (*pair.first.body, *map(Gate, flips), *_placed(pair.second, pair.places, backwards=True))
    return Program(pair.names.circuit, tuple(pair.names.wires), {}, body)


def in_turn(pair: Pair) -> Program:
    """The gates of both circuits on the pair's wires, for their cost."""
    if not pair.measures:
        return there_and_back(pair)
    body = _both(pair, pair.second, pair.places, pair.width)
    return _with_bits(pair, pair.names.circuit, tuple(pair.names.wires), tuple(body))


def _both(pair: Pair, second: Program, places: Wires, width: int) -> Iterator[Instruction]:
    """After `width` qubits come the classical inputs, the first's own bits, and the second's."""
    first = pair.first
    bits = range(width, width + len(first.bits) + second.scratch)
    inputs = len(first.bits) - first.scratch
    own = (*range(len(first.wires)), *bits)
    yield from place(first.body, own) if first.bits else first.body
    yield from _placed(second, (*places, *bits[:inputs], *bits[len(first.bits) :]))


def _with_bits(
    pair: Pair, name: str, wires: tuple[str, ...], body: tuple[Instruction, ...]
) -> Program:
    first, second = pair.first, pair.second
    bits = (*first.bits, *(f"{bit}'" for bit in second.bits[len(second.bits) - second.scratch :]))
    classical = {r.name: r.wires for r in _after(pair, len(wires))}
    return Program(name, wires, {}, body, bits=bits, classical=classical)


def _after(pair: Pair, width: int) -> list[Register]:
    """The classical registers, where they follow so many qubits."""
    return [evolve(r, wires=[w - pair.width + width for w in r.wires]) for r in pair.classical]


def _side_by_side(pair: Pair, shell: Block) -> tuple[Block, tuple[Instruction, ...]]:
    n, roles, fixed = pair.width, shell.terms.roles, shell.terms.fixed
    strong = roles[Role.STRONG_PROMISE] + (roles[Role.CONTROL] if shell.terms.promise else ())
    flags = tuple(range(2 * n, width := 2 * n + len(strong)))
    kept = {wire for role in KEPT for wire in roles[role]}
    extra = (
        Register("first's outputs", [wire for wire in range(n) if wire not in kept], Role.GARBAGE),
        Register("difference", range(n, 2 * n), Role.ZERO),
        Register("difference in garbage", [n + wire for wire in roles[Role.GARBAGE]], Role.GARBAGE),
        # The difference counts only on promised inputs, but these wires must survive any.
        Register("difference in promise", flags, Role.STRONG_PROMISE),
    )
    body = (
        *(Gate(n + wire, (wire,)) for wire in range(n) if wire not in fixed),
        *(Gate(n + wire) for wire, bit in fixed.items() if bit),
        *_both(pair, _conjugate(pair.second), tuple(n + place for place in pair.places), width),
        *(Gate(n + wire, (wire,)) for wire in range(n)),
        *(Gate(flag, (n + wire,)) for flag, wire in zip(flags, strong, strict=True)),
    )
    qubits = [register for register in shell.registers if register not in pair.classical]
    registers = (*qubits, *(register for register in extra if register.wires), *_after(pair, width))
    return evolve(shell, width=width, registers=registers), body


def _without_new_inputs(doubled: Block, shell: Block) -> Block:
    """A free wire of the miter's own would add inputs that cannot fail, and shrink the share."""
    fixed, assume = doubled.terms.fixed, (shell.contract or Contract()).assume
    if not (own := [wire for wire in range(shell.width, doubled.width) if wire not in fixed]):
        return doubled
    contract = Contract("", f"({assume}) and miter_flags == 0" if assume else "miter_flags == 0")
    registers = (*doubled.registers, Register("miter_flags", own))
    return evolve(doubled, registers=registers, contract=contract)


def _placed(program: Program, wires: Wires, backwards: bool = False) -> Iterable[Instruction]:
    """Plain gates stay plain, so that they need no lifting and the certificate no source."""
    if program.measures:  # which no definition can
        return place(program.body, wires)
    if program.is_plain:
        body = program.body[::-1] if backwards else program.body
        return body if wires == tuple(range(len(wires))) else place(body, wires)
    return [Apply(Definition(program.name, len(wires), program.body), wires, inverse=backwards)]


def _conjugate(program: Program) -> Program:
    """Every matrix entry replaced by its complex conjugate."""
    if program.is_plain:
        return program
    done: dict[Definition, Definition] = {}

    def convert(op: Instruction) -> Instruction:
        if isinstance(op, Unitary):
            return evolve(op, phi=-op.phi, lam=-op.lam, gamma=-op.gamma)
        return evolve(op, definition=done[op.definition]) if isinstance(op, Apply) else op

    def missing(body: tuple[Instruction, ...]) -> Iterator[Definition]:
        return (op.definition for op in body if isinstance(op, Apply) and op.definition not in done)

    stack = list(dict.fromkeys(missing(program.body)))
    while stack:
        if stack[-1] in done:
            stack.pop()
        elif callees := dict.fromkeys(missing(stack[-1].body)):
            stack += callees
        else:
            done[stack[-1]] = evolve(stack[-1], body=tuple(map(convert, stack[-1].body)))
    return evolve(program, body=tuple(map(convert, program.body)))
