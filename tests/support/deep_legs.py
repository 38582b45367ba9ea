"""Scenarios in a strategy whose legs are thin and deep, so that an auction's end takes many rounds."""

from itertools import count

from ruleproof.model.events import Enter, Halt, Leg, Resume, Solicit
from ruleproof.model.orders import Capacity, Kind, Side

SENDERS = (Capacity.CUSTOMER, Capacity.CUSTOMER, Capacity.FIRM, Capacity.MARKET_MAKER, Capacity.SPECIALIST)


def deep_scenario(random, pair_size=None):
    """Net prices lie around 1.00. With `pair_size`, the auction is a pair's."""
    names, ratio, lot = (f"o{n}" for n in count()), random.choice([1, 1, 2]), (pair_size or 20) // 10

    def order(price, **terms):
        capacity = terms.pop("capacity", None) or random.choice(SENDERS)
        terms = {"side": random.choice(list(Side)), "size": lot * random.randint(1, 8)} | terms
        return Enter(id=next(names), price=price, capacity=capacity, **terms)

    def complex_order(**terms):
        if random.random() < 0.3:
            terms |= {"aon": True, "capacity": Capacity.CUSTOMER}
        return order(random.randint(88, 112), **terms)

    def leg_order(series, middle, side, depth):
        price = middle + (depth if side is Side.SELL else -depth)
        return order(price, series=series, side=side, size=random.randint(1, 3 * lot))

    events = [Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL, ratio=ratio)]
    middles = {"A": 100 + 100 * ratio, "B": 100}
    events += [leg_order(*leg, side, depth) for leg in middles.items() for side in Side for depth in (2, 3, 5, 9)]
    if pair_size:
        events += [complex_order() for _ in range(random.randint(0, 2))]
        terms = {"side": random.choice(list(Side)), "size": pair_size, "price": 100, "capacity": Capacity.CUSTOMER}
        events.append(
            Solicit(
                id="agency",
                contra_id="contra",
                contra_size=pair_size,
                contra_price=100,
                contra_capacity=Capacity.FIRM,
                **terms,
            )
        )
    elif random.random() < 0.4:
        events += [Halt(), *(complex_order() for _ in range(random.randint(1, 3))), Resume()]
    else:
        side = random.choice(list(Side))
        price = 100 + random.randint(0, 20) * (1 if side is Side.BUY else -1)
        events.append(
            order(
                price,
                side=side,
                size=lot * random.randint(2, 14),
                capacity=Capacity.CUSTOMER,
                aon=random.random() < 0.2,
            )
        )
    for _ in range(random.randint(0, 5)):
        draw = random.random()
        if draw < 0.25:
            events.append(
                leg_order(*random.choice(list(middles.items())), random.choice(list(Side)), random.randint(-4, 1))
            )
        else:
            events.append(complex_order() if draw < 0.7 else order(random.randint(90, 110), kind=Kind.RESPONSE))
    return tuple(events)
