"""Every word of every vocabulary, held against a second definition that has only `run`'s output to go on."""

import os
from dataclasses import fields
from random import Random

import pytest
import second_option_words
import second_psx_words
from deep_legs import deep_scenario

from ruleproof.counterexamples import sampling
from ruleproof.counterexamples.monitor import calls_made
from ruleproof.files import scenarios
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import evaluate
from ruleproof.invariants.rulebooks import BUILT_IN
from ruleproof.invariants.vocabulary.composing import composed, subject_of
from ruleproof.invariants.vocabulary.words import Kind
from ruleproof.model.events import Enter, Solicit, TimeInForce
from ruleproof.model.orders import Capacity, opposite
from ruleproof.model.rebinding import contracts_off
from ruleproof.readings import flips_of

SECOND = {
    "solicitation": second_option_words.pairs,
    "complex-solicitation": second_option_words.pairs,
    "opening": second_option_words.openings,
    "live-auction": second_option_words.live_auctions,
    "psx": second_psx_words.arrivals,
}
WITH_WORDS = [each for each in BUILT_IN.values() if each.mechanism.vocabularies]
ONE_OF_EACH = {each.mechanism: each for each in WITH_WORDS}.values()
SEED = int(os.environ.get("RULEPROOF_TEST_SEED", "0"))


def with_orders_that_wait(events):
    """A market order and an IOC order come against each pair."""
    for event in events:
        yield event
        if isinstance(event, Solicit) and not event.series:
            terms = {"time": event.time, "side": opposite(event.side), "size": 300, "capacity": Capacity.FIRM}
            yield Enter(id=f"{event.id}-market", **terms)
            yield Enter(id=f"{event.id}-ioc", price=event.contra_price, tif=TimeInForce.IOC, **terms)


def drawn(rulebook, monkeypatch, auctions, sequences):
    """Without auctions in a leg, whose reports `run` gives mixed with the strategy's."""
    monkeypatch.setattr(sampling, "AUCTIONS_IN_A_ROUND", auctions)
    monkeypatch.setattr(sampling, "SEQUENCES_IN_A_ROUND", sequences)
    made = sampling.one_round(rulebook, SEED, 0)
    examples = [scenarios.load(path).events for _, path in shipped(rulebook.base)]
    every = [*examples, *made.auctions, *made.sequences]
    if rulebook.mechanism.legs:
        random = Random(SEED)
        every += [deep_scenario(random, getattr(rulebook.rules, "minimum_size", None)) for _ in range(auctions)]
    every[::3] = map(with_orders_that_wait, every[::3])
    return [tuple(e for e in events if not (isinstance(e, Solicit) and e.series)) for events in every]


def comparable(vocabulary, word, value):
    if word.kind is Kind.ORDERS:
        return sorted(repr(sorted(as_dict(vocabulary, each).items())) for each in value)
    return set(value) if word.kind is Kind.PARAGRAPHS else value


def as_dict(vocabulary, entry):
    """A market order's `price` stands for no price, so its `limit` is compared instead."""
    if isinstance(entry, dict):
        return entry
    names = {each.name for each in fields(entry)} | {each.attribute for each in vocabulary.fields.values()}
    return {name: getattr(entry, name) for name in names - ({"price"} if "limit" in names else set())}


def compare(rulebook, vocabulary, every):
    """Return each word's values. What the proofs take as given is checked on the way."""
    words, seen = vocabulary.words, {name: set() for name in vocabulary.words}
    first, when = composed(vocabulary, words, f"[{', '.join(words)}]"), subject_of(vocabulary, words)
    for events in every:
        story = scenarios.to_document(rulebook, events)
        calls = [
            {**each.arguments, "result": each.result} for each in calls_made(rulebook, [vocabulary.decision], events)
        ]
        for call in calls:
            broken = [e.sentence for e in vocabulary.decision.assumptions if not evaluate(e.predicate, call)]
            assert not broken, (broken, story)
        ours = [
            dict(zip(words, evaluate(first, call), strict=True)) for call in calls if not when or evaluate(when, call)
        ]
        theirs = list(SECOND[vocabulary.name](rulebook, events))
        assert len(ours) == len(theirs), story
        for one, other in zip(ours, theirs, strict=True):
            assert other.keys() == words.keys(), "each word needs a second definition"
            one, other = ({name: comparable(vocabulary, words[name], e[name]) for name in words} for e in (one, other))
            wrong = {name: (one[name], other[name]) for name in words if one[name] != other[name]}
            assert not wrong, (wrong, story)
            assert one.get("paragraphs", set()) <= set(vocabulary.paragraphs), story
            for name, value in one.items():
                seen[name].add(repr(value))
    return seen


@pytest.mark.parametrize("rulebook", ONE_OF_EACH, ids=lambda each: each.name)
def test_each_word_agrees_with_its_second_definition(rulebook, monkeypatch):
    every = drawn(rulebook, monkeypatch, 15, 1)
    with contracts_off():
        for vocabulary in rulebook.mechanism.vocabularies:
            assert len(compare(rulebook, vocabulary, every)["orders"]) > 1


@pytest.mark.long
@pytest.mark.parametrize("rulebook", WITH_WORDS, ids=lambda each: each.name)
def test_they_agree_on_many_scenarios_and_under_every_reading(rulebook, monkeypatch):
    every = drawn(rulebook, monkeypatch, 150, 20)
    with contracts_off():
        for vocabulary in rulebook.mechanism.vocabularies:
            seen = compare(rulebook, vocabulary, every)
            constant = {name for name, values in seen.items() if len(values) < 2}
            assert constant <= NEVER_VARY.get(vocabulary.name, set()), "these were not put to the test"
            for n, flip in enumerate(flips_of(rulebook) if rulebook in ONE_OF_EACH else ()):
                compare(flip.rulebook, vocabulary, every[n % 4 :: 4])


NEVER_VARY = {
    "opening": {"at_opening"},
    "live-auction": {"in_live_auction"},
    "psx": {"ended_early", "round_lot", "price_setter_size", "price_setter_traded"},  # the last two, without a setter
}
