"""Controls on a user's own blocks. What a construction demands of them is proved before it is used.

The result is a block with a contract like any other. Nothing is claimed of it until it is proved.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from attrs import evolve

from circuits.constructions import controlled
from circuits.constructions.controlled_specs import ancillae
from circuits.constructions.registry import MAX_N
from circuits.contract import Contract, Register, Role
from circuits.cost.tree import cost
from circuits.errors import InputError, UnsupportedError, brief
from circuits.model import Block, Call
from verify.api.proving import prove
from verify.results.result import Counterexample, Verdict
from verify.runners.supervisor import Stopped, supervise
from verify.tasks.options import Options

MAX_GATES = 1_000_000
_REFUSED_ROLES = (Role.CLASSICAL, Role.GARBAGE, Role.ZERO, Role.ONE)


def controlled_conjugate(
    v: Block | None,
    u: Block,
    controls: int,
    *,
    dirty: bool = False,
    spec: str | None = None,
    timeout: float | None = None,
) -> Block:
    """V, then U, then V backwards, under `controls` controls (Theorem 1 and Corollary 2).

    Registers that share a name are the same wires, and `v` may be None. Where the blocks have up to
    m clean ancillae, the result has max(1, m - controls + 1). With `dirty`, one of those is dirty
    instead, and U must be its own inverse. The spec is composed of theirs unless one is given.
    """
    job = partial(_conjugate, v, u, controls, dirty, spec, timeout)
    return _in_time("controlled_conjugate", job, timeout)


def _conjugate(
    v: Block | None, u: Block, controls: int, dirty: bool, spec: str | None, timeout: float | None
) -> Block:
    parts = {"U": u} if v is None else {"V": v, "U": u}
    _check("controlled_conjugate", parts, controls)
    if _assumption(u) not in ("", _assumption(v or u)):
        raise InputError(
            "controlled_conjugate: U may assume only what V does, "
            f"but assumes {brief(_assumption(u))}"
        )
    if dirty:
        _demand_involution("controlled_conjugate: for the dirty form, U", u, timeout)
        # Where the controls alone are the ancillae, any that were not all ones stay so.
        if max(len(ancillae(part)) for part in parts.values()) > controls:
            for label, part in parts.items():
                _demand_strong(f"controlled_conjugate: for the dirty form, {label}", part, timeout)
    return controlled.conjugation(v, u, controls, dirty, spec)


def controlled_layer(
    blocks: Sequence[Block], controls: int, *, timeout: float | None = None
) -> Block:
    """Two or more involutions side by side, under controls and with no ancilla (Lemma 5).

    The registers of block i have `_i` added to their names.
    """
    return _in_time("controlled_layer", partial(_layer, blocks, controls, timeout), timeout)


def _layer(blocks: Sequence[Block], controls: int, timeout: float | None) -> Block:
    if not isinstance(blocks, Sequence) or len(blocks) < 2:
        raise InputError(
            "controlled_layer: needs a list of two or more blocks, since one gate alone can be "
            f"an odd permutation, which takes an ancilla; but got {brief(blocks)}"
        )
    _check("controlled_layer", {f"block {i}": block for i, block in enumerate(blocks)}, controls)
    for block in dict.fromkeys(blocks):
        _demand_involution(f"controlled_layer: block {blocks.index(block)}", block, timeout)
    return controlled.layer(blocks, controls)


def _in_time(function: str, job: Callable[[], Block], timeout: float | None) -> Block:
    def give_up(stopped: Stopped) -> Block:
        raise UnsupportedError(f"{function}: {stopped.reason}")

    return supervise(job, Options(timeout=timeout).timeout, None, give_up)


def _check(function: str, parts: Mapping[str, Block], controls: int) -> None:
    if not isinstance(controls, int) or not 1 <= controls <= MAX_N:
        raise InputError(
            f"{function}: controls must be a whole number from 1 to {MAX_N:,}, "
            f"but got {brief(controls)}"
        )
    for label, block in parts.items():
        what = f"{function}: {label}"
        if not isinstance(block, Block):
            raise InputError(f"{what} must be a block, but is a {type(block).__name__}")
        for register in block.registers:
            if register.role in _REFUSED_ROLES:
                raise InputError(
                    f"{what} may have no {register.role} register, but has '{brief(register.name)}'"
                )
        if block.marks:
            raise InputError(f"{what} may only flip wires, but has phases or measurements")
        named = {wire for r in block.registers if r.name.isidentifier() for wire in r.wires}
        if named.union(ancillae(block)) != set(range(block.width)):
            raise InputError(f"{what} needs every wire in a register that a spec can name")
        if len(ancillae(block)) == block.width:
            raise InputError(f"{what} must act on some wire that is no ancilla, but has none")
    sizes = {block: cost(block).gates for block in set(parts.values())}
    if (total := sum(sizes[block] for block in parts.values())) > MAX_GATES:
        raise InputError(f"{function}: the limit is {MAX_GATES:,} gates, but got {total:,}")


def _assumption(block: Block) -> str:
    return (block.contract or Contract()).assume


def _demand_involution(what: str, block: Block, timeout: float | None) -> None:
    registers = [evolve(r, role=controlled.outer_role(r)) for r in block.registers]
    rule = f"{what} ({block.name}) must be its own inverse"
    if found := _refute(rule, block, registers, Contract("", _assumption(block)), 2, timeout):
        raise InputError(f"{rule}, but two runs take {_change(found)}")


def _demand_strong(what: str, block: Block, timeout: float | None) -> None:
    kept = ancillae(block)
    others = sorted(set(range(block.width)).difference(kept))
    registers = [evolve(r, role=Role.DATA) for r in block.registers]
    registers.append(Register("other wires", others, Role.GARBAGE))
    rule = f"{what} ({block.name}) must restore its ancillae whatever they hold"
    if kept and (found := _refute(rule, block, registers, Contract(), 1, timeout)):
        raise InputError(f"{rule}, but it takes {_change(found)}")


def _refute(
    rule: str,
    block: Block,
    registers: Sequence[Register],
    contract: Contract,
    runs: int,
    timeout: float | None,
) -> Counterexample | None:
    """An input on which so many runs of the block break the contract, or None if there is none."""
    body = (Call(block, tuple(range(block.width))),) * runs
    result = prove(
        Block(block.name, block.width, tuple(registers), body, contract), timeout=timeout
    )
    if result.verdict is Verdict.UNKNOWN:
        raise UnsupportedError(f"{rule}, and that is unknown: {result.reason}")
    return result.counterexample


def _change(example: Counterexample) -> str:
    def shown(values: Mapping[str, int]) -> str:
        pairs = ((name, value) for name, value in values.items() if name.isidentifier())
        return ", ".join(f"{name} = {v if v < 1 << 64 else hex(v)}" for name, v in pairs)

    return f"{shown(example.inputs)} to {shown(example.actual)}"
