"""`verify NAME --n 1..64,128`: one proof for each width, under one time-out and one verdict."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NoReturn

from attrs import evolve

from circuits.errors import InputError
from verify.cli.common import EXIT_CODES, ProofFlags, finish
from verify.cli.output import paint, print_json, say
from verify.results.report import as_json, cost_text, labelled, lines, plural, printable
from verify.results.result import Result, Verdict
from verify.results.screen import Line
from verify.results.unfinished import unfinished
from verify.runners.supervisor import supervise
from verify.tasks.deadline import Deadline
from verify.tasks.options import Options

Prove = Callable[..., Result]
"""Takes the width, and the keywords of `verify.prove`. It must be fit to pickle."""

_WORST_FIRST = (Verdict.REFUTED, Verdict.UNKNOWN, Verdict.PROVED)


def prove_each(title: str, widths: Sequence[int], prove: Prove, flags: ProofFlags) -> NoReturn:
    if flags.cert is not None:
        raise InputError(f"--cert is for one width, but --n has {len(widths):,}")
    results: dict[int, Result] = {}
    with flags.running("widths") as options:
        Options(**options)
        progress, deadline = options.pop("progress"), Deadline(flags.timeout)
        for n in widths:
            if progress:
                progress(len(results), len(widths), f"n = {n}")
            results[n] = _in_time(prove, n, options, deadline)
    verdict = min((result.verdict for result in results.values()), key=_WORST_FIRST.index)
    if flags.as_json:
        each = [{"n": n} | as_json(result) for n, result in results.items()]
        print_json({"verdict": str(verdict), "widths": each, "seconds": round(deadline.spent, 3)})
    else:
        say(*_lines(title, verdict, results, deadline.spent))
    finish(EXIT_CODES[verdict])


def _in_time(prove: Prove, n: int, options: dict[str, Any], deadline: Deadline) -> Result:
    if not (left := deadline.left):
        return evolve(unfinished(deadline.reason, "", {}, 0.0), notes=("not begun",))
    timeout = None if deadline.seconds is None else left
    job = partial(_bare, prove, n, options | {"timeout": timeout})
    try:
        result = supervise(job, timeout, None, lambda stopped: unfinished(*stopped))
    except InputError as error:
        raise InputError(f"at n = {n}: {error}") from None
    if result.verdict is Verdict.UNKNOWN and not deadline.left:
        return evolve(result, reason=deadline.reason)
    return result


def _bare(prove: Prove, n: int, options: dict[str, Any]) -> Result:
    return evolve(prove(n, **options), block=None, circuit=None)


def _lines(
    title: str, verdict: Verdict, results: Mapping[int, Result], seconds: float
) -> Iterator[str]:
    def outcome(n: int) -> tuple[Verdict, str, int | None]:
        """Widths with the same outcome share a line, unless they are refuted."""
        if example := results[n].counterexample:
            return Verdict.REFUTED, f"breaks '{example.obligation}'", n
        return results[n].verdict, results[n].reason, None

    worst = [n for n in results if results[n].verdict is verdict]
    share = f"{len(worst):,} of " * (len(worst) < len(results)) + plural(len(results), "width")
    yield f"{paint(verdict, verdict)}: {title}, at {share}"
    for (shared, why, _), run in groupby(results, outcome):
        text = f"n = {_spell(list(run))}" + f": {printable(why)}" * bool(why)
        yield Line(f"  {paint(f'{shared:7}', shared)}  {text}", 11)
    yield ""
    if verdict is Verdict.PROVED:
        widest = results[n := max(results)]
        yield labelled("claim", f"at n = {n}: {widest.claim}")
        yield from (labelled("note", f"at n = {n}: {note}") for note in widest.notes)
        yield labelled("cost", f"at n = {n}: {cost_text(widest.cost)}")
        yield labelled("time", f"{seconds:.2f} s")
    else:
        yield f"at n = {worst[0]}:"
        yield from lines(evolve(results[worst[0]], seconds=seconds), paint)


def _spell(widths: list[int]) -> str:
    """As `--n` takes them."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(widths), lambda p: p[1] - p[0]))
    return ",".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in runs)
