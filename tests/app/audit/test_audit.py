"""An audit finds each fault once, passes whatever is lawful, and says what it did not check."""

import csv
import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from exchanges import flow, logged, planted, write

from ruleproof.audit import work
from ruleproof.audit.auditing import Share, audit
from ruleproof.audit.result import Count, stories
from ruleproof.files import scenarios
from ruleproof.files.rulebooks import with_settings
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model import book
from ruleproof.model.events import Cancel, Enter, EquityOrder, Leg, ReportedTrade, Solicit
from ruleproof.model.orders import Capacity, Kind, Side
from ruleproof.model.psx import execution
from ruleproof.model.rebinding import rebound
from ruleproof.show.outcomes import play

PHLX, PSX = BUILT_IN["phlx-1081"], BUILT_IN["psx-price-time"]
OPTIONS = ["phlx-1081", "phlx-1081-complex", "phlx-complex-2014", "phlx-complex-2015"]
ALL = [*OPTIONS, "psx-price-time", "psx-pro-rata", "psx-price-setter"]
KINDS = ["missing", "extra", "mispriced", "misallocated"]
BUY, SELL = Side.BUY, Side.SELL


def audited(rulebook, log, **options):
    found, bad = audit(rulebook, enumerate(log, 1), **options)
    assert bad is None and not found.failure
    return found


def kinds(rulebook, log):
    return [each.fault.value for each in audited(rulebook, log).findings]


def trade_places(log):
    return [place for place, each in enumerate(log) if isinstance(each, ReportedTrade)]


def order(name, side, size, price, capacity=Capacity.FIRM, **terms):
    return Enter(id=name, side=side, size=size, price=price, capacity=capacity, **terms)


def response(name, size, price=104, **terms):
    return order(name, SELL, size, price, kind=Kind.RESPONSE, **terms)


def pair(name="agency", **terms):
    contra = {"contra_id": f"{name}-contra", "contra_size": 500, "contra_price": 105, "contra_capacity": Capacity.FIRM}
    return Solicit(id=name, side=BUY, size=500, price=105, capacity=Capacity.CUSTOMER, **contra, **terms)


def trade(buy, sell, size, price=None, **terms):
    return ReportedTrade(buy=buy, sell=sell, size=size, price=price, **terms)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("name", ALL)
def test_a_clean_log_has_no_finding_with_or_without_prices(name, late):
    rulebook = BUILT_IN[name]
    log = logged(rulebook, flow(rulebook, 100, 1), late)
    assert len(trade_places(log)) > 10
    assert kinds(rulebook, log) == []
    assert kinds(rulebook, [replace(e, price=None) if isinstance(e, ReportedTrade) else e for e in log]) == []


@pytest.mark.parametrize("name", OPTIONS)
def test_other_leftovers_pass(name):
    rulebook = BUILT_IN[name]
    exchange = with_settings(rulebook, {"leftovers": "largest_remainder"})
    found = audited(rulebook, logged(exchange, flow(rulebook, 200, 2)))
    assert found.findings == [] and found.counts[Count.CHOICES] > 0


def test_leftovers_may_go_to_any_orders_in_a_large_pool_but_only_one_each():
    makers = [order(f"m{n}", SELL, 10, 100) for n in range(30)]
    lucky = Random(0).sample(range(30), 13)
    fills = [1 + (n in lucky) for n in range(30)]

    def log():
        return [*makers, order("b", BUY, 43, 100), *(trade("b", f"m{n}", size) for n, size in enumerate(fills))]

    assert kinds(PHLX, log()) == []
    fills[lucky[0]], fills[lucky[1]] = 3, 1
    (finding,) = audited(PHLX, log()).findings
    assert finding.size == 1


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ALL)
def test_a_wrong_row_is_found_once_and_its_scenario_plays(name, kind):
    rulebook = BUILT_IN[name]
    for seed in range(2):
        log = logged(rulebook, flow(rulebook, 40, seed))
        place = Random(f"{kind}{seed}").choice(trade_places(log))
        (finding,) = audited(rulebook, planted(log, place, kind), saves=True).findings
        assert finding.fault.value == kind and finding.rule and log[place].buy in finding.ids
        assert finding.size == (7 if kind == "extra" else log[place].size)
        if finding.scenario is not None:
            assert len(finding.scenario["events"]) <= 25
            assert play(scenarios.from_document(finding.scenario)).failure is None


