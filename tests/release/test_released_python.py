"""The released Python API, and what clauses import from `ruleproof.model`."""

import dataclasses
import enum
import inspect
import pkgutil
import types
import typing

import icontract
import pytest
from release_record import STORED, assert_kept, shape

import ruleproof

API = """ask diff run verify invariant BadInput api.ask api.diff api.run api.verify
api.RunResult api.InvariantResult api.VerifyResult api.AskResult api.DiffResult"""
MODEL = """hints.lemma hints.loop_invariant contracts.require contracts.ensure book.customer_stands_at
orders.tier prorata.leftover_claim solicitation.eligibility.stop_price_objection solicitation.conclusion.improves
solicitation.conclusion.pair_may_cross solicitation.conclusion.price_clear_of
complex_solicitation.conclusion.counted_size complex_solicitation.conclusion.price_clear_of
complex_orders.live_auction.may_start_auctions complex_orders.live_prices.midpoint
psx.shares.obtainable psx.shares.whole_lots psx.entry.sets_price
book.Quotation events.Algorithm orders.Capacity orders.Kind orders.Order orders.Side prorata.Leftovers reports.Refusal
solicitation.conclusion.Ending solicitation.rules.OnHalt solicitation.rules.Rules solicitation.state.Auction
solicitation.state.Conditions solicitation.state.State strategies.market.Cpbbo strategies.market.Implied
strategies.market.StrategyMarket complex_orders.rules.Rules psx.parts.Part psx.rules.Rules"""


def kinds(hint):
    """The alternatives of a type, each without its module."""
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union, typing.Literal):
        return [kind for part in parts for kind in kinds(part)]
    if origin in (list, tuple):
        return [f"{origin.__name__} of {kind}" for part in parts if part is not ... for kind in kinds(part)]
    return [getattr(hint, "__name__", repr(hint))]


def typed(thing):
    return {f"{name}: {kind}" for name, hint in typing.get_type_hints(thing).items() for kind in kinds(hint)}


def signature_facts(function):
    parameters = inspect.signature(function).parameters.values()
    for place, each in enumerate(parameters):
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{'*' * (each.kind is each.VAR_POSITIONAL)}{each.name} at {place}"
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{each.name} by name"
        if each.default is not each.empty:
            yield f"{each.name} = {each.default!r}"
    yield f"needs {[each.name for each in parameters if each.default is each.empty]}"


def facts(name):
    thing = pkgutil.resolve_name(name)
    if typing.is_typeddict(thing):
        return typed(thing)
    if isinstance(thing, enum.EnumType):
        return {f"{key} = {each.value!r}" for key, each in thing.__members__.items()}
    if dataclasses.is_dataclass(thing):
        members = {key for key in dir(thing) if not key.startswith("_")} - set(typing.get_type_hints(thing))
        built = signature_facts(thing) if thing.__name__ == "Refusal" else ()  # A clause makes only these.
        return {*typed(thing), *members, *built}
    is_rule = name.startswith("ruleproof.model.") and name.split(".")[2] not in ("hints", "contracts")
    return {*signature_facts(thing), *(typed(inspect.unwrap(thing)) if is_rule else ())}


@pytest.mark.parametrize(
    ("record", "package", "names"),
    [("api", "ruleproof", API), ("model", "ruleproof.model", MODEL)],
    ids=["api", "model"],
)
def test_imports_keep_their_parameters_fields_and_members(record, package, names):
    assert_kept(record, {name: facts(f"{package}.{name}") for name in names.split()})


def test_a_star_import_brings_the_api():
    assert {"BadInput", "ask", "diff", "invariant", "run", "verify"} <= set(ruleproof.__all__)


def test_bad_input_keeps_its_cause_and_places():
    with pytest.raises(ruleproof.BadInput) as raised:
        ruleproof.run({"rulebook": "phlx-1081", "events": [{"event": "dance"}]})
    assert "dance" in raised.value.cause
    assert raised.value.places[0] == "event 1"
    assert str(ruleproof.BadInput("cause", "file", "row")) == "file: row: cause"


def test_each_function_returns_its_result_class():
    same = "psx-price-time"
    results = {
        "RunResult": ruleproof.run(STORED / "psx.json", rulebook=same),
        "VerifyResult": ruleproof.verify(same, only=["no-allocation-above-size"], orders=1),
        "AskResult": ruleproof.ask(same, "incoming_size < 0", orders=1),
        "DiffResult": ruleproof.diff(same, same, check_invariants=False),
    }
    for name, result in results.items():
        assert result["status"] == 0
        assert set(getattr(ruleproof.api, name).__required_keys__) <= set(result)
    assert_kept("api-results", {name: shape(result)["$"] for name, result in results.items()})


def test_hints_and_contracts_decorate_a_users_function():
    from ruleproof.model.contracts import ensure, require
    from ruleproof.model.hints import lemma, loop_invariant

    @require(lambda sizes: len(sizes) > 0, "some sizes")
    @ensure(lambda result: result >= 0, "no debt")
    @lemma("the sum", lambda sizes, result: result == sum(sizes))
    @loop_invariant("so far", "sizes", lambda sizes, k, total: total == sum(sizes[:k]))
    def added(sizes):
        total = 0
        for size in sizes:
            total += size
        return total

    assert added([1, 2]) == 3
    for sizes, broken in [([], "some sizes"), ([-1], "no debt")]:
        with pytest.raises(icontract.ViolationError, match=broken):
            added(sizes)
