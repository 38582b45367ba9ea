"""What a vocabulary is.

A word is a plain function that never raises. Its parameters name the decision's arguments, `result`, or other
words. Its docstring is its meaning, and its return annotation its kind.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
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


@dataclass(frozen=True, eq=False)
class Vocabulary:
    name: str
    subject: str  # the moment that its words describe
    decision: Decision
    paragraphs: tuple[str, ...] = ()  # those that the decision can cite
    when: Predicate | None = None  # the calls that are the subject, if not all are
    shown_by: str = ""  # a paragraph that a scenario should cite, if the decision is also made at other moments
    words: dict[str, Word] = field(default_factory=dict)

    def word(self, function: Function) -> Function:
        """Add a word, or give a new meaning to one that was borrowed."""
        returned, kind = get_args(function.__annotations__["return"])
        meaning = " ".join((function.__doc__ or "").split())
        self.words[function.__name__] = Word(function.__name__, meaning, kind, returned, function)
        return function

    def borrow(self, *functions: Callable[..., Any]) -> None:
        for function in functions:
            self.word(function)
