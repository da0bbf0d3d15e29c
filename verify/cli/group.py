"""Finding the command. Each is a file here that exposes `command`, imported only when called."""

from collections.abc import Sequence
from importlib import import_module

import click

from circuits.errors import InputError, brief
from verify.version import __version__

COMMANDS = ("list", "check", "equiv", "cert", "gate", "paper", "export", "cost", "draw")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name in COMMANDS:
            command: click.Command = import_module(f"verify.cli.{cmd_name}").command
            return command
        from circuits.constructions.registry import names

        if cmd_name not in names():
            raise InputError(_no_such_name(cmd_name, [*COMMANDS, *names()]))
        from verify.cli.prove import command_for

        return command_for(cmd_name)


@click.group(
    cls=_Commands,
    subcommand_metavar="NAME --n N | COMMAND ...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 80},
    invoke_without_command=True,
)
@click.version_option(__version__, message="verify %(version)s")
@click.pass_context
def _verify(context: click.Context) -> None:
    """Prove reversible quantum arithmetic right on every input, or find the input that breaks it.

    \b
      verify inc --n 1..64,128                  prove a built-in construction
      verify check adder.qasm --spec "b += a"   prove a circuit of your own
      verify check adder.qasm                   find out what it computes

    Exit codes: 0 proved; 1 refuted, or certificate rejected; 2 bad call or unreadable input;
    3 unknown.
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help(), err=True)
        context.exit(2)


def dispatch(arguments: Sequence[str]) -> int:
    """Not `click.Group.main`, which ends Ctrl-C and a broken pipe with 1, our code for refuted."""
    try:
        with _verify.make_context("verify", list(arguments)) as context:
            _verify.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        raise InputError(" ".join(error.format_message().split())) from None
    return 0


def _no_such_name(name: str, known: list[str]) -> str:
    from difflib import get_close_matches

    if close := get_close_matches(name, known, n=1, cutoff=0.65):
        advice = f"did you mean '{close[0]}'?"
    else:
        advice = "see 'verify --help' and 'verify list'"
    return f"no command or construction is named '{brief(name)}'; {advice}"
