"""What a vocabulary is.

A word is a plain function that never raises. Its parameters name the decision's arguments, `result`, or other
words. Its docstring is its meaning, and its return annotation its kind.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum
from typing import Annotated, Any, TypeVar, get_args, get_origin

from ruleproof.invariants.claims import Decision, Predicate

Function = TypeVar("Function", bound=Callable[..., Any])


class Kind(Enum):
    FLAG = "yes or no"
    PRICE = "price"
    SIZE = "size"
    COUNT = "count"
    PARAGRAPHS = "paragraphs"
    ORDERS = "orders"
    TEXT = "text"


Flag = Annotated[bool, Kind.FLAG]
Price = Annotated[int, Kind.PRICE]  # in cents
PriceOrNone = Annotated[int | None, Kind.PRICE]
Size = Annotated[int, Kind.SIZE]
Count = Annotated[int, Kind.COUNT]
Paragraphs = Annotated[list[str], Kind.PARAGRAPHS]


@dataclass(frozen=True)
class Word:
    name: str
    meaning: str
    kind: Kind
    type: Any
    function: Callable[..., Any]

    @property
    def may_be_missing(self) -> bool:
        return get_origin(self.type) is not list and type(None) in get_args(self.type)

    @property
    def kind_words(self) -> str:
        return self.kind.value + " or none" * self.may_be_missing


@dataclass(frozen=True)
class Field:
    """What a condition can ask of one of `orders`."""

    name: str
    attribute: str  # of the entry
    kind: Kind
    meaning: str
    may_be_missing: bool = False
    choices: tuple[str, ...] = ()  # all that a text can be
    per_entry: str = ""  # where an order can be two entries: the attribute that has each one's own share or copy

    @property
    def kind_words(self) -> str:
        return self.kind.value + " or none" * self.may_be_missing


@dataclass(frozen=True)
class Aside:
    """Calls in which nothing is allocated. They count only for a question that uses the word which is true of them."""

    word: str
    subject: str  # of such a question
    paragraphs: tuple[str, ...] = ()  # that only such a call cites


@dataclass(frozen=True, eq=False)
class Vocabulary:
    name: str
    subject: str  # the moment that its words describe
    decision: Decision
    paragraphs: tuple[str, ...] = ()  # those that the decision can cite
    when: Predicate | None = None  # the calls that are the subject, if not all are
    _: KW_ONLY
    aside: Aside | None = None
    # If `decision` is gathered from many calls: the engine's own, and from its arguments the others, as if alone.
    step: Decision | None = None
    alone: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    fields: Mapping[str, Field] = field(default_factory=dict)
    lacks: Mapping[str, str] = field(default_factory=dict)  # why orders here have no such field
    only: tuple[str, ...] = ()  # attributes that are true of just one entry for each order
    words: dict[str, Word] = field(default_factory=dict)

    def citable(self, words: Collection[str]) -> tuple[str, ...]:
        """The paragraphs that can come up in a question or a claim that uses these words."""
        barred = self.aside.paragraphs if self.aside and self.aside.word not in words else ()
        return tuple(each for each in self.paragraphs if each not in barred)

    def by_step(self) -> "Vocabulary":
        """The same words, about one call of the engine's own decision."""
        return self if self.step is None else replace(self, decision=self.step)

    def word(self, function: Function) -> Function:
        """Add a word, or give a new meaning to one that was borrowed."""
        returned, kind = get_args(function.__annotations__["return"])
        meaning = " ".join((function.__doc__ or "").split())
        self.words[function.__name__] = Word(function.__name__, meaning, kind, returned, function)
        return function

    def borrow(self, *functions: Callable[..., Any], adding: str = "") -> None:
        """`adding` is what their meanings must say besides, in this vocabulary."""
        for function in functions:
            word = self.words[self.word(function).__name__]
            self.words[word.name] = replace(word, meaning=f"{word.meaning} {adding}".strip())


def by_name(*fields: Field) -> dict[str, Field]:
    return {each.name: each for each in fields}
