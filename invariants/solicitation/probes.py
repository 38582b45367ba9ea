"""The questions that `probe` answers: first the Commission's, in the order of its release, and then ours."""

from ruleproof.invariants.probes import Alternative, Probe
from ruleproof.invariants.solicitation import alternatives

SIMPLE, COMPLEX = "phlx-1081", "phlx-1081-complex"
HISTORY = (
    "Rule 1081 is modelled as first filed. The Commission later disapproved it, as modified by Amendment No. 2, "
    "on 25 June 2015 (Release 34-75300). Nothing here speaks to that amendment or to the grounds."
)
PRIMER = (
    "Under Phlx Rule 1081 a member brings a pair: an Agency Order that it represents, and a Solicited Order to take "
    "all of it at the stop price. In a short auction others may send Responses at better prices. Then those fill the "
    "Agency Order, or the pair crosses, or it is cancelled. A Complex Order trades several series, its legs, at one "
    "net price. Letters such as (E) are paragraphs of Rule 1081(ii)."
)
SECTION_IV = "Release 34-74167, Section IV"

COMMISSIONS = (
    Probe(
        name="complex-aon-ignored",
        title="A better-priced all-or-none Complex Order is ignored",
        question=(
            "Can the Solicited Order get a Complex Agency Order at the stop price, when an all-or-none Complex Order "
            "could fill it at a better one?"
        ),
        answer="Yes. (E)(5) counts all-or-none orders toward the size for simple orders, and for those alone.",
        source=f"{SECTION_IV}, at notes 70 to 72",
        rulebooks=(COMPLEX,),
        condition="complex-aon-ignored-exactly-when",
        remedy={"complex_aon_counts": True},
        remedy_words="Count all-or-none Complex Orders toward the size, as for simple orders.",
        cost=(
            "`uncounted-interest-never-wins` is lost, as intended. The pair is now cancelled if the legs or a short "
            "sale go first, and an all-or-none order that was needed no longer fits."
        ),
    ),
    Probe(
        name="aon-customer-bypassed",
        title="The pair crosses past a customer's all-or-none order",
        question=(
            "A public customer's order at the stop price cancels the pair. If that order is all-or-none, can the pair "
            "cross past it, even though it is small enough to have traded with the Agency Order?"
        ),
        answer="Yes. The Solicited Order trades, and the customer, who offered as good a price, gets nothing.",
        source=f"{SECTION_IV}, at notes 73 and 74",
        rulebooks=(SIMPLE, COMPLEX),
        condition="aon-customer-bypassed-exactly-when",
        remedy={"aon_customer_blocks_cross": True},
        remedy_words="Let a customer's all-or-none order that fits block the cross.",
        cost=(
            "No invariant is lost. But the pair is cancelled, so the customer still does not trade, unless "
            "`customer_at_stop_counts` is on as well, and there is enough to fill it."
        ),
    ),
    Probe(
        name="cancelled-despite-improvement",
        title="The Agency Order is cancelled although better prices could fill it",
        question="Can the Agency Order be cancelled when there is enough interest to fill all of it at a better price?",
        answer=(
            "Yes. If a public customer on its side is a cent short of the stop price, the one price that clears that "
            "customer is the stop price. (G) keeps it for the Solicited Order, and then cancels that order too."
        ),
        source=f"{SECTION_IV}, on Rule 1081(ii)(G)",
        rulebooks=(SIMPLE, COMPLEX),
        condition="cancelled-despite-improvement-exactly-when",
        remedy={"improvers_may_trade_at_stop": True},
        remedy_words="Let the improving interest trade at the stop price.",
        cost="`only-solicited-at-stop-price` is lost: others can now trade at the stop price.",
    ),
    Probe(
        name="customer-at-stop-unfilled",
        title="A customer at the stop price cancels an order that it could help to fill",
        question=(
            "Can both orders be cancelled when a public customer at the stop price, together with any improving "
            "interest, could fill the Agency Order? Under ISE Rule 716(e) they would trade."
        ),
        answer="Yes. The customer's order blocks the cross but does not count toward the size, so nobody trades.",
        source=f"{SECTION_IV}, at note 75",
        rulebooks=(SIMPLE, COMPLEX),
        condition="customer-at-stop-unfilled-exactly-when",
        remedy={"customer_at_stop_counts": True},
        remedy_words="Count the customers at the stop price toward the size, as ISE does.",
        cost="`only-solicited-at-stop-price` is lost: others can now trade at the stop price.",
    ),
    Probe(
        name="halt-trades-through",
        title="On a halt the pair crosses through a better price",
        question="When a halt ends the auction, can the pair cross at a worse price than one on Phlx's own book?",
        answer="Yes. (C) crosses the pair at the stop price without looking at the book.",
        source=f"{SECTION_IV}, at notes 76 to 78",
        rulebooks=(SIMPLE, COMPLEX),
        condition="halt-trades-through-exactly-when",
        remedy={"on_halt": "cancel"},
        remedy_words="Cancel the pair on a halt.",
        cost=(
            "No invariant is lost, but every halt now leaves the Agency Order unfilled. The other remedy, "
            '`on_halt = "allocate"`, lets better prices trade, and gives up `halt-shuts-out-other-interest`. '
            "It mends this for simple orders only, as (E)(4) does not test the Complex Order book."
        ),
        alternative=Alternative("had the Agency Order gone to the book", events=alternatives.agency_order_on_the_book),
    ),
    Probe(
        name="halt-shuts-out-responses",
        title="On a halt the pair crosses although Responses could fill the order at better prices",
        question=(
            "When a halt ends the auction, can the Solicited Order get the Agency Order, although Responses and other "
            "interest are enough to fill all of it at better prices?"
        ),
        answer="Yes. (C) crosses the pair at the stop price and cancels the Responses, however many there are.",
        source=f"{SECTION_IV}, note 78",
        rulebooks=(SIMPLE, COMPLEX),
        condition="halt-shuts-out-responses-exactly-when",
        remedy={"on_halt": "allocate"},
        remedy_words="On a halt, allocate as at any other end of the auction.",
        cost=(
            "`halt-shuts-out-other-interest` is given up. Those who responded now take on a position that they cannot "
            "offset while trading is halted, which is the Exchange's reason for the rule. "
            '`on_halt = "cancel"` also stops the cross, but then nobody trades.'
        ),
    ),
)

