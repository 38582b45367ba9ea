"""Searching each rulebook for the claims that were named."""

from collections.abc import Sequence
from functools import partial

from ruleproof.base.errors import BadInput, unknown
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.trials import Engine
from ruleproof.invariants.claims import Rulebook
from ruleproof.proofs.options import Options
from ruleproof.search.result import Searches


def searched(
    chosen: Sequence[Rulebook],
    only: Sequence[str],
    engine: Engine | None,
    options: Options,
    progress: Stages = no_stages,
) -> Searches:
    """The timeout is the budget for each rulebook."""
    from ruleproof.counterexamples import search as hunt

    engines = list(Engine) if engine is None else [engine]
    known = dict.fromkeys(name for rulebook in chosen for name in hunt.claim_names(rulebook, engines))
    for name in only:
        if name in known:
            continue
        if engine is not None and any(name in hunt.claim_names(rulebook, list(Engine)) for rulebook in chosen):
            raise BadInput(f"{name!r} is not searched with {engine.value}. Leave out --engine.")
        raise unknown("invariant", name, known)
    searches = [
        hunt.search(rulebook, options, engines, only, partial(progress, f"Searches of {rulebook.name}"))
        for rulebook in chosen
    ]
    return Searches([each for each in searches if each.trials], options.seed, options.timeout)
