"""The `ruleproof` command."""

import io
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from ruleproof.errors import BadInput, Status

if TYPE_CHECKING:
    import typer


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        application()(arguments, prog_name="ruleproof")
    except SystemExit as done:
        return done.code if isinstance(done.code, int) else Status.SURPRISE
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BadInput as error:
        from ruleproof.terminal import warn

        warn(f"Error: {error}")
        return Status.BAD_INPUT
    return Status.AS_EXPECTED


def application() -> "typer.Typer":
    """The imports are made here so that Ctrl-C is as quiet during them as after."""
    import typer

    from ruleproof.commands.ask import ask
    from ruleproof.commands.audit import audit
    from ruleproof.commands.clauses import clauses
    from ruleproof.commands.conform import conform
    from ruleproof.commands.diff import diff
    from ruleproof.commands.list import list_rulebooks
    from ruleproof.commands.mutate import mutate
    from ruleproof.commands.probe import probe
    from ruleproof.commands.report import report
    from ruleproof.commands.run import run
    from ruleproof.commands.search import search
    from ruleproof.commands.template import template
    from ruleproof.commands.verify import verify

    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(verify)
    app.command()(run)
    app.command()(search)
    app.command()(probe)
    app.command()(report)
    app.command()(ask)
    app.command()(diff)
    app.command()(conform)
    app.command()(audit)
    app.command()(mutate)
    app.command()(clauses)
    app.command()(template)
    app.command("list")(list_rulebooks)

    @app.callback(invoke_without_command=True)
    def ruleproof(version: Annotated[bool, typer.Option("--version", help="Show the versions.")] = False) -> None:
        """Prove what an exchange's allocation rules guarantee, and see the orders that break what they do not."""
        if version:
            from ruleproof.results import versions

            print(", ".join(f"{name} {number}" for name, number in versions().items()))
            raise typer.Exit

    return app
