"""Which format a feed is in, by its content or by the name that the user gives."""

import re
from collections.abc import Iterator

from ruleproof.base.errors import BadInput, unknown, within
from ruleproof.files.feeds import databento, fix, fix_orders, itch, lobster
from ruleproof.files.feeds.messages import Feed

OWN = "feed"
FORMATS = ("itch", "lobster", "databento", "fix", OWN)
BYTES_TO_TELL_BY = 512

_OUR_OWN = re.compile(r"""(^|[,;\t|{])\s?"?event(s|.?type)?"?\s?[,;\t|:](?!.*8=FIX)""", re.IGNORECASE | re.MULTILINE)


def _is_fix(head: str) -> bool:
    """One of our own logs may quote a FIX message in a cell."""
    return fix.recognises(head) and not _OUR_OWN.search(head)


_TEXTS = {
    "databento": (databento.recognises, databento.from_csv),
    "lobster": (lobster.recognises, lobster.opened),
    "fix": (_is_fix, fix_orders.opened),
}


def checked(name: str | None) -> str | None:
    if name is not None and name.strip().lower() not in FORMATS:
        with within("--format"):
            raise unknown("format", name, FORMATS)
    return name and name.strip().lower()


def from_bytes(head: bytes, pieces: Iterator[bytes], name: str | None) -> Feed | None:
    if name is not None and not head:
        raise BadInput("the file is empty")
    if name in (None, "databento") and databento.is_dbn(head):
        return databento.from_dbn(head, pieces)
    return itch.opened(head, pieces) if name == "itch" or (name is None and itch.recognises(head)) else None


def from_text(head: str, text: Iterator[str], name: str | None) -> Feed | None:
    for each, (recognises, opened) in _TEXTS.items():
        if each == name or (name is None and recognises(head)):
            return opened(head, text)
    return None
