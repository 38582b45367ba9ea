"""cvc5 confirms what is true, and only that."""

import pytest

from ruleproof.proofs.logic.binders import unknown
from ruleproof.proofs.logic.goals import Fact
from ruleproof.proofs.logic.terms import ZERO, apply, le, lt, not_, over, times
from ruleproof.proofs.solving import confirming
from ruleproof.proofs.solving.confirming import second_opinion, wordings
from ruleproof.proofs.solving.questions import Questions, Recipe
from ruleproof.proofs.solving.solvers import Status


@pytest.mark.parametrize(("relation", "is_true"), [(le, True), (lt, False)], ids=["no smaller", "larger"])
def test_a_larger_order_has_no_smaller_a_share_but_need_not_have_a_larger_one(relation, is_true):
    quantity, small, large, total = (apply(unknown(name, 0, False)) for name in ("q", "small", "large", "total"))
    given = [Fact("given", lt(*pair)) for pair in ((ZERO, quantity), (ZERO, small), (small, large), (ZERO, total))]
    goal = relation(*(over(times(quantity, size), total) for size in (small, large)))
    status = second_opinion(wordings(Questions(given, Fact("denied", not_(goal))), Recipe(3, 0)), 0.4)
    assert (status is Status.UNSAT) == is_true


def test_a_wording_that_is_slow_does_not_keep_the_next_from_its_turn(monkeypatch):
    asked = []

    def ask(text, seconds, _):
        asked.append((text, seconds))
        return Status.UNSAT if (text, seconds) == ("second", 10) else Status.TIMEOUT

    monkeypatch.setattr(confirming, "ask_cvc5", ask)
    assert second_opinion([lambda: "first", lambda: "second"], 60) is Status.UNSAT
    assert asked == [("first", 2), ("second", 2), ("first", 10), ("second", 10)]
