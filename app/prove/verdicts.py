"""Reaching a verdict on each claim of one function: a quick search, the prover, and a deeper search for the rest."""

import sys
import time
from dataclasses import dataclass, replace
from functools import partial

from ruleproof.counterexamples.calls.annotations import Unmakeable
from ruleproof.counterexamples.calls.confinement import apart
from ruleproof.counterexamples.calls.kinds import Recipe
from ruleproof.counterexamples.calls.replay import Spelling, public_name, replayed
from ruleproof.counterexamples.calls.searches import Searches
from ruleproof.counterexamples.calls.subjects import RAISES, Subject
from ruleproof.invariants.verdicts import Verdict
from ruleproof.proofs import functions
from ruleproof.proofs.functions import Shown
from ruleproof.proofs.logic.goals import Unsupported
from ruleproof.proofs.options import Options
from ruleproof.proofs.solving.workers import Lost
from ruleproof.prove.result import Claim, Examined
from ruleproof.prove.targets import Target

_OUR_FAULT = "That is a fault in ruleproof: please report it, with this file."


@dataclass(frozen=True)
class _Proofs:
    """The prover's findings, as they can leave its process."""

    shown: dict[int, Shown]
    calls: tuple[Recipe, ...] = ()  # to be tried
    translated: bool = False
    is_vacuous: bool = False


def examined(target: Target, options: Options) -> Examined:
    subject, started = target.subject, time.monotonic()
    try:
        subject.arguments  # noqa: B018
    except Unmakeable as reason:
        note = f"It was not examined, because {reason}."
        claims = [replace(_claim(target, each), note=note) for each in target.positions]
        return Examined(target.file, subject.name, tuple(claims))
    searches = Searches(subject, target.positions, options)
    searches.quick()
    proofs = _proofs(searches, options)
    _search_deeper(searches, proofs)
    claims = [_judged(target, searches, proofs, each) for each in target.positions]
    shared = max(0.0, time.monotonic() - started - sum(each.seconds for each in claims)) / len(claims)
    is_settled = proofs.translated and all(each.verdict is not Verdict.UNDECIDED for each in claims)
    timed = tuple(replace(each, seconds=each.seconds + shared) for each in claims)
    return Examined(target.file, subject.name, timed, _searched(searches), is_settled and not searches.faults)


def _proofs(searches: Searches, options: Options) -> _Proofs:
    """If the solver finds the first valid call, the prover has a second turn, with samples to guess lemmas from."""
    subject, had_samples = searches.subject, bool(searches.tally.sorts)
    if all(each in searches.tally.failures for each in searches.wanted):
        return _Proofs({}, translated=False)
    if subject.has_self or isinstance(subject.member, classmethod):
        note = "Methods are searched, but not proved. Move the rule and its contracts to a function that this calls."
        return _Proofs(dict.fromkeys(searches.wanted, Shown(note=note)))
    found = apart(partial(_asked, searches, options), (2 * options.timeout + 5) * (len(searches.wanted) + 1))
    if isinstance(found, Lost):
        return _Proofs(dict.fromkeys(searches.wanted, Shown(note=f"The prover gave no result: {found.reason}.")))
    searches.follow(found.calls)
    return _proofs(searches, options) if searches.tally.sorts and not had_samples else found


def _asked(searches: Searches, options: Options) -> _Proofs:
    subject, positions = searches.subject, [*range(len(searches.subject.ensures)), RAISES]
    samples = [subject.fixed | subject.arguments.build(each) for each in searches.samples()]
    settled = {each for each in positions if each in searches.tally.failures or each not in searches.wanted}
    try:
        found = functions.examine(subject.function, samples, settled, options)
    except Unsupported as refusal:
        return _Proofs(dict.fromkeys(positions, Shown(note=str(refusal))))
    shown = dict(zip(positions, (*found.ensures, found.raises_nothing), strict=True))
    calls = searches.recipes([*found.valid, *(call for each in shown.values() for call in each.suspects)])
    bare = {position: replace(each, suspects=()) for position, each in shown.items()}
    return _Proofs(bare, tuple(calls), found.translated, found.is_vacuous)


def _search_deeper(searches: Searches, proofs: _Proofs) -> None:
    def still_open() -> dict[int, Shown]:
        tally = searches.tally
        unbroken = {each: proofs.shown[each] for each in searches.wanted if each not in tally.failures}
        return {position: each for position, each in unbroken.items() if not (each.proved and tally.valid)}

    if proofs.is_vacuous:
        return
    for search in (searches.long, searches.hypothesis):
        if still_open():
            search()
    # CrossHair follows paths through short lists, which a bound has covered already if it assumes nothing.
    if unbounded := [position for position, each in still_open().items() if (each.bound or 0) < 3 or each.assumptions]:
        searches.crosshair(unbounded)