@pytest.mark.parametrize("name", ["phlx-1081", "psx-price-time"])
def test_many_wrong_rows_in_one_log_are_each_found_once(name):
    rulebook = BUILT_IN[name]
    log = logged(rulebook, flow(rulebook, 400, 5))
    places = trade_places(log)[::20]
    wanted = [KINDS[n % 4] for n in range(len(places))]
    for place, kind in reversed(list(zip(places, wanted, strict=True))):
        log = planted(log, place, kind)
    assert kinds(rulebook, log) == wanted


@pytest.mark.parametrize("name", ALL)
def test_an_exchange_that_errs_and_trades_on_is_followed(name):
    """Now and then the exchange serves the last order that an arrival reaches before the others."""
    rulebook, faults, chances = BUILT_IN[name], [], iter(range(10**6))

    def last_first(fills, room):
        first = next((n for n, fill in enumerate(fills) if fill > 2), None)
        last = max((n for n, fill in enumerate(fills) if room[n] > fill + 2), default=None)
        if first is None or last is None or last == first or next(chances) % 4:
            return fills
        faults.append(first)
        return [fill + 3 * ((n == last) - (n == first)) for n, fill in enumerate(fills)]

    def match(orders, incoming, limit, leftovers, usual=book.match):
        room = [each.size * book.is_marketable_against(each, incoming.side, limit) for each in orders]
        return last_first(usual(orders, incoming, limit, leftovers), room)

    def allocation(rules, incoming, queue, usual=execution.allocation):
        room = [part.size * (part.displayed and execution.is_within_limit(incoming, part)) for part in queue]
        return last_first(usual(rules, incoming, queue), room)

    with rebound({book.match: match, execution.allocation: allocation}):
        log = logged(
            replace(rulebook, mechanism=replace(rulebook.mechanism, fast_session=None)), flow(rulebook, 200, 3)
        )
    findings = audited(rulebook, log).findings
    assert faults and [each.fault.value for each in findings] == ["misallocated"] * len(faults)
    assert all(each.invariants or each.notes for each in findings) and any(each.invariants for each in findings)


def test_a_finding_names_the_invariant_and_the_book_goes_on_from_it():
    offers = [EquityOrder(id=name, side=SELL, size=100, price=100) for name in ("first", "second")]
    bids = [EquityOrder(id=name, side=BUY, size=100, price=100) for name in ("a", "b")]
    (finding,) = audited(PSX, [*offers, bids[0], trade("a", "second", 100), bids[1], trade("b", "first", 100)]).findings
    assert (finding.row, finding.size, finding.invariants[0], finding.notes) == (4, 100, "time-priority", [])
    assert set(finding.ids) == {"a", "first", "second"}


def skipping(*sizes):
    """Each taker trades with the second offer, though the first is open."""
    log = [EquityOrder(id=name, side=SELL, size=size, price=100) for name, size in (("small", 20), ("large", 500))]
    for number, size in enumerate(sizes):
        log += [EquityOrder(id=f"t{number}", side=BUY, size=size, price=100), trade(f"t{number}", "large", size)]
    return log


def test_an_order_that_is_passed_over_again_and_again_is_one_story_with_no_false_sequel():
    after = [Cancel(id="small"), *(EquityOrder(id=side.value, side=side, size=50, price=101) for side in (SELL, BUY))]
    for ending in ([], [*after, trade("buy", "sell", 50)]):
        found = audited(PSX, skipping(150, 150, 200) + ending)
        assert [[each.row for each in story.findings] for story in stories(found)] == [[4, 6, 8]]
        queue = found.findings[1].queue
        assert [(each.id, each.size, each.got, each.due) for each in queue] == [
            ("small", 20, 0, 20),
            ("large", 350, 150, 130),
        ]


def test_a_finding_is_told_in_the_rulebooks_own_decimals(cli):
    Path("fine.toml").write_text('base = "plain-book"\nprice_decimals = 4\nsize_decimals = 1\n')
    head = "event,id,side,size,price,buy,sell\norder,a,sell,0.3,0.5025,,\norder,b,sell,2,0.5025,,\n"
    for name, ending in (("log", "order,t,buy,1,1,,\ntrade,,,1,0.5025,t,b\n"), ("feed", "trade,,,1,0.5025,,b\n")):
        Path(name).write_text(head + ending)
        ran = cli("audit", name, "--rulebook", "fine.toml", "--json", "--html", "out.html", "--save", "found")
        (finding,) = ran.json["findings"]
        assert finding["size"] == 0.3 and " 0.3 " in finding["summary"] and "at 0.5025" in finding["summary"]
        assert "b has 2 at 0.5025, got 1, was due 0.7." in Path("out.html").read_text()
    trades = cli("run", "found/log-row-5.json", "--json").json["trades"]
    assert [(each["size"], each["price"]) for each in trades] == [("0.3", "0.5025"), ("0.7", "0.5025")]


