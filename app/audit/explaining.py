"""A difference as a finding: what it is, in words, and which invariants it breaks."""

import inspect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ruleproof.audit.differences import Difference, Row, series_of
from ruleproof.audit.queues import Place, excerpt
from ruleproof.audit.restating import Budget, Prelude, Scene, Stage
from ruleproof.audit.result import Fault, Finding
from ruleproof.audit.steps import Step, brought_by, is_new_order, names, trades_in
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.replay import recording
from ruleproof.counterexamples.rulings import Account, judge
from ruleproof.files import scenarios
from ruleproof.files.values import dollars
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN, legs_rulebook
from ruleproof.model.events import Event, Leg, Replace, Solicit, Tick
from ruleproof.model.orders import Side, cost
from ruleproof.model.rebinding import rebound
from ruleproof.model.reports import LegTrade, Report, Trade
from ruleproof.model.sessions import Follower, traded

_MOST_TRADES_TOLD = 4
_MOST_EVENTS_UNSHRUNK = 60
_MOST_EVENTS_JUDGED = 80  # Invariants compare every two orders, and some every three.
_TOO_LARGE = "Too many orders take part for all the invariants to be asked."
_OUR_ROUNDING = "leftovers-follow-the-policy"


@dataclass(frozen=True)
class Terms:
    series: str
    side: Side
    size: int
    price: int | None


@dataclass(frozen=True)
class Departure:
    """A step in which the exchange did not do as the rule does."""

    step: Step
    before: Follower
    reports: list[Report]  # under the lawful choice that is nearest to the rows
    rows: list[Row]
    difference: Difference
    early_by: int = 0  # milliseconds


def known_orders(departure: Departure, since: Sequence[Event]) -> dict[str, Terms]:
    """What the book and the latest events say of the orders that are open in the step."""
    held, event = departure.before.ids(), departure.step.event
    known = {}
    events: tuple[Any, ...] = (*since, event)
    for each in events:
        if is_new_order(type(each)) and (each is event or each.id in held):
            known[each.id] = Terms(each.series, each.side, each.size, getattr(each, "price", None))
            if isinstance(each, Solicit):
                other = Side.SELL if each.side is Side.BUY else Side.BUY
                known[each.contra_id] = Terms(each.series, other, each.contra_size, each.contra_price)
        elif isinstance(each, Replace) and (old := known.get(each.id)) is not None:
            known[each.id] = _replaced(old, each)
    for order in departure.before.book():
        terms = Terms(getattr(order, "series", ""), order.side, order.size, order.price)
        known[order.id] = _replaced(terms, event) if isinstance(event, Replace) and event.id == order.id else terms
    return known


def wronged(departure: Departure) -> list[str]:
    """The resting orders that trade less than they should."""
    sizes = traded(departure.difference.absent)
    for row in departure.difference.unexpected:
        sizes.subtract({row.buy: row.size, row.sell: row.size})
    takers = {*brought_by(departure.step.event), *departure.before.awaited()}
    return [name for name, size in sizes.items() if size > 0 and name not in takers]


def is_a_detour(departure: Departure, known: Mapping[str, Terms]) -> bool:
    """Whether the rows give other orders just what some lack, in a way that the orders' own terms allow."""
    absent, unexpected = departure.difference.absent, departure.difference.unexpected
    got = Counter[tuple[str, Side]]()
    for row in departure.rows:
        got.update({(row.buy, Side.BUY): row.size, (row.sell, Side.SELL): row.size})
    return sum(each.size for each in absent) == sum(row.size for row in unexpected) > 0 and all(
        name in known and known[name].side is side and got[name, side] <= known[name].size
        for row in unexpected
        for name, side in ((row.buy, Side.BUY), (row.sell, Side.SELL))
    )


def queue_at(departure: Departure, finding: Finding, done: list[Trade], known: Mapping[str, Terms]) -> list[Place]:
    """The side on which the finding's resting orders stand, down to the furthest of them. Responses come last."""
    takers = {*brought_by(departure.step.event), *departure.before.awaited()}
    resting = {name: terms for name, terms in known.items() if name not in takers and terms.price is not None}
    parties = [resting[name] for name in (finding.against, *finding.ids) if name in resting]
    if not parties:
        return []
    side, ranks = parties[0].side, {order.id: rank for rank, order in enumerate(departure.before.book())}
    reach = max(cost(side, each.price or 0) for each in parties if each.side is side)
    near = [
        (cost(side, terms.price or 0), ranks.get(name, len(ranks)), name)
        for name, terms in resting.items()
        if (terms.side, terms.series) == (side, parties[0].series) and cost(side, terms.price or 0) <= reach
    ]
    got, due = traded(done), traded(departure.reports)
    return excerpt(
        [Place(n, side, dollars(resting[n].price or 0), resting[n].size, got[n], due[n]) for *_, n in sorted(near)]
    )


