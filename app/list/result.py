"""What each rulebook offers, as JSON."""

import inspect
from dataclasses import dataclass

from ruleproof.base.errors import Status
from ruleproof.files import rulebooks
from ruleproof.files.documents import FORMAT, Document
from ruleproof.files.shipped import shipped
from ruleproof.invariants.claims import Rulebook, parameters
from ruleproof.invariants.vocabulary.words import Vocabulary
from ruleproof.readings import switches_of


@dataclass(frozen=True)
class Listing:
    rulebooks: list[Rulebook]
    status: Status = Status.AS_EXPECTED

    def document(self) -> Document:
        return {"format": FORMAT, "rulebooks": [_described(rulebook) for rulebook in self.rulebooks]}


def _vocabulary(vocabulary: Vocabulary) -> Document:
    return {
        "name": vocabulary.name,
        "subject": vocabulary.subject,
        "words": [
            {"name": each.name, "kind": each.kind.value, "may_be_none": each.may_be_missing, "sentence": each.meaning}
            for each in vocabulary.words.values()
        ],
        "fields": [
            {
                "name": each.name,
                "kind": each.kind.value,
                "may_be_none": each.may_be_missing,
                "choices": list(each.choices),
                "sentence": each.meaning,
            }
            for each in vocabulary.fields.values()
        ],
        "paragraphs": list(vocabulary.paragraphs),
    }


def clauses(rulebook: Rulebook) -> dict[str, Document]:
    return {
        name: {
            "parameters": list(parameters(function)),
            "sentence": " ".join((function.__doc__ or "").split()),
            "source": "{0.co_filename}:{0.co_firstlineno}".format(inspect.unwrap(function).__code__),
        }
        for name, function in rulebook.mechanism.clauses_by_name.items()
    }


def readings(rulebook: Rulebook) -> list[Document]:
    switches = switches_of(rulebook)
    return [
        {"name": name, "sentence": words, "settings": [each.setting for each in switches if each.reading == name]}
        for name, words in rulebook.mechanism.readings.items()
    ]


def _described(rulebook: Rulebook) -> Document:
    return {
        "name": rulebook.name,
        "base": rulebook.base,
        "title": rulebook.title,
        "settings": [
            {"name": each.name, "value": each.value, "allowed": each.allowed, "sentence": each.help}
            for each in rulebooks.settings(rulebook).values()
        ],
        "clauses": [{"name": name, **clause} for name, clause in clauses(rulebook).items()],
        "invariants": [
            {"name": each.name, "rule": each.rule, "expected": each.expected.value, "sentence": each.sentence}
            for each in rulebook.invariants
        ],
        "readings": readings(rulebook),
        "vocabularies": [_vocabulary(each) for each in rulebook.mechanism.vocabularies],
        "scenarios": [str(path) for _, path in shipped(rulebook.base, rulebook.mechanism)],
    }
