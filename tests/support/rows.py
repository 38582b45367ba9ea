"""Short ways to write a scenario's rows. The Agency Order buys 500, stopped at 1.00, unless a test says otherwise."""

import json
from pathlib import Path


def pair(**changes):
    return {
        "event": "solicit",
        "id": "agency",
        "capacity": "customer",
        "side": "buy",
        "size": 500,
        "price": "1.00",
        "contra_id": "solicited",
        "contra_capacity": "broker_dealer",
        "contra_price": "1.00",
    } | changes


def offer(name, size, price, capacity="firm", **more):
    return {"event": "order", "id": name, "capacity": capacity, "side": "sell", "size": size, "price": price} | more


def bid(name, size, price, capacity="firm", **more):
    return offer(name, size, price, capacity, side="buy", **more)


def response(name, size, price, capacity="market_maker", **more):
    return offer(name, size, price, capacity, event="response", **more)


def quote(name, size, price, **more):
    return offer(name, size, price, "market_maker", event="quote", **more)


def event(name, **fields):
    return {"event": name, **fields}


def scenario(*events, **more):
    return {"format": 1, "rulebook": "phlx-1081", "events": list(events)} | more


def written(document, name="s.json"):
    Path(name).write_text(json.dumps(document), encoding="utf-8")
    return name
