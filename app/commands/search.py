"""`ruleproof search`."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ruleproof import files, own_invariants, rulebooks, search_results, terminal
from ruleproof.commands.arguments import Json, Only, OwnInvariants, Rulebooks
from ruleproof.commands.saving import save_witness
from ruleproof.counterexamples.trials import Engine, Search
from ruleproof.errors import BadInput, unknown

LONGEST_BUDGET = 7 * 24 * 3600


def search(
    names: Rulebooks = None,
    only: Only = None,
    invariants: OwnInvariants = None,
    as_json: Json = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same scenarios.")] = 0,
    budget: Annotated[float, typer.Option(metavar="SECONDS", help="How long to search each rulebook.")] = 30.0,
    engine: Annotated[Engine | None, typer.Option(help="Use only this one. Default: both.")] = None,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")] = None,
) -> None:
    """Hunt for counterexamples with Hypothesis and CrossHair."""
    chosen = own_invariants.added(rulebooks.load_all(names), invariants)
    if math.isnan(budget) or not 0 < budget <= LONGEST_BUDGET:
        raise BadInput(f"must be a number of seconds above 0 and up to a week, but is {budget:g}", "--budget")
    if save is not None:
        files.check_folder(save)

    from ruleproof.counterexamples import search as hunt

    engines = list(Engine) if engine is None else [engine]
    known = dict.fromkeys(name for rulebook in chosen for name in hunt.claim_names(rulebook, engines))
    for name in only or ():
        if name in known:
            continue
        if engine is not None and any(name in hunt.claim_names(rulebook, list(Engine)) for rulebook in chosen):
            raise BadInput(f"{name!r} is not searched with {engine.value}. Leave out --engine.")
        raise unknown("invariant", name, known)
    searches = [
        hunt.search(
            rulebook,
            seed=seed,
            seconds=budget,
            engines=engines,
            only=only or (),
            progress=partial(terminal.progress, f"Searches of {rulebook.name}"),
        )
        for rulebook in chosen
    ]
    searches = [each for each in searches if each.trials]
    try:
        if save is not None:
            _save_witnesses(searches, save)
    finally:  # A file that cannot be written does not cost the results.
        if as_json:
            terminal.emit(own_invariants.with_witnesses_standing_alone(search_results.document(searches, seed, budget)))
        else:
            search_results.show(searches, seed)
    raise typer.Exit(search_results.status(searches))


def _save_witnesses(searches: list[Search], folder: Path) -> None:
    for each in searches:
        for trial in each.witnessed():
            if trial.events is not None:
                witness = search_results.witness(each.rulebook, trial, trial.events)
                save_witness(folder, each.rulebook.name, trial.name, own_invariants.standing_alone(witness))
