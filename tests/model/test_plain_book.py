"""The plain book does as its settings say, its storage agrees with its steps, and faults in either are caught."""

from collections import Counter, deque
from dataclasses import fields, replace
from enum import Enum
from pathlib import Path
from random import Random

import pytest
from exchanges import logged, planted
from faults import Fault

from ruleproof import run
from ruleproof.audit.auditing import audit
from ruleproof.counterexamples.monitor import calls_made, decisions_of
from ruleproof.counterexamples.replay import complaint
from ruleproof.invariants.claims import evaluate
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.events import Cancel, Halt, Replace, ReportedTrade, Resume
from ruleproof.model.orders import Side
from ruleproof.model.plain_book import call, lifetime, matching, orders
from ruleproof.model.plain_book.orders import Order, Tif
from ruleproof.model.plain_book.rules import Rules, SelfTrade
from ruleproof.model.plain_book.session import FastPlainSession, PlainSession
from ruleproof.model.rebinding import contracts_off
from ruleproof.model.reports import Cancelled, Trade
from ruleproof.model.sessions import traded
from ruleproof.proofs.options import Options
from ruleproof.verify.replays import replay_all
from ruleproof.verify.verdicts import verify

PLAIN = BUILT_IN["plain-book"]
BUY, SELL = Side.BUY, Side.SELL


def any_rules(random):
    choices = {each.name: list(type(each.default)) for each in fields(Rules) if isinstance(each.default, Enum)}
    return Rules(**{name: random.choice(options) for name, options in choices.items()})


def flow(random, count, symbols=("",)):
    events = []
    for n in range(count):
        roll, series, old = random.random(), random.choice(symbols), f"o{n - random.randint(1, 8)}"
        size, price = random.choice((1, 2, 3, 5, 8, 20)), random.randint(98, 102)
        terms = {"aon": True, "post_only": True, "price": None, "display_size": 2, "tif": random.choice(list(Tif))}
        terms = {k: v for k, v in (terms | {"stop_price": random.randint(98, 102)}).items() if random.random() < 0.13}
        order = Order(id=f"o{n}", side=random.choice((BUY, SELL)), size=size, price=price, series=series)
        if roll < 0.1:
            events.append((Halt if roll < 0.03 else Resume)(series=random.choice((series, ""))))
        elif roll < 0.3:
            events.append(random.choice([Cancel(id=old), Replace(id=old, size=size), Replace(id=old, price=price)]))
        else:
            events.append(replace(order, member=random.choice(("", "m", "n")), **terms))
    return events


def test_the_fast_session_agrees_with_the_whole_one_and_whole_runs_keep_the_guarantees():
    seen = Counter()
    with contracts_off():
        for seed in range(40):
            rules, sent, gone = any_rules(random := Random(seed)), {}, Counter()
            whole, fast = PlainSession(rules), FastPlainSession(rules)
            for event in [*flow(random, 100, ("A", "B")[: 1 + seed % 2]), Resume()]:
                sent |= {event.id: event} if isinstance(event, Order) and not (event.aon and event.display_size) else {}
                reports = fast.play(event)
                assert (reports, fast.book(), fast.ids()) == (whole.play(event), whole.book(), whole.ids())
                gone += traded(reports) + Counter({e.id: e.size for e in reports if isinstance(e, Cancelled)})
                seen.update(each.rule for each in reports)
                for buyer, seller in ((sent[e.buy], sent[e.sell]) for e in reports if isinstance(e, Trade)):
                    assert (buyer.side, seller.side, buyer.series) == (BUY, SELL, seller.series)
                    assert rules.self_trade is SelfTrade.ALLOW or not buyer.member or buyer.member != seller.member
                sent |= (
                    {event.id: replace(sent[event.id], size=0)}
                    if isinstance(event, Replace) and event.id in sent
                    else {}
                )
            firm = [each for each in fast.book() if not each.aon]
            assert all(
                b.price < s.price for b in firm for s in firm if (b.side, s.side, b.series) == (BUY, SELL, s.series)
            )
            assert all(gone[name] == each.size for name, each in sent.items() if each.size and name not in fast.ids())
    assert min(seen.values()) > 50 and len(seen) == 6


def test_the_session_meets_every_assumption_and_claim():
    for seed in range(8):
        rulebook = replace(PLAIN, rules=any_rules(random := Random(seed)))
        for made in calls_made(rulebook, decisions_of(rulebook.invariants), flow(random, 80)):
            assert [a.sentence for a in made.decision.assumptions if not evaluate(a.predicate, made.arguments)] == []
            assert [each.name for each in rulebook.invariants if complaint(each, made)] == []


