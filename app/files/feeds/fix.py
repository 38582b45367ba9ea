"""The messages in a FIX log: tag=value fields from BeginString to CheckSum, with whatever a logger puts between."""

import re
from collections.abc import Iterator

from ruleproof.base.errors import BadInput
from ruleproof.base.streams import LONGEST_ROW, CutOff
from ruleproof.files.feeds.messages import Feed

Fields = dict[str, str]

# Loggers write the delimiter as it is, or as something that can be seen.
_BEGINNING = re.compile(r"(?<![0-9])8=FIXT?\.\d\.\d(\x01|\^A|<SOH>|\\x01|\\001|\\u0001| ?[|;^\u2401] ?)(?=\d+=)")
_SOH = "\x01"


def recognises(head: str) -> bool:
    return _BEGINNING.search(head) is not None


def messages(text: Iterator[str], feed: Feed) -> Iterator[tuple[int, Fields]]:
    """Each with the line on which it begins. Of a repeated tag the first counts, as groups follow the order's own."""
    rest, line, wrong_sums = "", 1, 0
    try:
        for piece in text:
            rest, at = rest + piece, 0
            while begun := _BEGINNING.search(rest, at):
                line, at, mark = line + rest.count("\n", at, begun.start()), begun.start(), begun[1]
                ended = _ending(mark).search(rest, at)
                stop = len(rest) if ended is None else ended.start()
                if _BEGINNING.search(rest, begun.end(), stop) and "\n" in rest[at:stop]:
                    raise BadInput("this message has no CheckSum (10) before the next one begins")
                if ended is None:
                    break
                body = rest[at:stop]
                wrong_sums += mark == _SOH and body.isascii() and (sum(body.encode()) + 1) % 256 != int(ended[1])
                yield line, {tag: value for tag, _, value in (f.partition("=") for f in reversed(body.split(mark)))}
                line, at = line + body.count("\n"), ended.end()
            else:
                kept = max(at, len(rest) - 32)  # The start of a message may be in it.
                line, at = line + rest.count("\n", at, kept), kept
            rest = rest[at:]
            if len(rest) > LONGEST_ROW:
                raise BadInput(f"this message is longer than the limit of {LONGEST_ROW:,} characters")
        if (begun := re.search("8=FIX", rest)) is not None:
            line += rest.count("\n", 0, begun.start())
            raise CutOff("the file is cut off: this message has no CheckSum (10)")
    except BadInput as error:
        raise error if error.places else type(error)(error.cause, f"line {line}") from None
    finally:
        if wrong_sums:
            feed.warn(f"messages whose CheckSum (10) is wrong, and which are read all the same: {wrong_sums:,}")
    if not feed.count:
        raise BadInput("it has no FIX message. Each begins with a field such as 8=FIX.4.2.")


def _ending(mark: str) -> re.Pattern[str]:
    return re.compile(re.escape(mark) + "10=([0-9]{3})")
