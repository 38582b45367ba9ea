"""Judging each branch of each rulebook's engine."""

from collections.abc import Sequence
from difflib import get_close_matches
from functools import partial

from ruleproof.base.errors import BadInput, unknown
from ruleproof.clauses.large import beyond_the_bound
from ruleproof.clauses.result import Branches
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.counterexamples.reach import reachable
from ruleproof.invariants.claims import Rulebook
from ruleproof.proofs.branches import branches
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.options import Options


def judged(chosen: Sequence[Rulebook], only: Sequence[str], options: Options, progress: Stages = no_stages) -> Branches:
    roots = {each.decision.function for rulebook in chosen for each in rulebook.invariants}
    known = sorted({function.__name__ for function in reachable(roots)})
    for name in only:
        if name not in known:
            raise unknown("function", name, get_close_matches(name[:200], known) or known)
    found = {}
    with progress("Rulebooks read", len(chosen)) as advance:
        for rulebook in chosen:
            try:
                with rulebook.in_force():
                    found[rulebook.name] = branches(
                        rulebook, options, only, partial(beyond_the_bound, rulebook, options)
                    )
            except Unsupported as refusal:
                raise BadInput(f"cannot translate {refusal.cause}", refusal.place) from None
            advance()
    return Branches(found, options.orders)
