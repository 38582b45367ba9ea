"""Which settings switch which readings, and the rulebooks that differ from one in a single reading."""

import json
from collections.abc import Iterator
from dataclasses import Field, dataclass, fields, replace
from enum import Enum
from typing import Any

from ruleproof.files import rulebooks
from ruleproof.invariants.claims import Rulebook
from ruleproof.readings.touching import names


@dataclass(frozen=True)
class Switch:
    """A setting that chooses between readings. Its values are as a rulebook file spells them."""

    reading: str
    setting: str
    meaning: str
    default: object  # the rulebook's own
    values: tuple[object, ...]


@dataclass(frozen=True, eq=False)
class Flip:
    """One switch at one of its other values."""

    switch: Switch
    value: object
    rulebook: Rulebook

    @property
    def line(self) -> str:
        return line_of(self.switch.setting, self.value)


def line_of(setting: str, value: object) -> str:
    return f"{setting} = {json.dumps(value)}"


def switches_of(rulebook: Rulebook) -> list[Switch]:
    """Mechanisms may share their settings, so a switch for a reading that this one lacks counts only if it is read."""
    known, found = rulebooks.settings(rulebook), []
    for each in fields(rulebook.rules):
        reading, setting = each.metadata.get("reading", ""), known[each.name]
        if reading in rulebook.mechanism.readings or (reading and _is_read(rulebook, each.name)):
            values = dict.fromkeys([setting.value, *map(setting.notation.write, _values(rulebook, each))])
            found.append(Switch(reading, each.name, setting.help, setting.value, tuple(values)))
    return found


def flips_of(rulebook: Rulebook) -> Iterator[Flip]:
    for switch in switches_of(rulebook):
        for value in switch.values[1:]:
            changed = rulebooks.with_settings(rulebook, {switch.setting: value})
            yield Flip(switch, value, replace(changed, name=f"{rulebook.name} with {line_of(switch.setting, value)}"))


def _is_read(rulebook: Rulebook, setting: str) -> bool:
    return any(names(each.decision.function, setting) for each in rulebook.invariants)


def _values(rulebook: Rulebook, setting: Field[Any]) -> list[object]:
    value = getattr(rulebook.rules, setting.name)
    if "values" in setting.metadata:
        return list(setting.metadata["values"])
    if isinstance(value, Enum):
        return list(type(value))
    return [False, True] if isinstance(value, bool) else [setting.default]
