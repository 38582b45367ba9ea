"""An outcome told step by step, in the words of the trading floor."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any

from ruleproof.files import rows
from ruleproof.files.documents import Document
from ruleproof.files.values import clock, dollars
from ruleproof.invariants.claims import Rulebook
from ruleproof.invariants.options_books import who
from ruleproof.model.events import (
    Away,
    Cancel,
    Enter,
    EquityOrder,
    Event,
    Halt,
    Leg,
    Replace,
    Resume,
    Security,
    Solicit,
    Tick,
)
from ruleproof.model.orders import Kind, Side
from ruleproof.model.reports import Broadcast, Cancelled, ComplexTrade, Explanation, LegTrade, Rejected, Report, Trade
from ruleproof.model.sessions import Resting
from ruleproof.model.terms import is_order
from ruleproof.model.units import CENTS, Units
from ruleproof.show import terminal
from ruleproof.show.outcomes import Outcome

_KINDS = {Kind.ORDER: "Order", Kind.QUOTE: "Quote", Kind.RESPONSE: "Response"}
_TERMS = ("id", "capacity", "side", "size", "price")


def show(outcome: Outcome) -> None:
    """Each event with what came of it and under which paragraph, and then the book that is left."""
    lines: list[tuple[object, ...]] = []
    units = outcome.scenario.rulebook.units
    for moment in outcome.moments:
        if moment.event is None:
            lines.append(("", "", "Time passes.", ""))
        else:
            lines.append((moment.number, clock(moment.event.time), event_sentence(moment.event, units), ""))
        for report in moment.reports:
            style = "bold" if isinstance(report, Trade) else ""
            lines.append(("", "", terminal.text(f"-> {report_sentence(report, units)}", style), report.rule))
            for leg in report.legs if isinstance(report, ComplexTrade) else ():
                lines.append(("", "", f"-> Leg {report_sentence(leg)}", leg.rule))
    terminal.table(["#", "Time", "What happens", "Rule"], lines, numbers=["#", "Time"])
    for series, orders in groupby(outcome.book, lambda order: getattr(order, "series", "")):
        terminal.say()
        terminal.table(
            [f"Left in {series}" if series else "Left on the book", "Side", "Size", "Price", ""],
            [_resting(order, outcome.scenario.rulebook) for order in orders],
            numbers=["Size", "Price"],
        )


def _resting(order: Resting, rulebook: Rulebook) -> tuple[object, ...]:
    marks, units = rulebook.mechanism.marks(order) if rulebook.mechanism.marks else (), rulebook.units
    price = "" if getattr(order, "price", None) is None else units.price(order.price)
    return order.id, order.side.value, units.size(order.size), price, ", ".join(marks)


def event_sentence(event: Event, units: Units = CENTS) -> str:
    """An event that is not known here is told by its method `sentence`, or else by its row."""
    if event.series and not isinstance(event, Leg):
        return f"{event.series}: {event_sentence(replace(event, series=''), units)}"
    tell = _EVENTS.get(type(event), getattr(type(event), "sentence", None))
    if tell is not None:
        return tell(event)
    row = rows.to_row(event, event.time, units)
    if isinstance(event, Replace):
        return f"Request to change {event.id}{_rest(row, 'id')}."
    if is_order(type(event)) and {"id", "side", "size"} <= row.keys():
        terms = f"{row['side']} {row['size']}" + f" at {row.get('price', 'the market')}" * hasattr(event, "price")
        return f"{row['event'].capitalize()} {row['id']}: {terms}{_rest(row, 'id', 'side', 'size', 'price')}."
    return f"{row['event'].capitalize()}: {_rest(row).removeprefix(', ') or 'no change'}."


def report_sentence(report: Report, units: Units = CENTS) -> str:
    match report:
        case ComplexTrade():
            return f"{report.buy} buys {report.size} from {report.sell} at a net price of {dollars(report.price)}."
        case Trade():
            where = f"{report.series}: " if isinstance(report, LegTrade) else ""
            return (
                f"{where}{report.buy} buys {units.size(report.size)} from {report.sell} at {units.price(report.price)}."
            )
        case Cancelled():
            return f"{report.id} is cancelled, with {units.size(report.size)} unfilled."
        case Rejected():
            return f"{report.id} is rejected: {report.reason}."
        case Broadcast():
            at = "" if report.price is None else f" at {units.price(report.price)}"
            if report.size == 0:  # Only an opening's notification can be for nothing.
                sent = "" if report.side is None else f", sent as a {report.side.value} of 0"
                return f"A {report.name} goes out with no imbalance{sent}{at}."
            what = "for" if report.side is None else f"to {report.side.value}"
            marks = ", all-or-none" * bool(report.aon) + ("" if report.tif is None else f", tif {report.tif.value}")
            return f"A {report.name} goes out {what} {units.size(report.size)}{at}{marks}."
        case Explanation():
            return report.text


def _terms(side: Side, size: int, price: int | None) -> str:
    return f"{side.value} {size} at {'the market' if price is None else dollars(price)}"


def _rest(row: Document, *told: str) -> str:
    """The fields of a row that a sentence has not told, so that nothing which bears on the outcome is hidden."""
    words = {name: str(value).lower() if isinstance(value, bool) else value for name, value in row.items()}
    return "".join(f", {name} {value}" for name, value in words.items() if name not in ("event", *told))


def _enter(event: Enter) -> str:
    rest = ", all-or-none" * event.aon + _rest(rows.to_row(event, event.time), *_TERMS, "aon")
    terms = _terms(event.side, event.size, event.price)
    kind = "Sweep" if event.sweep and event.kind is Kind.RESPONSE else _KINDS[event.kind]
    return f"{kind} {event.id} ({who(event.capacity)}): {terms}{rest}."


def _equity_order(order: EquityOrder) -> str:
    rest = ", not displayed" * (not order.displayed) + _rest(rows.to_row(order, order.time), *_TERMS, "displayed")
    return f"Order {order.id}: {_terms(order.side, order.size, order.price)}{rest}."


def _solicit(pair: Solicit) -> str:
    rest = _rest(rows.to_row(pair, pair.time), *_TERMS, "contra_id", "contra_capacity", "contra_price")
    stop = "no stop price" if pair.contra_price is None else f"stop price {dollars(pair.contra_price)}"
    return (
        f"Agency Order {pair.id} ({who(pair.capacity)}): {_terms(pair.side, pair.size, pair.price)}, "
        f"paired with Solicited Order {pair.contra_id} ({who(pair.contra_capacity)}), {stop}{rest}."
    )


def _away(event: Away) -> str:
    bid = "no bid" if event.bid is None else f"a bid of {dollars(event.bid)}"
    ask = "no offer" if event.ask is None else f"an offer of {dollars(event.ask)}"
    return f"Other markets show {bid} and {ask}."


def _leg(leg: Leg) -> str:
    what = f"{100 * leg.ratio} shares" if leg.stock else leg.ratio
    return f"Leg: the strategy's buyer {leg.side.value}s {what} of {leg.series}."


_EVENTS: dict[type[Event], Callable[[Any], str]] = {
    Away: _away,
    Enter: _enter,
    EquityOrder: _equity_order,
    Security: lambda event: f"The algorithm is {event.algorithm.value}.",
    Solicit: _solicit,
    Cancel: lambda event: f"Request to cancel {event.id}.",
    Leg: _leg,
    Halt: lambda _: "Trading is halted.",
    Resume: lambda _: "Trading resumes.",
    Tick: lambda _: "Time passes.",
}
