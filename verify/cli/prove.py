"""`verify NAME --n N`: build a construction and prove it."""

from functools import partial
from typing import Any

import click
from attrs import evolve

import verify
from circuits.constructions.registry import OPTIONS, find
from verify.cli.choosing import construction_flags, read_widths
from verify.cli.common import ProofFlags, proof_flags, report
from verify.results.result import Result
from verify.results.screen import legible
from verify.tasks.progress import stage


class _Construction(click.Command):
    """Its help needs every variant imported, so it is put together only when asked for."""

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        variants = verify.constructions(self.name)
        taken = {option for variant in variants for option in variant.options}
        for flag in self.params:
            option = "relation" if flag.name == "op" else flag.name
            if isinstance(flag, click.Option) and option in OPTIONS:
                flag.hidden = option not in taken
        self.help = f"Build {self.name} and prove its contract: {legible(variants[0].summary)}"
        if {"const", "modulus"} & (taken - set(variants[0].required)):
            self.help += (
                "\n\nA constant that is left out stays symbolic: one proof covers them all."
            )
        super().format_help_text(ctx, formatter)
        with formatter.section("Variants, the default first"):
            formatter.write_dl([(v.variant, legible(v.source)) for v in variants])


def _build_and_prove(name: str, choice: dict[str, Any], n: int, **options: Any) -> Result:
    stage("building")
    result = verify.prove(verify.build(name, n=n, **choice), **options)
    return evolve(result, notes=result.notes + find(name, choice["variant"]).notes(n))


def command_for(name: str) -> click.Command:
    @click.command(name, cls=_Construction)
    @click.option(
        "--n", required=True, metavar="N", help="The width in bits, or several: 1..64,128."
    )
    @construction_flags
    @proof_flags
    def command(flags: ProofFlags, n: str, **choice: Any) -> None:
        widths = read_widths(click.get_current_context(), command.params[0], n)
        prove = partial(_build_and_prove, name, choice)
        if ".." not in n and "," not in n:
            report(flags.decide(partial(prove, *widths)), flags)
        from verify.cli.widths import prove_each

        construction = find(name, choice["variant"])
        for end in (min(widths), max(widths)):
            if not construction.least <= end <= construction.most:
                construction.build(end)  # which says so, before any proof is begun
        variant = f" ({choice['variant']})" if choice["variant"] else ""
        prove_each(name + variant, widths, prove, flags)

    return command
