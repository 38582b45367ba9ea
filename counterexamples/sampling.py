"""Having Hypothesis make up scenarios: single auctions, and event sequences from a state machine."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from random import Random

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from ruleproof.counterexamples.generators import generator_of
from ruleproof.counterexamples.generators.shapes import Generator, Scene
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Event
from ruleproof.model.rebinding import contracts_off

AUCTIONS_IN_A_ROUND = 100
SEQUENCES_IN_A_ROUND = 25
LONGEST_SEQUENCE = 20
BYTES_FOR_AN_AUCTION = 4096

# Hypothesis only generates. A failure would end its run at the first broken invariant, and hide the rest.
GENERATE_ONLY = settings(
    settings.get_profile("default"),
    database=None,
    deadline=None,
    phases=[Phase.generate],
    stateful_step_count=LONGEST_SEQUENCE,
    suppress_health_check=list(HealthCheck),
    verbosity=Verbosity.quiet,
)


@dataclass(frozen=True)
class Round:
    auctions: list[tuple[Event, ...]]
    sequences: list[tuple[Event, ...]]


def one_round(rulebook: Rulebook, seed: int, number: int) -> Round:
    """The same seed and number give the same scenarios."""
    generator, key = generator_of(rulebook.mechanism), f"{seed}/{number}"
    with rulebook.in_force(), leaving_no_files(), contracts_off():
        return Round(_auctions(rulebook, generator, key), _sequences(rulebook, generator, key))


def auctions(rulebook: Rulebook, seed: int) -> list[tuple[Event, ...]]:
    """Those of the first round."""
    with rulebook.in_force(), leaving_no_files(), contracts_off():
        return _auctions(rulebook, generator_of(rulebook.mechanism), f"{seed}/0")


def _auctions(rulebook: Rulebook, generator: Generator, seed: str) -> list[tuple[Event, ...]]:
    """Drawn from random bytes. Left to itself, Hypothesis spends most of its examples on near copies of a few."""
    made: list[tuple[Event, ...]] = []

    @settings(GENERATE_ONLY)
    @given(generator.auction(rulebook.rules))
    def collect(events: list[Event]) -> None:
        made.append(tuple(events))

    random = Random(seed)
    for _ in range(AUCTIONS_IN_A_ROUND):
        collect.hypothesis.fuzz_one_input(random.randbytes(BYTES_FOR_AN_AUCTION))  # type: ignore[attr-defined]
    return list(dict.fromkeys(made))


def _sequences(rulebook: Rulebook, generator: Generator, seed: str) -> list[tuple[Event, ...]]:
    made: list[tuple[Event, ...]] = []

    @hypothesis.seed(seed)
    class Exchange(RuleBasedStateMachine):
        """Draws each event in the light of what a live session has on its book."""

        def __init__(self) -> None:
            super().__init__()
            self.session = rulebook.mechanism.session(rulebook.rules)
            self.events: list[Event] = []
            self.failed = False

        @rule(data=st.data())
        def play(self, data: st.DataObject) -> None:
            if self.failed:
                return
            self.events.append(data.draw(generator.next_event(Scene(rulebook.rules, self.events, self.session.book()))))
            try:
                self.session.play(self.events[-1])
            except Exception:  # It happens again, and is reported, when the sequence is checked.
                self.failed = True

        def teardown(self) -> None:
            if self.events:
                made.append(tuple(self.events))

    run_state_machine_as_test(Exchange, settings=settings(GENERATE_ONLY, max_examples=SEQUENCES_IN_A_ROUND))
    return list(dict.fromkeys(made))


@contextmanager
def leaving_no_files() -> Iterator[None]:
    """Even without a database, Hypothesis would keep caches in the user's working directory."""
    with tempfile.TemporaryDirectory(prefix="ruleproof-") as folder:
        set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)
