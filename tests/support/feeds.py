"""The generated exchange's notes in each format, as files whose planted faults have known numbers."""

import struct
from decimal import Decimal

import databento_dbn as dbn
from feed_flow import as_itch

DAY = 1_750_032_000 * 10**9  # a midnight


def numbered(head, chunks_by_note, first=1):
    """The file, and the number of each fault. A note's first chunk shows its fault, unless one is in a tuple."""
    data, faults = [], {}
    for note, chunks in chunks_by_note:
        marked = next((n for n, each in enumerate(chunks) if isinstance(each, tuple)), 0)
        if note.fault:
            faults[first + len(data) + marked] = note.fault
        data += [each[0] if isinstance(each, tuple) else each for each in chunks]
    return head + b"".join(each.encode() if isinstance(each, str) else each for each in data), faults


def dollars(price):
    return Decimal(price) / 10_000


def itch(notes):
    return numbered(b"", ((note, [as_itch(note)]) for note in notes))


def lobster(notes):
    """For one symbol. A replace is a deletion and a new order."""

    def rows(note):
        types = {"add": [1], "reduce": [2], "delete": [3], "fill": [4], "hidden": [5], "replace": [3, 1]}[note.what]
        for kind, name in zip(types, (note.id, note.other), strict=False):
            yield f"{Decimal(note.time) / 10**9},{kind},{name},{note.size},{note.price},{note.side}\n"

    return numbered(b"", ((note, list(rows(note))) for note in notes if note.symbol == 0))


def _records(notes, write):
    """Databento's action, side, order id, size and price."""
    sizes = {}
    for note in notes:
        own, other = ("B", "A")[:: note.side]
        records = {
            "add": [("A", own, note.id, note.size)],
            "reduce": [("C", own, note.id, note.size)],
            "delete": [("C", own, note.id, note.size)],
            "replace": [("C", own, note.id, sizes.get(note.id)), ("A", own, note.other, note.size)],
            "fill": [("T", other, 0, note.size), ("F", own, note.id, note.size), ("C", own, note.id, note.size)],
            "hidden": [("T", "N", 0, note.size)],
        }[note.what]
        for action, _, name, size in records:
            sizes[name] = sizes.get(name, 0) + size * {"A": 1, "C": -1}.get(action, 0)
        yield note, [(write(note, *each),) if each[0] == "F" else write(note, *each) for each in records]


def databento_csv(notes, is_pretty=True):
    def row(note, action, side, name, size):
        seconds, part = divmod(note.time, 10**9)
        stamp = f"2025-06-16T{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{part:09}Z"
        time, price = (stamp, f"{dollars(note.price):.9f}") if is_pretty else (DAY + note.time, note.price * 10**5)
        return f"{time},{time},160,4,{note.symbol + 1},{action},{side},{price},{size},0,{name},130,0,0,S{note.symbol}\n"

    head = b"ts_recv,ts_event,rtype,publisher_id,instrument_id,action,side,price,size,channel_id,order_id,flags"
    return numbered(head + b",ts_in_delta,sequence,symbol\n", _records(notes, row), 2)


def dbn_head(schema=dbn.Schema.MBO):
    kinds = {"stype_in": dbn.SType.RAW_SYMBOL, "stype_out": dbn.SType.INSTRUMENT_ID}
    return dbn.Metadata(dataset="XPSX.ITCH", start=DAY, schema=schema, **kinds).encode()


def databento_dbn(notes):
    def record(note, action, side, name, size):
        time, letters = DAY + note.time, (action.encode(), side.encode())
        terms = 14, 160, 4, note.symbol + 1, time, name, note.price * 10**5, size, 130, 0, *letters, time, 0, 0
        return struct.pack("<BBHIQQqIBBccQiI", *terms)

    return numbered(dbn_head(), _records(notes, record))


