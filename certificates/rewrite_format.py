"""A certificate's rewrites as JSON. See docs/certificates.md."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certificates.errors import RejectedError
from certificates.fields import dump_fraction, earlier, integers, load_fraction, typed
from circuits.errors import brief
from circuits.lifting.fourier import Addition, hadamard
from circuits.lifting.frame import TURN
from circuits.lifting.rewrite import Plain, Rewrite
from circuits.lifting.steps import Hadamard
from circuits.model import Gate, Phase

if TYPE_CHECKING:
    from circuits.lifting.pairs import Word


def dump_rewrite(rewrite: Rewrite) -> dict[str, Any]:
    entry = {
        "start": rewrite.start,
        "stop": rewrite.stop,
        "steps": list(map(_dump_step, rewrite.steps)),
        "slack": _dump_angle(rewrite.slack),
    }
    if rewrite.words is not None:
        index = {word: k for k, word in enumerate(dict.fromkeys(rewrite.words))}
        entry["words"] = [[[letters, _dump_angle(a)] for letters, a in word] for word in index]
        entry["runs"] = [index[word] for word in rewrite.words]
    return entry


def load_rewrite(entry: Any) -> Rewrite:
    words = None
    if "words" in entry:
        table = list(map(_load_word, entry["words"]))
        words = tuple(
            earlier(table, index, "a run names a missing word") for index in entry["runs"]
        )
    steps = tuple(map(_load_step, entry["steps"]))
    start, stop = typed(int, entry["start"]), typed(int, entry["stop"])
    return Rewrite(start, stop, steps, words, _load_angle(entry["slack"]))


def _dump_angle(angle: int) -> list[str]:
    return dump_fraction(Fraction(angle, TURN))


def _load_angle(pair: Any) -> int:
    return int(load_fraction(pair) % 1 * TURN)


def _load_word(word: Any) -> "Word":
    return tuple((typed(int, letters), _load_angle(angle)) for letters, angle in word)


def _dump_step(step: Plain) -> list[Any]:
    if isinstance(step, Gate):
        return ["x", step.target, step.controls]
    if isinstance(step, Phase):
        return ["phase", dump_fraction(step.turns), step.controls]
    if isinstance(step, Hadamard):
        return ["h", step.target]
    return ["add", step.register, [[hex(k), controls] for k, controls in step.terms], step.negated]


def _load_step(item: Any) -> Plain:
    match item:
        case ["x", target, controls]:
            return Gate(typed(int, target), integers(controls))
        case ["phase", turns, controls]:
            return Phase(load_fraction(turns), integers(controls))
        case ["h", target]:
            return hadamard(typed(int, target))
        case ["add", register, terms, negated]:
            numbers = tuple((int(typed(str, k), 16), integers(controls)) for k, controls in terms)
            return Addition(integers(register), numbers, typed(bool, negated))
    raise RejectedError(f"malformed: unknown rewritten gate {brief(item)}")
