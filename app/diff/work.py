"""A whole `diff`: the comparison, and then the invariants that are gained and lost."""

from dataclasses import replace

from ruleproof.ask import parse
from ruleproof.base.errors import BadInput, within
from ruleproof.counterexamples.monitor import decisions_of
from ruleproof.counterexamples.progress import Stages, no_stages
from ruleproof.diff import comparing
from ruleproof.diff.result import Diff, Shift
from ruleproof.invariants.claims import Decision, Rulebook
from ruleproof.proofs.comparison import Excuse
from ruleproof.proofs.options import Options
from ruleproof.verify import dischargers, verify


def diff(
    old: Rulebook,
    new: Rulebook,
    expectation: str | None,
    options: Options,
    checks_invariants: bool = True,
    progress: Stages = no_stages,
) -> Diff:
    if old.mechanism is not new.mechanism and (old.file or new.file):
        advice = "Make the change a setting or a clause of one of them, and give its other value in a TOML rulebook."
        raise BadInput(f"{old.file or old.name} and {new.file or new.name} are two mechanisms. {advice}")
    if old.mechanism is not new.mechanism:
        raise BadInput(f"{old.name} and {new.name} are for different kinds of order, so no scenario suits both")
    if old.units != new.units:
        raise BadInput(f"{old.name} and {new.name} have different decimals, so no scenario suits both")
    excuse = None
    if expectation is not None:
        with within("--expect"):
            condition = parse(expectation, old.mechanism, by_step=True)
        excuse = Excuse(condition.decision, (*filter(None, [condition.when]), condition.predicate))
    with progress("Comparisons made", 1) as advance:
        contrast = comparing.compare(old, new, excuse, options)
        advance()
    found = Diff(old, new, expectation, contrast, None, options.require_proof)
    if found.equivalent:
        return replace(found, shifts=[])
    return replace(found, shifts=shifts_between(old, new, options, progress)) if checks_invariants else found


def shifts_between(old: Rulebook, new: Rulebook, options: Options, progress: Stages = no_stages) -> list[Shift]:
    """An invariant keeps its verdict if its decision reads nothing that changed, and its assumptions fare as before."""
    touched = comparing.touched(old, new)
    found = _shifts(old, new, touched, options, progress)
    names = {each.name for each in found}
    shaken = {
        decision
        for rulebook in (old, new)
        for decision in decisions_of(rulebook.invariants)
        if any(each.name in names for each in dischargers(rulebook, [decision]))
    }
    return found if shaken <= touched else _shifts(old, new, touched | shaken, options, progress)


def _shifts(old: Rulebook, new: Rulebook, among: set[Decision], options: Options, progress: Stages) -> list[Shift]:
    shared = {each.name for each in old.invariants} & {each.name for each in new.invariants}
    sides = replace(old, name="old"), replace(new, name="new")
    work = [(r, each) for r in sides for each in r.invariants if each.decision in among or each.name not in shared]
    with progress("Invariants checked", len(work)) as advance:
        findings = verify(work, options, advance)
    before, after = ({each.invariant.name: each for each in findings if each.rulebook == side.name} for side in sides)
    shifts = [Shift(name, before.get(name), after.get(name)) for name in before | after]
    return [each for each in shifts if each.change]