def fix_message(fields, version="4.4"):
    """From fields between bars."""
    body = fields.replace("|", "\x01") + "\x01"
    text = f"8=FIX.{version}\x019={len(body)}\x01{body}"
    return f"{text}10={sum(text.encode()) % 256:03}\x01\n"


def fix(notes, version="4.4"):
    """An exchange's own log, with both sides of each trade. Every order has its own id from the exchange."""
    notes = [note for note in notes if note.what != "hidden"]
    roots, left, filled, takers = {}, {}, {}, {}
    for note in (note for note in notes if note.what == "fill"):
        takers.setdefault(note.other, []).append(note)

    def report(note, kind, name, side, more=""):
        root = roots.setdefault(name, name)
        sizes = f"38={left[root] + filled[root]}|151={max(0, left[root])}|14={filled[root]}"
        terms = f"55=S{note.symbol}|54={1 if side > 0 else 2}|{sizes}{more}"
        return fix_message(
            f"35=8|49=X|56=F{root % 3}|37=o{root}|11={name}|17={note.time}-{note.id}|150={kind}|{terms}", version
        )

    def entered(note, name, side, size, price, tif):
        left[name], filled[name] = size, 0
        terms = f"55=S{note.symbol}|54={1 if side > 0 else 2}|38={size}|40=2|44={dollars(price)}|59={tif}"
        return [fix_message(f"35=D|49=F{name % 3}|56=X|11={name}|{terms}", version), report(note, 0, name, side)]

    def fill(note, name, side):
        root = roots[name]
        left[root], filled[root] = left[root] - note.size, filled[root] + note.size
        kind = "F" if version == "4.4" else 1 + (left[root] <= 0)
        return report(note, kind, name, side, f"|32={note.size}|31={dollars(note.price)}")

    def lines(note):
        if note.what == "add":
            return entered(note, note.id, note.side, note.size, note.price, 0)
        if note.what == "fill":
            run = takers.pop(note.other, None)
            terms = run and (-note.side, sum(each.size for each in run), run[-1].price, 3 * (note.other % 2))
            start = entered(note, note.other, *terms) if run else []
            return [*start, fill(note, note.other, -note.side), (fill(note, note.id, note.side),)]
        root = roots[note.id]
        if note.what == "delete":
            return [report(note, 4, note.id, note.side)]
        if note.what == "reduce":
            left[root] -= note.size
            return [report(note, 5, note.id, note.side)]
        return [report(note, 4, note.id, note.side), *entered(note, note.other, note.side, note.size, note.price, 0)]

    return numbered(b"", ((note, lines(note)) for note in notes))


def own(notes):
    """A replace keeps its place if it only cuts the size, so here each is a cancel and a new order."""

    def rows(note):
        start, side = f"{note.time // 10**6},S{note.symbol}", "buy" if note.side > 0 else "sell"
        parties = f"{note.id}," if note.side > 0 else f",{note.id}"
        order = f"order,{start},{note.other or note.id},{side},{note.size},{dollars(note.price)},,\n"
        return {
            "add": [order],
            "reduce": [f"cancel,{start},{note.id},,{note.size},,,\n"],
            "delete": [f"cancel,{start},{note.id},,,,,\n"],
            "replace": [f"cancel,{start},{note.id},,,,,\n", order],
            "fill": [f"trade,{start},,,{note.size},{dollars(note.price)},{parties}\n"],
            "hidden": [f"trade,{start},,,{note.size},{dollars(note.price)},,\n"],
        }[note.what]

    return numbered(b"event,time,series,id,side,size,price,buy,sell\n", ((note, rows(note)) for note in notes), 2)


WRITERS = {
    "itch": itch,
    "lobster": lobster,
    "databento": databento_csv,
    "databento-raw": lambda notes: databento_csv(notes, False),
    "databento-dbn": databento_dbn,
    "fix": fix,
    "fix-4.2": lambda notes: fix(notes, "4.2"),
    "feed": own,
}
