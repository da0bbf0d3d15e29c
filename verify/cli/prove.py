"""`verify NAME --n N`: build a construction and prove it."""

from functools import partial
from typing import Any

import click
from attrs import evolve

import verify
from circuits.constructions.registry import OPTIONS, find
from verify.cli.choosing import construction_flags, width_flag
from verify.cli.common import ProofFlags, proof_flags, report
from verify.results.result import Result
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
        self.help = f"Build {self.name} and prove its contract: {variants[0].summary}"
        if {"const", "modulus"} & (taken - set(variants[0].required)):
            self.help += (
                "\n\nA constant that is left out stays symbolic: one proof covers them all."
            )
        super().format_help_text(ctx, formatter)
        with formatter.section("Variants, the default first"):
            formatter.write_dl([(variant.variant, variant.source) for variant in variants])


def _build_and_prove(name: str, choice: dict[str, Any], **options: Any) -> Result:
    stage("building")
    return verify.prove(verify.build(name, **choice), **options)


def command_for(name: str) -> click.Command:
    @click.command(name, cls=_Construction)
    @width_flag
    @construction_flags
    @proof_flags
    def command(flags: ProofFlags, **choice: Any) -> None:
        result = flags.decide(partial(_build_and_prove, name, choice))
        notes = find(name, choice["variant"]).notes(choice["n"])
        report(evolve(result, notes=result.notes + notes), flags)

    return command
