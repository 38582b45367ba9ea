"""What a rule change changes: a proof that nothing does, or a witness for each kind of difference found."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from operator import add
from types import FunctionType
from typing import TypeVar

from ruleproof.counterexamples.differences import Change, Difference, Sorter, best_of_each_kind, changes_between
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.reach import names_in, reachable
from ruleproof.counterexamples.shrinking import Events
from ruleproof.files import scenarios
from ruleproof.invariants.claims import Decision, Rulebook, evaluate
from ruleproof.invariants.rulebooks import legs_rulebook
from ruleproof.invariants.verdicts import Verdict
from ruleproof.model.events import Leg
from ruleproof.model.orders import Side
from ruleproof.proofs.comparison import Comparison, Excuse, calls_no_other_contract
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.prover import Prover
from ruleproof.proofs.swaps import Swap, Swaps
from ruleproof.proofs.witnesses import bounds_beyond
from ruleproof.verify import dischargers, large_books, own_numbers, shipped_events, verify

SOLVER_ORDERS = 3
HUNT_SECONDS = 8.0  # for the solver, for each setting or clause that is changed
KINDS_FOR_A_CAUSE = 2  # where there are several causes
ROUNDS = 2
TIMEOUTS = 10  # for one pair's proofs, with those of the contracts that they use
LARGE_SECONDS = 120.0
Result = TypeVar("Result")


@dataclass(frozen=True)
class Proof:
    """That the two agree, apart from any excuse."""

    orders: int | None = None  # the bound, if there is one
    unsettled: tuple[str, ...] = ()  # the decisions for which it is not shown
    assumes: bool = True  # whether it rests on the decisions' assumptions


@dataclass(frozen=True)
class Contrast:
    changes: list[Change]
    differences: list[Difference] = field(default_factory=list)
    proof: Proof | None = None  # None if a witness refutes it
    scenarios: int = 0  # played under both


def compare(old: Rulebook, new: Rulebook, excuse: Excuse | None, options: Options) -> Contrast:
    """A rewrite that is harmless on its face is settled at once. Otherwise witnesses come first, being cheaper."""
    changes = changes_between(old, new)
    if not changes or (old.rules == new.rules and _apart([partial(are_rewrites, old, new)], options) == [True]):
        return Contrast(changes, proof=Proof(assumes=False))
    sorter = Sorter(old, new, excuse)
    found, tried = _witnesses(old, new, excuse, changes, sorter, options)
    kinds = _tidied(old, changes, sorter, found, options)
    if any(not each.kind.is_excused for each in kinds):
        return Contrast(changes, kinds, None, tried)
    proof = _proof(old, new, excuse, options)
    if proof.orders is None and not proof.unsettled:
        return Contrast(changes, kinds, proof, tried)
    numbers = own_numbers([old, new], excuse.predicates if excuse else ())
    makers: list[Callable[[], Iterable[Events]]] = [partial(large_books, new, touched(old, new), numbers, options)]
    makers += [partial(_solved, old, new, excuse, each.name, _bounds(proof, numbers, options)) for each in changes]
    done = _sorted(old, sorter, makers, replace(options, timeout=max(options.timeout, LARGE_SECONDS)))
    tried += sum(each[1] for each in done if each)
    if late := [d for each in done if each for d in each[0] if not d.kind.is_excused]:
        return Contrast(changes, _tidied(old, changes, sorter, [*kinds, *late], options), None, tried)
    if done[0] is None:
        proof = replace(proof, unsettled=(*proof.unsettled, "search of larger books, which did not finish,"))
    return Contrast(changes, kinds, proof, tried)


def _tidied(
    old: Rulebook, changes: Sequence[Change], sorter: Sorter, found: list[Difference], options: Options
) -> list[Difference]:
    """A few of each cause, shrunk and in order. One that is not excused is never crowded out."""
    found = sorted(best_of_each_kind(found), key=lambda each: each.kind.is_excused)
    if len(changes) > 1:
        found = [each for c in changes for each in [d for d in found if d.kind.cause == c.name][:KINDS_FOR_A_CAUSE]]
    is_valid = partial(scenarios.reads_back, old.original)
    shrunk = _apart([partial(sorter.shrunk, each, is_valid) for each in found], options)
    kinds = best_of_each_kind([small or large for small, large in zip(shrunk, found, strict=True)])
    return sorted(kinds, key=lambda each: ([change.name for change in changes].index(each.kind.cause), each.kind.old))


def _proof(old: Rulebook, new: Rulebook, excuse: Excuse | None, options: Options) -> Proof:
    proofs = _apart([partial(proof_for, pair, options) for pair in pairs(old, new, excuse)], options, TIMEOUTS)
    unsettled = [name for each in proofs for name in (each.unsettled if each else ("decision that ran out of time",))]
    bounds = [each.orders for each in proofs if each and each.orders is not None]
    if not unsettled and old.clauses:  # The proof takes the old assumptions as given, and a clause can break those.
        grounds = verify([(old, each) for each in dischargers(old, _inner_first(old))], options)
        unsettled += [f"old rulebook's {each.invariant.name}" for each in grounds if not each.as_expected]
        bounds += [each.orders for each in grounds if each.verdict is Verdict.BOUNDED and each.orders]
    return Proof(min(bounds, default=None), tuple(unsettled))


def _bounds(proof: Proof, numbers: Sequence[int], options: Options) -> list[int]:
    """The lengths that the solver has neither searched nor ruled out."""
    within = [options.orders] if proof.unsettled and options.orders > SOLVER_ORDERS else []
    return [*within, *bounds_beyond(options.orders, numbers)]


def touched(old: Rulebook, new: Rulebook) -> set[Decision]:
    """The decisions whose code reads a setting or calls a clause that is changed."""
    names = [each.name for each in changes_between(old, new)]
    return {each for each in _inner_first(old) if any(_reads(old, each, name) for name in names)}


def _apart(tasks: Sequence[Callable[[], Result]], options: Options, timeouts: int = 1) -> list[Result | None]:
    done = dict(workers.run(tasks, options.jobs, timeouts * options.timeout + 5))
    return [None if isinstance(each := done[n], workers.Lost) else each for n in range(len(tasks))]


def are_rewrites(old: Rulebook, new: Rulebook) -> bool:
    """Whether each clause that either replaces gives what the built-in one does, on any arguments."""
    swaps = Swaps(old.original)
    return all(
        isinstance(each.original, FunctionType)
        and isinstance(each.replacement, FunctionType)
        and calls_no_other_contract(each)
        and swaps.is_same_function(Swap(each.original, each.replacement), HUNT_SECONDS)
        for each in (*old.clauses, *new.clauses)
    )


@dataclass(frozen=True)
class Pair:
    """Two rulebooks under which a scenario can play orders, and how their events are put in such a scenario."""

    old: Rulebook
    new: Rulebook
    excuse: Excuse | None
    where: str = ""
    framed: Callable[[Events], Events] = tuple


def pairs(old: Rulebook, new: Rulebook, excuse: Excuse | None) -> list[Pair]:
    """The two themselves, those under which a strategy's legs trade, and those that a security can be switched to."""
    found = [Pair(old, new, excuse)]
    if old.mechanism.legs:
        one, other = (legs_rulebook(each, each.mechanism.session(each.rules)) for each in (old, new))
        found.append(Pair(one, other, None, " in the legs", _in_a_leg))
    switches = old.mechanism.switches
    for was, now in zip(switches(old.rules), switches(new.rules), strict=True) if switches else ():
        if (was.rules, now.rules) != (old.rules, new.rules):
            one, other = replace(old, rules=was.rules), replace(new, rules=now.rules)
            found.append(Pair(one, other, excuse, f" under {was.name}", partial(add, (was.event,))))
    return [each for each in found if changes_between(each.old, each.new)]


