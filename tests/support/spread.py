"""Scenarios under Rule 1080.07. The strategy buys A and sells B, and its cPBBO is 0.90 to 1.10."""

from rows import event, offer, quote, scenario, written

from ruleproof.files import scenarios
from ruleproof.model.reports import Broadcast
from ruleproof.show.outcomes import play as play_scenario

MAKER = "market_maker"
SHUT, OPEN = event("market", open=False), event("market", open=True)
CALL = [quote("A-bid", 50, "2.00", side="buy", series="A"), quote("A-offer", 50, "2.15", series="A")]
SPREAD = [
    event("leg", series="A", side="buy"),
    event("leg", series="B", side="sell"),
    *CALL,
    quote("B-bid", 50, "1.05", side="buy", series="B"),
    quote("B-offer", 50, "1.10", series="B"),
]


def player(tmp_path):
    def run(*events, legs=SPREAD, rulebook="phlx-complex-2015", **settings):
        document = scenario(*legs, *events, rulebook=rulebook, settings=settings)
        outcome = play_scenario(scenarios.load(written(document, tmp_path / "s.json")))
        assert outcome.failure is None
        return outcome

    return run


def sweep(name, size, price, capacity=MAKER, **more):
    return offer(name, size, price, capacity, event="sweep", **more)


def trades(outcome):
    return [(each["buy"], each["sell"], each["size"], each["price"]) for each in outcome.listings["trades"]]


def cited(outcome, part):
    return {each["id"]: each["rule"] for each in outcome.listings[part]}


def resting(outcome):
    return {each["id"]: each["size"] for each in outcome.listings["book"] if "series" not in each}


def messages(outcome):
    return [report for moment in outcome.moments for report in moment.reports if isinstance(report, Broadcast)]
