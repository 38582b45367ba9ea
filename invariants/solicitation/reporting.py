"""What the exchange says of what it did: each report names the paragraph, and the reason, that really applied."""

from ruleproof.invariants.claims import Claims
from ruleproof.invariants.options import accepts
from ruleproof.invariants.solicitation.decisions import ALLOCATION, SESSION
from ruleproof.invariants.solicitation.eligibility import outside_nbbo, rejected
from ruleproof.invariants.solicitation.priority import improved
from ruleproof.invariants.solicitation.timeline import ends
from ruleproof.model.events import Enter, Replace, Tick
from ruleproof.model.orders import Kind, Order
from ruleproof.model.solicitation.conclusion import Allocation
from ruleproof.model.solicitation.rules import Rules
from ruleproof.model.solicitation.state import State, Step

allocation_claim = Claims(ALLOCATION)
claim = Claims(SESSION)


@allocation_claim("no-price-without-a-trade", "1081(ii)(E)", bites=improved)
def no_price_without_a_trade(result: Allocation) -> bool:
    """Whoever is allocated nothing is given no price and no paragraph."""
    return all(fill.price == 0 and fill.rule == "" for fill in [*result.fills, result.solicited] if fill.size == 0)


def is_shut(state: State) -> bool:
    conditions = state.conditions
    closed = conditions.closes_at is not None and state.now >= conditions.closes_at
    return conditions.halted or not conditions.open or closed


@claim("entries-cite-their-paragraph", "1081(ii)(A), 1080(b)(i), 1066", bites=rejected, readings=("not-trading",))
def entries_cite_their_paragraph(state: State, event: Enter, result: Step) -> bool:
    """A Response is rejected under (A), or under (A)(9) if it is outside the NBBO. An order is rejected under
    1080(b)(i), or under 1047 if the series is not trading. Its remainder is cancelled as a market or IOC order's."""
    if event.kind is Kind.RESPONSE:
        outside = event.price is not None and outside_nbbo(state, event.price)
        cited = all(
            each.rule == "1081(ii)(A)" or (outside and each.rule == "1081(ii)(A)(9)") for each in result.rejected
        )
    else:
        cited = all(each.rule == "1080(b)(i)" or (is_shut(state) and each.rule == "1047") for each in result.rejected)
    return cited and all(each.rule == ("1066(a)" if event.price is None else "1066(c)(8)") for each in result.cancelled)


def new_terms(old: Order, event: Replace) -> tuple[int, int]:
    """The size that a change leaves open, and its price."""
    size = old.size if event.size is None else event.size - old.filled
    price = old.price if event.price is None else event.price
    return size, price


@claim("changes-accepted-by-the-rule", "1066(c)(7), 1081(ii)(A)", bites=rejected, readings=("replace", "not-trading"))
def changes_accepted_by_the_rule(state: State, event: Replace, result: Step) -> bool:
    """A change is rejected just when no such order is open, or a new order or Response on the new terms would be.
    A change that leaves nothing open cancels the order under 1066(c)(7)."""
    old = next((order for order in state.book if order.id == event.id), None)
    if old is None:
        return rejected(result)
    size, price = new_terms(old, event)
    if size <= 0:
        return not rejected(result) and [each.rule for each in result.cancelled] == ["1066(c)(7)"]
    if old.kind is Kind.RESPONSE:
        return rejected(result) == (state.auction is None or size > state.auction.size or outside_nbbo(state, price))
    could_trade = any(
        order.side is not old.side and order.kind is not Kind.RESPONSE and accepts(order, price) for order in state.book
    )
    return rejected(result) == (is_shut(state) and could_trade)


@claim("outcome-explained-truly", "1081(ii)(C), (E), (G)", when=ends)
def outcome_explained_truly(rules: Rules, state: State, event: Tick, result: Step) -> bool:
    """When an auction ends, the reason given for its outcome fits who traded, and the paragraph that it cites."""
    auction = state.auction
    assert auction is not None
    text, rule = result.explanations[1].text, result.explanations[1].rule
    crossed = any(auction.solicited_id in (trade.buy, trade.sell) for trade in result.trades)
    if result.trades and not crossed:
        enough = "Interest priced better than the stop price can fill the whole Agency Order."
        with_customers = "Improving interest and any customers at the stop price can fill the Agency Order."
        return rule == "1081(ii)(E)(1)" and text == (with_customers if rules.customer_at_stop_counts else enough)
    if rule == "1081(ii)(C)":
        return state.conditions.halted and text == "On a halt no other interest is considered."
    if rule == "1081(ii)(G)":
        return not crossed and text == "No price both improves the stop price and clears a public customer's order."
    if crossed:
        return rule == "1081(ii)(E)(2)" and text == "Too little interest improves the stop price, so the pair crosses."
    blocked = "Too little interest improves the stop price, and the book blocks the cross."
    return rule == "1081(ii)(E)(2)" and text == blocked