@pytest.mark.parametrize("seed", range(20))
def test_icebergs_trade_as_if_slice_by_slice(seed):
    random, session, queue = Random(seed), FastPlainSession(Rules()), deque()
    for n in range(random.randint(1, 4)):
        size, peak = random.choice((7, 400, 3000)), random.choice((1, 3, 7))
        session.play(Order(id=f"s{n}", side=SELL, size=size, price=5, display_size=peak))
        queue.append((f"s{n}", size, peak, peak))
    for n in range(3):
        left = wanted = random.choice((5, 50, 1234))
        due = Counter()
        while left and queue:
            name, size, shown, peak = queue.popleft()
            due[name] += (fill := min(left, shown))
            left, size = left - fill, size - fill
            if fill < shown:
                queue.appendleft((name, size, shown - fill, peak))
            elif size:
                queue.append((name, size, min(peak, size), peak))
        reports = session.play(Order(id=f"b{n}", side=BUY, size=wanted))
        assert traded(reports) == due + Counter({f"b{n}": wanted - left})
        assert [(each.id, each.size, each.displayed_size) for each in session.book()] == [each[:3] for each in queue]


def test_a_vast_iceberg_of_tiny_slices_takes_few_trades():
    session = FastPlainSession(Rules())
    for name in "ab":
        session.play(Order(id=name, side=SELL, size=10**15, price=5, display_size=1))
    reports = session.play(Order(id="c", side=BUY, size=10**12 + 1))
    assert len(reports) < 10 and traded(reports)["a"] == traded(reports)["b"] + 1 == 10**12 // 2 + 1


def order(name, side, size, price=None, **terms):
    return {"event": "order", "id": name, "side": side, "size": size, "price": price, **terms}


def change(name, size):
    return {"event": "replace", "id": name, "size": size}


TWO = [order("a", "sell", 5, 1, member="m"), order("b", "sell", 5, 1)]
LAST = [order("x", "sell", 1, 4), order("y", "buy", 1, 4)]
CALL = [
    *LAST,
    {"event": "halt"},
    order("a", "sell", 5, 2),
    order("b", "buy", 5, 6),
    order("c", "sell", 1, 6),
    {"event": "resume"},
]
SWEEP = [order("a", "sell", 1, 1), order("b", "sell", 1, 3), order("c", "buy", 2, 3)]
STOP = [*LAST, order("bid", "buy", 1, "0.5"), order("stop", "sell", 1, stop_price=2), *SWEEP]


@pytest.mark.parametrize(
    ("setting", "events", "outcomes"),
    [
        (
            "self_trade",
            [*TWO, order("c", "buy", 7, 1, member="m")],
            {
                "allow": "ca5 cb2 | b3",
                "cancel_incoming": "| a5 b5",
                "cancel_resting": "cb5 | c2",
                "cancel_both": "| b5",
            },
        ),
        ("replace_keeps_place", [*TWO, change("a", 4)], {"size_cut": "| a4 b5", "never": "| b5 a4"}),
        ("replace_keeps_place", [*TWO, change("a", 6)], {"size_cut": "| b5 a6", "same_price": "| a6 b5"}),
        ("replace_size", [TWO[0], order("c", "buy", 2), change("a", 3)], {"total": "ca2 | a1", "open": "ca2 | a3"}),
        ("market_remainder", [TWO[0], order("c", "buy", 7)], {"cancel": "ca5 |", "rest": "ca5 | c2"}),
        (
            "iceberg_refill",
            [TWO[0] | {"display_size": 2}, TWO[1], order("c", "buy", 3)],
            {"back": "ca2 cb1 | b4 a3", "in_place": "ca3 | a2 b5"},
        ),
        (
            "stop_trigger",
            STOP,
            {
                "last_trade": "yx1 ca1 cb1 | bid1",
                "any_trade": "yx1 ca1 cb1 bidstop1 |",
                "quote": "yx1 bidstop1 ca1 cb1 |",
            },
        ),
    ],
)
def test_each_setting_does_as_it_says(setting, events, outcomes):
    for value, expected in outcomes.items():
        done = run({"rulebook": "plain-book", "settings": {setting: value}, "events": events})
        trades = [f"{each['buy']}{each['sell']}{each['size']}" for each in done["trades"]]
        assert " ".join([*trades, "|", *(f"{each['id']}{each['size']}" for each in done["book"])]) == expected


@pytest.mark.parametrize(("tie", "price"), {"least_imbalance": 2, "nearest_last": 4, "lowest": 2, "highest": 6}.items())
def test_a_calls_tie_is_broken_as_set(tie, price):
    done = run({"rulebook": "plain-book", "settings": {"call_tie": tie}, "events": CALL})
    assert [(each["size"], each["price"]) for each in done["trades"][1:]] == [(5, f"{price}.00")]


def test_the_examples_and_drills_replay():
    assert [each.surprises for each in replay_all([PLAIN])] == [[]] * 9


