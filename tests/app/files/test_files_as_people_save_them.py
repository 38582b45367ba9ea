"""A file means the same however it was saved. What could mean two things is refused, with its row and column."""

import csv
import gzip
import io
import json
import random
import sys
import tracemalloc
import zipfile
from contextlib import suppress
from datetime import datetime, time
from itertools import count
from pathlib import Path

import openpyxl
import pytest

from ruleproof.base import streams
from ruleproof.base.errors import BadInput
from ruleproof.files import logs, rows, rulebooks, scenarios
from ruleproof.files.logs import workbooks
from ruleproof.files.logs.converting import Converter
from ruleproof.files.logs.writing import write_csv
from ruleproof.files.shipped import shipped
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.model.events import ReportedTrade
from ruleproof.run import work as run

PHLX, PSX = BUILT_IN["phlx-1081"], BUILT_IN["psx-price-time"]
CLEAN = """\
event,time,id,capacity,side,size,price,aon,buy,sell
order,34200000,café,customer,sell,1000,1.05,false,,
order,34200250,b,market_maker,sell,500,1.10,true,,
order,34200500,c,customer,sell,1000,1.05,false,,
order,34201000,d,firm,buy,500,,false,,
trade,34201000,,,,500,1.05,,d,café
cancel,34202000,b,,,,,,,
"""
TABLE = list(csv.reader(CLEAN.splitlines()))
OBJECTS = [{name: cell for name, cell in zip(TABLE[0], row, strict=True) if cell} for row in TABLE[1:]]
LINES = "".join(json.dumps(each, ensure_ascii=False) + "\n" for each in OBJECTS)
SCENARIO = json.dumps({"events": OBJECTS, "rulebook": "phlx-1081"}, indent=1)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
TIMES = ("34200000", "34200250", "34200500", "34201000", "34202000")
CLOCK = ("09:30:00.000", "09:30:00.250", "09:30:00.500", "09:30:01.000", "09:30:02.000")
HEADER = "event,id,side,size,price\n"


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def saved(content, name="log"):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def opened(content, rulebook=PHLX, columns=None):
    return logs.read(saved(content), rulebook, columns and logs.load_columns(saved(columns, "map.toml")))


def events(content, rulebook=PHLX, columns=None):
    return [event for _, event in opened(content, rulebook, columns)]


def until_fault(content, rulebook=PHLX, columns=None):
    found = []
    with pytest.raises(BadInput) as raised:
        found.extend(event for _, event in opened(content, rulebook, columns))
    return found, raised.value


def swapped(*pairs, text=CLEAN):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


def timed(pattern):
    return swapped(*zip(TIMES, map(pattern.format, CLOCK), strict=True))


def each_line(change):
    return "".join(change(line) + "\n" for line in CLEAN.splitlines())


