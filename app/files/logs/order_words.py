"""Words of an order ticket that say in one cell what our events say in another: its type, and a short sale."""

import re

from ruleproof.base.errors import BadInput, shown
from ruleproof.files.documents import Document
from ruleproof.files.rows import Layout
from ruleproof.files.values import FLAG

_TYPES = {
    **dict.fromkeys(("limit", "lmt", "lim", "l", "2"), "limit"),  # The numbers are FIX's.
    **dict.fromkeys(("market", "mkt", "m", "1"), "market"),
    **dict.fromkeys(("stop", "stp", "stopmarket", "stoploss", "3"), "stop"),
    **dict.fromkeys(("stoplimit", "stplmt", "4"), "stop_limit"),
}
_SHORT = ("sellshort", "shortsell", "short", "shortsale", "sshort", "ss", "soldshort")
_SIDES = {
    **dict.fromkeys((*_SHORT, "sellshortexempt", "shortexempt", "ssx", "sse", "sx", "selllong", "sl"), "sell"),
    **dict.fromkeys(("selltoopen", "selltoclose", "sto", "stc"), "sell"),
    **dict.fromkeys(("buytoopen", "buytoclose", "buytocover", "bto", "btc", "cover"), "buy"),
}


def respelt(layout: Layout, given: Document) -> tuple[Document, dict[str, bool]]:
    """The row in our own words, and by field, whether its order type needs a value there or forbids one."""
    row = dict(given)
    if "size" not in layout.notations or "side" not in layout.notations:
        return row, {}
    if (side := _squeezed(row.get("side"))) in _SIDES:
        row["side"] = _SIDES[side]
        if side in _SHORT and "short" in layout.notations and not FLAG.read(row.setdefault("short", True)):
            raise BadInput(f"it says no, but the side is {shown(given['side'])}", "short")
    kind = _TYPES.get(_squeezed(row.get("order_type")).removesuffix("order"))
    if kind is None or "price" not in layout.notations:
        return row, {}
    needs = {"price": kind.endswith("limit")}
    if "stop_price" in layout.notations:
        needs["stop_price"] = kind.startswith("stop")
    elif kind.startswith("stop"):
        return row | {"order_type": kind}, {}
    for name, is_needed in needs.items():
        if not is_needed and re.fullmatch(r"\$?0+(\.0*)?", str(row.get(name))):
            del row[name]
        if is_needed != (name in row):
            has = f"has the {name} {shown(row[name])}" if name in row else f"has no {name}"
            raise BadInput(f"it says {shown(given['order_type'])}, but the order {has}", "order_type")
    del row["order_type"]
    return row, needs


def _squeezed(word: object) -> str:
    return re.sub(r"[\s_-]+", "", str(word).lower())