def _witnesses(
    old: Rulebook, new: Rulebook, excuse: Excuse | None, changes: Sequence[Change], sorter: Sorter, options: Options
) -> tuple[list[Difference], int]:
    """Among several changes, the solver is asked only about those that the cheaper scenarios do not show alone."""

    def run(makers: Iterable[Callable[[], Iterable[Events]]]) -> list[tuple[list[Difference], int]]:
        return [each for each in _sorted(old, sorter, makers, options) if each is not None]

    makers = [partial(_solved, old, new, excuse, changes[0].name)] if len(changes) == 1 else []
    makers += [partial(_drawn, (new, old)[n % 2], n) for n in range(ROUNDS * min(len(changes), 2))]
    done = run([*makers, partial(shipped_events, old)])
    shown = {d.kind.cause for found, _ in done for d in found if d.is_alone and not d.kind.is_in_words_only}
    hidden = [each for each in changes if each.name not in shown and len(changes) > 1]
    done += run(
        partial(_solved, *pair, excuse, c.name)
        for c in hidden
        for pair in ((old, c.old_with_it), (c.new_without_it, new))
    )
    return best_of_each_kind(each for found, _ in done for each in found), sum(count for _, count in done)


def _sorted(
    old: Rulebook, sorter: Sorter, makers: Iterable[Callable[[], Iterable[Events]]], options: Options
) -> list[tuple[list[Difference], int] | None]:
    """For each maker of scenarios, the differences that they show, and how many there were."""

    def sort(make: Callable[[], Iterable[Events]]) -> tuple[list[Difference], int]:
        made = [events for events in make() if scenarios.reads_back(old.original, events)]
        return sorter.best_of_each_kind(made), len(made)

    return _apart([partial(sort, make) for make in makers], options)


