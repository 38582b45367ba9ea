"""`ruleproof readings`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Jobs, Json, NoCache, OneRulebook, Orders, OwnInvariants, Timeout
from ruleproof.base.options import checked
from ruleproof.files.named import Named
from ruleproof.readings import view, work
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import save_witness


def readings(
    name: OneRulebook,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    save: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save the orders that break a claim under another reading.")
    ] = None,
    orders: Orders = 6,
    timeout: Timeout = 60.0,
    jobs: Jobs = None,
    no_cache: NoCache = False,
) -> None:
    """Try each reading of the filings the other way, and say which verdicts change."""
    (rulebook,) = Named([name], invariants).load()
    options = checked(orders=orders, timeout=timeout, jobs=jobs, no_cache=no_cache)
    disk.check_outputs(folders=[save])
    found = work.readings(rulebook, options, terminal.progress)

    def write_witnesses() -> None:
        for each in (change for reading in found.readings for change in reading.changes):
            folder = f"{each.flip.switch.setting}-{str(each.flip.value).lower()}"
            save_witness(save, folder, each.after.invariant.name, each.document()["scenario"])

    deliver(found, as_json, view.show, write_witnesses)