def _claim(target: Target, position: int) -> Claim:
    subject = target.subject
    if position == RAISES:
        return Claim(target.label(position), "", (subject.code.co_filename, subject.line), Verdict.UNDECIDED)
    condition = subject.ensures[position]
    return Claim(condition.label, condition.text, (condition.file, condition.line), Verdict.UNDECIDED)


def _judged(target: Target, searches: Searches, proofs: _Proofs, position: int) -> Claim:
    subject, tally, shown = target.subject, searches.tally, proofs.shown.get(position, Shown())
    claim = replace(_claim(target, position), seconds=shown.seconds)
    if position in tally.failures:
        return _refuted(claim, subject, tally.failures[position], position, shown)
    if proofs.is_vacuous and (tally.valid or tally.stall):
        return replace(claim, note=f"The prover found that no call meets the preconditions, yet one does. {_OUR_FAULT}")
    if proofs.is_vacuous:
        return replace(claim, verdict=Verdict.VACUOUS, note="No arguments meet all the preconditions.")
    if tally.stall and (position == RAISES or not tally.valid):
        call, ending = tally.stall
        note = f"The call {Spelling(subject, call).text} {ending}. That refutes nothing, but it may never end."
        return replace(claim, note=note)
    if not tally.valid:
        note = "No call that meets the preconditions was found"
        note += ", so the proof of it may say nothing." if shown.proved else "."
        note += f" The last error in trying one was {public_name(tally.obstacle)}." if tally.obstacle else ""
        return replace(claim, note=f"{note} {_sentence(shown.note)}".strip())
    note = _sentence(shown.note)
    assumptions = (*shown.assumptions, *_assumptions(subject), *(["The call returns."] if tally.stall else []))
    if shown.proved:
        return replace(claim, verdict=Verdict.PROVED, note=note, assumptions=assumptions)
    if shown.bound is not None and shown.bound >= tally.shortest:
        return replace(claim, verdict=Verdict.BOUNDED, orders=shown.bound, note=note, assumptions=assumptions)
    if shown.bound is not None:
        note += f" It holds for lists of up to {shown.bound}, but no valid call that short was found. Raise --orders."
    return replace(claim, note=note.strip() or "No proof was found.")


def _refuted(claim: Claim, subject: Subject, call: Recipe, position: int, shown: Shown) -> Claim:
    if (witness := replayed(subject, call, position)) is None:
        note = f"The call {Spelling(subject, call).text} broke it once, but not when it was made again."
        return replace(claim, note=f"{note} The function depends on chance, or on the calls before.")
    notes = []
    if shown.proved or (shown.bound is not None and witness.orders <= shown.bound and not shown.assumptions):
        notes += [f"The prover had found that this holds. {_OUR_FAULT}"]
    if not witness.is_steady:
        notes += ["The call does not fail every time: the function depends on chance, or on the calls before."]
    if position != RAISES and subject.ensures[position].is_off:
        notes += ["This contract is not `enabled`, so the call itself raises no error."]
    return replace(claim, verdict=Verdict.REFUTED, orders=witness.orders, note=" ".join(notes), witness=witness)


def _assumptions(subject: Subject) -> list[str]:
    found = []
    if getattr(subject.member, "__func__", subject.member) is not subject.function and subject.owner is None:
        found += [f"The decorators above the contracts of {subject.name} change neither arguments nor result."]
    off = [each for group in subject.requires for each in group if each.is_off]
    found += [f"The precondition on line {each.line} holds, though it is not `enabled`." for each in off]
    return found + (["Python runs with -O, so that no `assert` does."] if sys.flags.optimize else [])


def _sentence(note: str) -> str:
    return note.removeprefix(": ") + "." * (note[-1:] not in ".?!")


def _searched(searches: Searches) -> str:
    tally, subject = searches.tally, searches.subject
    lists = f", with lists of up to {tally.longest}" if tally.longest else ""
    words = [f"{tally.valid:,} valid call{' was' if tally.valid == 1 else 's were'} tried{lists}."]
    words += [f"{' and '.join(tally.searchers)} took part."] * bool(tally.searchers)
    if tally.most_magnitude < float("inf"):
        words += [f"Some with numbers past {tally.most_magnitude:,.0f} took too long or too much memory."]
    if left := [
        each.name
        for each in subject.parameters[subject.owner is not None :]
        if each.name not in subject.arguments.names
    ]:
        words += [f"No value was given for {', '.join(left)}."]
    return " ".join([*words, *searches.faults])
