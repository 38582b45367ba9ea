"""`ruleproof clauses`."""

from dataclasses import asdict
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated

import typer

from ruleproof import rulebooks, terminal
from ruleproof.commands.arguments import Jobs, Json, Rulebooks, check_seconds
from ruleproof.errors import BadInput, Status, unknown

if TYPE_CHECKING:
    from ruleproof.proofs.branches import Branch

_WORDS = {
    "dead": "is never {when}, with any number of orders",
    "bounded": "is never {when} with up to {orders} orders",
    "undecided": "was not seen to be {when}, nor shown never to be",
    "off": "is never {when} under this rulebook's settings",
}


def clauses(
    names: Rulebooks = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", metavar="NAME", help="Check only this function. May be repeated.")
    ] = None,
    as_json: Json = False,
    orders: Annotated[int, typer.Option(metavar="N", min=1, help="The bound, where no proof is found.")] = 6,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit for each branch.")] = 60.0,
    jobs: Jobs = None,
) -> None:
    """Find dead clauses: branches of the rule that no valid scenario reaches."""
    chosen = rulebooks.load_all(names)
    check_seconds(timeout)

    from ruleproof.counterexamples.reach import reachable
    from ruleproof.proofs.branches import Reach, branches
    from ruleproof.proofs.values import Unsupported

    roots = {each.decision.function for rulebook in chosen for each in rulebook.invariants}
    known = sorted({function.__name__ for function in reachable(roots)})
    for name in only or ():
        if name not in known:
            raise unknown("function", name, get_close_matches(name[:200], known) or known)
    found = {}
    with terminal.progress("Rulebooks read", len(chosen)) as advance:
        for rulebook in chosen:
            try:
                with rulebook.in_force():
                    found[rulebook.name] = branches(rulebook, orders, timeout, jobs, only or ())
            except Unsupported as refusal:
                raise BadInput(f"cannot translate {refusal.cause}", refusal.place) from None
            advance()
    if as_json:
        rows = [
            {"rulebook": name, **asdict(branch), "reach": branch.reach.value}
            | {"orders": orders if branch.reach is Reach.BOUNDED else None}
            for name, own in found.items()
            for branch in own
        ]
        terminal.emit({"format": 1, "branches": rows})
    else:
        for name, own in found.items():
            _show(name, own, orders)
    undecided = any(branch.reach is Reach.UNDECIDED for own in found.values() for branch in own)
    raise typer.Exit(Status.UNDECIDED if undecided else Status.AS_EXPECTED)


def _show(name: str, own: "list[Branch]", orders: int) -> None:
    unreached = [branch for branch in own if branch.reach.value in _WORDS]
    terminal.say(f"{name}: {len(own) - len(unreached)} of {len(own)} branches are reached.")
    for branch in sorted(unreached, key=lambda each: list(_WORDS).index(each.reach.value)):
        words = _WORDS[branch.reach.value].format(when=str(branch.when).lower(), orders=orders)
        terminal.say()
        terminal.say(f"{branch.reach.value}: {branch.function}, line {branch.line}. {branch.clause}".rstrip())
        terminal.say(f"  `{branch.condition}` {words}.")
