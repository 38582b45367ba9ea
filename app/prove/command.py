"""`ruleproof prove`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base.arguments import Export, Jobs, Json, Junit, NoCache, Recheck, RequireProof, Sarif
from ruleproof.base.options import checked
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver, writer


def prove(
    names: Annotated[
        list[str],
        typer.Argument(metavar="FILE.py[:FUNCTION]...", help="Each file is run, and its functions are called."),
    ],
    only: Annotated[
        list[str] | None,
        typer.Option("--only", metavar="NAME", help="Check only the claims with this description. May be repeated."),
    ] = None,
    as_json: Json = False,
    junit: Junit = None,
    sarif: Sarif = None,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each refutation as a pytest test, here or in a FILE.py.")
    ] = None,
    export: Export = None,
    recheck: Recheck = False,
    require_proof: RequireProof = False,
    orders: Annotated[
        int, typer.Option(metavar="N", min=1, help="The bound, where a proof for lists of any length is not found.")
    ] = 6,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The time limit for each proof. The search grows with it.")
    ] = 60.0,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed searches other calls.")] = 0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Prove the icontract contracts of your own functions, or show a call that breaks them."""
    from ruleproof.prove import formats, saving, view
    from ruleproof.prove.targets import targets
    from ruleproof.prove.work import proved

    options = checked(
        orders=orders,
        timeout=timeout,
        jobs=jobs,
        no_cache=no_cache,
        export=export,
        recheck=recheck,
        require_proof=require_proof,
        seed=seed,
    )
    write_formats = writer([(junit, formats.to_xml), (sarif, formats.to_sarif)], [export])
    chosen = targets(names, only or ())
    tests = saving.files_for(save, chosen) if save else []
    results = proved(chosen, options, terminal.progress)

    def write_files() -> None:
        write_formats(results)
        saving.save(tests, chosen, results)

    deliver(results, as_json, view.show, write_files)
