"""`verify` and `mutate` cut into jobs for a cluster. Each job loads the rulebooks by the names that the user gave."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ruleproof import distribution, mutating, own_invariants, rulebooks, verifying
from ruleproof.caching import cache_folder
from ruleproof.counterexamples.mutation.fates import Judgement
from ruleproof.invariants.claims import Decision, Invariant, Rulebook
from ruleproof.invariants.verdicts import Finding
from ruleproof.proofs.verification import Options


@dataclass(frozen=True)
class Cluster:
    scheduler: str
    names: Sequence[str] | None
    own_invariants: Sequence[Path] | None = None

    def rulebook(self, name: str) -> Rulebook:
        loaded = own_invariants.added(rulebooks.load_all(self.names), self.own_invariants)
        return next(each for each in loaded if each.name == name)

    def verify(
        self, work: Sequence[tuple[Rulebook, Invariant]], options: Options, on_finding: Callable[[], None]
    ) -> list[Finding]:
        """The claims about one decision go together, since they rest on the same proofs."""
        groups: dict[tuple[str, Decision], list[int]] = {}
        for number, (rulebook, invariant) in enumerate(work):
            groups.setdefault((rulebook.name, invariant.decision), []).append(number)
        places = list(groups.values())
        jobs = [(self, work[own[0]][0].name, [work[n][1].name for n in own], options) for own in places]
        found = {}
        for number, results in distribution.each(_verify_some, jobs, None, self.scheduler):
            for n, fields in zip(places[number], results, strict=True):
                found[n] = Finding(invariant=work[n][1], **fields)
                on_finding()
        return verifying.settled(work, [found[n] for n in range(len(work))], options)

    def mutate(self, rulebook: Rulebook, only: Sequence[str], seed: int, timeout: float) -> list[Judgement]:
        """Each job makes the same scenarios from the seed, and judges its share of the mutants."""
        count = len(mutating.mutants_in(rulebook, only))
        shares = min(count, distribution.width(self.scheduler))
        jobs = [(self, rulebook.name, only, slice(n, None, shares), seed, timeout) for n in range(shares)]
        done = dict(distribution.each(_mutate_some, jobs, None, self.scheduler))
        return [done[n % shares][n // shares] for n in range(count)]


def _verify_some(cluster: Cluster, name: str, only: list[str], options: Options) -> list[dict[str, Any]]:
    own = replace(options, jobs=1, cache=options.cache and cache_folder())
    findings = verifying.verify(rulebooks.select([cluster.rulebook(name)], only), own)
    return [{key: value for key, value in vars(each).items() if key != "invariant"} for each in findings]


def _mutate_some(
    cluster: Cluster, name: str, only: Sequence[str], share: slice, seed: int, timeout: float
) -> list[Judgement]:
    rulebook = cluster.rulebook(name)
    return mutating.judged(rulebook, mutating.mutants_in(rulebook, only)[share], seed, timeout, 1)
