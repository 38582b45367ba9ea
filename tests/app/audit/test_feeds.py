"""A feed's audit finds each planted fault once, and counts by reason what real data does not let it check."""

import gzip
import json
import struct
from dataclasses import replace
from pathlib import Path

import feeds
import pytest
from backports import zstd
from exchanges import flow, logged
from feed_flow import FAULTS, Note, as_itch, notes
from feeds import WRITERS, fix_message

from ruleproof.audit import work
from ruleproof.audit.feeds.auditing import audit
from ruleproof.files import logs
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.events import EquityOrder, Replace, ReportedTrade, TimeInForce
from ruleproof.model.orders import Side

KINDS = {"queue": "misallocated", "price": "misallocated", "size": "extra", "gone": "extra"}
PSX = BUILT_IN["psx-price-time"]


@pytest.fixture
def audited(cli):
    def run(content, *options, rulebook="psx-price-time"):
        Path("feed").write_bytes(content.encode() if isinstance(content, str) else content)
        ran = cli("audit", "feed", "--rulebook", rulebook, "--json", *options)
        assert ran.status == bool(ran.json["findings"]), ran.err
        return ran.json

    return run


def rows(found):
    return [each["row"] for each in found["findings"]]


def tally(found):
    return {"checked": found["counts"]["checked_executions"]} | {k: n for k, n in found["unchecked"].items() if n}


def lobster(*messages):
    """Each is a type, id, size, price in cents and direction, and perhaps a time."""
    return "".join(
        f"{34200 + (time[0] if time else n)},{kind},{name},{size},{cents * 100},{side}\n"
        for n, (kind, name, size, cents, side, *time) in enumerate(messages)
    )


@pytest.mark.parametrize("name", WRITERS)
def test_each_planted_fault_is_found_once_and_nothing_else(audited, name):
    data, faults = WRITERS[name](notes(700, 1 if name == "lobster" else 2, 12, faults=0.5, seed=1))
    found = audited(data)
    assert set(faults.values()) == set(FAULTS) and found["feed"] == name.partition("-")[0]
    assert [(each["row"], each["kind"]) for each in found["findings"]] == [(n, KINDS[f]) for n, f in faults.items()]
    cited = {"queue": "time-priority", "price": "price-priority"}
    wanted = [cited.get(fault, "no-allocation-above-size") for fault in faults.values()]
    assert [each["invariant"] for each in found["findings"]] == wanted


def test_the_shortcut_for_price_and_time_agrees_with_the_engine(tmp_path):
    (tmp_path / "feed").write_bytes(feeds.itch(notes(3000, 2, 12, faults=0.3, seed=2))[0])
    by_engine = replace(PSX, mechanism=replace(PSX.mechanism, is_first_come=None))
    quick, slow = (audit(each, logs.read(tmp_path / "feed", each).feed)[0] for each in (PSX, by_engine))
    assert len(quick.findings) > 20 and quick.counts == slow.counts
    assert [(e.summary, e.against) for e in quick.findings] == [(e.summary, e.against) for e in slow.findings]


def public(rulebook, seed):
    """The feed of an exchange that keeps the rulebook, with its displayed orders and the executions against them."""
    events = [each for each in flow(rulebook, 150, seed) if not isinstance(each, Replace)]
    events = [replace(e, displayed=True, display_size=None) if isinstance(e, EquityOrder) else e for e in events]
    log, book, time = logged(rulebook, events), {}, 0
    for place, event in enumerate(log):
        if isinstance(event, ReportedTrade):
            continue
        name, time, left = int(event.id[1:]), time + 10**7, getattr(event, "size", 0)
        if not isinstance(event, EquityOrder):
            yield from [Note("delete", time, 0, name, *book.pop(name))] if name in book else []
            continue
        for row in (each for each in log[place + 1 : place + 40] if isinstance(each, ReportedTrade)):
            maker = int((row.sell if event.side is Side.BUY else row.buy)[1:])
            if event.id in (row.buy, row.sell) and maker < name:
                left -= row.size
                yield Note("fill", time, 0, maker, book[maker][0], row.size, row.price * 100, name)
        if left and event.tif is not TimeInForce.IOC:
            book[name] = 1 if event.side is Side.BUY else -1, left, event.price * 100
            yield Note("add", time, 0, name, *book[name])


