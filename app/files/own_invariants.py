"""A user's own invariants, from a Python file that is run as code."""

import inspect
import linecache
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import FunctionType
from typing import TYPE_CHECKING

from ruleproof.base.declarations import Declaration
from ruleproof.base.errors import BadInput, nearest, shown, unknown, within
from ruleproof.base.user_imports import is_installed
from ruleproof.counterexamples.monitor import assumptions_as_claims
from ruleproof.files.documents import Document
from ruleproof.files.own_declarations import declared_in, identity, known_to, never_declared
from ruleproof.invariants.claims import Expected, Invariant, Predicate, Rulebook, parameters
from ruleproof.invariants.rulebooks import all_vocabularies
from ruleproof.invariants.vocabulary.composing import composed, subject_of
from ruleproof.invariants.vocabulary.words import Vocabulary

if TYPE_CHECKING:
    from ruleproof.proofs.spellings import Slip


@dataclass(frozen=True)
class _WithOwn(Rulebook):
    """The mechanism stays the built-in one, by which its saved witnesses are known."""

    own: tuple[Invariant, ...]
    left_out: tuple[str, ...]

    @property
    def invariants(self) -> list[Invariant]:
        return [*super().invariants, *self.own]


def added(rulebooks: Sequence[Rulebook], paths: Sequence[Path] | None) -> list[Rulebook]:
    """The rulebooks, each with those of the files' invariants that are in one of its vocabularies."""
    own: dict[str, list[Invariant]] = {rulebook.name: [] for rulebook in rulebooks}
    seen: set[object] = set()
    unused: list[str] = []
    for path in dict.fromkeys(paths or ()):
        declarations = declared_in(path)
        for declaration in (each for each in declarations if identity(each) not in seen):
            vocabulary = _vocabulary(declaration, rulebooks)
            invariant = _invariant(declaration, vocabulary)
            fitting = [each for each in rulebooks if vocabulary in each.mechanism.vocabularies]
            for rulebook in fitting:
                if invariant.name in _names(rulebook, own[rulebook.name]):
                    cause = f"{rulebook.name} already has an invariant named {invariant.name!r}"
                    raise BadInput(cause, *_start(declaration.function))
                own[rulebook.name].append(invariant)
            if not fitting:
                unused.append(f"{_named(declaration)}: no rulebook named has the vocabulary {vocabulary.name}.")
        about = dict.fromkeys(each.vocabulary for each in declarations)
        if not any(words.name in about for each in rulebooks for words in each.mechanism.vocabularies):
            raise BadInput(f"its invariants are about {', '.join(about)}, which no rulebook named has", str(path))
        seen.update(map(identity, declarations))
        unused += never_declared(path, declarations)
    unused += _beside_clauses(rulebooks, seen)
    return [
        _WithOwn(**vars(each), own=tuple(own[each.name]), left_out=tuple(unused)) if own[each.name] or unused else each
        for each in rulebooks
    ]


def left_out(rulebooks: Collection[Rulebook]) -> list[str]:
    """A sentence for each invariant in the user's files that none of the rulebooks was given."""
    return list(dict.fromkeys(words for each in rulebooks if isinstance(each, _WithOwn) for words in each.left_out))


def function_of(invariant: Invariant) -> FunctionType | None:
    """What the user wrote, if the invariant is a user's own."""
    found = getattr(invariant.predicate, "__globals__", {}).get("claim")
    return found if isinstance(found, FunctionType) and found.__name__.replace("_", "-") == invariant.name else None


def standing_alone(rulebook: Rulebook, witness: Document) -> Document:
    """`run` knows only the built-in invariants, so a user's own is named in the title and not in `breaks`."""
    name = witness.get("breaks")
    if name is None or any(each.name == name for each in rulebook.mechanism.invariants):
        return witness
    return dict(("title", f"Breaks {name}") if key == "breaks" else (key, value) for key, value in witness.items())


def _beside_clauses(rulebooks: Sequence[Rulebook], seen: Collection[object]) -> Iterator[str]:
    for clause in (clause for rulebook in rulebooks for clause in rulebook.clauses):
        for each in known_to(inspect.unwrap(clause.replacement).__globals__):
            if identity(each) not in seen:
                yield f"{_named(each)}: its file was not given with --invariants."


def _named(declaration: Declaration) -> str:
    return f"{declaration.name} ({', '.join(_start(declaration.function))})"


def _names(rulebook: Rulebook, own: Sequence[Invariant]) -> set[str]:
    built_in = rulebook.mechanism.invariants
    assumed = [claim for decision in {each.decision for each in built_in} for claim in assumptions_as_claims(decision)]
    return {each.name for each in (*built_in, *assumed, *own)}