def test_rows_that_cannot_have_happened_show_that_the_first_was_a_misreport():
    (finding,) = audited(PSX, skipping(20, 300, 200)).findings
    assert finding.row == 4 and "in the report alone" in finding.notes[0]


@pytest.mark.parametrize("holders", [1, 70])
def test_the_leftovers_of_a_very_large_pool_are_read_off_its_rows(holders):
    makers = [order(f"m{n}", SELL, 10, 100) for n in range(150)]
    lucky = Random(0).sample(range(100, 150) if holders == 1 else range(150), holders)
    rows = [trade("b", f"m{n}", 2 + (n in lucky)) for n in range(150)]
    log = [*makers, order("b", BUY, 300 + holders, 100), *rows]
    assert kinds(PHLX, log) == []
    (finding,) = audited(PHLX, [*log[:-1], replace(log[-1], size=9)]).findings
    assert finding.ids == ["b", "m149"] and finding.notes == [
        "Too many orders take part for all the invariants to be asked."
    ]


def test_a_trade_with_a_cancelled_order_or_before_any_event_is_extra():
    log = [EquityOrder(id="s", side=SELL, size=100, price=100), Cancel(id="s")]
    assert kinds(PSX, [*log, EquityOrder(id="b", side=BUY, size=100, price=100), trade("b", "s", 100)]) == ["extra"]
    assert kinds(PSX, [trade("b", "s", 100), *log]) == kinds(PHLX, [trade("b", "s", 100)]) == ["extra"]


def test_auctions_in_a_log_without_times_end_with_their_trades():
    log = [pair("a"), trade("a", "a-contra", 500), pair("b"), response("r", 500), trade("b", "r", 500)]
    found = audited(PHLX, log)
    assert found.findings == [] and found.counts[Count.UNTIMED] == 1


def test_an_auction_that_ends_before_its_timer_is_found():
    cross = trade("agency", "agency-contra", 500, 105)
    assert kinds(PHLX, [pair(), replace(cross, time=500)]) == []
    assert kinds(PHLX, [pair(), replace(cross, time=499)]) == ["early"]
    assert kinds(PHLX, [pair(), cross, response("r", 500, time=300)]) == ["early"]


def test_a_complex_trade_may_be_reported_net_or_in_its_legs():
    quotes = [("A", BUY, 100), ("A", SELL, 110), ("B", BUY, 50), ("B", SELL, 60)]
    log = [Leg(series="A", side=BUY), Leg(series="B", side=SELL)]
    log += [order(f"q{price}", side, 10, price, series=series) for series, side, price in quotes]
    log += [order("s", SELL, 5, 50), order("b", BUY, 5, 50)]
    net, legs = trade("b", "s", 5, 50), [trade("b", "s", 5, 105, series="A"), trade("s", "b", 5, 55, series="B")]
    rulebook = BUILT_IN["phlx-1081-complex"]
    assert [kinds(rulebook, log + rows) for rows in ([net], legs, [net, *legs])] == [[], [], []]
    dear = [replace(legs[0], price=106), legs[1]]
    assert [len(kinds(rulebook, log + rows)) for rows in (dear, [net, *dear], legs[:1])] == [1, 1, 1]


def test_own_responses_are_flagged_and_early_ends_counted():
    log = [pair(member="X"), response("r1", 10, member="X"), response("r2", 10, member="X")]
    log += [order("bid", BUY, 1, 106, member="Y"), trade("agency", "agency-contra", 500)]
    found = audited(PHLX, log, saves=True)
    assert [event["id"] for event in found.findings[0].scenario["events"]] == ["agency", "r1"]
    assert [(each.row, each.rule) for each in found.findings] == [(2, "1081(iii)")]
    assert found.early_ends == {"Y": 1}


