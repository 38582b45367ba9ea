"""Arguments that mean the same in every command."""

from pathlib import Path
from typing import Annotated

import typer

Json = Annotated[bool, typer.Option("--json", help="Write JSON to standard output.")]
Only = Annotated[
    list[str] | None, typer.Option("--only", metavar="NAME", help="Check only this invariant. May be repeated.")
]
Rulebooks = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[RULEBOOK]...", help="Built-in names, or TOML or Python files. Default: every built-in rulebook."
    ),
]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, help="Processes. Default: all cores.")]
Orders = Annotated[
    int, typer.Option(metavar="N", min=1, help="The bound, where a proof for any number of orders is not found.")
]
Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each proof.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster whose scheduler is at this address.")
]
Override = Annotated[
    str | None, typer.Option("--rulebook", metavar="RULEBOOK", help="Use this in place of each file's own.")
]
Columns = Annotated[Path | None, typer.Option(metavar="FILE", help="A TOML map of your own headings.")]
Format = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="itch, lobster, databento, fix, or feed for our own layout. Default: by content."
    ),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither use nor keep earlier results.")]
RequireProof = Annotated[bool, typer.Option("--require-proof", help="Exit with status 3 if a result is only bounded.")]
OwnInvariants = Annotated[
    list[Path] | None,
    typer.Option("--invariants", metavar="FILE.py", help="Run this Python file, and add the invariants in it."),
]


OneRulebook = Annotated[str, typer.Argument(metavar="RULEBOOK", help="A built-in name, or a TOML or Python file.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same scenarios.")]
SaveWitnesses = Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")]
Junit = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write JUnit XML.")]
Sarif = Annotated[Path | None, typer.Option(metavar="FILE", help="Also write each surprise as SARIF.")]
Export = Annotated[Path | None, typer.Option(metavar="DIR", help="Write each obligation as SMT-LIB.")]
Recheck = Annotated[bool, typer.Option("--recheck", help="Have a second solver, cvc5, confirm each proof.")]
