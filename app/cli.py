"""The `ruleproof` command."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from ruleproof.base import notes, outlets
from ruleproof.base.errors import BadInput, Status

if TYPE_CHECKING:
    import typer


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    with outlets.guarded_errors():
        return _status(arguments)


def _status(arguments: Sequence[str] | None) -> int:
    try:
        with outlets.guarded_output(), notes.told_to(_warn):
            application()(arguments, prog_name="ruleproof")
    except SystemExit as done:
        return done.code if isinstance(done.code, int) else Status.SURPRISE
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except Exception as error:
        from ruleproof.files.own_mechanisms import blamed
        from ruleproof.invariants.rulebooks import BrokenMechanism

        told = error if isinstance(error, BadInput | BrokenMechanism) else blamed(error)
        if told is None:
            raise
        _warn(f"Error: {told}")
        return Status.BAD_INPUT
    return Status.AS_EXPECTED


def _warn(words: str) -> None:
    from ruleproof.show.terminal import warn

    warn(words)


def application() -> "typer.Typer":
    """The imports are made here so that Ctrl-C is as quiet during them as after."""
    import typer

    from ruleproof.ask.command import ask
    from ruleproof.audit.command import audit
    from ruleproof.base.grouped_help import ByUser
    from ruleproof.clauses.command import clauses
    from ruleproof.conform.command import conform
    from ruleproof.diff.command import diff
    from ruleproof.list.command import list_rulebooks
    from ruleproof.mutate.command import mutate
    from ruleproof.probe.command import probe
    from ruleproof.prove.command import prove
    from ruleproof.readings.command import readings
    from ruleproof.report.command import report
    from ruleproof.run.command import run
    from ruleproof.search.command import search
    from ruleproof.serve.command import serve
    from ruleproof.template.command import template
    from ruleproof.verify.command import verify

    app = typer.Typer(
        cls=ByUser, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.command()(prove)
    app.command()(verify)
    app.command()(run)
    app.command()(search)
    app.command()(probe)
    app.command()(readings)
    app.command()(report)
    app.command()(serve)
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
            from ruleproof.base.versions import versions

            print(", ".join(f"{name} {number}" for name, number in versions().items()))
            raise typer.Exit

    return app