def many_series(rulebook):
    """Three books whose ids are alike, each with a fault."""
    logs = [logged(rulebook, flow(rulebook, 40, seed)) for seed in range(3)]
    logs = [planted(log, trade_places(log)[3], kind) for log, kind in zip(logs, KINDS, strict=False)]
    named = [replace(each, series=f"S{number}") for number, log in enumerate(logs) for each in log]
    return sorted(named, key=lambda each: each.time)


@pytest.mark.parametrize("rulebook", [PHLX, PSX], ids=lambda each: each.name)
def test_series_are_books_of_their_own_in_one_process_or_several(cli, monkeypatch, rulebook):
    monkeypatch.setattr(work, "SMALLEST_FILE_SHARED", 0)
    log = many_series(rulebook)
    assert [each.series for each in audited(rulebook, log, share=Share(0, 3)).findings] == [log[0].series]
    write(Path("day.jsonl"), log)
    write(Path("mixed.jsonl"), [*log, Cancel(id="nobody", time=log[-1].time)])
    for file in ("day.jsonl", "mixed.jsonl"):
        one, two = (cli("audit", file, "--rulebook", rulebook.name, "--json", "--jobs", n) for n in "12")
        assert one == two and one.status == 1
        assert sorted(each["series"] for each in one.json["findings"]) == ["S0", "S1", "S2"]


def test_a_row_without_a_series_finds_its_order():
    log = [order("a", SELL, 5, 100, series="A"), order("b", SELL, 5, 100, series="B"), Cancel(id="b")]
    log += [order("c", BUY, 5, 100, series="A"), order("d", BUY, 5, 100, series="B"), trade("c", "a", 5)]
    assert kinds(PHLX, log) == []


HEAD = "event,id,side,size,price,buy,sell\norder,s,sell,200,1.00,,\n"
WRONG = HEAD + "order,b,buy,50,1.00,,\ntrade,,,50,1.01,b,s\norder,c,buy,50,0.99,,\n"


@pytest.mark.parametrize(
    ("ending", "cut_off"),
    [("trade,,,5", True), ("order,d,up,1,1.00,,\n", False), ("order,s,sell,1,2.00,,\n", False)],
)
def test_a_bad_row_is_reported_with_the_findings_up_to_it(cli, ending, cut_off):
    Path("log.csv").write_text(WRONG + ending)
    ran = cli("audit", "log.csv", "--rulebook", "psx-price-time", "--json")
    assert ran.status == 2 and "log.csv: row 6" in ran.err and "row 6" in ran.json["error"]
    assert [each["kind"] for each in ran.json["findings"]] == ["mispriced"] and ran.json["cut_off"] is cut_off


@pytest.mark.parametrize(
    ("text", "words", "status"), [(HEAD, "has no trade rows", 0), (HEAD.splitlines(True)[0], "has no events", 3)]
)
def test_a_log_with_nothing_to_check_says_so_in_every_form(cli, text, words, status):
    Path("log.csv").write_text(text)
    ran = cli("audit", "log.csv", "--rulebook", "psx-price-time", "--csv", "out.csv", "--html", "out.html")
    as_json = cli("audit", "log.csv", "--rulebook", "psx-price-time", "--json").out
    assert ran.status == status
    assert all(words in each for each in (ran.words, as_json, *(Path(f"out.{x}").read_text() for x in ("csv", "html"))))


def test_ids_stay_text_and_a_log_is_never_written_over(cli):
    name = "=1+<script>[red]\x1b"
    write(Path("log.jsonl"), [EquityOrder(id="s", side=SELL, size=1, price=1), trade(name, "s", 1)])
    ran = cli("audit", "log.jsonl", "--rulebook", "psx-price-time", "--csv", "out.csv", "--html", "out.html")
    assert "[red]\\x1b" in ran.out and "1+<script>" not in Path("out.html").read_text()
    with open("out.csv", encoding="utf-8-sig") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)
    assert cli("audit", "log.jsonl", "--rulebook", "psx-price-time", "--csv", "log.jsonl").status == 2


def test_a_file_that_cannot_be_read_does_not_stop_the_others(cli):
    Path("log.csv").write_text(HEAD)
    ran = cli("audit", "absent.csv", "log.csv", "--rulebook", "psx-price-time", "--json")
    assert ran.status == 2 and [bool(json.loads(line)["error"]) for line in ran.out.splitlines()] == [True, False]
