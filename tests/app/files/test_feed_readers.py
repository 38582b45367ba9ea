"""Each feed's reader agrees with another's, names what is wrong with a bad file, and survives any damage."""

import bz2
import gzip
import io
import lzma
from pathlib import Path
from random import Random

import databento_dbn as dbn
import feeds
import pytest
from backports import zstd
from feed_flow import as_itch, notes
from feeds import WRITERS, fix_message
from itch import messages as their_messages
from itch.parser import MessageParser

from ruleproof.audit.auditing import WHOLE
from ruleproof.audit.work import Request, audit_file
from ruleproof.base import streams
from ruleproof.base.errors import BadInput
from ruleproof.files import logs
from ruleproof.files.feeds import itch
from ruleproof.files.feeds.messages import ADD, FILL, HALT, REDUCE, REPLACE, RESUME, UNIT
from ruleproof.invariants.rulebooks import BUILT_IN

PSX = BUILT_IN["psx-price-time"]
NOTES = list(notes(150, 1, 8, faults=0.3))
ITCH, LOBSTER, CSV, DBN, FIX = (WRITERS[n](NOTES)[0] for n in ("itch", "lobster", "databento", "databento-dbn", "fix"))


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(data, format=None):
    Path("feed").write_bytes(data)
    return list(logs.read("feed", PSX, format=format).feed.messages(lambda _: True))


