"""Times as other systems write them, the words of order tickets, and columns or cells that would be misread."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from ruleproof.base.errors import BadInput
from ruleproof.files import logs
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.orders import Side

HEADER = "event,id,side,size,price"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def read(content, rulebook="psx-price-time", columns=""):
    Path("log").write_bytes(content.encode() if isinstance(content, str) else content)
    Path("map.toml").write_text(columns)
    log = logs.read("log", BUILT_IN[rulebook], logs.load_columns(Path("map.toml")))
    return [event for _, event in log], log.warnings


def refusal(*arguments):
    with pytest.raises(BadInput) as raised:
        read(*arguments)
    return str(raised.value)


def ticks(*times, heading="time"):
    return f"event;{heading}\n" + "".join(f"tick;{each}\n" for each in times)


def workbook(rows, *changes):
    book, saved, result = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            data = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            for old, new in changes:
                data = data.replace(old, new)
            target.writestr(name, data)
    return result.getvalue()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("34259000", "34261000"),
        ("1414416659", "1414416661"),
        ("1414416659.250", "1414416661,25"),
        ("1414416659000", "1414416661000"),
        ("1414416659000000", "1414416661000000"),
        ("1414416659000000000", "1414416661000000999"),
        ("34259.5", "34261.5"),
        ("34279000000", "34281000000"),
        ("34279000000000", "34281000000000"),
        ("93059.250", "93101.250"),
        ("93059250", "93101250"),
        ("093059250000", "093101250000"),
        ("93059250000000", "93101250000000"),
        ("20141027235959", "20141028000001"),
        ("20141027093059250", "20141027093101250"),
        ("635499990590000000", "635499990610000000"),
        ("130588758590000000", "130588758610000000"),
        ("2014-10-27 09:30:59 EDT", "2014-10-27 13:31:01 UTC"),
        ("2014-11-02 01:59:59 EDT", "2014-11-02 01:00:01 EST"),
        ("2014-03-09 01:59:59 America/New_York", "2014-03-09 03:00:01 America/New_York"),
        ("2014-10-27T09:30:59-04:00[America/New_York]", "2014-10-27 08:31:01 GMT-5"),
        ("9:30:59 AM ET", "9:31:01 AM Eastern Time"),
        ("09:30:59:250 IST", "09:31:01.250 IST"),
        ("27-Oct-2014 23:59:59", "Tue, October 28, 2014 12:00:01 AM"),
    ],
)
def test_two_seconds_are_two_seconds(first, second):
    (one, other), _ = read(ticks(first, second), "phlx-1081")
    assert other.time - one.time == 2000


@pytest.mark.parametrize(
    ("times", "heading", "columns", "expected"),
    [
        (("34200", "34201"), "Time (s)", "", [34_200_000, 34_201_000]),
        (("34200", "34201"), "time_ms", "", [34_200, 34_201]),
        (("5000", "7000"), "timestampNs", "", [0, 0]),
        (("93000", "93001"), "time", 'time_unit = "HHMMSS"', [34_200_000, 34_201_000]),
        (("0.395833333333", "0.5"), "time", 'time_unit = "days"', [34_200_000, 43_200_000]),
        (("0", "100", "34200"), "time", "", [0, 100, 34_200]),
    ],
)
def test_the_unit_can_be_given(times, heading, columns, expected):
    assert [each.time for each in read(ticks(*times, heading=heading), "phlx-1081", columns)[0]] == expected


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["34200"], "34200 could be milliseconds or seconds after midnight"),
        (["93000"], "93000 could be milliseconds or HHMMSS"),
        (["41939.39583"], "seconds after midnight or a spreadsheet's days"),
        (["20141027"], "a date with no time"),
        (["467717400000000000"], "is in no known unit"),
        (["1.41442E+12"], "a spreadsheet has rounded"),
        (["1414416600", "1414416600500"], "read as seconds since 1970, but 1414416600500 cannot be"),
        (["09:30:00", "1414416600"], "some times are clock times"),
        (["30:00.1"], "has lost its hour: Excel"),
        (["09:30:00 IST", "09:30:01 UTC"], "another time zone"),
    ],
)
def test_a_time_with_two_readings_is_refused(times, message):
    assert message in refusal(ticks(*times), "phlx-1081")


def test_where_no_timer_runs_a_doubtful_unit_gets_a_note():
    (event,), (note,) = read("event,id,time\ncancel,a,34200\n")
    assert event.time == 34200 and "could be milliseconds or seconds after midnight" in note


@pytest.mark.parametrize("header", ["time,event,id", "id,event,time", "Desk,event,id", "event,id,time"])
def test_comments_are_skipped_whatever_the_first_column(header):
    row = ",".join({"time": "5", "event": "cancel", "id": "#1", "Desk": "#2"}[name] for name in header.split(","))
    comments = ["# see, event, id, order, and more", '# he said, "stop', "// one, two", '# a, "b" c', "#"]
    text = "\n".join([*comments, header, *comments, row, *comments, row, ""])
    assert [each.id for each in read(text)[0]] == ["#1", "#1"]


def test_a_header_may_be_a_comment_and_a_spreadsheets_error_is_none():
    assert read("# time,event,id\n5,cancel,a\n")[0][0].time == 5
    assert "#REF!" in refusal("event,id\n#REF!,a\n")
    assert "'#####'" in refusal("time,event,id\n#####,cancel,a\n")


def test_an_order_type_must_agree_with_the_price():
    text = f"{HEADER},Order Type\n" + "order,a,S,1,1.05,Limit\norder,b,B,1,,MKT\norder,c,B,1,0.00,MKT\n" * 2
    assert [each.price for each in read(text)[0]] == [105, None, None] * 2
    assert "row 8: column 'Order Type': it says 'Limit', but the order has no" in refusal(text + "order,d,S,1,,Limit\n")
    assert "it says 'MKT', but the order has the price" in refusal(text + "order,d,B,1,2,MKT\n")
    assert "take no order_type" in refusal(text + "order,d,B,1,2,Stop Limit\n")
    (stop,), _ = read(f"{HEADER},Stop Price,OrdType\norder,a,B,1,,2,Stop\n", "plain-book")
    assert (stop.price, stop.stop_price) == (None, 200)


def test_a_short_sale_is_a_sale_and_is_marked_where_that_matters():
    text = f"{HEADER},capacity\n" + "order,a,Sell Short,1,1,C\norder,b,Sell Short Exempt,1,1,C\n" * 2
    assert {each.side for each in read(text)[0]} == {Side.SELL}
    assert [each.short for each in read(text, "phlx-complex-2015")[0]] == [True, False] * 2


def test_an_unread_column_that_may_hold_a_missing_field_is_named():
    assert read("event,id,side,size,Limit Px\norder,a,S,1,1.05\n")[0][0].price == 105
    for heading, value in (("Ord Prc", "10"), ("Kurs", "1.05"), ("", "1.05")):
        text = f"event,id,side,size,{heading}\norder,a,S,1,{value}\n"
        assert f"'price' is missing, and the column '{heading or 'number 5'}'" in refusal(text)
    assert read("event,id,side,size,Fee\norder,a,S,1,1.05\n", columns='ignore = "Fee"')[1] == []
    assert "every order is a market order" in read("event,id,side,size,Kurs\norder,a,S,1,10\n")[1][1]
    assert "'size' is missing, and the column 'Shares'" in refusal("event,id,side,Shares,price\norder,a,S,1,1\n")
    assert "'time' is missing, and the column 'When'" in refusal("event,When\ntick,09:30:00\n", "phlx-1081")
    assert "'MaxFloor' is not read, and may hold" in read(f"{HEADER},MaxFloor\norder,a,S,200,1,100\n")[1][1]


def test_a_formulas_zero_counts_only_if_a_spreadsheet_worked_it_out():
    rows, zero = [["event", "id", "time"], ["cancel", "a", "=2-2"]], (b"<v></v>", b"<v>0</v>")
    assert "column 'time': this formula has no saved value" in refusal(workbook(rows, zero))
    assert read(workbook(rows, zero, (b' fullCalcOnLoad="1"', b"")))[0][0].time == 0
    assert "no saved value" in refusal(workbook([["event", "id"], ['="cancel"', "a"]]))


def test_a_strict_workbook():
    usual, strict = b"http://schemas.openxmlformats.org/%b/2006/", b"http://purl.oclc.org/ooxml/%b/"
    changes = [(usual % each, strict % each) for each in (b"spreadsheetml", b"officeDocument")]
    changes += [
        (b"<workbook ", b'<workbook conformance="strict" '),
        (b't="n"><v>7<', b't="d"><v>09:30:00.24999999987<'),
    ]
    (event,), _ = read(workbook([["event", "id", "time"], ["cancel", "a", 7]], *changes))
    assert (event.id, event.time) == ("a", 34_200_250)


def test_a_huge_header_or_title_is_refused_for_what_it_is():
    assert "row 1: it has more than the limit of 2,000 headings" in refusal(HEADER + ",x" * 16_000 + "\n")
    assert "row 1: it is too long" in refusal(HEADER + ",column" * 16_000 + "\n")
    assert "row 2: it is too long" in refusal("Title\n" + "x " * 100_000 + "\n" + HEADER)
    assert "row 1: a cell is longer" in refusal(workbook([["Monday"], ["event", "id"]], (b"Monday", b"x" * 140_000)))
