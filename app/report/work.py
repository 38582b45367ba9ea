"""Verifying all that a report tells: the invariants, and each probe's condition and remedy."""

from collections.abc import Sequence

from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.files import rulebooks
from ruleproof.invariants.claims import Rulebook
from ruleproof.probe import inquiries_into, once_each
from ruleproof.proofs.options import Options
from ruleproof.readings import dependences
from ruleproof.report.result import Report
from ruleproof.verify import Results, replay_all, verify


def reported(
    chosen: Sequence[Rulebook], only: Sequence[str], command: str, options: Options, progress: Stages = no_stages
) -> Report:
    selected = rulebooks.select(chosen, only)
    replays = replay_all(chosen, only)
    probes = {probe.name: probe for each in chosen for probe in each.mechanism.probes}
    inquiries = inquiries_into([probe for probe in probes.values() if not only or probe.name in only], chosen)
    work, by_name = once_each(selected + [claim for each in inquiries for claim in (*each.condition(), *each.remedy())])
    with progress("Invariants checked", len(work)) as advance:
        results = Results(by_name, verify(work, options, advance), replays)
    own = {each.name: each for each in chosen}
    tried = dependences([(own[e.rulebook], e) for e in results.findings if e.rulebook in own], options, progress)
    return Report(results, chosen, inquiries, command, is_partial=bool(only), dependences=tried)
