"""Columns that are not read, and which missing field each may hold."""

import re
from collections.abc import Collection, Iterator, Sequence

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_AMOUNT = re.compile(r"\$\s*[0-9][0-9.,]*|[0-9][0-9,.]{0,8}[.,][0-9]{1,8}")
_MOMENT = re.compile(r"[0-9]:[0-5][0-9]:[0-5][0-9]")
_HINTS = {
    "price": "price px prc prix preis precio limit lmt premium",
    "time": "time timestamp ts tm datetime stamp clock nanos micros millis epoch",
    "size": "size qty quantity shares contracts volume vol lots amount",
    "side": "side direction bs",
    "id": "id ref reference clordid orderid oid",
    "series": "series symbol sym ticker instrument security contract",
    "capacity": "capacity origin customer cust",
    "member": "member firm mpid participant broker trader",
    "tif": "tif force duration validity ioc fok",
    "aon": "aon none inst instruction instructions",
    "displayed": "displayed display hidden visible",
    "display_size": "display floor peak reserve iceberg show shown",
    "min_qty": "min minimum",
    "stop_price": "stop trigger",
    "post_only": "post alo",
    "order_type": "type",
}


def suspects(headings: Sequence[str], absent: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each heading that has a word for one of the absent fields, with that field."""
    for heading in headings:
        words = {word.lower() for word in _WORDS.findall(heading[:100])}
        yield from ((heading, name) for name in absent if words & {*_HINTS.get(name, name).split()})


def looks_like(name: str, cell: object) -> bool:
    pattern = {"price": _AMOUNT.fullmatch, "time": _MOMENT.search}[name]
    return isinstance(cell, str) and pattern(cell.strip()[:100]) is not None
