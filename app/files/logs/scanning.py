"""Going through a JSON text one value at a time, so that a list need not fit in memory."""

import json
import re
from collections.abc import Iterator

from ruleproof.base.errors import BadInput
from ruleproof.base.streams import LONGEST_ROW
from ruleproof.files.documents import DECODER, bad_json, within_limits

_NOT_SPACE = re.compile(r"[^ \t\n]")
_COMMA = re.compile(r"[ \t\n]*,[ \t\n]*(?=\{)")
_LONGEST_WORD = len("-Infinity")


class Scanner:
    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self._text, self._at = "", 0
        self._lines = self._columns = 0  # before `_text`
        self._fault: BadInput | None = None

    def next_character(self) -> str:
        """What comes after any space, or nothing at the end."""
        while not (found := _NOT_SPACE.search(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def value(self, limit: int) -> object:
        self.next_character()
        while True:
            try:
                with within_limits("JSON"):
                    value, end = DECODER.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                may_go_on = error.msg.startswith("Unterminated") or len(self._text) - error.pos <= _LONGEST_WORD
                if may_go_on and len(self._text) - self._at > limit:
                    raise BadInput(f"a value is longer than the limit of {limit:,} characters") from None
                complaint = bad_json(error, self._lines, self._columns)
                if not (may_go_on and self._read_more()):
                    raise complaint from None
            else:
                start = self._at
                may_go_on = not isinstance(value, dict | list | str) and len(self._text) - end <= _LONGEST_WORD
                if not (may_go_on and self._read_more()):
                    self._at += end - start
                    return value

    def items(self) -> Iterator[object]:
        """Each item of the list that comes next."""
        for _ in self._members("[", "]"):
            yield self.value(LONGEST_ROW)
            yield from self._plain_objects()

    def names(self) -> Iterator[str]:
        """Each name in the object that comes next. The caller takes its value."""
        for _ in self._members("{", "}"):
            if self.next_character() != '"':
                raise self._complaint("Expecting property name enclosed in double quotes")
            name = str(self.value(LONGEST_ROW))
            self._take(":")
            yield name

    def finish(self) -> None:
        if self.next_character():
            raise self._complaint("Extra data")

    def _plain_objects(self) -> Iterator[object]:
        """The further objects of a list, as far as they are whole and sound in the text at hand."""
        text, after_comma, decode = self._text, _COMMA.match, DECODER.raw_decode
        while comma := after_comma(text, self._at):
            try:
                value, self._at = decode(text, comma.end())
            except (ValueError, ArithmeticError, RecursionError):
                return
            yield value

    def _members(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self.next_character() != closing:
            yield
            while self.next_character() != closing:
                self._take(",")
                if self.next_character() == closing:
                    raise self._complaint("A trailing comma is not allowed")
                yield
        self._take(closing)

    def _take(self, character: str) -> None:
        if self.next_character() != character:
            raise self._complaint(f"Expecting {character!r}")
        self._at += 1

    def _complaint(self, words: str) -> BadInput:
        return bad_json(json.JSONDecodeError(words, self._text, self._at), self._lines, self._columns)

    def _read_more(self) -> bool:
        """Drop what has been read, and at least double what is left. A fault waits until its text is needed."""
        done, self._text, self._at = self._text[: self._at], self._text[self._at :], 0
        self._lines += done.count("\n")
        self._columns = len(done) - done.rfind("\n") - 1 + (0 if "\n" in done else self._columns)
        more, size = [], 0
        try:
            for piece in self._pieces:
                more.append(piece)
                if (size := size + len(piece)) > len(self._text):
                    break
        except BadInput as error:
            self._fault = error
        if self._fault and not size:
            raise self._fault
        self._text += "".join(more)
        return size > 0
