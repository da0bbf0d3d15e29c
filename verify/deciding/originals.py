"""Holding the original gates to a claim, one input at a time, by simulating their quantum state.

No lifting is involved. So a judge can confirm the prover's counterexample on its own, and can
find one for a circuit that does not lift.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, frozen

from circuits.contract import Obligation
from circuits.model import Block
from circuits.programs.program import Program
from circuits.programs.replay import Output
from circuits.simulate import Bits, demands, is_valid
from circuits.spec.concrete import to_number
from circuits.wording import rounded_up
from verify.claims.wires import Names
from verify.results.result import Counterexample

SHOWN = 100  # characters of a list of wires; `wrong_wires` has them all
MAX_TOLERANCE = 0.1
_FAINT = 0.01  # an amplitude so small is more likely a rounded angle than a missing gate


@frozen
class Finding:
    """What one input shows."""

    example: Counterexample
    """The input and its outputs. It names an obligation only if it breaks one."""
    turns: float | None = None
    """The phase, if it must be the same for this input as for any other."""
    noise: float = 0.0
    setting: Bits = ()
    """The classical inputs and the results, on which the phase may depend."""


Judge = Callable[[Bits], Finding]
Replay = Callable[[Program, Sequence[int]], Output]


def first_fault(findings: Iterable[Finding], tolerance: float) -> Counterexample | None:
    """The first input that breaks an obligation, alone or by its phase against an earlier one."""
    references: dict[Bits, Finding] = {}
    for finding in findings:
        if finding.example.obligation:
            return finding.example
        if finding.turns is not None:
            reference = references.setdefault(finding.setting, finding)
            assert reference.turns is not None
            turns = (finding.turns - reference.turns) % 1
            gap = abs(cmath.exp(2j * math.pi * turns) - 1)
            if gap > 2 * tolerance + finding.noise + reference.noise:
                other = reference.example
                detail = f"its phase is {_angle(turns)} away from that of {_brief(other.inputs)}"
                example = evolve(finding.example, other_bits=other.input_bits, size=gap / 2)
                return blame(example, Obligation.PHASE, (), detail)
    return None


def examine(shell: Block, names: Names, tolerance: float, bits: Bits, output: Output) -> Finding:
    """Hold one output against the shell's contract."""
    demanded = demands(shell, bits)
    expected = {wire: bit for outputs in demanded.values() for wire, bit in outputs.items()}
    example = tabulate(shell, bits, expected, output.bits)
    unsure = output.open_wires(tolerance)
    wrong = {wire for wire, bit in expected.items() if wire in unsure or output.bits[wire] != bit}
    if output.superposed(tolerance) and all(output.bits[w] == b for w, b in expected.items()):
        example = evolve(example, size=output.stray)
    for obligation, outputs in demanded.items():
        if not wrong.isdisjoint(outputs):
            detail = superposition(names, output, unsure) if unsure else wrong_on(names, wrong)
            return Finding(blame(example, obligation, wrong, detail))
    if is_valid(shell, bits) and not output.restored:
        return Finding(blame(example, Obligation.CLASSICAL, (), "a classical input ends changed"))
    if not speaks_of_all(demanded):
        return Finding(example)
    if output.superposed(tolerance):
        detail = superposition(names, output, unsure)
        return Finding(blame(example, Obligation.FUNCTION, unsure, detail))
    if not output.uncomputed:
        detail = "an AND is uncomputed on a target that does not hold it"
        return Finding(blame(example, Obligation.UNCOMPUTED, (), detail))
    return Finding(example, output.turns, output.noise, bits[shell.width :])


def speaks_of_all(demanded: Iterable[Obligation]) -> bool:
    """Whether an input with these obligations must end in one basis state, at the common phase."""
    return not {Obligation.FUNCTION, Obligation.OFF}.isdisjoint(demanded)


def tabulate(shell: Block, bits: Bits, expected: Mapping[int, int], actual: Bits) -> Counterexample:
    def values(known: Mapping[int, int]) -> dict[str, int]:
        views = shell.views.items()
        return {n: to_number(known[w] for w in ws) for n, ws in views if known.keys() >= set(ws)}

    inputs, outputs = values(dict(enumerate(bits))), values(dict(enumerate(actual)))
    text = "".join(map(str, bits))
    example = Counterexample("", text[: shell.width], inputs, values(expected), outputs)
    return evolve(
        example, classical_bits=text[shell.width : shell.size], results=text[shell.size :]
    )


def blame(
    example: Counterexample, obligation: Obligation, wires: Iterable[int], detail: str
) -> Counterexample:
    detail = "; ".join(filter(None, (example.detail, detail)))
    return evolve(example, obligation=obligation, wrong_wires=tuple(sorted(wires)), detail=detail)


def wrong_on(names: Names, wires: Iterable[int]) -> str:
    return f"wrong on {names.spell(sorted(wires), SHOWN)}"


def superposition(names: Names, output: Output, wires: set[int]) -> str:
    where = f" on {names.spell(sorted(wires), SHOWN)}" if wires else ""
    text = f"the output is a superposition{where}"
    if output.stray < _FAINT:
        return f"{text}, by only {output.stray:.2g}: rounded angles need a larger tolerance"
    return f"{text}; its likeliest value has probability {1 - output.stray**2:.3g}"


def passing_tolerance(error: float) -> str:
    """Advice on a circuit that is so far from its claim. Nothing, if no tolerance is so large."""
    if not error < 1 or (bound := rounded_up(error)) > MAX_TOLERANCE:
        return ""
    return f"the claim holds with --tolerance {bound:.2g}"


def _angle(turns: float) -> str:
    half_turns = 2 * min(turns, 1 - turns)
    near = Fraction(half_turns).limit_denominator(64)
    if not near or abs(near - half_turns) > 1e-5:
        return f"{half_turns * math.pi:.3g} rad"
    top = f"{near.numerator}π" if near.numerator > 1 else "π"
    return f"{top}/{near.denominator}" if near.denominator > 1 else top


def _brief(inputs: Mapping[str, int]) -> str:
    shown = [f"{n} = {v if v < 1 << 16 else hex(v)}" for n, v in inputs.items() if v]
    if not shown:
        return "the input of all zeros"
    return f"the input {', '.join(shown)}" + (", all else 0" if len(shown) < len(inputs) else "")