def workbook(*sheets, merged=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for number, table in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Day {number}")
        for row in table:
            sheet.append([None if cell == "" else cell for cell in row])
        if merged:
            sheet.merge_cells(merged)
    book.save(data)
    return data.getvalue()


def rezipped(data, old, new):
    source, result = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    assert any(old in source.read(name) for name in source.namelist())
    return result.getvalue()


def typed(moment):
    """The table with a spreadsheet's own times, numbers and truth values."""
    cells = {"1000": 1000, "500": 500.0, "1.05": 1.0499999999, "1.10": 1.1, "true": True, "false": False}
    cells |= {text: moment(clock) for text, clock in zip(TIMES, CLOCK, strict=True)}
    return [[cells.get(cell, cell) for cell in row] for row in TABLE]


FORMS = {
    "scenario": SCENARIO,
    "JSON list": json.dumps(OBJECTS),
    "JSON Lines": LINES,
    "JSON Lines with a head, gaps and more": '{"format": 1}\n\n' + LINES.replace("{", '{"desk": [1], "member": null, '),
    "JSON in other case": swapped(
        ('"events"', '"Events"'), ('"side"', '" SIDE"'), ('"1000"', '"1,000"'), text=SCENARIO
    ),
    "JSON with a float's noise": swapped(('"1.05"', "1.0499999999"), ('"500"', "500.0"), text=SCENARIO),
    "TSV": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "xlsx of text": workbook(TABLE),
    "xlsx with times": workbook([["Notes"]], [["Monday"], [], *typed(time.fromisoformat)]),
    "xlsx with dates": workbook(typed(lambda clock: datetime.fromisoformat(f"2014-10-27T{clock}"))),
    "xlsx that declares too few rows": rezipped(workbook(TABLE), b"A1:J7", b"A1:B2"),
    "xlsx with a formula": rezipped(workbook(typed(str)), b"<v>1.1</v>", b"<f>1+0.1</f><v>1.1</v>"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip joined": gzip.compress(LINES[:50].encode()) + gzip.compress(LINES[50:].encode()),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "JSON Lines in UTF-16": LINES.encode("utf-16"),
    "accents as macOS stores them": CLEAN.replace("é", "e\u0301"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "Ctrl-Z": CLEAN + "\x1a",
    "semicolons": SEMICOLONS,
    "semicolons and thousands": "sep=;\n" + swapped((";1000;", ";1.000;"), text=SEMICOLONS),
    "quoted decimal commas": swapped(("1.05", '"1,05"'), ("1.10", '"1,1"')),
    "title": "Orders; all desks, Monday\n[draft]\n\n" + CLEAN,
    "empty rows": swapped(("\ntrade", "\n\n,,,,,,,,,\n  \n# lunch\ntrade")),
    "header again": swapped(("\ntrade", f"\n\ufeff{','.join(TABLE[0])}\ntrade")),
    "extra columns": each_line(lambda line: f'Desk,{line},"Notes,\nand more"'),
    "trailing commas": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "short rows": each_line(lambda line: line.rstrip(",")).rstrip(),
    "dashes for nothing": swapped((",,,,500", ",-,N/A,NULL,500"), ("500,,", "500,MKT,")),
    "case": swapped(("order", "ORDER"), ("event", "Event"), ("sell", "Sell"), ("price", "Price ($)"), ("size", "Qty")),
    "spaces": each_line(lambda line: " " + line.replace(",", "\u00a0, ") + " "),
    "spaces around quotes": each_line(lambda line: '"' + line.replace(",", '" , "') + '" '),
    "numbers": swapped(("1.05", "$1.05"), (",1000,", ',"1,000",'), (",500,", ",500.0,"), ("1.10", "1.0999999999")),
    "letters": swapped((",sell,", ",S,"), (",buy,5", ",B,5"), ("true", "Y"), ("false", "N")),
    "capacities": swapped(("customer", "Public Customer"), ("market_maker", "MM")),
    "clock": timed("{}"),
    "12-hour clock": timed("{} AM"),
    "microseconds": timed("{}999"),
    "ISO": timed("2014-10-27T{}"),
    "ISO with a zone": timed("2014-10-27 {}-04:00").replace("09:30:02.000-04:00", "13:30:02Z"),
    "FIX": timed("20141027-{}"),
    "one local date": timed("01/02/2014 {}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_events_of_the_clean_file(form):
    assert events(FORMS[form]) == events(CLEAN)


def test_the_clean_file_means_what_a_scenario_does():
    found = events(CLEAN)
    assert found.pop(4) == ReportedTrade(time=34_201_000, buy="d", sell="café", size=500, price=105)
    assert tuple(found) == scenarios.load(saved(SCENARIO)).events


@pytest.mark.parametrize("form", ["scenario", "JSON list", "gzip joined", "utf-16", "cp1252", "CRLF", "extra columns"])
def test_it_does_not_matter_where_a_read_ends(form, monkeypatch):
    expected = events(CLEAN)
    monkeypatch.setattr(streams, "_PIECE", 1)
    monkeypatch.setattr(logs.reading, "HEAD", 200)
    assert events(FORMS[form]) == expected


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_shipped_scenario_is_the_same_as_a_log_and_as_a_table(name):
    for _, path in shipped(name):
        scenario = scenarios.load(path)
        assert tuple(event for _, event in logs.read(path)) == scenario.events
        listed = scenarios.to_document(scenario.rulebook, scenario.events)["events"]
        headings = list({key: None for row in listed for key in row})
        write_csv(Path("t.csv"), headings, [[row.get(key) for key in headings] for row in listed])
        assert tuple(event for _, event in logs.read(Path("t.csv"), scenario.rulebook)) == scenario.events


@pytest.mark.parametrize(
    ("content", "places"),
    [
        ("Title\n\n" + HEADER + '\ncancel,"a\nb",,,\ncancel,c,,,\n', ["row 5", "row 6"]),
        (workbook([["Title"], [], ["event", "id"], [], ["cancel", "a"]]), ["row 5"]),
        ('{"rulebook": "phlx-1081"}\n\n{"event": "halt"}\n', ["line 3"]),
        ('[\n\n{"event": "halt"}]', ["event 1"]),
    ],
    ids=["CSV", "xlsx", "JSON Lines", "JSON"],
)
def test_rows_are_numbered_as_the_user_sees_them(content, places):
    log = opened(content)
    assert [log.place(number) for number, _ in log] == places


def test_dates_carry_time_past_midnight():
    text = "event,time\ntick,2014-10-27T23:59:59.900\ntick,2014-10-28T00:00:00.100\ntick,12:01 AM\n"
    assert [each.time for each in events(text)] == [86_399_900, 86_400_100, 86_460_000]


def test_an_id_is_kept_as_typed_unless_a_spreadsheet_made_a_float_of_it():
    assert [each.id for each in events("event,id\ncancel,007\ncancel,17.0\ncancel,1E5\n")] == ["007", "17", "1E5"]


GOOD = HEADER + "order,a,buy,5,1.05\n"
REFUSALS = [
    ("event;id;side;size\norder;a;buy;1,000\n", "row 2: column 'size': '1,000' is ambiguous"),
    ("event;id;side;size;price\norder;a;buy;1,000;1,05\n", "row 2: column 'size': '1,000' is ambiguous"),
    (HEADER + 'order,a,buy,1,"1,050"\n', "row 2: column 'price': '1,050' is ambiguous"),
    (GOOD + "order,b,buy,1.000,1.05\n", "row 3: column 'size': '1.000' is ambiguous"),
    (GOOD + "cancel,a,,,\n" * 1000 + 'order,b,buy,1,"1,05"\n', "row 1003: column 'price': '1,05' does not go with"),
    (GOOD + "order,b,buy,1,000,\n", "row 3: it has 6 cells, but the header has 5"),
    (GOOD + "order,b,buy,5,1.055\n", "row 3: column 'price': '1.055' is finer than a cent"),
    (GOOD + "order,b,buy,5,€1.05\n", "row 3: column 'price': expected a price"),
    (GOOD + "order,b,buy,,1.05\n", "row 3: the field 'size' is missing"),
    (GOOD + "order,b,buy,5,#N/A\n", "row 3: column 'price': the cell holds the spreadsheet error #N/A"),
    (GOOD + "order,1.23457E+11,buy,5,1\n", "row 3: column 'id': a spreadsheet has rounded '1.23457E+11'"),
    (GOOD + ",b,buy,5,1.05\n", "row 3: the field 'event' is missing"),
    (GOOD + 'order,"b"c,buy,5,1.05\n', "row 3: a cell goes on after its closing quotation mark"),
    ("event,id,side,size,prise\n", "row 1: unknown field 'prise'. Did you mean 'price'?"),
    ("event,id,side,size,Price (cents)\n", "row 1: unknown field 'Price (cents)'. Did you mean 'price'?"),
    ("event,id,Size,size\n", "row 1: the field 'size' is given twice"),
    ("id,side,size\na,buy,5\n", "row 1: the header has no column 'event'"),
    ("order,z,buy,5,1.05\n" + GOOD, "row 1: this looks like an event, but is above the header in row 2"),
    ("event,id,side,size,AON\norder,a,B,5,N\norder,b,B,5,Y\n", "row 3: column 'AON': order rows take no aon"),
    ("event,id,side,size,bid\norder,a,B,5,\norder,b,B,5,1\n", "row 3: column 'bid': order rows take no bid"),
    ("event,id,time\ncancel,a,0.3958\n", "row 2: column 'time': '0.3958' could be seconds, or a spreadsheet's"),
    ("event,id,time\ncancel,a,1/2/14 9:30\ncancel,a,2/2/14 9:30\n", "row 3: column 'time': '2/2/14 9:30' is on"),
    ("event,id,time\ncancel,a,2014-10-27T09:30Z\ncancel,a,2014-10-27T09:31\n", "row 3: column 'time': some times"),
    ('{"event": "cancel", "id": "a"}\n{"event": "cancel", "id": "a", "id": "b"}\n', "line 2: the field 'id' is given"),
    ('{"event": "cancel", "id": "a"}\n{"event": "cancel",\n{}\n', "line 2: not valid JSON: the line ends too soon"),
    ('[{"event": "replace", "id": "a", "size": 1}, {"event": "replace", "id": "a", "size": true}]', "event 2: size"),
    ('{"events": [{"event": "cancel", "id": "a", "desk": "NY"}]}', "event 1: unknown field 'desk'"),
    ((GOOD + "cancel,é,,,\n").encode() + b"cancel,\xe9,,,\n", "line 4: this is not UTF-8 text"),
    (workbook([HEADER.strip().split(","), ["order", "a", "B", 5, "=1+1"]]), "row 2: column 'price': this formula"),
    (workbook([["event", "id"], ["cancel", 10**17]]), "row 2: column 'id': a spreadsheet has rounded"),
    (workbook(TABLE, merged="G2:G3"), "row 2: the cells G2:G3 are merged"),
    (workbook(TABLE, TABLE), "the sheets 'Day 1' and 'Day 2' both have events"),
    (rezipped(workbook(TABLE), b"</sheetData>", b"</sheet>"), "the workbook is damaged"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "this is an old .xls workbook"),
    (GOOD.encode() + b"cancel,\xe9,,,\n" + "cancel,é,,,\n".encode(), "line 4: this is UTF-8 text, but some before"),
    ("// Monday\n" + SCENARIO, "JSON begins in line 2"),
    (b"\x7fELF\x02\0\0", "line 1: this is not text"),
    (gzip.compress(GOOD.encode())[:-8] + bytes(8), "the gzip data is damaged"),
    (GOOD + "x" * 1_100_000, "row 3: it is longer than the limit of 1,000,000 characters"),
    (GOOD + '"' + "x\n" * 100_000, "row 3: a cell is longer than the limit of 131,072 characters"),
    (GOOD + '"x\n",' * 300_000, "row 3: it is longer than the limit"),
    ("event,id" + "," * 20_000 + "\n", "row 1: it has more than the limit of 16,384 columns"),
    ('[{"id": "' + "x" * 3_000_000, "a value is longer than the limit of 1,000,000 characters"),
    ("[" * 100_000, "the JSON is nested too deeply"),
    (rezipped(workbook([["event", "id"], ["cancel", "a"]]), b'row r="2"', b'row r="999999999"'), "the sheet is larger"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_what_is_ambiguous_or_broken_is_named(content, message, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_ROWS", 100)
    _, error = until_fault(content, PSX)
    assert str(error).startswith(f"log: {message}")
    assert not isinstance(error, logs.CutOff)


def test_a_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(streams, "MOST_EMPTY_ROWS", 50)
    assert all("empty rows" in str(until_fault(text + "\n" * 60)[1]) for text in (CLEAN, LINES))
    for module in (streams, workbooks):
        monkeypatch.setattr(module, "ANY_EXPANSION_UP_TO", 2**20)
    assert "expands more than" in str(until_fault(gzip.compress(b"[" + b" " * 2**23))[1])
    assert "expands more than" in str(until_fault(rezipped(workbook(TABLE), b"<sheetData>", b" " * 2**22))[1])


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("event,id,Desk,Notes\ncancel,a,NY,\n", "the columns 'Desk', 'Notes' are ignored"),
        ("event,id,\ncancel,a,NY\n", "column 3 has no heading, and is ignored"),
        (HEADER + "cancel,a,,5,\n", "'size' is ignored in cancel rows: a cancel takes the whole order"),
        ("event,id,time\ncancel,a,9:30:00.000\ncancel,a,9:30:00.0001\n", "times are read to the millisecond"),
        ("event,id,time\ncancel,a,1414402200000000\n", "times such as 1414402200000000 are read as microseconds"),
        (HEADER + "order,a,buy,5,n/a\n", "a price of 'n/a' is read as none"),
        (HEADER, "it has no events"),
        (HEADER + "order,a,buy,5,1.0", "row 2 has no line end"),
    ],
)
def test_nothing_is_passed_over_in_silence(content, note):
    log = opened(content, PSX)
    list(log)
    assert [each[: len(note)] for each in log.warnings] == [note]


@pytest.mark.parametrize(
    "text",
    [CLEAN, FORMS["spaces around quotes"], LINES, SCENARIO, FORMS["JSON list"]],
    ids=["CSV", "quoted", "lines", "scenario", "list"],
)
def test_a_log_cut_off_anywhere_in_a_row_says_so_after_the_rows_before(text):
    expected = events(CLEAN)[:4]
    start = text.index("trade")
    for end in range(start + 1, text.index("caf", start) - 3):
        found, error = until_fault(text[:end])
        assert (found, type(error)) == (expected, logs.CutOff), text[start:end]
        assert "cut off" in str(error)


def test_a_truncated_gzip_or_workbook_is_cut_off():
    packed = gzip.compress((HEADER + "".join(f"order,{n},buy,5,1.05\n" for n in range(2000))).encode())
    found, error = until_fault(packed[: len(packed) // 2], PSX)
    assert isinstance(error, logs.CutOff) and error.places == ("log", f"row {len(found) + 2}")
    assert len(found) > 500 and {each.price for each in found} == {105}
    for content in (packed[:5], packed[:-1], FORMS["xlsx of text"][:-100], CLEAN.encode("utf-16")[:-11]):
        assert isinstance(until_fault(content, PSX if content[:2] == packed[:2] else PHLX)[1], logs.CutOff)


MAP = """
ignore = ["Prise"]
decimal = ","
[Columns]
event = "Msg Type"
size = "Größe"
[values]
event = { D = "order" }
side = { 2 = "sell" }
price = { 0 = "" }
"""


@pytest.mark.parametrize(
    "content",
    [
        "MSGTYPE;id;side;Größe;price;Prise\nd;a;2;1.000;0;x\n",
        '{"MsgType": "D", "id": "a", "side": 2, "Größe": "1.000", "price": 0, "Prise": "x"}',
    ],
)
def test_a_column_map_lets_a_firms_own_headings_and_words_through(content):
    expected = events(HEADER + "order,a,sell,1000,\n", PSX)
    log = opened(content + "\n", PSX, MAP.encode("cp1252"))
    assert ([event for _, event in log], log.warnings) == (expected, [])


def test_a_column_map_chooses_a_sheet():
    assert events(workbook(TABLE[:2], TABLE), columns='sheet = "day 2"') == events(CLEAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[columns]\nsise = "Qty"', "map.toml: columns: unknown field 'sise'. Did you mean 'size'?"),
        ('[columns]\nQty = "size"', "map.toml: columns: our field comes first, and your heading second"),
        ('[columns]\nid = "Ref"\nbuy = "ref"', "map.toml: columns: buy: the heading 'ref' already stands for"),
        ('size = "Qty"', "map.toml: 'size' belongs under a line that says [columns]"),
        ('decimal = "comma"', "map.toml: decimal: expected"),
        ("a." * 10_000 + "a = 1", "map.toml: the TOML is nested too deeply"),
        ('[columns]\nmember = "Px"', "log: row 1: the column map takes member from 'Px', but there is no such column"),
    ],
    ids=count(),
)
def test_a_bad_column_map_is_named(text, message):
    assert str(until_fault(CLEAN, columns=text)[1]).startswith(message)


def test_a_rulebook_file_may_be_saved_and_spelt_as_freely():
    saved('# Café\r\nBase = " PHLX 1081"\r\nOn-Halt = "Cancel"\r\nauction_ms = "1,000"\r\n'.encode("cp1252"), "r.toml")
    assert rulebooks.changed_settings(rulebooks.load("r.toml")) == {"on_halt": "cancel", "auction_ms": 1000}


def test_written_names_are_no_formulas_and_read_back():
    names = ["=1+1", "+a", "-a", "@a", "'=a", "'a", "a;=b", 'a,"b', "a\nb", "17.0", "1E+3", "-", "null", "#REF!", "é"]
    write_csv(Path("t.csv"), ["event", "id", "member"], [["cancel", name, name] for name in names * 2])
    assert [(each.id, each.member) for _, each in logs.read(Path("t.csv"), PSX)] == [(each, each) for each in names * 2]
    written = list(csv.reader(io.StringIO(Path("t.csv").read_text("utf-8-sig"))))
    assert not [cell for row in written for cell in row if cell.startswith(tuple("=+-@"))]


def test_run_reads_standard_input_and_says_what_it_skips(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    ran = cli("run", "-", "--rulebook", "phlx-1081", "--json")
    assert ran.json | {"file": "log"} == cli("run", saved(SCENARIO), "--json").json
    assert (ran.status, ran.json["trades"][0]["sell"]) == (0, "café")
    assert ran.err.startswith("Note: standard input: 1 reported trade is skipped")


def test_run_names_rows_takes_one_series_and_has_a_limit(cli, monkeypatch):
    text = "Rulebook:,phlx-1081\nevent,symbol,id,capacity,side,size,price\n\norder,X,a,C,B,5,1\norder,{},C,B,5,1\n"
    assert "5 0 ms Order b" in cli("run", saved(text.format("X,b"))).words
    assert cli("run", saved(text.format("X,a"))).err.startswith("Error: log: row 5: id: the id 'a' is already in use")
    assert cli("run", saved(text.format("Y,b"))).err.startswith("Error: log: row 5: series: this rulebook plays one")
    monkeypatch.setattr(run, "MOST_EVENTS", 1)
    assert "more than the limit" in cli("run", "log").err


@pytest.mark.parametrize("name", ["phlx-1081", "phlx-complex-2015", "psx-pro-rata"])
def test_a_template_can_be_filled_in_and_is_never_overwritten(cli, name):
    order = {"event": "order", "id": "a", "capacity": "firm", "side": "buy", "size": 5, "price": 1.05}
    saved(f'base = "{name}"', "r.toml")
    assert cli("template", "r.toml", "--output", "new/t.xlsx").status == 0
    book = openpyxl.load_workbook("new/t.xlsx")
    headings = [cell.value for cell in book["Events"][2]]
    book["Events"].append([order.get(each) for each in headings])
    book.save("new/t.xlsx")
    assert cli("template", name, "--output", "new/t.xlsx").status == 2
    table = cli("template", name).out + ",".join(str(order.get(each, "")) for each in headings) + "\n"
    expected = rows.to_event(order | {"price": "1.05"}, rows.layouts(BUILT_IN[name].mechanism), 0)
    for log in (logs.read(Path("new/t.xlsx")), logs.read(saved(table))):
        assert ([event for _, event in log], log.rulebook.base, log.warnings) == ([expected], name, [])


@pytest.mark.parametrize(
    ("start", "row", "end"),
    [
        ("event,id,member\n", "cancel,{0}{1},M\n", ""),
        ("", '{{"event": "cancel", "id": "{0}{1}"}}\n', ""),
        ("[", '{{"event": "cancel", "id": "{0}{1}"}},', '{"event": "cancel", "id": "z"}]'),
    ],
    ids=["CSV", "JSON Lines", "JSON list"],
)
def test_memory_does_not_grow_with_the_file(start, row, end):
    path = saved(gzip.compress((start + "".join(row.format(n, "x" * 1000) for n in range(5000)) + end).encode(), 1))
    tracemalloc.start()
    try:
        assert sum(1 for _ in logs.read(path, PSX)) >= 5000
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


SCRAPS = [*",;\t\"\n\r{}[]:-.$'0 \0é", "null", "true", "1e999", "9" * 30, "N/A", "order", "trade", "price", "\\ud800"]


def outcome(content):
    """The events up to any fault, and its message."""
    found = []
    try:
        found.extend(opened(content))
    except BadInput as error:
        return found, str(error)
    return found, None


def test_a_damaged_file_gives_events_or_a_message_and_the_quick_reading_agrees_with_the_full(monkeypatch):
    dice, forms = random.Random(8), [each.encode() if isinstance(each, str) else each for each in FORMS.values()]
    for _ in range(1200):
        data = bytearray(dice.choice(forms))
        for _ in range(dice.randint(1, 3)):
            at, other = dice.randrange(len(data) + 1), dice.randrange(len(data) + 1)
            scrap = dice.choice([dice.choice(SCRAPS).encode(), dice.randbytes(1), b"", data[other : other + 40]])
            data[at : at + dice.choice([0, 0, 1, 5])] = scrap
        found = outcome(bytes(data))
        with monkeypatch.context() as patch:
            patch.setattr(Converter, "quickly", lambda *_: None)
            assert outcome(bytes(data)) == found, data


def test_a_damaged_rulebook_or_column_map_is_read_or_refused():
    dice = random.Random(8)
    for text, load in [(MAP, logs.load_columns), ('base = "phlx-1081"\nauction_ms = 9\n', rulebooks.load)] * 200:
        at = dice.randrange(len(text))
        saved(text[:at] + dice.choice(SCRAPS) + text[at + dice.randrange(9) :], "r.toml")
        with suppress(BadInput):
            load(Path("r.toml") if text is MAP else "r.toml")
