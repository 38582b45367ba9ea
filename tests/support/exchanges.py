"""Generated logs of an exchange that keeps its rule, and faults to plant in them."""

import json
from dataclasses import replace
from random import Random

from ruleproof.files import rows
from ruleproof.model.events import (
    Cancel,
    Enter,
    EquityOrder,
    Leg,
    Replace,
    ReportedTrade,
    Solicit,
    Tick,
    TimeInForce,
)
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Trade

SIDES = (Side.BUY, Side.SELL)
SENDERS = (Capacity.CUSTOMER, Capacity.FIRM, Capacity.FIRM, Capacity.MARKET_MAKER, Capacity.MARKET_MAKER)


def flow(rulebook, count, seed):
    """So many rounds of orders, changes and auctions."""
    random, kinds = Random(seed), rulebook.mechanism.events
    events, time = [], 34_200_000
    centre = 50 if Leg in kinds else 100

    def price(side, middle, least=-1, most=3):
        return middle + random.randint(least, most) * (1 if side is Side.SELL else -1)

    def enter(side, size, limit, **terms):
        terms.setdefault("capacity", random.choice(SENDERS))
        events.append(Enter(id=f"o{len(events)}", side=side, size=size, price=limit, time=time, **terms))

    if Leg in kinds:
        events += [Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL)]
        for series, middle in (("A", 150), ("B", 100)):
            for side in SIDES:
                enter(side, 100_000, price(side, middle, 5, 5), series=series)
    for _ in range(count):
        time += random.choice((0, 10, 200, 4000))
        side, roll = random.choice(SIDES), random.random()
        old = random.choice(events[-12:]) if events else None
        if roll < 0.2 and isinstance(old, Enter | EquityOrder) and old.size < 100_000:
            change = Replace(id=old.id, size=old.size + random.choice((0, 100)), time=time)
            events.append(random.choice([Cancel(id=old.id, time=time), change]))
        elif EquityOrder in kinds:
            terms = random.choice([{}, {}, {}, {"displayed": False}, {"display_size": 100}, {"tif": TimeInForce.IOC}])
            size = random.choice((50, 100, 300, 700, 1000))
            order = EquityOrder(id=f"o{len(events)}", side=side, size=size, price=price(side, 100), time=time, **terms)
            events.append(order)
        elif roll < 0.35 and Solicit in kinds and "complex-20" not in rulebook.name:
            name, other = f"o{len(events)}", SIDES[side is Side.BUY]
            contra = {"contra_id": f"{name}s", "contra_size": 500, "contra_capacity": Capacity.FIRM}
            terms = {"id": name, "side": side, "size": 500, "capacity": Capacity.CUSTOMER, "time": time}
            events.append(Solicit(price=centre, contra_price=centre, **terms, **contra))
            for _ in range(random.randint(0, 5)):
                time += 20
                enter(other, random.randint(150, 400), price(other, centre, -1, -1), kind=Kind.RESPONSE)
        elif Leg in kinds and roll < 0.6:
            series, middle = random.choice((("A", 150), ("B", 100)))
            enter(side, random.randint(1, 40), price(side, middle, -2, 3), series=series)
        else:
            enter(side, random.randint(1, 40), price(side, centre, -2, 3))
    return events


def logged(rulebook, events, late=False):
    """The events with their trades. A timer's come before the next event, or if `late` below it, with no time."""
    log, has_legs = [], Leg in rulebook.mechanism.events

    def report(reports):
        for each in reports:
            if isinstance(each, Trade):
                terms = {"buy": each.buy, "sell": each.sell, "size": each.size, "price": each.price}
                log.append(ReportedTrade(series=getattr(each, "series", "") * has_legs, time=log[-1].time, **terms))

    with rulebook.in_force(), contracts_off():
        session = rulebook.quick_session()
        for event in events:
            if Tick in rulebook.mechanism.events and not late:
                report(session.play(Tick(time=event.time)))
            log.append(event)
            report(session.play(event))
        report(session.finish())
    return log


def planted(log, place, kind):
    """The log with the trade row at this place made wrong, and all else as it was."""
    row = log[place]
    wrong = {
        "missing": [],
        "extra": [row, replace(row, size=7)],
        "mispriced": [replace(row, price=row.price + 1)],
        "misallocated": [replace(row, sell="stranger")],
    }
    return [*log[:place], *wrong[kind], *log[place + 1 :]]


def write(path, log):
    """As JSON Lines."""
    times = [0, *(event.time for event in log)]
    path.write_text("".join(json.dumps(rows.to_row(event, now)) + "\n" for event, now in zip(log, times, strict=False)))
    return path
