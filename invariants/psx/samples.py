"""Ordinary calls of the step, which are tried before the solver is asked for one."""

from dataclasses import replace

from ruleproof.model.events import Cancel, EquityOrder, Replace, TimeInForce
from ruleproof.model.orders import Side
from ruleproof.model.psx.parts import Part, Parts
from ruleproof.model.psx.transitions import Held, View

_BID = EquityOrder(id="bid", side=Side.BUY, size=500, price=100)
_PARTLY_FILLED = Held(_BID, Parts(Part("bid", Side.BUY, 100, 300, True, 0, False, 1), None))
_BOOK = View(None, [Part("offer", Side.SELL, 101, 200, True, 0, False, 2)], [], 3)

_ORDERS = [replace(_BID, price=102, tif=tif) for tif in (TimeInForce.DAY, TimeInForce.IOC, TimeInForce.OPENING)]
_CHANGES = [Cancel(id="bid"), *(Replace(id="bid", size=size, price=p) for size in (200, 400, 700) for p in (None, 102))]

STEPS = (
    *({"view": _BOOK, "event": event} for event in (*_ORDERS, Cancel(id="unknown"))),
    *({"view": replace(_BOOK, held=_PARTLY_FILLED), "event": event} for event in _CHANGES),
)
