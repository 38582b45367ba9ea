"""The branches that are not reached, for a person at a terminal."""

from ruleproof.clauses.result import Branches
from ruleproof.proofs.branches import Branch
from ruleproof.show import terminal

_WORDS = {
    "dead": "is never {when}, with any number of orders",
    "bounded": "is never {when} with up to {orders} orders",
    "undecided": "was not seen to be {when}, nor shown never to be",
    "off": "is never {when} under this rulebook's settings",
}


def show(found: Branches) -> None:
    for name, own in found.by_rulebook.items():
        _show(name, own, found.orders)


def _show(name: str, own: list[Branch], orders: int) -> None:
    unreached = [branch for branch in own if branch.reach.value in _WORDS]
    terminal.say(f"{name}: {len(own) - len(unreached)} of {len(own)} branches are reached.")
    for branch in sorted(unreached, key=lambda each: list(_WORDS).index(each.reach.value)):
        words = _WORDS[branch.reach.value].format(when=str(branch.when).lower(), orders=orders)
        terminal.say()
        terminal.say(f"{branch.reach.value}: {branch.function}, line {branch.line}. {branch.clause}".rstrip())
        terminal.say(f"  `{branch.condition}` {words}.")
