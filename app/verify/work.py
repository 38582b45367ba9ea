"""A whole `verify`: the replays, and a verdict on each invariant, here or on a cluster."""

from collections.abc import Sequence

from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.files import rulebooks
from ruleproof.files.named import Named
from ruleproof.proofs.options import Options
from ruleproof.verify import cluster
from ruleproof.verify.replays import replay_all
from ruleproof.verify.result import Results
from ruleproof.verify.verdicts import verify


def verified(named: Named, only: Sequence[str], options: Options, progress: Stages = no_stages) -> Results:
    chosen = named.load()
    work = rulebooks.select(chosen, only)
    replays = replay_all(chosen, only)
    with progress("Invariants checked", len(work)) as advance:
        if options.scheduler is None:
            findings = verify(work, options, advance)
        else:
            findings = cluster.verify(named, work, options, advance)
    return Results({each.name: each for each in chosen}, findings, replays, options.require_proof)
