"""A second definition of each word for options, from a run's events and reports. None calls the engine."""

from run_ledger import Deal, Open, instants, with_ticks

from ruleproof.model.events import Enter, Solicit, Tick, TimeInForce
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.reports import Broadcast, Cancelled, Explanation, Rejected

MAKERS = ("market_maker", "specialist")
NEVER_AUCTIONED = (*MAKERS, "away_market_maker")


def total(orders):
    return sum(each.size for each in orders)


def listed(order, counted, in_all, is_response, is_pairs=False):
    entry = order.entry
    return {
        "buys": order.buys,
        "side": entry.side.value,
        "size": order.size,
        "limit": order.price,
        "at_market": order.price is None,
        "capacity": entry.capacity.value,
        "customer": order.is_customer,
        "market_maker": entry.capacity.value in MAKERS,
        "all_or_none": entry.aon,
        "aon": entry.aon,
        "response": is_response,
        "displayed": not (
            is_response or entry.aon or order.price is None or (is_pairs and entry.tif is TimeInForce.IOC)
        ),
        "traded": total(counted),
        "trade_price": counted[0].price if counted else 0,
        "traded_in_all": total(in_all),
    }


def of_orders(orders):
    shown = [o for o in orders if o["displayed"]]
    customers = [o for o in shown if o["customer"]]
    return {
        "orders": orders,
        "orders_present": len(orders),
        "orders_traded": len([o for o in orders if o["traded"]]),
        "customer_traded": sum(o["traded"] for o in orders if o["capacity"] == "customer"),
        "market_maker_traded": sum(o["traded"] for o in orders if o["capacity"] in MAKERS),
        "others_traded": sum(o["traded"] for o in orders if o["capacity"] not in ("customer", *MAKERS)),
        "aon_traded": sum(o["traded"] for o in orders if o["aon"]),
        "response_traded": sum(o["traded"] for o in orders if o["response"]),
        "best_bid": max((o["limit"] for o in shown if o["buys"]), default=None),
        "best_offer": min((o["limit"] for o in shown if not o["buys"]), default=None),
        "customer_bid": max((o["limit"] for o in customers if o["buys"]), default=None),
        "customer_offer": min((o["limit"] for o in customers if not o["buys"]), default=None),
    }


def of_prices(deals):
    prices = [each.price for each in deals]
    return {"highest_trade_price": max(prices, default=None), "lowest_trade_price": min(prices, default=None)}


def of_cpbbo(ledger):
    names = "cpbbo_bid", "customer_in_cpbbo_bid", "cpbbo_offer", "customer_in_cpbbo_offer"
    return dict(zip(names, ledger.cpbbo() or (None, False, None, False), strict=True))


def has_stock(ledger):
    return any(leg.stock for leg in ledger.legs.values())


def pairs(rulebook, events):
    """Each pair's rejection, or the end of its auction."""
    running = None
    for instant in instants(rulebook, with_ticks(rulebook, events, [rulebook.rules.auction_ms])):
        event, reports = instant.event, instant.reports
        if isinstance(event, Solicit) and not event.series:
            if refusals := [each for each in reports if isinstance(each, Rejected) and each.id == event.id]:
                yield _of_pair(event, instant, len(reports), {refusals[0].rule}, None)
            elif any(isinstance(each, Broadcast) for each in reports):
                running = event
        for n, report in enumerate(reports):
            if running and running.id in (getattr(report, name, None) for name in ("id", "taker", "other")):
                why = [e for e in reports[:n] if isinstance(e, Explanation)]
                end = max(place for place, each in enumerate(why) if each.rule.startswith("1081(ii)(B)"))
                early = event.time < running.time + rulebook.rules.auction_ms
                yield _of_pair(running, instant, n, {why[end + 1].rule}, early)
                running = None


