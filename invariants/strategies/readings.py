"""How gaps in what the filings say of strategies and legs are filled."""

READINGS = {
    "conforming-ratio": (
        "The filings do not give the text of 1080.07(a)(ix), so the figures are ISE's. No option leg may be more "
        "than three times another, and all the option legs together no more than eight contracts to 100 shares. "
        "A strategy that mixes mini and standard options does not conform. Ratios are taken as given, not reduced."
    ),
    "cpbbo-size": (
        "The size of the cPBBO is the number of whole units that the best price in every leg can fill. "
        "It is 0 with a stock leg, which has no book on Phlx."
    ),
    "no-market": (
        "There is no cPBBO while a leg lacks a bid or an offer, or the stock's NBBO is locked or crossed. Nor is "
        "there one for a single option against stock while customers bid and offer the option a cent apart, "
        "since any price for the option would pass one of them."
    ),
    "leg-prices": (
        "The filings do not say how a net price is divided. Legs trade in pennies, whatever their quoting "
        "increment. Starting from the cPBBO bid, each leg in turn moves as far across its market as spread "
        "priority and whole cents allow. Stock trades above its bid whenever it can."
    ),
    "split-legs": (
        "Where no prices in whole cents will do, a leg trades at two prices a cent apart. "
        "A leg betters its market for (c)(iii) only if all its contracts do, so the net price must clear a "
        "customer's side of the cPBBO by the smallest ratio of an option leg. If both sides hold customers and one "
        "leg's ratio is over half the options' width, the offer must be cleared by that ratio."
    ),
    "leg-increment": (
        "The minimum trading increment of (c)(iii) is a cent, in which all legs trade. With "
        "`legs_improve_by_increment` it is the series' quoting increment, or the width of its market if that is less."
    ),
    "outside-the-cpbbo": (
        "A halt can cross a pair at a stop price that the legs have since left behind. The legs then start from "
        "the nearer side of their last markets, and go past it by just what is needed."
    ),
    "short-sales": (
        "Under the price test all the stock must trade above the national best bid. What spread "
        "priority owes a customer must come from an option, so it is needed on top of that."
    ),
    "legging": (
        "An order that legs takes the best price in each leg, shared as for a simple order. All-or-none orders "
        "and Responses in a leg take no part. Other markets' prices for an option do not bound a leg."
    ),
    "overlapping-auctions": "If a simple and a complex auction end at one instant, the simple one is allocated first.",
}