@pytest.mark.parametrize("name", ["psx-pro-rata", "psx-price-setter"])
def test_a_feed_that_shares_by_size_is_clean_under_its_own_rule_alone(audited, name):
    data, _ = feeds.itch(public(BUILT_IN[name], 4))
    found = audited(data, rulebook=name)
    assert rows(found) == [] and tally(found) == {"checked": found["counts"]["trade_rows"]} != {"checked": 0}
    assert len(rows(audited(data))) > 5


POOL = [(1, 1, 300, 100, -1), (1, 2, 300, 100, -1)]


def test_shares_are_checked_by_the_run_and_a_wrong_run_is_one_finding(audited):
    def found(*fills):
        return audited(lobster(*POOL, *[(4, n, size, 100, -1, t) for n, size, t in fills]), rulebook="psx-pro-rata")

    assert rows(found((1, 100, 5), (2, 100, 5))) == []
    assert rows(found((1, 100, 5), (2, 100, 5.000001))) == []
    assert rows(found((1, 100, 5), (2, 100, 5), (1, 100, 5), (2, 100, 5))) == []
    assert rows(found((1, 200, 5), (2, 100, 6), (2, 100, 7))) == [3]


def test_shares_are_not_checked_where_an_older_order_may_have_had_one(audited):
    found = audited(lobster(*POOL, (4, 1, 200, 100, -1), (3, 99, 50, 100, -1)), rulebook="psx-pro-rata")
    assert rows(found) == [] and tally(found) == {"checked": 0, "pool_not_shown": 1}


def test_what_real_data_has_is_counted_and_is_no_finding(audited):
    halt, resume = "36000,7,0,0,-1,-1\n", "36001,7,0,0,1,-1\n"
    start = lobster((1, 10, 100, 100, -1), (1, 11, 100, 100, -1), (1, 3, 100, 100, -1))
    odd = lobster((5, 0, 9, 99, -1), (4, 1, 9, 100, -1), (6, -1, 9, 100, -1), (4, 11, 9, 99, -1), (4, 3, 9, 100, -1))
    found = audited(start + odd + halt + lobster((4, 11, 9, 100, -1)) + resume + lobster((4, 10, 9, 100, -1)))
    reasons = {"hidden_order": 1, "older_order": 1, "cross_or_halt": 2, "other_price": 1, "place_in_doubt": 1}
    assert rows(found) == [] and tally(found) == {"checked": 1} | reasons
    assert "Checked: 1 of 7 executions" in found["conclusion"] and len(found["notes"]) == 5


def test_an_order_that_sank_out_of_range_is_taken_to_be_there_only_if_it_is_seen_again(audited):
    older, sunk = (3, 1, 5, 150, -1), (1, 10, 100, 110, -1)
    better = [(kind, 20 + n, 100, 109 - n, -1) for kind in (1, 3) for n in range(6)]
    messages = [older, sunk, *better, (1, 30, 100, 110, -1), (4, 30, 50, 110, -1)]
    assert tally(audited(lobster(*messages))) == {"checked": 0, "out_of_range": 1}
    assert rows(audited(lobster(*messages, (3, 10, 100, 110, -1)))) == [16]
    assert rows(audited(lobster(*messages[1:]))) == [15]


@pytest.mark.parametrize("levels", [1, 5])
def test_a_file_of_the_best_few_levels_has_no_false_finding(audited, levels):
    def in_range(flow):
        book = {}
        for note in (each for each in flow if each.what != "hidden"):
            steps = (
                [note._replace(what="delete", size=book[note.id][2], price=book[note.id][1])]
                if note.what == "replace"
                else []
            )
            for each in [*steps, note._replace(what="add", id=note.other, other=0)] if steps else [note]:
                better = {
                    price
                    for side, price, size in book.values()
                    if size and side == each.side and side * price > side * each.price
                }
                left = each.size if each.what == "add" else book[each.id][2] - each.size
                book[each.id] = each.side, each.price, left
                yield from [each] * (len(better) < levels)

    found = audited(feeds.lobster(in_range(notes(1200, 1, 30, seed=5)))[0])
    assert rows(found) == [] and tally(found)["checked"] > 20


