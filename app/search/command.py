"""`ruleproof search`."""

import math
from typing import Annotated

import typer

from ruleproof.base import disk
from ruleproof.base.arguments import Json, Only, OwnInvariants, Rulebooks, SaveWitnesses, Seed
from ruleproof.base.errors import BadInput
from ruleproof.base.options import checked
from ruleproof.counterexamples.trials import Engine
from ruleproof.files.named import Named
from ruleproof.files.own_invariants import left_out
from ruleproof.search import view, work
from ruleproof.search.result import witness
from ruleproof.show import terminal
from ruleproof.show.delivery import deliver
from ruleproof.show.saving import save_witness

LONGEST_BUDGET = 7 * 24 * 3600


def search(
    names: Rulebooks = None,
    only: Only = None,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    seed: Seed = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search each rulebook.")] = 30.0,
    engine: Annotated[Engine | None, typer.Option(help="Use only this one. Default: both.")] = None,
    save: SaveWitnesses = None,
) -> None:
    """Hunt for counterexamples with Hypothesis and CrossHair."""
    chosen = Named(names, invariants).load()
    for words in left_out(chosen):
        terminal.warn(f"Not checked: {words}")
    if math.isnan(budget) or not 0 < budget <= LONGEST_BUDGET:
        raise BadInput(f"must be a number of seconds above 0 and up to a week, but is {budget:g}", "--budget")
    disk.check_outputs(folders=[save])
    found = work.searched(chosen, only or (), engine, checked(seed=seed, timeout=budget), terminal.progress)

    def write_witnesses() -> None:
        for each in found.searches:
            for trial in each.witnessed():
                if trial.events is not None:
                    save_witness(save, each.rulebook.name, trial.name, witness(each.rulebook, trial, trial.events))

    deliver(found, as_json, view.show, write_witnesses)
