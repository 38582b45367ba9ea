"""`ruleproof probe`."""

from pathlib import Path
from typing import Annotated

import typer

from ruleproof import answer_tables, files, probing, rulebooks, terminal
from ruleproof.answers import Answer
from ruleproof.caching import cache_folder
from ruleproof.commands.arguments import Json
from ruleproof.commands.saving import save_witness
from ruleproof.replays import confirmed_as_file
from ruleproof.results import Results


def probe(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="Probes. Default: the Commission's five.")
    ] = None,
    rulebook: Annotated[
        str | None, typer.Option("--rulebook", metavar="RULEBOOK", help="Ask of this rulebook, not the rule as filed.")
    ] = None,
    ours: Annotated[bool, typer.Option("--ours", help="Show our own findings in full.")] = False,
    as_json: Json = False,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save each witness as a scenario file.")] = None,
) -> None:
    """Answer the Commission's questions on Rule 1081, and ours."""
    inquiries, listed = probing.choose(names or (), ours, None if rulebook is None else rulebooks.load(rulebook))
    if save is not None:
        files.check_folder(save)
    results = _verified(inquiries)
    answers = [Answer(inquiry, results) for inquiry in inquiries]
    try:
        for finding in (answer.finding for answer in answers):
            if save is not None and (witness := results.witness(finding)) is not None:
                save_witness(save, finding.rulebook, finding.invariant.name, witness)
    finally:  # A file that cannot be written does not cost the answers.
        if as_json:
            terminal.emit(results.document() | {"results": [answer.document() for answer in answers]})
        else:
            answer_tables.show(answers, results)
            if listed:
                answer_tables.list_ours(listed, rulebook)
    raise typer.Exit(results.status)


def _verified(inquiries: list[probing.Inquiry]) -> Results:
    """The saved witnesses play no part."""
    from ruleproof.proofs.verification import Options, verify
    from ruleproof.verifying import settled

    claims = [(each.rulebook, each.invariant) for each in inquiries]
    work, by_name = probing.once_each(claims + [claim for each in inquiries for claim in each.condition()])
    with terminal.progress("Claims checked", len(work)) as advance:
        options = Options(cache=cache_folder())
        return Results(by_name, settled(work, verify(work, options, confirmed_as_file, lambda _: advance()), options))