OURS = (
    Probe(
        name="response-leaves-agency-worse-off",
        title="One more Response leaves the Agency Order worse off",
        question="Can a Response that improves the price make the Agency Order's execution worse?",
        answer=(
            "Yes. A Response for one contract goes first, so an all-or-none order for the whole size no longer fits. "
            "Too little is left, and the pair crosses at the stop price."
        ),
        source="Release 34-74167, Section II, Consideration of All-or-None Interest",
        rulebooks=(SIMPLE,),
        alternative=Alternative("without the Response for one contract", events=alternatives.without_single_contracts),
        is_ours=True,
    ),
    Probe(
        name="customer-response-unfilled",
        title="A customer's better-priced Response gets nothing",
        question="Can the Solicited Order trade while a public customer who responded at a better price gets nothing?",
        answer=(
            "Yes. (E)(2) protects customers' orders on the book, and a Response is not on the book. The same interest, "
            "sent as an order, would have stopped the cross."
        ),
        source="Release 34-74167, Section II, at note 52",
        rulebooks=(SIMPLE,),
        alternative=Alternative("had both been plain orders on the book", events=alternatives.agency_order_on_the_book),
        is_ours=True,
    ),
    Probe(
        name="early-cross-trades-through",
        title="After an early end the pair crosses through Phlx's own book",
        question="An order through the stop price ends the auction early. Can the pair then cross through that order?",
        answer=(
            "Yes, unless it is a public customer's. (E)(2) tests Phlx's best price only on the side opposite the "
            "Agency Order, so the Solicited Order trades at a worse price than the book shows it."
        ),
        source="Release 34-74167, Section II, at notes 43 and 52",
        rulebooks=(SIMPLE,),
        alternative=Alternative(
            "had the Solicited Order gone to the book", events=alternatives.solicited_order_on_the_book
        ),
        is_ours=True,
    ),
    Probe(
        name="one-contract-cancels-pair",
        title="One contract cancels the whole pair",
        question="Can a single contract, from someone who is not a public customer, cancel both orders?",
        answer=(
            "Yes. One contract a cent inside the stop price is too little to fill the Agency Order, but it becomes "
            "Phlx's best price, and (E)(2) forbids the cross. Its sender does not even trade."
        ),
        source="Release 34-74167, Section II, at note 52",
        rulebooks=(SIMPLE,),
        alternative=Alternative("without the order for one contract", events=alternatives.without_single_contracts),
        is_ours=True,
    ),
    Probe(
        name="repriced-response-passes-customer",
        title="A repriced Response trades ahead of a customer at the same price",
        question="Can a non-customer's Response trade at a price at which a public customer on the book gets nothing?",
        answer=(
            "Yes. (G) moves the Response a cent to clear a resting order, and so to the customer's price. It keeps the "
            "priority of its own limit, and the customer is passed over."
        ),
        source="Release 34-74167, Section II, the first example of Rule 1081(ii)(G)",
        rulebooks=(SIMPLE,),
        alternative=Alternative(
            "had the Response ranked at the price at which it traded",
            events=alternatives.responses_at_the_customers_price,
        ),
        is_ours=True,
    ),
    Probe(
        name="resting-order-loses-priority",
        title="The Agency Order trades at the price of a resting order that the rule claims to protect",
        question=(
            "The Exchange says that (G) keeps a resting order's priority, whoever sent it, by trading at least a cent "
            "past it. Can the Agency Order trade at that order's own price?"
        ),
        answer=(
            "Yes, as in the Exchange's own second example. If a non-customer's order is a cent short of the stop "
            "price, the Agency Order trades at that very price, and the resting order gets nothing."
        ),
        source="Release 34-74167, Section II, the second example of Rule 1081(ii)(G)",
        rulebooks=(SIMPLE,),
        alternative=Alternative("had the Response met the resting order", events=alternatives.responses_as_orders),
        is_ours=True,
    ),
    Probe(
        name="cross-respects-the-complex-book",
        title="A complex pair crosses through a better Complex Order",
        question="With no halt, can a complex pair cross at a worse price than one on the Complex Order book?",
        answer=(
            "Yes, unless that order is a public customer's. For simple orders (E)(2) would cancel the pair, but (E)(4) "
            "has no such test of the Complex Order book."
        ),
        source="Release 34-74167, note 52",
        rulebooks=(COMPLEX,),
        alternative=Alternative("had the Agency Order gone to the book", events=alternatives.agency_order_on_the_book),
        is_ours=True,
    ),
    Probe(
        name="improvement-never-passes-a-leg-customer",
        title="Improving interest trades ahead of a customer in a leg",
        question="Can a Complex Order or Response trade at the cPBBO while a public customer waits there in a leg?",
        answer=(
            "Yes. (E)(3) puts the legs last at a price, customers included, although spread priority would put those "
            "customers first."
        ),
        source="Release 34-74167, note 50",
        rulebooks=(COMPLEX,),
        alternative=Alternative("had the legs gone first", events=alternatives.agency_order_against_the_legs),
        is_ours=True,
    ),
    Probe(
        name="halt-cross-within-the-cpbbo",
        title="On a halt a complex pair crosses outside the legs' markets",
        question="When a halt ends the auction, can the pair cross at a net price that the legs' markets cannot give?",
        answer="Yes. If the legs have moved past the stop price, (C) still crosses, and a leg trades through.",
        source="Release 34-74167, Section II, at note 45",
        rulebooks=(COMPLEX,),
        remedy={"on_halt": "cancel"},
        remedy_words="Cancel the pair on a halt.",
        cost="No invariant is lost, but every halt now leaves the Agency Order unfilled.",
        alternative=Alternative(
            "had the Agency Order gone to the legs", events=alternatives.agency_order_against_the_legs
        ),
        is_ours=True,
    ),
)

PROBES: tuple[Probe, ...] = (*COMMISSIONS, *OURS)
