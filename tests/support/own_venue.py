"""A mechanism for the tests of `readings` to vary: each ticket is capped, and what is left of it rests."""

from dataclasses import dataclass, field, replace

from ruleproof.mechanism import Cancelled, Claims, Decision, Event, Expected, Mechanism, Preset, Side


@dataclass(frozen=True)
class Rules:
    cap: int = field(default=10, metadata={"help": "The most that a ticket may rest."})


@dataclass(frozen=True, kw_only=True)
class Ticket(Event):
    id: str
    side: Side
    size: int
    price: int
    urgent: bool = False


def kept(rules: Rules, size: int) -> int:
    return min(size, rules.cap)


class Venue:
    def __init__(self, rules):
        self._rules, self._book = rules, []

    def play(self, event):
        size = kept(self._rules, event.size)
        self._book.append(replace(event, size=size))
        return [Cancelled(event.id, event.size - size, "7(a)")] if size < event.size else []

    def finish(self):
        return []

    def book(self):
        return self._book


claim = Claims(Decision("capping", kept, (), lambda size: [Ticket(id="t", side=Side.BUY, size=size, price=100)]))


@claim("never-above-the-cap", "7(a)")
def never_above_the_cap(rules: Rules, result: int) -> bool:
    """No ticket rests more than the cap."""
    return result <= rules.cap


@claim("always-whole", "7(a)", expected=Expected.FAILS)
def always_whole(size: int, result: int) -> bool:
    """Every ticket rests whole."""
    return result == size


VENUE = Mechanism(Venue, (Ticket,), tuple(claim.invariants), rulebooks=(Preset("venue", "A capped book", Rules()),))
