"""Reading a condition, such as `cancelled and improving_size >= agency_size`. The text is parsed, and never run."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ruleproof.ask.syntax import at, one_line, tree_of, words_in
from ruleproof.ask.writing import Writer
from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.invariants.claims import Decision, Invariant, Mechanism, Predicate, evaluate
from ruleproof.invariants.vocabulary.composing import composed, subject_of
from ruleproof.invariants.vocabulary.words import Field, Vocabulary, Word


@dataclass(frozen=True)
class Condition:
    """The parameters of `predicate` name the decision's arguments and `result`.

    It speaks only of the calls of which `when`, if there is one, is true.
    """

    text: str
    vocabulary: Vocabulary
    words: tuple[Word, ...]
    fields: tuple[Field, ...]  # of orders, that it uses
    when: Predicate | None
    predicate: Predicate
    negation: Predicate

    @property
    def decision(self) -> Decision:
        return self.vocabulary.decision

    @property
    def subject(self) -> str:
        aside = self.vocabulary.aside
        is_wide = aside is not None and any(word.name == aside.word for word in self.words)
        return aside.subject if aside and is_wide else self.vocabulary.subject

    def never(self) -> Invariant:
        """The claim that the condition is never met."""
        sentence = f"It never happens that {self.text}."
        return Invariant("question", sentence, "", self.decision, self.negation, when=self.when)

    def is_met(self, call: Mapping[str, Any]) -> bool:
        """By a call's arguments and `result`."""
        return all(evaluate(each, call) for each in (self.when, self.predicate) if each is not None)

    def values(self, call: Mapping[str, Any]) -> dict[str, Any]:
        """What each word comes to in a call."""
        return {word.name: evaluate(composed(self.vocabulary, [word.name], word.name), call) for word in self.words}


def parse(text: str, mechanism: Mechanism, by_step: bool = False) -> Condition:
    """Raises BadInput, with the column, for anything but a well-formed condition in one of the vocabularies.

    `by_step` makes it a condition on each call of the engine's own decision, as if nothing followed that.
    """
    with within("condition"):
        line = one_line(text)
        tree = tree_of(line)
        names = words_in(tree)
        used = list(dict.fromkeys(name.id for name in names))
        vocabulary = _vocabulary(names, mechanism.vocabularies)
        writer = Writer(line, vocabulary, used)
        expression = writer.test(tree)
        for name in names:
            if by_step and vocabulary.aside and name.id == vocabulary.aside.word:
                raise at(name, f"{name.id} cannot be used here, where a condition is about an allocation")
    vocabulary = vocabulary.by_step() if by_step else vocabulary
    return Condition(
        line.strip(),
        vocabulary,
        tuple(vocabulary.words[name] for name in used),
        tuple(writer.fields.values()),
        subject_of(vocabulary, used),
        composed(vocabulary, used, expression),
        composed(vocabulary, used, f"not {expression}"),
    )


def _vocabulary(names: Sequence[ast.Name], offered: Sequence[Vocabulary]) -> Vocabulary:
    """The one that has all the words."""
    if not offered:
        raise BadInput("this rulebook has no vocabulary in which to put it")
    if not names:
        raise BadInput("it uses no word of the vocabulary, which `ruleproof list` shows")
    fitting = list(offered)
    for name in names:
        having = [each for each in offered if name.id in each.words]
        if not having:
            with within(f"column {name.col_offset + 1}"):
                raise unknown("word", name.id, dict.fromkeys(word for each in offered for word in each.words))
        if not any(each in fitting for each in having):
            cause = f"{name.id} is a word of {having[0].name}, but those before it are words of {fitting[0].name}"
            raise at(name, f"{cause}. A condition is about one or the other.")
        fitting = [each for each in fitting if each in having]
    if len(fitting) > 1:
        starts = " or ".join(f"`{next(iter(each.words))} and`" for each in fitting)
        raise BadInput(f"its words fit {' and '.join(each.name for each in fitting)} alike. Begin it with {starts}.")
    return fitting[0]
