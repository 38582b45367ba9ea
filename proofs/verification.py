"""From invariants to verdicts: first a proof for any number of orders, then a search of short lists."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FunctionType
from typing import Any

from ruleproof.invariants.claims import Expected, Invariant, Rulebook, returns
from ruleproof.invariants.verdicts import Finding, Verdict
from ruleproof.model.rebinding import enforcing
from ruleproof.proofs.foundations import Foundation, Foundations, contracts_of
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.obligations import Runs, Trust
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving import workers
from ruleproof.proofs.solving.cache import Cache
from ruleproof.proofs.solving.limits import seldom_collecting
from ruleproof.proofs.solving.prover import SMALL, Prover, Record, file_name
from ruleproof.proofs.solving.records import Records
from ruleproof.proofs.witnesses import Cases, Confirm, Search

NO_CASE = "No case was found in which the claim says anything, and none ruled out."

_BRIEF_SECONDS = 1.0


@dataclass(frozen=True)
class _Outcome:
    """What comes back from a worker."""

    record: Record = field(default_factory=Record)
    seconds: float = 0.0
    proved: bool = False
    search: Search | None = None
    says_something: bool | None = None
    trouble: str = ""  # why the task did not run to its end


def verify(
    work: Sequence[tuple[Rulebook, Invariant]],
    options: Options,
    confirm: Confirm,
    on_finding: Callable[[Finding], None] | None = None,
    examples: Sequence[dict[str, Any]] = (),
) -> list[Finding]:
    """`confirm` replays a witness on the engine. Nothing is called refuted until it has.

    `examples` are the arguments of calls in which a claim may say something. Each is run before it is believed.
    """
    findings = {}
    # Rulebooks have obligations in common, so even a run that keeps nothing has a cache while it lasts.
    with TemporaryDirectory(prefix="ruleproof-", ignore_cleanup_errors=True) as scratch:
        caching = replace(options, cache=options.cache or Path(scratch))
        for clauses in dict.fromkeys(rulebook.clauses for rulebook, _ in work):
            own = [number for number, (rulebook, _) in enumerate(work) if rulebook.clauses == clauses]
            with (
                enforcing(clauses),
                closing(
                    _Verification([work[number] for number in own], caching, confirm, examples).findings()
                ) as results,
            ):
                for place, finding in results:
                    findings[own[place]] = finding if options.cache else replace(finding, cached=False)
                    if on_finding is not None:
                        on_finding(findings[own[place]])
    return [findings[number] for number in range(len(work))]


class _Verification:
    def __init__(
        self,
        work: Sequence[tuple[Rulebook, Invariant]],
        options: Options,
        confirm: Confirm,
        examples: Sequence[dict[str, Any]],
    ) -> None:
        self._work, self._options, self._confirm, self._given = work, options, confirm, examples
        self._runs = Runs()
        self._foundations = Foundations(self._runs)
        self._under = [self._foundations.under(rulebook, invariant.decision) for rulebook, invariant in work]
        self._laid: dict[Foundation, _Outcome] = {}
        self._examples: dict[Any, list[dict[str, Any]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        """Terms cannot leave a process, so a spawned worker translates for itself what its tasks need."""
        return {name: vars(self)[name] for name in ("_work", "_options", "_confirm", "_given")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        runs = Runs()
        vars(self).update(state, _runs=runs, _foundations=Foundations(runs), _examples={})

    def findings(self) -> Generator[tuple[int, Finding], None, None]:
        """Claims are proved from their foundations while those are being proved, and reported only after."""
        shared = {each: n for n, under in enumerate(self._under) for each in under}
        foundations = list(shared)
        hopeful = [n for n, (_, invariant) in enumerate(self._work) if invariant.expected is Expected.HOLDS]
        tasks = [partial(self._lay, shared[each], each.contracts) for each in foundations]
        tasks += [partial(self._prove, n, contracts_of(self._under[n])) for n in hopeful]
        tried: dict[int, _Outcome] = {}
        left = set(range(len(self._work)))
        for place, outcome in self._run(tasks):
            if place < len(foundations):
                self._laid[foundations[place]] = outcome
            else:
                tried[hopeful[place - len(foundations)]] = outcome
            for n in [n for n in tried if n in left and tried[n].proved and self._is_safe(n)]:
                left.remove(n)
                yield n, self._finding(n, tried[n], None)
        rest = sorted(left)
        for place, outcome in self._run([self._searching(n, n in tried and tried[n].proved) for n in rest]):
            yield rest[place], self._finding(rest[place], outcome, tried.get(rest[place]))

    def _run(self, tasks: Sequence[Callable[[], _Outcome]]) -> Iterator[tuple[int, _Outcome]]:
        limit = self._options.timeout * (4 if self._options.recheck else 1.25) + 5
        for place, outcome in workers.run(tasks, self._options.jobs, limit):
            if isinstance(outcome, workers.Lost):
                outcome = _Outcome(Record(asked=1), trouble=f"The solver gave no answer: {outcome.reason}.")
            yield place, outcome

    @seldom_collecting()
    def _attempt(
        self, rulebook: Rulebook, name: str, work: Callable[[Prover], _Outcome], at_most: float = inf
    ) -> _Outcome:
        options, started = self._options, time.monotonic()
        export = options.export and options.export / file_name(rulebook.name) / file_name(name)
        records = Records(options.records, (rulebook.name, rulebook.base), name, options.drafts)
        prover = Prover(min(options.timeout, at_most), Cache(options.cache), export, options.recheck, records)
        try:
            outcome = work(prover)
        except Unsupported as refusal:
            outcome = _Outcome(trouble=f"{refusal}.")
        return replace(outcome, record=prover.record, seconds=time.monotonic() - started)

    def _lay(self, n: int, contracts: tuple[FunctionType, ...]) -> _Outcome:
        """The foundation of the claim that is this function's contract, or with none, its decision's safety."""
        rulebook, invariant = self._work[n]
        under = self._foundations.under(rulebook, invariant.decision)
        (foundation,) = [each for each in under if each.contracts == contracts]
        if foundation.refusal:
            return _Outcome(trouble=f"{foundation.refusal}.")
        return self._attempt(
            rulebook, foundation.name, lambda p: _Outcome(proved=all(map(p.follows, foundation.proofs)))
        )

    def _prove(self, n: int, trust: Trust) -> _Outcome:
        rulebook, invariant = self._work[n]

        def work(prover: Prover) -> _Outcome:
            cases = Cases(rulebook, invariant, self._runs, prover)
            proofs = (cases.claim(variant, trust).proof() for variant in cases.variants)
            if invariant.predicate is not returns and not all(map(prover.follows, proofs)):
                return _Outcome()
            return _Outcome(proved=True, says_something=self._says_something(n, cases, trust))

        return self._attempt(rulebook, invariant.name, work)

    def _searching(self, n: int, follows: bool) -> Callable[[], _Outcome]:
        invariant = self._work[n][1]
        trust = contracts_of(filter(self._stands, self._under[n]))
        # No verdict but "refuted" can come of broken code, and a witness is nearly always small.
        is_broken = any(self._laid[each].record.is_false for each in self._under[n])
        orders = (
            min(self._options.orders, SMALL)
            if is_broken and invariant.predicate is not returns
            else self._options.orders
        )
        # If it follows from contracts that stand, it holds wherever the broken code returns, so no search can help.
        is_in_vain = (
            is_broken and follows and invariant.predicate is not returns and trust == contracts_of(self._under[n])
        )
        return partial(self._search, n, orders, trust, self._is_safe(n), _BRIEF_SECONDS if is_in_vain else inf)

    def _search(self, n: int, orders: int, trust: Trust, is_safe: bool, at_most: float) -> _Outcome:
        rulebook, invariant = self._work[n]

        def work(prover: Prover) -> _Outcome:
            cases = Cases(rulebook, invariant, self._runs, prover)
            search = cases.search(orders, trust, is_safe, self._confirm)
            if search.clear < self._options.orders:
                return _Outcome(search=search)
            proofs = (cases.claim(variant, trust).proof() for variant in cases.variants)
            proved = invariant.expected is Expected.FAILS and is_safe and all(map(prover.follows, proofs))
            return _Outcome(proved=proved, search=search, says_something=self._says_something(n, cases, trust))

        return self._attempt(rulebook, f"{invariant.name}.bounded", work, at_most)

    def _says_something(self, n: int, cases: Cases, trust: Trust) -> bool | None:
        rulebook, invariant = self._work[n]
        samples = [{**sample, "rules": rulebook.rules} for sample in invariant.decision.samples]
        examples = self._examples.setdefault((invariant.decision, rulebook.rules), [*samples, *self._given])
        return cases.says_something(self._options.orders, trust, examples)

    def _stands(self, foundation: Foundation) -> bool:
        beneath = self._foundations.beneath(foundation)
        laid = [self._laid.get(each) for each in (foundation, *beneath)]
        return foundation not in beneath and all(each is not None and each.proved for each in laid)

    def _is_safe(self, n: int) -> bool:
        return all(map(self._stands, self._under[n]))

    def _finding(self, n: int, outcome: _Outcome, earlier: _Outcome | None) -> Finding:
        rulebook, invariant = self._work[n]
        standing = [each for each in self._under[n] if self._stands(each)]
        records = [outcome.record, *(self._laid[each].record for each in standing)]
        seconds = outcome.seconds + (earlier.seconds if earlier else 0.0)
        if invariant.predicate is returns:
            seconds += sum(self._laid[each].seconds for each in self._under[n])
        finding = Finding(rulebook.name, invariant, Verdict.UNDECIDED, seconds=seconds)
        search, bound = outcome.search, self._options.orders
        if search is not None and search.witness is not None:
            events, complaint = search.witness
            return replace(finding, verdict=Verdict.REFUTED, orders=search.orders, events=events, note=complaint)
        if not outcome.proved and (search is None or search.clear < bound):
            return replace(finding, note=" ".join(filter(None, [_shortfall(outcome), self._gap(n)])))
        if outcome.says_something is None:
            return replace(finding, note=NO_CASE)
        if not outcome.says_something:
            note = f'With up to {max(bound, 4)} orders, nothing meets the assumptions and the claim\'s "if" part.'
            return replace(finding, verdict=Verdict.VACUOUS, note=note)
        lemmas = [clause for each in standing for clause in each.clauses]
        lemmas += [f"{each.name}: {hint}" for each in standing for hint in self._laid[each].record.lemmas]
        lemmas += dict.fromkeys(outcome.record.lemmas)
        notes = [f"{doubt}." for record in records for doubt in record.unconfirmed]
        finding = replace(
            finding,
            lemmas=tuple(lemmas),
            cached=not any(record.asked for record in records),
            rechecked=not notes if self._options.recheck else None,
        )
        if outcome.proved:
            return replace(finding, verdict=Verdict.PROVED, note=" ".join(notes))
        why = self._gap(n) or "Induction did not settle it for any number of orders."
        return replace(finding, verdict=Verdict.BOUNDED, orders=bound, note=" ".join([why, *notes]))

    def _gap(self, n: int) -> str:
        """The deepest foundation that was not proved."""
        for each in reversed(self._under[n]):
            laid = self._laid[each]
            if not laid.proved:
                return laid.trouble or f'In {each.name}, this was not proved: "{laid.record.failure}".'
        return "" if self._is_safe(n) else "Its contracts rest on each other."


def _shortfall(outcome: _Outcome) -> str:
    search = outcome.search
    if search is None:
        return outcome.trouble
    if search.orders is not None:
        return f"With {search.orders} orders the solver finds a fault, but no scenario that replays as a breach."
    return (
        f"It is shown to hold only up to {search.clear} orders." if search.clear >= 0 else "The solver ran out of time."
    )