def test_findings_against_one_order_are_one_story_with_its_queue_drawn(cli):
    Path("feed").write_text(lobster((1, 1, 17, 100, -1), (1, 2, 446, 100, -1), *[(4, 2, 100, 100, -1)] * 3))
    ran = cli("audit", "feed", "--rulebook", "psx-price-time", "--html", "out.html", "--save", "found")
    assert ran.out.count("misallocated") == 1 and "Order 1 is wronged again in rows 4 and 5" in ran.words
    page = Path("out.html").read_text()
    assert page.count("<article") == 1 and page.count('<svg class="queue"') == 3
    assert "1 has 17 at 1.00, got 0, was due 17. 2 has 346 at 1.00, got 100, was due 83." in page
    replayed = cli("run", "found/feed-row-4.json", "--json").json["trades"]
    assert [(each["sell"], each["size"], each["price"]) for each in replayed] == [("1", 17, "1.00"), ("2", 83, "1.00")]


def test_an_itch_execution_at_another_price_or_in_a_cross_is_not_checked(audited):
    def priced(printable, price):
        return struct.pack(">HcHH6xQIQcI", 36, b"C", 1, 0, 2, 10, 0, printable, price)

    book = b"".join(as_itch(Note("add", 0, 0, name, 1, 100, 5000)) for name in (1, 2))
    assert tally(audited(book + priced(b"N", 5000) + priced(b"Y", 5001))) == {
        "checked": 0,
        "cross_or_halt": 1,
        "other_price": 1,
    }
    assert rows(audited(book + priced(b"Y", 5000))) == [3]


def test_a_databento_modify_keeps_its_place_only_for_a_cut_and_a_clear_empties_the_book(audited):
    def found(*records):
        lines = [f"{n},1,{record}\n" for n, record in enumerate(["A,B,5.00,100,1", "A,B,5.00,100,2", *records])]
        return audited("ts_event,publisher_id,action,side,price,size,order_id\n" + "".join(lines))

    fills = {name: ("T,A,5.00,10,0", f"F,B,5.00,10,{name}", f"M,B,5.00,40,{name}") for name in (1, 2)}
    assert [rows(found("M,B,5.00,50,1", *fills[name])) for name in (1, 2)] == [[], [6]]
    assert [rows(found("M,B,5.00,150,1", *fills[name])) for name in (1, 2)] == [[6], []]
    assert rows(found("R,N,,0,0", "A,B,4.00,100,3", "F,B,4.00,10,3")) == []
    reserve = found("T,A,5.00,150,0", "F,B,5.00,150,1", "M,B,5.00,100,1", *fills[2])
    assert rows(reserve) == [] and tally(reserve) == {"checked": 1, "hidden_order": 1}


def reports(*lines):
    return "".join(fix_message(f"35=8|49=X|56=F|55=S|{each}") for each in lines)


OFFERS = [f"150=0|11={name}|37={name}|54=2|38=0.5|40=2|44=10.0001" for name in "ab"]


def test_one_firms_fix_log_says_what_it_cannot_check(audited):
    fill = "150=F|37={}|17=e|32=0.25|14=0.25|31=10.0001"
    found = audited(reports(*OFFERS, fill.format("a"), fill.format("a") + "|43=Y", fill.format("old")))
    assert rows(found) == [] and tally(found) == {"checked": 0, "one_sided": 1, "older_order": 1}
    (finding,) = audited(reports(*OFFERS, fill.format("b")))["findings"]
    assert finding["size"] == 0.25 and "b sells 0.25 at 10.0001" in finding["summary"] and finding["notes"]
    assert rows(audited(reports(*OFFERS, fill.format("b") + "|851=4"))) == []


def test_a_fix_log_may_have_a_report_twice_and_one_id_from_two_firms(audited):
    """A drop copy sends every firm's reports to one reader."""
    taker = ["150=0|11=a|37=t|54=1|38=0.5|40=2|44=11", "150=F|37=t|17=1|32=0.5|31=10.0001"]
    twice = ["150=F|11=a|37=a|17=2|32=0.5|31=10.0001"] * 2
    found = audited(reports(*OFFERS, "150=8|39=0|103=6|11=a", *taker, *twice))
    assert rows(found) == [] and tally(found) == {"checked": 1}