def _of_pair(pair, instant, start, cited, ended_early):
    ledger, deals, buys = instant.ledgers[start], instant.deals(pair.id, start), pair.side is Side.BUY
    stop = pair.contra_price or 0
    got = {o.entry.id: [each for each in deals if each.partner(pair.id) == o.entry.id] for o in ledger.book()}
    in_all = {name: instant.deals(name, start) for name in got}
    opposite = [o for o in ledger.book() if o.buys != buys and o.takes(stop)]
    improving, at_stop = [o for o in opposite if o.price != stop], [o for o in opposite if o.price == stop]
    solicited = total(each for each in deals if each.partner(pair.id) == pair.contra_id)
    words = {
        "improved": bool(deals) and not solicited,
        "crossed": solicited > 0,
        "cancelled": any(isinstance(each, Cancelled) and each.id == pair.id for each in instant.reports[start:]),
        "rejected": ended_early is None,
        "ended_early": bool(ended_early),
        "halted": ledger.halted,
        "agency_buys": buys,
        "agency_size": pair.size,
        "stop_price": stop,
        "improving_size": total(improving),
        "improving_aon_size": total(o for o in improving if o.entry.aon),
        "improving_customer_size": total(o for o in improving if o.is_customer),
        "improving_response_size": total(o for o in improving if o.entry.kind is Kind.RESPONSE),
        "size_at_stop": total(at_stop),
        "customer_size_at_stop": total(o for o in at_stop if o.is_customer),
        "customer_aon_size_at_stop": total(o for o in at_stop if o.is_customer and o.entry.aon),
        "solicited_traded": solicited,
        "improving_left": sum(o.size - total(in_all[o.entry.id]) for o in improving),
        "customer_left": sum(o.size - total(in_all[o.entry.id]) for o in opposite if o.is_customer),
        "best_improving_price": (min if buys else max)(
            (o.price for o in improving if o.price is not None), default=None
        ),
        "paragraphs": cited | {each.rule for each in deals},
        **of_prices(deals),
        **of_orders(
            [listed(o, got[o.entry.id], in_all[o.entry.id], o.entry.kind is Kind.RESPONSE, True) for o in ledger.book()]
        ),
    }
    if not ledger.legs:
        return words | dict(zip(("away_bid", "away_offer"), ledger.away.get("", (None, None)), strict=True))
    stock = [series for series, leg in ledger.legs.items() if leg.stock]
    return (
        words
        | of_cpbbo(ledger)
        | {
            "legs_traded": total(each for each in deals if each.other is None),
            "has_stock_leg": bool(stock),
            "price_test": any(ledger.conditions[series].get("price_test", False) for series in stock),
            "pair_sells_short": pair.short and bool(stock),
        }
    )


def _is_response(rules, order):
    return order.entry.kind is Kind.RESPONSE and (order.entry.sweep or rules.marked_responses)


def _timers(rulebook, events):
    """Each instant, with the timer that ends in it or None: its name, its order's id, and whether it is cut short."""
    rules, running = rulebook.rules, None
    for instant in instants(rulebook, with_ticks(rulebook, events, [rules.cola_ms, rules.coop_ms])):
        event, ledger, ended = instant.event, instant.ledgers[0], None
        if running:
            name, order, due = running
            if order is not None and order == getattr(event, "id", None) and _was_replaced(instant, order):
                running = name, None, due
            elif ledger.is_shut(event.time) or (isinstance(event, Tick) and event.time >= due):
                ended, running = (name, order, ledger.is_shut(event.time)), None
        for report in (each for each in instant.reports if isinstance(each, Broadcast)):
            if report.name == "COLA":
                running = "COLA", event.id, report.time + rules.cola_ms
            elif "Opening" in report.name:
                order = _first_like(report, ledger) if rules.single_order_opening else None
                running = "COOP", order, report.time + rules.coop_ms
        yield instant, ended


def _was_replaced(instant, name):
    refused = any(isinstance(each, Rejected) and each.id == name for each in instant.reports)
    return not refused and not isinstance(instant.event, Enter)


def _first_like(notice, ledger):
    terms = notice.side, notice.size, notice.price
    eligible = [o for o in ledger.book() if o.entry.capacity.value not in NEVER_AUCTIONED and not o.entry.dna]
    return next(o.entry.id for o in eligible if (o.entry.side, o.size, o.price) == terms)


