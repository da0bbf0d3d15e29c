"""`verify cert`: check a certificate, and print the claim that was checked."""

import time
from collections.abc import Sequence
from typing import Any

import click

import verify
from circuits.cost.tree import cost as tree_cost
from verify.api.certifying import check_extract, load_certificate
from verify.cli.common import finish, json_flag
from verify.cli.contract import layout_flags
from verify.cli.output import paint, print_json, progress_line, say
from verify.results.report import cost_json, cost_text, headline, labelled, plural
from verify.showing.checked import facts


@click.command("cert")
@click.argument("file")
@click.option("--circuit", metavar="FILE", help="Demand that it is about exactly these gates.")
@click.option("--extract", metavar="DIR", help="Write K.cnf and K.lrat for other checkers.")
@click.option("--tolerance", type=float, metavar="E", help="Reject an error bound above E.")
@layout_flags
@click.option("--skip-prep", is_flag=True, help="Leave out the gates that load its input.")
@json_flag
def command(
    file: str,
    circuit: str | None,
    extract: str | None,
    tolerance: float | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Check a certificate, without a SAT solver.

    Exits 0 if it proves the claim that is printed, and 1 if it is rejected.
    """
    start, reading = time.perf_counter(), {key: value for key, value in reading.items() if value}
    if extract is not None:
        check_extract(extract, file, circuit)
    try:
        with progress_line():
            certificate = load_certificate(file)
            checked = verify.check_certificate(
                certificate, circuit=circuit, extract=extract, tolerance=tolerance, **reading
            )
    except verify.RejectedError as error:
        if as_json:
            seconds = round(time.perf_counter() - start, 3)
            print_json({"verdict": "rejected", "reason": str(error), "seconds": seconds})
        else:
            say(headline("rejected", f"{file}: {error}", paint))
        finish(1)
    block = certificate.block
    cost, seconds = tree_cost(block), time.perf_counter() - start
    if certificate.matrix and certificate.source:
        from circuits.cost.programs import cost_of

        cost = cost_of(certificate.source)
    bound = certificate.max_failure
    obligations: Sequence[str] = [bound.obligation] if bound else certificate.obligations
    if as_json:
        print_json(
            {
                "verdict": "proved",
                "claim": checked.claim,
                "obligations": [{"name": name, "verdict": "proved"} for name in obligations],
                "checked": {
                    "lemmas": checked.lemmas,
                    "z3_lemmas": list(checked.z3_lemmas),
                    "bdd_lemmas": list(checked.bdd_lemmas),
                    "proofs": checked.proofs,
                },
                "error_bound": checked.error,
                "notes": list(checked.notes),
                "cost": cost_json(cost),
                "seconds": round(seconds, 3),
            }
            | ({"max_failure": bound.text} if bound else {})
        )
        return
    say(headline("proved", checked.claim, paint))
    say(*(f"  {paint('proved ', 'proved')}  {name}" for name in obligations), "")
    say(*(labelled(*fact) for fact in facts(checked, circuit)))
    if extract is not None:
        say(labelled("wrote", f"{plural(checked.proofs, 'pair')} of K.cnf and K.lrat in {extract}"))
    say(labelled("cost", cost_text(cost)), labelled("time", f"{seconds:.2f} s"))