def test_decimals_are_exact_in_a_table_and_one_too_many_is_refused(cli):
    Path("fine.toml").write_text('base = "plain-book"\nprice_decimals = 18\nsize_decimals = 3')
    rows = "event,id,side,size,price\norder,a,sell,1.250,65000.000000000000000001\norder,b,buy,0.001,65001\n"
    Path("log.csv").write_text(rows)
    done = cli("run", "log.csv", "--rulebook", "fine.toml", "--json").json
    assert (done["trades"][0]["price"], done["book"][0]["size"]) == ("65000.000000000000000001", "1.249")
    assert "b buys 0.001 from a at 65000.000000000000000001" in cli("run", "log.csv", "--rulebook", "fine.toml").words
    for old, new in (("0.001", "0.0015"), ("65001", "1.0000000000000000005")):
        Path("log.csv").write_text(rows.replace(old, new))
        ran = cli("run", "log.csv", "--rulebook", "fine.toml")
        assert ran.status == 2 and "is finer than 0.00" in ran.err
    assert "different decimals" in cli("diff", "plain-book", "fine.toml").err


def findings(rulebook, log):
    found, bad = audit(rulebook, enumerate(log, 1))
    assert bad is None and not found.failure
    return found.findings


@pytest.mark.parametrize("seed", range(6))
def test_an_audit_passes_a_clean_log_and_finds_a_wrong_row_once(seed):
    rulebook = replace(PLAIN, rules=any_rules(random := Random(seed)))
    log = logged(rulebook, flow(random, 150, ("A", "B")))
    assert findings(rulebook, log) == []
    places = [place for place, each in enumerate(log) if isinstance(each, ReportedTrade)]
    for kind in ("missing", "mispriced", "misallocated"):
        assert [each.fault.value for each in findings(rulebook, planted(log, random.choice(places), kind))] == [kind]


def offer(name, size, price=100, **terms):
    return Order(id=name, side=SELL, size=size, price=price, **terms)


def bid(size, **terms):
    return Order(id="b", side=BUY, size=size, price=102, **terms)


@pytest.mark.parametrize(
    ("broken", "events", "seller", "price"),
    [
        ("time-priority", [offer("r", 5), offer("s", 5), bid(5)], "s", 100),
        ("price-priority", [offer("s", 5, 101), offer("r", 5), bid(5)], "s", 101),
        ("fill-or-kill-is-all-or-nothing", [offer("s", 5), bid(9, tif=Tif.FOK)], "s", 100),
        ("post-only-never-takes", [offer("s", 5), bid(5, post_only=True)], "s", 100),
        ("no-self-trade", [offer("s", 5, member="m"), bid(5, member="m")], "s", 100),
        ("call-price-trades-the-most", [Halt(), offer("s", 5), offer("r", 5, 102), bid(10), Resume()], "s", 100),
    ],
)
def test_an_audit_names_the_broken_invariant(broken, events, seller, price):
    rulebook = replace(PLAIN, rules=Rules(self_trade=SelfTrade.CANCEL_INCOMING))
    (found,) = findings(rulebook, [*events, ReportedTrade(buy="b", sell=seller, size=5, price=price)])
    assert broken in found.invariants


FAULTS = [
    Fault(
        "a limit is exclusive", orders.accepts, "price <= order.price", "price < order.price", "book-never-left-crossed"
    ),
    Fault(
        "a kill that fills",
        matching.arrive,
        "order.aon or order.tif is Tif.FOK",
        "order.aon",
        "fill-or-kill-is-all-or-nothing",
    ),
    Fault(
        "a kill counts its own", matching.arrive, "sum(possible) <", "sum(takes) <", "fill-or-kill-is-all-or-nothing"
    ),
    Fault("post-only takes a lot", matching.arrive, "take > 0 for", "take > 1 for", "post-only-never-takes"),
    Fault("no stop at its own", matching.arrive, "if i < end", "if i <= end", "no-self-trade"),
    Fault(
        "small orders are skipped",
        matching.offered,
        "not steps_aside",
        "not steps_aside and part.size > 1",
        "price-priority",
    ),
    Fault("any order is whole", matching.by_time, "size, aon,", "size, True,", "time-priority"),
    Fault("a call for the least", call.call_price, "most = max(", "most = min(", "call-price-trades-the-most"),
    Fault(
        "a call leaves a lot",
        call.uncross,
        "size = volume(bids, offers, price)",
        "size = max(0, volume(bids, offers, price) - 1)",
        "call-trades-the-most-volume",
    ),
    Fault(
        "a rise keeps its place",
        lifetime.amend,
        "size <= order.size",
        "size <= order.size + 1",
        "replace-keeps-its-place-as-set",
    ),
    Fault(
        "a refill keeps its place",
        lifetime.settle,
        "place = arrival if",
        "place = order.arrival if",
        "iceberg-refills-as-set",
    ),
    Fault(
        "a stop needs more",
        lifetime.is_triggered,
        "price >= stop_price",
        "price > stop_price",
        "stop-waits-for-its-price",
    ),
]


@pytest.mark.long
@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_verify_refutes_a_planted_fault(fault):
    rulebook = replace(PLAIN, rules=Rules(self_trade=SelfTrade.CANCEL_BOTH)) if "its own" in fault.name else PLAIN
    (invariant,) = [each for each in rulebook.invariants if each.name == fault.breaks]
    with fault.planted():
        (found,) = verify([(rulebook, invariant)], Options(jobs=1, timeout=20, orders=3))
    assert found.verdict is Verdict.REFUTED and found.events