def as_trades(departure: Departure, known: Mapping[str, Terms], has_legs: bool) -> list[Trade]:
    """All that the exchange traded in the step. What a row leaves out is taken from its orders."""
    difference, taker = departure.difference, getattr(departure.step.event, "id", "")
    sizes = Counter[tuple[str, str, str, int]]()
    for sign, trades in ((1, trades_in(departure.reports)), (-1, difference.absent)):
        for each in trades:
            sizes[series_of(each) if has_legs else "", each.buy, each.sell, each.price] += sign * each.size
    for row in difference.unexpected:
        orders = [known[name] for name in sorted((row.buy, row.sell), key=lambda name: name == taker) if name in known]
        series = row.series or next((each.series for each in orders if each.series and has_legs), "")
        prices = [row.price, *(each.price for each in difference.absent), *(each.price for each in orders), 0]
        sizes[series, row.buy, row.sell, next(price for price in prices if price is not None)] += row.size
    return [
        LegTrade(buy, sell, size, price, "", series) if series else Trade(buy, sell, size, price, "")
        for (series, buy, sell, price), size in sizes.items()
        if size
    ]


def described(rulebook: Rulebook, departure: Departure, event_row: int, series: str) -> Finding:
    """The paragraph is the one by which the rule decides the step, until an invariant names a nearer one."""
    absent, unexpected = departure.difference.absent, departure.difference.unexpected
    trades: list[Trade | Row] = [*absent, *unexpected] or [*departure.rows]
    timing = f"The auction ends at least {departure.early_by} ms before its timer." if departure.early_by else ""
    if not departure.difference:
        fault, summary = Fault.EARLY, timing
    elif not unexpected:
        fault, summary = Fault.MISSING, f"Not reported, though the rule calls for it: {_told(absent)}."
    elif not absent:
        fault, summary = Fault.EXTRA, f"Reported beyond what the rule calls for: {_told(unexpected)}."
    else:
        is_price = not departure.difference.distance and all(row.price is not None for row in unexpected)
        fault = Fault.MISPRICED if is_price else Fault.MISALLOCATED
        summary = f"Reported: {_told(unexpected)}. By the rule instead: {_told(absent)}."
    cited = [each.rule for each in (*absent, *trades_in(departure.reports), *reversed(departure.reports))]
    legs = {getattr(each, "series", "") for each in trades} if Leg in rulebook.mechanism.events else {series}
    finding = Finding(
        row=next((each.number for each in trades if isinstance(each, Row)), event_row),
        event_row=event_row,
        series=legs.pop() if len(legs) == 1 else "",
        fault=fault,
        ids=list(dict.fromkeys(name for each in trades for name in (each.buy, each.sell))),
        size=max(sum(each.size for each in side) for side in (absent, unexpected if absent else trades)),
        summary=summary,
        rule=next(iter(cited), "") if absent or departure.step.is_timers else "",
        notes=[timing] if timing and departure.difference else [],
        against=next(iter(wronged(departure)), ""),
    )
    if departure.early_by:
        rules = ["", *(each.rule for each in departure.reports)]
        timers = [name for start, name in rulebook.mechanism.timers.items() if any(r.startswith(start) for r in rules)]
        _cite(finding, _named(rulebook, timers[:1]))
    return finding


def examine(
    rulebook: Rulebook, finding: Finding, departure: Departure, prelude: Prelude, done: list[Trade], saves: bool, budget: Budget
) -> None:
    """Restate the step on a small book, and ask the invariants about it there."""
    expected = trades_in(departure.step.play(departure.before.copy()))
    stage = Stage(rulebook, expected, finding.ids)
    scene = stage.scene(prelude, departure.step)
    if scene is None:
        finding.notes.append("The book could not be restated as a small scenario, so the invariants were not asked.")
        return
    budget.spend(scene)
    if len(scene.events) > _MOST_EVENTS_UNSHRUNK:
        scene = stage.shrunk(scene)
    if len(scene.events) > _MOST_EVENTS_JUDGED:
        finding.notes.append(_TOO_LARGE)
    elif departure.difference and not departure.early_by:
        _cite(finding, _broken(rulebook, scene, done) or _broken_in_a_leg(rulebook, departure, scene, finding, done))
    if saves:
        finding.scenario = scenarios.to_document(rulebook, stage.shrunk(scene).events, title=finding.summary)


def cite_broken(rulebook: Rulebook, finding: Finding, stage: Stage, scene: Scene, done: list[Trade]) -> None:
    if len(scene.events) > _MOST_EVENTS_UNSHRUNK:
        scene = stage.shrunk(scene)
    if len(scene.events) <= _MOST_EVENTS_JUDGED:
        _cite(finding, _broken(rulebook, scene, done))


