"""Dead clauses: branches of the engine that no arguments meeting a decision's assumptions can reach."""

import ast
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial

from ruleproof.invariants.claims import Decision, Rulebook
from ruleproof.proofs.foundations import Foundations, contracts_of
from ruleproof.proofs.logic.goals import Fact, Proof, Step
from ruleproof.proofs.logic.terms import TRUE, Term, and_, not_
from ruleproof.proofs.obligations import Run, Runs, Trust, trusting, variants
from ruleproof.proofs.options import Options
from ruleproof.proofs.python.context import Concern
from ruleproof.proofs.python.sources import Source
from ruleproof.proofs.python.translation import Translation
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.prover import SMALL, Prover
from ruleproof.proofs.solving.solvers import Status
from ruleproof.proofs.witnesses import NOTHING

Arm = tuple[str, str]  # a condition's place, and "true" or "false"


class Reach(Enum):
    """From the most to the least that can be said for a branch being dead."""

    OFF = "off"  # the rulebook's settings rule it out
    DEAD = "dead"  # for any number of orders
    BOUNDED = "bounded"  # dead up to the bound
    UNDECIDED = "undecided"
    REACHED = "reached"


@dataclass(frozen=True)
class Branch:
    function: str
    line: int
    condition: str
    when: bool
    clause: str  # the first line of the function's docstring
    reach: Reach = Reach.OFF


def branches(
    rulebook: Rulebook,
    options: Options,
    only: Collection[str] = (),
    beyond: Callable[[dict[Arm, Source]], dict[Arm, Reach]] = lambda _: {},
) -> list[Branch]:
    """Both arms of each `if` in the engine, or in the functions in `only`. The timeout is for each in doubt.

    `beyond` is given those that are neither reached nor dead, and says what larger books show of them.
    """
    orders, timeout, jobs = options.orders, options.timeout, options.jobs
    decisions = dict.fromkeys(invariant.decision for invariant in rulebook.invariants)
    cases = [_Case(rulebook, each, number, only) for each in decisions for number, _ in enumerate(variants(each))]
    found = {arm: branch for case in cases for source in case.sources for arm, branch in _arms(source)}
    limit, reached = 2 * timeout + 5, set[Arm]()
    for _, arms in workers.run([partial(case.explore, min(orders, SMALL), timeout) for case in cases], jobs, limit):
        reached |= set() if isinstance(arms, workers.Lost) else arms
    reaches = {arm: [Reach.REACHED] for arm in reached}
    doubts = [(case, arm) for case in cases for arm in case.never if arm not in reached]
    for place, reach in workers.run([partial(case.judge, arm, orders, timeout) for case, arm in doubts], jobs, limit):
        reaches.setdefault(doubts[place][1], []).append(Reach.UNDECIDED if isinstance(reach, workers.Lost) else reach)
    reach_of = {arm: max(reaches.get(arm, [Reach.OFF]), key=list(Reach).index) for arm in found}
    homes = {arm: source for case in cases for source in case.sources for arm, _ in _arms(source)}
    if unsure := {arm: homes[arm] for arm in found if reach_of[arm] in (Reach.BOUNDED, Reach.UNDECIDED)}:
        reach_of |= beyond(unsure)
    judged = [replace(found[arm], reach=reach_of[arm]) for arm in found]
    return sorted(judged, key=lambda branch: (branch.function.rpartition(".")[0], branch.line))


def place_of(source: Source, node: ast.If | ast.IfExp) -> str:
    return f"{source.place(node)}:{node.col_offset}"


def _arms(source: Source) -> Iterator[tuple[Arm, Branch]]:
    function = source.function
    module = re.sub(r"^ruleproof(\.model|_user_\d+)\.", "", function.__module__)
    name = f"{module}.{function.__name__}"
    clause = (function.__doc__ or "").partition("\n")[0]
    body = source.tree.body if isinstance(source.tree.body, list) else [source.tree.body]
    for node in (node for statement in body for node in ast.walk(statement)):
        if isinstance(node, ast.If | ast.IfExp):
            for when in (True, False):
                arm = place_of(source, node), str(when).lower()
                yield arm, Branch(name, node.lineno, ast.unparse(node.test), when, clause)


class _Case:
    def __init__(self, rulebook: Rulebook, decision: Decision, number: int, only: Collection[str]) -> None:
        rulebook.check_in_force()
        self._rulebook, self._decision, self._number, self._only = rulebook, decision, number, only
        self._variant = list(variants(decision))[number]
        self._whole = self._run(NOTHING)
        self.sources = [source for source in self._whole.sources if not only or source.function.__name__ in only]
        asked = {arm for source in self.sources for arm, _ in _arms(source)}
        self.never = {arm: term for arm, term in _never(self._whole).items() if not only or arm in asked}

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Terms cannot leave a process, so a spawned worker makes its own."""
        return _Case, (self._rulebook, self._decision, self._number, self._only)

    def _run(self, trust: Trust) -> Run:
        translation = Translation(trusting(trust), marks_branches=True, checks_contracts=False)
        return Run(self._decision, self._rulebook.rules, self._variant, translation)

    def explore(self, bound: int, timeout: float) -> set[Arm]:
        """Ask for any branch not yet seen, again and again."""
        prover, reached = Prover(timeout), set[Arm]()
        while waiting := [arm for arm in self.never if arm not in reached]:
            wanted = Fact("a new branch is taken", not_(and_(*[self.never[arm] for arm in waiting])))
            status, model = prover.model([*self._whole.assumed, wanted], bound, timeout / 10)
            if status is not Status.SAT:
                break
            reached |= {arm for arm in waiting if not model(self.never[arm])}
        return reached

    def judge(self, arm: Arm, orders: int, timeout: float) -> Reach:
        """A proof is tried with no contracts first. They can be used only if the branch is not behind one."""
        goal = Step("dead", (self.never[arm],))
        if Prover(timeout / 4).follows(Proof(tuple(self._whole.assumed), (goal,), ())):
            return Reach.DEAD
        foundations = Foundations(runs := Runs())
        under = foundations.under(self._rulebook, self._decision)
        behind = [source for function in contracts_of(under) for source in runs.sources_behind(function)]
        taken = [*self._whole.assumed, Fact("the branch is taken", not_(self.never[arm]))]
        prover = Prover(timeout)
        if all(arm != other for source in behind for other, _ in _arms(source)):
            run = self._run(None)
            safety, goal = run.safety(), Step("dead", (_never(run).get(arm, TRUE),))
            if prover.follows(replace(safety, steps=(*safety.steps, goal))) and foundations.prove(prover, under):
                return Reach.DEAD
        status = prover.model(taken, orders)[0]
        return {Status.SAT: Reach.REACHED, Status.UNSAT: Reach.BOUNDED}.get(status, Reach.UNDECIDED)


def _never(run: Run) -> dict[Arm, Term]:
    never: dict[Arm, Term] = {}
    for check in run.checks:
        if check.concern is Concern.BRANCH:
            arm = check.place, check.description
            never[arm] = and_(never.get(arm, TRUE), check.holds)
    return never
