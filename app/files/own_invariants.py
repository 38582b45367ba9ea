"""A user's own invariants, from a Python file that is run as code."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import FunctionType

from ruleproof.base.declarations import DECLARED, Declaration
from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.base.user_code import module_in
from ruleproof.counterexamples.monitor import assumptions_as_claims
from ruleproof.files.documents import Document
from ruleproof.invariants.claims import Expected, Invariant, Rulebook, parameters
from ruleproof.invariants.rulebooks import all_vocabularies
from ruleproof.invariants.vocabulary.composing import composed
from ruleproof.invariants.vocabulary.words import Vocabulary


@dataclass(frozen=True)
class _WithOwn(Rulebook):
    """The mechanism stays the built-in one, by which its saved witnesses are known."""

    own: tuple[Invariant, ...]

    @property
    def invariants(self) -> list[Invariant]:
        return [*super().invariants, *self.own]


def added(rulebooks: Sequence[Rulebook], paths: Sequence[Path] | None) -> list[Rulebook]:
    """The rulebooks, each with those of the files' invariants that are in one of its vocabularies."""
    own: dict[str, list[Invariant]] = {rulebook.name: [] for rulebook in rulebooks}
    for path in dict.fromkeys(paths or ()):
        declarations, is_used = _declarations(path), False
        for declaration in declarations:
            with within(str(path), f"line {declaration.function.__code__.co_firstlineno}"):
                vocabulary = _vocabulary(declaration, rulebooks)
            invariant = _invariant(declaration, vocabulary, path)
            for rulebook in (each for each in rulebooks if vocabulary in each.mechanism.vocabularies):
                if invariant.name in _names(rulebook, own[rulebook.name]):
                    cause = f"{rulebook.name} already has an invariant named {invariant.name!r}"
                    raise BadInput(cause, str(path), f"line {declaration.function.__code__.co_firstlineno}")
                own[rulebook.name].append(invariant)
                is_used = True
        if not is_used:
            about = ", ".join(dict.fromkeys(each.vocabulary for each in declarations))
            raise BadInput(f"its invariants are about {about}, which no rulebook named has", str(path))
    return [_WithOwn(**vars(each), own=tuple(own[each.name])) if own[each.name] else each for each in rulebooks]


def standing_alone(rulebook: Rulebook, witness: Document) -> Document:
    """`run` knows only the built-in invariants, so a user's own is named in the title and not in `breaks`."""
    name = witness.get("breaks")
    if name is None or any(each.name == name for each in rulebook.mechanism.invariants):
        return witness
    return dict(("title", f"Breaks {name}") if key == "breaks" else (key, value) for key, value in witness.items())


def _names(rulebook: Rulebook, own: Sequence[Invariant]) -> set[str]:
    built_in = rulebook.mechanism.invariants
    assumed = [claim for decision in {each.decision for each in built_in} for claim in assumptions_as_claims(decision)]
    return {each.name for each in (*built_in, *assumed, *own)}


def _declarations(path: Path) -> list[Declaration]:
    declared: list[Declaration] = vars(module_in(path)).get(DECLARED, [])
    if not declared:
        raise BadInput("it declares no invariant. Put @ruleproof.invariant(VOCABULARY) above a function.", str(path))
    return declared


def _vocabulary(declaration: Declaration, rulebooks: Sequence[Rulebook]) -> Vocabulary:
    """The one that it names, which must have a word for each of its parameters."""
    known = {words.name: words for each in rulebooks for words in each.mechanism.vocabularies}
    known = known if declaration.vocabulary in known else all_vocabularies()
    if declaration.vocabulary not in known:
        raise unknown("vocabulary", declaration.vocabulary, known)
    vocabulary, function = known[declaration.vocabulary], declaration.function
    if not function.__name__.isidentifier() or not inspect.getdoc(function):
        raise BadInput("an invariant is a named function with a docstring that says what it claims")
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            raise BadInput(f"the parameter {name} must be a plain one, without * or /")
        if name not in vocabulary.words:
            raise unknown("word", name, vocabulary.words)
    return vocabulary


def _invariant(declaration: Declaration, vocabulary: Vocabulary, path: Path) -> Invariant:
    function, _, expected = declaration
    words = parameters(function)
    _check_subset(function, vocabulary, path)
    return Invariant(
        name=function.__name__.replace("_", "-"),
        sentence=" ".join((function.__doc__ or "").split()),
        rule=path.name,
        decision=vocabulary.decision,
        predicate=composed(vocabulary, words, f"claim({', '.join(f'{w}={w}' for w in words)})", claim=function),
        when=vocabulary.when,
        expected=Expected(expected),
    )


def _check_subset(function: FunctionType, vocabulary: Vocabulary, path: Path) -> None:
    """Translate it once, on any values of its words, so that a refusal comes before the long work."""
    from ruleproof.proofs.logic.goals import Unsupported
    from ruleproof.proofs.python.shapes import fits, symbolic
    from ruleproof.proofs.python.translation import Translation

    start = f"{path}:{function.__code__.co_firstlineno}"
    translation = Translation(lambda _: False)
    words = {name: symbolic(name, vocabulary.words[name].type) for name in parameters(function)}
    try:
        result, _ = translation.context.apart(partial(translation.call, function, **words))
        if result is None or not fits(result, bool):
            raise BadInput(f"{function.__name__} must return True or False on every path", *_place(start))
    except Unsupported as refusal:
        cause = f"the prover cannot translate {refusal.cause}"
        if refusal.cause.startswith("float,"):
            cause = "a number with a decimal point is not allowed. Prices are whole cents here: 105 for 1.05."
        raise BadInput(cause, *_place(refusal.place if refusal.place.startswith(f"{path}:") else start)) from None


def _place(place: str) -> tuple[str, str]:
    file, _, line = place.rpartition(":")
    return file, f"line {line}"
