"""`ruleproof probe`."""

from functools import partial
from typing import Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Json, SaveWitnesses
from ruleproof.base.options import checked
from ruleproof.files import rulebooks
from ruleproof.probe import view, work
from ruleproof.probe.inquiries import choose
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import save_witness


def probe(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Probes. Default: the Commission's.")
    ] = None,
    rulebook: Annotated[
        str | None, typer.Option("--rulebook", metavar="RULEBOOK", help="Ask of this rulebook, not the rule as filed.")
    ] = None,
    ours: Annotated[bool, typer.Option("--ours", help="Show our own findings in full.")] = False,
    as_json: Json = False,
    save: SaveWitnesses = None,
) -> None:
    """Answer the Commission's questions on Rule 1081, and ours."""
    inquiries, listed = choose(names or (), ours, None if rulebook is None else rulebooks.load(rulebook))
    disk.check_outputs(folders=[save])
    found = work.answered(inquiries, checked(), terminal.progress)

    def write_witnesses() -> None:
        for finding in (answer.finding for answer in found.answers):
            save_witness(save, finding.rulebook, finding.invariant.name, found.results.witness(finding))

    deliver(found, as_json, partial(view.show, listed=listed, rulebook=rulebook), write_witnesses)