def cite_by_name(rulebook: Rulebook, finding: Finding, names: Sequence[str]) -> None:
    """Those that the rulebook has."""
    if names:
        _cite(finding, _named(rulebook, names))


def cite_plainly(rulebook: Rulebook, finding: Finding, done: list[Trade], known: Mapping[str, Terms]) -> None:
    """Where no decision can be made to give the exchange's trades, name what the orders' own terms show."""
    if finding.invariants:
        return
    has_legs = Leg in rulebook.mechanism.events

    def own_terms(trade: Trade) -> list[tuple[str, Side]]:
        """A Complex Order's terms do not speak of its executions in the legs."""
        both = (trade.buy, Side.BUY), (trade.sell, Side.SELL)
        return [(n, side) for n, side in both if not has_legs or n not in known or known[n].series == series_of(trade)]

    broken = []
    for trade in (
        each for each in done if finding.fault not in (Fault.MISSING, Fault.EARLY) and names(each, finding.ids)
    ):
        for name, side in own_terms(trade):
            terms = known.get(name)
            if terms is None or terms.side is not side or (not has_legs and traded(done)[name] > terms.size):
                broken.append("no-allocation-above-size")
            elif terms.price is not None and cost(side, terms.price) > cost(side, trade.price):
                broken.append("no-limit-price-broken")
    rule = finding.rule or _trading_rule(rulebook, finding)
    _cite(finding, _named(rulebook, broken))
    finding.rule = rule
    if not finding.invariants and _TOO_LARGE not in finding.notes:
        finding.notes.append(
            "No invariant is named: the trades are not those that the paragraph, as it is read, gives."
        )


def _trading_rule(rulebook: Rulebook, finding: Finding) -> str:
    """The paragraph under which orders trade outside an auction."""
    legs = rulebook.mechanism.legs
    return (BUILT_IN[legs.rulebook] if legs and finding.series else rulebook).mechanism.trading_rule


def _broken(rulebook: Rulebook, scene: Scene, done: list[Trade]) -> list[Invariant]:
    session = rulebook.mechanism.session(rulebook.rules)
    scene.opening(session)
    decisions = decisions_of(rulebook.invariants)
    with recording(decisions) as calls:
        expected = scene.last_step(session)
    # A ruling knows each decision by its function, contracts and all.
    with rebound({inspect.unwrap(each.function): each.function for each in decisions}):
        ruling = judge(rulebook, calls, Account(expected), Account(done))
    return [each for each in ruling.broken if each.name != _OUR_ROUNDING]


def _broken_in_a_leg(
    rulebook: Rulebook, departure: Departure, scene: Scene, finding: Finding, done: list[Trade]
) -> list[Invariant]:
    """Simple orders in one leg answer to the legs' own rulebook, if that leg alone makes the same trades."""
    if not (rulebook.mechanism.legs and finding.series):
        return []
    simple = legs_rulebook(rulebook, departure.before)
    own = [each for each in scene.events if each.series == finding.series or isinstance(each, Tick)]
    alone = replace(scene, events=tuple(replace(each, series="") for each in own if not isinstance(each, Leg)))
    expected = [each for each in trades_in(departure.step.play(departure.before.copy())) if series_of(each)]
    if not Stage(simple, expected, ()).is_true(alone):
        return []
    in_the_leg = [each for each in done if series_of(each) == finding.series]
    return _broken(simple, alone, [Trade(each.buy, each.sell, each.size, each.price, "") for each in in_the_leg])


def _named(rulebook: Rulebook, wanted: Sequence[str]) -> list[Invariant]:
    claimed = BUILT_IN[legs.rulebook].invariants if (legs := rulebook.mechanism.legs) else []
    known = {each.name: each for each in (*claimed, *rulebook.invariants) if each.expected is Expected.HOLDS}
    return [known[name] for name in dict.fromkeys(wanted) if name in known]


def _cite(finding: Finding, broken: Sequence[Invariant]) -> None:
    if broken:
        finding.invariants = [each.name for each in broken]
        finding.rule, finding.sentence = broken[0].rule, broken[0].sentence


def _replaced(terms: Terms, request: Replace) -> Terms:
    price = terms.price if request.price is None else request.price
    return replace(terms, size=request.size or terms.size, price=price)


def _told(trades: Iterable[Trade | Row]) -> str:
    clauses = [
        f"{each.buy} buys {each.size} from {each.sell}" + ("" if each.price is None else f" at {dollars(each.price)}")
        for each in trades
    ]
    more = len(clauses) - _MOST_TRADES_TOLD
    return "; ".join(clauses[:_MOST_TRADES_TOLD]) + (f"; and {more} more" if more > 0 else "")
