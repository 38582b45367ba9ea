"""A difference as a finding: what it is, in words, and which invariants it breaks."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ruleproof.audit.departures import Departure, Terms, amount, wronged
from ruleproof.audit.differences import Row, series_of
from ruleproof.audit.restating import Budget, Prelude, Scene, Stage
from ruleproof.audit.result import Fault, Finding
from ruleproof.audit.steps import names, trades_in
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.replay import recording
from ruleproof.counterexamples.rulings import Account, judge
from ruleproof.files import scenarios
from ruleproof.invariants.claims import Expected, Invariant, Rulebook
from ruleproof.invariants.rulebooks import BUILT_IN, legs_rulebook
from ruleproof.model.events import Leg, Tick
from ruleproof.model.orders import Side, cost
from ruleproof.model.rebinding import rebound
from ruleproof.model.reports import Trade
from ruleproof.model.sessions import traded
from ruleproof.model.units import Units

_MOST_TRADES_TOLD = 4
_MOST_EVENTS_UNSHRUNK = 60
_MOST_EVENTS_JUDGED = 80  # Invariants compare every two orders, and some every three.
_TOO_LARGE = "Too many orders take part for all the invariants to be asked."
_OUR_ROUNDING = "leftovers-follow-the-policy"


def described(rulebook: Rulebook, departure: Departure, event_row: int, series: str) -> Finding:
    """The paragraph is the one by which the rule decides the step, until an invariant names a nearer one."""
    absent, unexpected = departure.difference.absent, departure.difference.unexpected
    units = rulebook.units
    trades: list[Trade | Row] = [*absent, *unexpected] or [*departure.rows]
    timing = f"The auction ends at least {departure.early_by} ms before its timer." if departure.early_by else ""
    if not departure.difference:
        fault, summary = Fault.EARLY, timing
    elif not unexpected:
        fault, summary = Fault.MISSING, f"Not reported, though the rule calls for it: {_told(absent, units)}."
    elif not absent:
        fault, summary = Fault.EXTRA, f"Reported beyond what the rule calls for: {_told(unexpected, units)}."
    else:
        is_price = not departure.difference.distance and all(row.price is not None for row in unexpected)
        fault = Fault.MISPRICED if is_price else Fault.MISALLOCATED
        summary = f"Reported: {_told(unexpected, units)}. By the rule instead: {_told(absent, units)}."
    cited = [each.rule for each in (*absent, *trades_in(departure.reports), *reversed(departure.reports))]
    legs = {getattr(each, "series", "") for each in trades} if Leg in rulebook.mechanism.events else {series}
    finding = Finding(
        row=next((each.number for each in trades if isinstance(each, Row)), event_row),
        event_row=event_row,
        series=legs.pop() if len(legs) == 1 else "",
        fault=fault,
        ids=list(dict.fromkeys(name for each in trades for name in (each.buy, each.sell))),
        size=amount(max(sum(each.size for each in side) for side in (absent, unexpected if absent else trades)), units),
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
    rulebook: Rulebook,
    finding: Finding,
    departure: Departure,
    prelude: Prelude,
    done: list[Trade],
    saves: bool,
    budget: Budget,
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


def _told(trades: Iterable[Trade | Row], units: Units) -> str:
    clauses = [
        f"{each.buy} buys {units.size(each.size)} from {each.sell}"
        + ("" if each.price is None else f" at {units.price(each.price)}")
        for each in trades
    ]
    more = len(clauses) - _MOST_TRADES_TOLD
    return "; ".join(clauses[:_MOST_TRADES_TOLD]) + (f"; and {more} more" if more > 0 else "")