def test_itch_fields_and_lengths_are_those_that_itchfeed_reads():
    assert {kind.decode(): each.message_size for kind, each in their_messages.messages.items()} == itch.LENGTHS
    for ours, theirs in zip(read(ITCH), MessageParser().parse_file(io.BytesIO(ITCH)), strict=True):
        _, kind, book, time, name, side, size, price, more = ours
        assert (book, time, name) == (theirs.stock_locate, theirs.timestamp, theirs.order_reference_number)
        if kind in (ADD, REPLACE):
            assert (size, price) == (theirs.shares, theirs.price * UNIT // 10_000)
        if kind == ADD:
            assert side == {b"B": 1, b"S": -1}[theirs.buy_sell_indicator]
        elif kind == REPLACE:
            assert more == theirs.new_order_reference_number
        elif kind in (FILL, REDUCE):
            assert size == (theirs.executed_shares if kind == FILL else theirs.cancelled_shares)


def test_itch_may_have_lengths_of_zero_or_none_and_types_of_later_versions():
    each = [as_itch(note)[2:] for note in NOTES]
    assert read(b"".join(each)) == read(b"".join(b"\0\0" + one for one in each)) == read(ITCH)
    assert read(ITCH + b"\0\x0cz" + bytes(11))[:-1] == read(ITCH)


def test_an_itch_stock_trades_only_when_no_halt_of_either_kind_is_on():
    def action(letter, rest):
        return bytes([0, 19 + len(rest)]) + letter + b"\0\1" + bytes(8) + b"S0      " + rest

    data = action(b"H", b"P LUDP") + action(b"h", b"XH") + action(b"H", b"T     ") + action(b"h", b"XT")
    assert [each[1] for each in read(data)] == [HALT, HALT, HALT, RESUME]


@pytest.mark.parametrize("is_pretty", [False, True])
def test_the_csv_that_databento_makes_of_dbn_reads_the_same(is_pretty):
    out = io.BytesIO()
    transcoder = dbn.Transcoder(out, dbn.Encoding.CSV, dbn.Compression.NONE, is_pretty, is_pretty, False)
    transcoder.write(DBN)
    transcoder.flush()
    assert [each[3:] for each in read(out.getvalue())] == [each[3:] for each in read(DBN)] != []


@pytest.mark.parametrize("packer", [gzip, zstd, lzma, bz2], ids=lambda each: each.__name__)
def test_a_packed_feed_reads_the_same_in_any_pieces_and_a_cut_one_says_so(packer, monkeypatch):
    whole = [read(each) for each in (ITCH, DBN, FIX)]
    monkeypatch.setattr(streams, "_PIECE", 61)
    assert [read(packer.compress(each[:99]) + packer.compress(each[99:])) for each in (ITCH, DBN, FIX)] == whole
    with pytest.raises(logs.CutOff):
        read(packer.compress(ITCH)[:-9])


@pytest.mark.parametrize(
    ("data", "saved"),
    [
        (LOBSTER, LOBSTER.replace(b"\n", b",null\r\n")),
        (LOBSTER, b"\xef\xbb\xbfTime,Type,OrderID,Size,Price,Direction\n" + LOBSTER),
        (LOBSTER, LOBSTER.replace(b",", b"\t").decode().encode("utf-16")),
        (CSV, CSV.replace(b"00000,", b",").replace(b"-16T", b"-16 ").replace(b"Z,", b"+00:00,")),
        (CSV, b"Exported on Monday\n\n" + CSV.replace(b"order_id", b"Order ID")),
        (FIX, FIX.replace(b"\x01", b"|")),
        (FIX, FIX.replace(b"\x01", b"^A").replace(b"8=FIX", b"09:30:00 INFO in: 8=FIX")),
        (FIX, b"Logon\n" + FIX.replace(b"\n", b"")),
    ],
    ids=range(8),
)
def test_how_a_feed_was_saved_makes_no_difference(data, saved):
    assert [each[1:] for each in read(saved)] == [each[1:] for each in read(data)]


@pytest.mark.parametrize(
    ("data", "format", "words"),
    [
        (ITCH[:-3], None, "message 1.*cut off"),
        (ITCH[:38] + b"\0\x20" + ITCH[40:], None, "message 2: a message of type 'A' has 36 bytes"),
        (ITCH[:21] + b"Q" + ITCH[22:], None, "message 1: side: expected B or S"),
        (ITCH + as_itch(NOTES[0]).replace(b"S0", b"S9"), None, "is for 'S0', but this is for 'S9'"),
        (LOBSTER, "itch", "message 1: ITCH 5.0 has no message of type"),
        (LOBSTER + b"34300,8,1,1,1,1\n", None, "column 'type': expected 1 to 7"),
        (LOBSTER + b"34300,1,1.23E+11,1,1,1\n", None, "all its digits"),
        (LOBSTER + b"34300,1,1", None, "cut off"),
        (CSV, "lobster", "row 1: a LOBSTER message has 6 cells"),
        (CSV.replace(b",order_id", b",depth"), None, "no column 'order_id'.*schema mbo"),
        (feeds.dbn_head(dbn.Schema.TRADES), None, "schema is trades"),
        (DBN[:-3], None, r"record \d+: the file is cut off"),
        (DBN[:30], None, "cut off"),
        (FIX[:-9], None, r"line \d+: the file is cut off"),
        (fix_message("35=8|150=F|37=a|32=many").encode(), None, r"line 1: LastQty \(32\): expected a number"),
        (LOBSTER, "fix", "no FIX message"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_feed_is_refused_with_its_place_and_cause(data, format, words):
    with pytest.raises(BadInput, match=words):
        read(data, format)


def damaged(data, random):
    data = bytearray(data)
    for _ in range(random.choice((1, 1, 3, 20))):
        at = random.randrange(min(len(data), random.choice((200, 10**6))) + 1)
        near = data[random.randrange(len(data) + 1) :][: random.choice((1, 9, 60))]
        odd = random.choice((b"", b"\0", b"\xff" * 8, b"9" * 30, b"-", b".", b",", b'"', b"\n", b"\x01", b"e9", near))
        odd = random.choice((odd, bytes([random.randrange(256)]), bytes([random.choice(b"0123456789")])))
        data[at : at + random.choice((len(odd), len(odd), 0, 1))] = odd
    return bytes(data)


def fuzz(name, rounds):
    data, errors = WRITERS[name](NOTES[:70])[0], 0
    for seed in range(rounds):
        random = Random(f"{name}{seed}")
        Path("feed").write_bytes(damaged(data, random))
        format = random.choice((None, name.partition("-")[0]))
        rulebook = random.choice(("psx-price-time", "psx-price-time", "psx-price-setter"))
        found = audit_file("feed", Request(rulebook, format=format), WHOLE)
        assert not found.failure and found.error[:6] in ("", "feed: "), seed
        errors += bool(found.error)
        try:
            list(logs.read("feed", PSX, format=format))
        except BadInput as error:
            assert error.places[0] == "feed", seed
    assert 0 < errors < rounds


@pytest.mark.parametrize("name", ["itch", "lobster", "databento", "databento-dbn", "fix", "feed"])
def test_damage_gives_an_audit_or_a_message(name):
    fuzz(name, 15)


@pytest.mark.long
@pytest.mark.parametrize("name", WRITERS)
def test_much_damage_gives_an_audit_or_a_message(name):
    fuzz(name, 400)