def test_a_fix_order_keeps_its_place_under_a_new_id_until_it_grows(audited):
    taker = ["150=0|11=t|37=t|54=1|38=0.1|40=1", "150=F|37=t|32=0.1|31=10.0001"]
    for size, wanted in (("0.4", []), ("0.6", [6])):
        lines = *OFFERS, f"150=5|11=a2|41=a|38={size}", *taker, "150=F|11=a2|32=0.1|31=10.0001"
        assert rows(audited(reports(*lines))) == wanted


def test_a_fix_trade_away_from_the_resting_price_is_mispriced(audited):
    taker = ["150=0|11=t|37=t|54=1|38=0.1|40=2|44=11", "150=F|37=t|32=0.1|31=10.5"]
    assert [each["kind"] for each in audited(reports(*OFFERS, *taker, "150=F|37=a|32=0.1|31=10.5"))["findings"]] == [
        "mispriced"
    ]


def test_a_fix_log_without_acknowledgements_goes_by_its_requests(audited):
    sent = [fix_message(f"35=D|49=F|56=X|55=S|11={n}|54={s}|38=5|40=2|44=9") for n, s in ("a2", "b2", "t1")]
    found = audited("".join(sent) + reports("150=2|11=t|32=5|31=9", "150=2|11=b|32=5|31=9"))
    assert [(each["row"], each["against"]) for each in found["findings"]] == [(5, "a")]


OWN = """event,id,new_id,side,size,price,buy,sell
order,a,,sell,1.5,0.5025,,
order,b,,sell,100,0.5025,,
replace,a,a2,,1.25,,,
cancel,b,,,40,,,
other,,,,,,,
trade,,,,0.25,0.5025,,a2
trade,,,,10,0.5024,,
trade,,,,10,0.5025,,older
halt,,,,,,,
resume,,,,,,,
cross,,,,10,0.5025,,b
trade,,,,50,0.5025,,b
trade,,,,1,0.5025,,b
"""


def test_our_own_layout_says_all_that_a_feed_does(audited, cli):
    found = audited(OWN)
    assert [(each["row"], each["kind"]) for each in found["findings"]] == [(13, "misallocated"), (14, "extra")]
    assert "audited as a feed" in found["notes"][0] and "row 2" in found["notes"][0]
    assert tally(found) == {"checked": 3, "hidden_order": 1, "older_order": 1, "cross_or_halt": 1}
    assert audited(OWN, "--format", "feed")["findings"] == found["findings"]
    Path("feed").write_text(OWN + "ordr,c,,sell,1,1,,\n")
    assert "row 15: unknown event 'ordr'" in cli("audit", "feed", "--rulebook", "psx-price-time").err


@pytest.mark.parametrize("name", ["itch", "databento-dbn"])
def test_symbols_shared_over_processes_give_the_same_audit(audited, monkeypatch, name):
    monkeypatch.setattr(work, "SMALLEST_FILE_SHARED", 0)
    data, faults = WRITERS[name](notes(1200, 3, 10, faults=0.2))
    found = audited(zstd.compress(data), "--jobs", "2")
    assert found == audited(gzip.compress(data), "--jobs", "1") and rows(found) == list(faults)
    assert len({each["series"] for each in found["findings"]}) == 3


@pytest.mark.parametrize("name", ["itch", "lobster", "databento", "fix"])
def test_run_plays_a_feed_to_its_own_executions(cli, name):
    flow = [each._replace(price=each.price * 100) for each in notes(300, 1, 10, seed=3)]
    Path("feed").write_bytes(WRITERS[name](flow)[0])
    ran = cli("run", "feed", "--rulebook", "psx-price-time", "--format", name, "--json")
    fills = [note for note in flow if note.what == "fill"]
    assert len(fills) > 10
    for trade, note in zip(ran.json["trades"], fills, strict=True):
        assert (trade["buy" if note.side > 0 else "sell"], trade["size"]) == (str(note.id), note.size)


def test_a_rulebook_that_needs_more_than_a_feed_shows_says_what(cli):
    Path("feed").write_text(lobster(*POOL))
    ran = cli("audit", "feed", "--rulebook", "phlx-1081", "--json")
    assert ran.status == 2 and "each order's capacity" in json.loads(ran.out)["error"]