def _drawn(rulebook: Rulebook, number: int) -> list[Events]:
    from ruleproof.counterexamples.sampling import one_round

    made = one_round(rulebook, 0, number)
    return made.auctions + made.sequences


def _solved(
    old: Rulebook, new: Rulebook, excuse: Excuse | None, name: str, bounds: Sequence[int] = range(1, SOLVER_ORDERS + 1)
) -> list[Events]:
    """Events for the solver's cases. It starts with the decision that has the least code around the change."""
    prover, made = Prover(HUNT_SECONDS), list[Events]()
    for pair in pairs(old, new, excuse):
        if made:
            break
        one, comparison, fruitful = pair.old, Comparison(pair.old, pair.new, pair.excuse), set[Decision]()
        decisions = _inner_first(one)
        for decision in decisions:
            if prover.time_left <= 0 or not _reads(one, decision, name) or fruitful & _inside(decision, decisions):
                continue
            with suppress(Unsupported):
                for rulebook, arguments in comparison.differences(decision, prover, bounds):
                    with rulebook.in_force():
                        events = tuple(evaluate(decision.events, arguments))
                    made.append(pair.framed(events))
                    fruitful.add(decision)
    return made


def _in_a_leg(events: Events) -> Events:
    legs = Leg(series="A", side=Side.BUY), Leg(series="B", side=Side.SELL)
    return (*legs, *(replace(event, series="A") for event in events))


def proof_for(pair: Pair, options: Options) -> Proof:
    """From the inside out. What lies inside the excused decision is judged by that decision's result alone."""
    comparison, decisions = Comparison(pair.old, pair.new, pair.excuse), _inner_first(pair.old)
    skipped = _inside(pair.excuse.decision, decisions) if pair.excuse else set()
    settled, unsettled, orders = set[Decision](), list[str](), None
    for decision in (each for each in decisions if each not in skipped):
        is_same = False
        for bound in (None, options.orders):
            with suppress(Unsupported):
                is_same = comparison.is_same(decision, settled, options, bound)
            if is_same:
                settled.add(decision)
                orders = orders or bound
                break
        else:
            unsettled.append(decision.name + pair.where)
            break
    return Proof(orders, tuple(unsettled))


def _inner_first(rulebook: Rulebook) -> list[Decision]:
    return sorted(decisions_of(rulebook.mechanism.invariants), key=lambda each: len(reachable([each.function])))


def _inside(decision: Decision, decisions: Collection[Decision]) -> set[Decision]:
    below = reachable([decision.function])
    return {each for each in decisions if each is not decision and each.function in below}


def _reads(rulebook: Rulebook, decision: Decision, name: str) -> bool:
    """Whether the decision's code reads the setting, or calls the clause. A replacement can read any setting."""
    functions = reachable([decision.function])
    if not hasattr(rulebook.rules, name):
        return any(each.__name__ == name for each in functions)
    return any(name in names_in(each) for each in functions) or any(c.original in functions for c in rulebook.clauses)
