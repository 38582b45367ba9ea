"""The audit of a clean log under each options rulebook, beside that rulebook's engine alone on the same events.

    python benchmarks/audit_options.py [--events N] [--resting N] [RULEBOOK]...

The book holds `resting` orders throughout. One event in ten trades, and one in a hundred is a solicitation.
The audit's time is that of reading a CSV file and checking it, without starting Python.
"""

import argparse
import csv
import platform
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random

from ruleproof.audit.auditing import WHOLE, at_speed
from ruleproof.audit.work import Request, audit_file
from ruleproof.files import rows, rulebooks
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Cancel, Enter, Event, Leg, ReportedTrade, Solicit, Tick, TimeInForce
from ruleproof.model.orders import Capacity, Side
from ruleproof.model.reports import Trade

OPTIONS = ["phlx-1081", "phlx-1081-complex", "phlx-complex-2014", "phlx-complex-2015"]
SENDERS = (Capacity.CUSTOMER, Capacity.FIRM, Capacity.MARKET_MAKER)


def flow(rulebook: Rulebook, count: int, resting: int) -> Iterator[Event]:
    random, kinds, names = Random(0), rulebook.mechanism.events, list[str]()
    if Leg in kinds:
        yield from (Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL))
        for series, side, price in (("A", "buy", 399), ("A", "sell", 401), ("B", "buy", 199), ("B", "sell", 201)):
            yield Enter(
                id=series + side, series=series, side=Side(side), size=count, price=price, capacity=Capacity.FIRM
            )
    for number in range(count):
        name, side, roll, now = f"o{number}", random.choice(list(Side)), random.random(), 34_200_000 + 1000 * number
        sign, capacity = 1 if side is Side.SELL else -1, random.choice(SENDERS)
        if number < resting or (roll > 0.11 and len(names) <= resting):
            names.append(name)
            price, size = 200 + sign * random.randint(3, 40), random.randint(10, 50)
            yield Enter(id=name, side=side, size=size, price=price, capacity=capacity, time=now)
        elif roll > 0.11:
            yield Cancel(id=names.pop(random.randrange(len(names))), time=now)
        elif roll < 0.01:
            series, price = ("A", 400) if Leg in kinds else ("", 200)
            contra = {"contra_id": f"{name}s", "contra_size": 500, "contra_price": price, "contra_capacity": SENDERS[1]}
            yield Solicit(
                id=name, series=series, side=side, size=500, price=price, capacity=SENDERS[0], time=now, **contra
            )
        else:
            terms = {"capacity": Capacity.MARKET_MAKER, "tif": TimeInForce.IOC, "time": now}
            yield Enter(id=name, side=side, size=random.randint(1, 9), price=200 - sign * 10, **terms)


def write_log(path: Path, rulebook: Rulebook, events: list[Event]) -> float:
    """Write the events with the engine's trades, and give the engine's processor time."""
    with at_speed(rulebook):
        session, start = rulebook.quick_session(), time.process_time()
        steps = []
        for event in events:
            is_due = session.next_timer() is not None
            steps.append((session.play(Tick(time=event.time)) if is_due else [], event, session.play(event)))
        seconds = time.process_time() - start
        steps.append((session.finish(), None, []))
    log = []
    for before, event, after in steps:
        for each in (*before, event, *after):
            if isinstance(each, Trade):
                terms = {"series": getattr(each, "series", ""), "size": each.size, "price": each.price}
                log.append(rows.to_row(ReportedTrade(buy=each.buy, sell=each.sell, **terms), 0))
            elif isinstance(each, Event):
                log.append(rows.to_row(each, 0))
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, list({name: None for row in log for name in row}))
        table.writeheader()
        table.writerows(log)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rulebooks", nargs="*", default=OPTIONS, metavar="RULEBOOK")
    for name, default in (("events", 20_000), ("resting", 1000)):
        parser.add_argument(f"--{name}", type=int, default=default, metavar="N", help=f"default: {default}")
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.machine()}\n")
    print(
        "| Rulebook | Audit, events a second | Engine alone | Audit's own microseconds an event |\n" + "|---" * 4 + "|"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name in options.rulebooks:
            path, rulebook = Path(folder) / "log.csv", rulebooks.load(name)
            events = list(flow(rulebook, options.events, options.resting))
            engine, start = write_log(path, rulebook, events), time.process_time()
            found = audit_file(str(path), Request(name), WHOLE)
            seconds, count = time.process_time() - start, len(events)
            if found is None or found.findings or found.error or found.failure:
                raise SystemExit(f"The log is not found clean under {name}.")
            own = (seconds - engine) / count * 1e6
            print(f"| {name} | {count / seconds:,.0f} | {count / engine:,.0f} | {own:.0f} |", flush=True)


if __name__ == "__main__":
    main()
