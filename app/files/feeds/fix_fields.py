"""What the fields of a FIX message say of an order."""

import re
from functools import lru_cache

from ruleproof.base.errors import BadInput, shown
from ruleproof.files.feeds.fix import Fields
from ruleproof.files.feeds.messages import BUY, SELL, UNIT, Amount, Veil, amount

_SIDES = dict.fromkeys("13", BUY) | dict.fromkeys("2456", SELL)  # with buy minus, sell plus and the short sales
_TERMS = ("55", "48", "54", "38", "40", "44", "59", "18", "110", "111", "1138")
_NEVER_SHOWN = ("2", "4", "7")  # TimeInForce: at the opening, fill or kill, at the close
_NAMES = {"32": "LastQty", "31": "LastPx", "38": "OrderQty", "44": "Price", "151": "LeavesQty", "14": "CumQty"}
_TIME = re.compile(r"\d{8}-(\d\d):(\d\d):(\d\d)(?:\.(\d{1,9}))?", re.ASCII)


def time_of(fields: Fields) -> int | None:
    """The time of day, from TransactTime or else SendingTime."""
    if found := _TIME.match(fields.get("60") or fields.get("52", "")):
        seconds = (int(found[1]) * 60 + int(found[2])) * 60 + int(found[3])
        return seconds * UNIT + int((found[4] or "").ljust(9, "0"))
    return None


def side_of(fields: Fields) -> int:
    return _SIDES.get(fields.get("54", ""), 0)


def terms_of(fields: Fields) -> Fields:
    return {tag: fields[tag] for tag in _TERMS if tag in fields}


def veil_of(terms: Fields) -> Veil | None:
    """Only a displayed limit order with no condition has a place that the log can tell."""
    shown_size, size = number_of(terms, "1138" if "1138" in terms else "111"), number_of(terms, "38") or 0
    if terms.get("59") in _NEVER_SHOWN or terms.get("40") in ("5", "B") or shown_size == 0:
        return Veil.HIDDEN
    if terms.get("59") == "3" or terms.get("40") == "1":
        return Veil.IMMEDIATE
    has_condition = number_of(terms, "110") or set(terms.get("18", "").split()) & set("GLMOPRSTWa")
    is_reserve = shown_size is not None and shown_size < size
    return Veil.PARTLY if has_condition or is_reserve or terms.get("40", "2") != "2" else None


def number_of(fields: Fields, tag: str, scale: int = 1) -> Amount | None:
    if not (text := fields.get(tag)):
        return None
    try:
        found = _amount(text, scale)
    except BadInput as error:
        raise BadInput(f"{_NAMES.get(tag, 'tag')} ({tag}): {error.cause}") from None
    if found < 0 and scale == 1:
        raise BadInput(f"{_NAMES.get(tag, 'tag')} ({tag}): must be at least 0, but is {shown(text)}")
    return found


_amount = lru_cache(2**13)(amount)
