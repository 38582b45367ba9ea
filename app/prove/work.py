"""A whole `prove`: each function that is not in the cache is a job."""

from collections.abc import Sequence
from dataclasses import replace

from ruleproof.base import distribution
from ruleproof.counterexamples.calls.contracts import all_kept
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.proofs.options import Options
from ruleproof.prove.remembered import Remembered
from ruleproof.prove.result import Results
from ruleproof.prove.targets import Target
from ruleproof.prove.verdicts import examined


def proved(targets: Sequence[Target], options: Options, progress: Stages = no_stages) -> Results:
    remembered = Remembered(options)
    found = {number: known for number, each in enumerate(targets) if (known := remembered.get(each))}
    rest = [number for number in range(len(targets)) if number not in found]
    own = replace(options, jobs=max(1, distribution.width(options) // max(1, len(rest))))
    with all_kept(), progress("Functions examined", len(rest)) as advance:
        for job, result in distribution.each(examined, [(targets[number], own) for number in rest], options):
            found[rest[job]] = result
            remembered.put(targets[rest[job]], result)
            advance()
    return Results([found[number] for number in range(len(targets))], options.require_proof)