def live_auctions(rulebook, events):
    for instant, ended in _timers(rulebook, events):
        if ended and ended[1] is not None:
            yield _of_live_auction(rulebook.rules, instant, instant.ledgers[0].orders[ended[1]], ended[2])


def _of_live_auction(rules, instant, order: Open, ended_early):
    ledger, name = instant.ledgers[0], order.entry.id
    book, deals = [o for o in ledger.book() if o is not order], instant.deals(name)
    got = {o.entry.id: [each for each in deals if each.partner(name) == o.entry.id] for o in book}
    opposite = [o for o in book if o.buys != order.buys and order.takes(o.price)]
    specialists = [o for o in opposite if o.entry.capacity is Capacity.SPECIALIST]
    return {
        "in_live_auction": True,
        "ended_early": ended_early,
        "auctioned_buys": order.buys,
        "auctioned_is_aon": order.entry.aon,
        "auctioned_size": order.size,
        "auctioned_price": order.price,
        "auctioned_traded": total(deals),
        "legs_traded": total(each for each in deals if each.other is None),
        "specialist_traded": sum(total(got[o.entry.id]) for o in specialists),
        "opposite_size": total(opposite),
        "opposite_aon_size": total(o for o in opposite if o.entry.aon),
        "specialist_size": total(specialists),
        "customer_left": sum(o.size - total(instant.deals(o.entry.id)) for o in opposite if o.is_customer),
        "has_stock_leg": has_stock(ledger),
        "paragraphs": {each.rule for each in deals},
        **of_prices(deals),
        **of_cpbbo(ledger),
        **of_orders([listed(o, got[o.entry.id], instant.deals(o.entry.id), _is_response(rules, o)) for o in book]),
    }


def openings(rulebook, events):
    rules = rulebook.rules
    for instant, ended in _timers(rulebook, events):
        crosses = [n for n, e in enumerate(instant.reports) if isinstance(e, Explanation) and "offers cross" in e.text]
        if ended and ended[0] == "COOP" and (ended[1] is None or ended[2]):
            if instant.ledgers[0].cpbbo() is not None:
                yield _of_opening(rules, instant, 0, ended[1], ended[2])
        elif rules.single_order_opening and crosses:
            yield _of_opening(rules, instant, crosses[0], None, False)


def _of_opening(rules, instant, start, auctioned, ended_early):
    ledger, cross = instant.ledgers[start], []
    for report in instant.reports[start:]:
        if (
            isinstance(report, Deal)
            and report.other is not None
            and (start or "(d)(ii)" in report.rule or rules.single_order_opening)
        ):
            cross.append(report)
        elif cross:
            break
    book, price = [o for o in ledger.book() if o.entry.id != auctioned], cross[0].price if cross else None
    in_all = {o.entry.id: instant.deals(o.entry.id, start) for o in book}
    left = [(o, o.size - total(in_all[o.entry.id])) for o in book if cross and o.takes(price)]
    got = {name: [each for each in cross if name in (each.taker, each.other)] for name in in_all}
    return {
        "at_opening": True,
        "ended_early": ended_early,
        "opens_with_trade": bool(cross),
        "opening_price": price,
        "opening_size": total(cross),
        "size_bid": total(o for o in book if o.buys),
        "size_offered": total(o for o in book if not o.buys),
        "aon_size": total(o for o in book if o.entry.aon),
        "market_order_size": total(o for o in book if o.price is None),
        "bids_left": sum(size for o, size in left if o.buys),
        "offers_left": sum(size for o, size in left if not o.buys),
        "customer_left": sum(size for o, size in left if o.is_customer),
        "aon_left": sum(size for o, size in left if o.entry.aon),
        **of_cpbbo(ledger),
        **of_orders([listed(o, got[o.entry.id], in_all[o.entry.id], _is_response(rules, o)) for o in book]),
    }