def _vocabulary(declaration: Declaration, rulebooks: Sequence[Rulebook]) -> Vocabulary:
    known = {words.name: words for each in rulebooks for words in each.mechanism.vocabularies}
    known = known if declaration.vocabulary in known else all_vocabularies()
    if declaration.vocabulary not in known:
        with within(*_start(declaration.function)):
            raise unknown("vocabulary", declaration.vocabulary, known)
    return known[declaration.vocabulary]


def _invariant(declaration: Declaration, vocabulary: Vocabulary) -> Invariant:
    function = declaration.function
    if not function.__name__.isidentifier() or not inspect.getdoc(function):
        raise BadInput("an invariant is a named function with a docstring that says what it claims", *_start(function))
    used = [name for each in (function, declaration.when, declaration.bites) if each for name in parameters(each)]
    subject, vocabulary = subject_of(vocabulary, used), replace(vocabulary, paragraphs=vocabulary.citable(used))
    predicate = _of_the_decision(function, vocabulary)
    when, bites = (each and _of_the_decision(each, vocabulary) for each in (declaration.when, declaration.bites))
    return Invariant(
        name=declaration.name,
        sentence=" ".join((function.__doc__ or "").split()),
        rule=Path(function.__code__.co_filename).name,
        decision=vocabulary.decision,
        predicate=predicate,
        when=_both(vocabulary, subject, when) if subject and when else when or subject,
        bites=bites,
        expected=Expected(declaration.expected),
    )


def _of_the_decision(function: FunctionType, vocabulary: Vocabulary) -> Predicate:
    """A function of words, as one of the decision's arguments and result."""
    with within(*_start(function)):
        for name, parameter in inspect.signature(function).parameters.items():
            if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
                raise BadInput(f"the parameter {name} must be a plain one, without * or /")
            if name not in vocabulary.words:
                raise unknown("word", name, vocabulary.words)
    _check_subset(function, vocabulary)
    return composed(vocabulary, parameters(function), _call("claim", function), claim=function)


def _both(vocabulary: Vocabulary, first: Predicate, second: Predicate) -> Predicate:
    names, expression = [*parameters(first), *parameters(second)], f"{_call('_1', first)} and {_call('_2', second)}"
    return composed(replace(vocabulary, words={}), names, expression, _1=first, _2=second)


def _call(name: str, function: Predicate) -> str:
    return f"{name}({', '.join(f'{each}={each}' for each in parameters(function))})"


def _check_subset(function: FunctionType, vocabulary: Vocabulary) -> None:
    """Translate it once, on any values of its words, so that a refusal comes before the long work."""
    from ruleproof.proofs.logic.goals import Unsupported
    from ruleproof.proofs.logic.terms import fresh
    from ruleproof.proofs.python.shapes import Inputs, fits, symbolic
    from ruleproof.proofs.python.translation import Translation
    from ruleproof.proofs.spellings import slips_in

    translation = Translation(lambda _: False)
    words = {name: symbolic(name, vocabulary.words[name].type) for name in parameters(function)}
    inputs = {name: (value, vocabulary.paragraphs) for name, value in words.items()}
    for each in vocabulary.fields.values():
        if each.choices and "orders" in words:  # This is how `symbolic` names a field of a list's items.
            text = Inputs().any_value(f"orders.@.{each.attribute}", str, (fresh(),))
            inputs[f"an order's {each.name}"] = text, each.choices
    try:
        with slips_in(translation.context, inputs) as slips:
            result, _ = translation.context.apart(partial(translation.call, function, **words))
    except Unsupported as refusal:
        cause = f"the prover cannot translate {refusal.cause}"
        if refusal.cause.startswith("a float:"):
            cause = "a number with a decimal point is not allowed. Prices are whole cents here: 105 for 1.05."
        raise BadInput(cause, *_place(refusal.place, function)) from None
    if slips:
        raise BadInput(_never(slips[0]), *_place(slips[0].place, function))
    if result is None or not fits(result, bool):
        raise BadInput(f"{function.__name__} must return True or False on every path", *_start(function))


def _never(slip: "Slip") -> str:
    what = "a member of another enum" if slip.text is None else f"the text {shown(slip.text)}"
    start = f"a {slip.about} is never {what}" if slip.is_enum else f"{what} can never occur in {slip.about}"
    spell = str if slip.is_enum else repr
    near = nearest(f"{slip.about}." * slip.is_enum + slip.text, slip.choices) if slip.text else None
    advice = f"Did you mean {spell(near)}?" if near else f"Choose from: {', '.join(map(spell, slip.choices))}."
    return f"{start}. {advice}"


def _start(function: FunctionType) -> tuple[str, str]:
    return function.__code__.co_filename, f"line {function.__code__.co_firstlineno}"


def _place(place: str, function: FunctionType) -> tuple[str, str]:
    """One in the user's own code, or else the start of the function."""
    file, _, line = place.rpartition(":")
    is_own = file == function.__code__.co_filename or (file in linecache.cache and not is_installed(Path(file)))
    return (file, f"line {line}") if is_own else _start(function)
