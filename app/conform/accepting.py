"""The file of known differences, each with its reason, so that only a new one fails a run."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from ruleproof.base.disk import read_text
from ruleproof.base.errors import BadInput, within
from ruleproof.conform import order_types
from ruleproof.conform.findings import Finding
from ruleproof.files.documents import as_list, as_object, by_keyword, check_fields, parse_toml
from ruleproof.files.values import NAME, keyword


@dataclass(frozen=True)
class Acceptance:
    name: str  # of the divergence, or "" for any
    needs: tuple[str, ...]
    reason: str
    cause: str = ""  # words in the message of a crash or of a malformed reply

    def covers(self, finding: Finding, needs: Collection[str]) -> bool:
        """One that names no order type and no cause covers only what needs none, or it would cover nearly all."""
        has_needs = set(self.needs) <= set(needs) and bool(self.needs or self.cause or not needs)
        return self.name in ("", finding.name) and has_needs and self.cause in finding.cause


def load(path: Path, types: Sequence[str]) -> tuple[Acceptance, ...]:
    text = read_text(path)
    with within(str(path)):
        tables = by_keyword(parse_toml(text).items())
        check_fields(tables, ["accept"])
        listed = tables.get("accept", [])
        found = []
        for number, table in enumerate([listed] if isinstance(listed, dict) else as_list(listed), 1):
            with within(f"accept {number}"):
                found.append(_acceptance(table, types))
        return tuple(found)


def _acceptance(table: object, types: Sequence[str]) -> Acceptance:
    given = by_keyword(as_object(table).items())
    check_fields(given, ("name", "needs", "reason", "cause"), ("reason",))
    words = {}
    for name in given.keys() - {"needs"}:
        with within(name):
            words[name] = NAME.read(given[name])
    with within("needs"):
        listed = given.get("needs", [])
        needs = order_types.read(map(NAME.read, [listed] if isinstance(listed, str) else as_list(listed)), types)
        if order_types.LIMIT in needs:
            raise BadInput("every scenario has limit orders. Leave it out.")
    if not needs and not words.keys() & {"name", "cause"}:
        raise BadInput("say what is accepted, with 'name', 'needs' or 'cause'")
    name = re.sub(
        r"-\d+$", "", keyword(words.get("name", "")).replace("_", "-")
    )  # A number only tells two files apart.
    return Acceptance(name, tuple(sorted(needs, key=types.index)), words["reason"], words.get("cause", ""))
