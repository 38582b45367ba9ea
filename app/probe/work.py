"""Putting probes to rulebooks. The saved witnesses play no part."""

from collections.abc import Sequence

from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.probe.inquiries import Inquiry, once_each
from ruleproof.probe.result import Answer, Answers
from ruleproof.proofs.options import Options
from ruleproof.proofs.verification import verify
from ruleproof.readings import dependences
from ruleproof.verify import Results, confirmed_as_file, settled


def answered(inquiries: Sequence[Inquiry], options: Options, progress: Stages = no_stages) -> Answers:
    claims = [(each.rulebook, each.invariant) for each in inquiries]
    work, by_name = once_each(claims + [claim for each in inquiries for claim in each.condition()])
    with progress("Claims checked", len(work)) as advance:
        results = Results(
            by_name, settled(work, verify(work, options, confirmed_as_file, lambda _: advance()), options)
        )
    asked = [(each.rulebook, Answer(each, results).finding) for each in inquiries]
    tried = dependences(asked, options, progress)
    return Answers([Answer(inquiry, results, tried) for inquiry in inquiries], results)
