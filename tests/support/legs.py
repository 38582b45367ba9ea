"""Strategies for scenarios. `spread()` buys A and sells B, and its cPBBO is 0.90 to 1.10."""

from rows import event, pair, quote


def quoted(series, low, high):
    return [
        quote(f"{series}-bid", 1000, low, side="buy", series=series),
        quote(f"{series}-offer", 1000, high, series=series),
    ]


def spread(first=1, second=1):
    legs = [event("leg", series="A", side="buy", ratio=first), event("leg", series="B", side="sell", ratio=second)]
    return [*legs, *quoted("A", "2.00", "2.15"), *quoted("B", "1.05", "1.10")]


def stock_for_a_call(*, price_test):
    """The strategy's seller sells the stock. The cPBBO is 47.85 to 48.10."""
    return [
        event("leg", series="A", side="sell"),
        event("leg", series="XYZ", side="buy", stock=True),
        *quoted("A", "2.00", "2.15"),
        event("away", series="XYZ", bid="50.00", ask="50.10"),
        event("market", series="XYZ", price_test=price_test),
        pair(price="48.00", contra_price="48.00"),
    ]
