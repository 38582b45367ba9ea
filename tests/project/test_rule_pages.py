"""On every rule's page, each provision has real functions and invariants, or says why it is not modelled.

A rule's page is any with a table that has columns for functions and for invariants. A function is `file.name`, in a
folder of `model/` that the page names, or in `model/` itself.
In place of an invariant a row may say "tested, not proved".
"""

import re
from pkgutil import resolve_name

import pytest
from manual import ROOT, page

from ruleproof.invariants.rulebooks import BUILT_IN

NOT_MODELLED = re.compile(r"not modelled\b(.*)", re.IGNORECASE)


def provisions(text):
    """Each row of those tables, by the headings in the singular."""
    for head, body in re.findall(r"^(\|.*\|)\n\|[-|: ]+\n((?:\|.*\n)+)", text, re.M):
        headings = [each.strip().lower().removesuffix("s") for each in head.split("|")[1:-1]]
        if {"function", "invariant"} <= set(headings):
            yield from (dict(zip(headings, line.split("|")[1:-1], strict=True)) for line in body.splitlines())


def names(cell):
    return re.findall(r"`([^`]+)`", cell)


def is_a_function(name, packages):
    for package in packages:
        try:
            return callable(resolve_name(f"{package}.{name}"))
        except (ImportError, AttributeError, ValueError):
            continue
    return False


def faults(text):
    packages = [f"ruleproof.model.{each}" for each in dict.fromkeys(re.findall(r"`model/(\w+)/`", text))]
    mechanisms = {each.mechanism for each in BUILT_IN.values()}
    own = [each for each in mechanisms if each.session.__module__.startswith(tuple(packages))] or mechanisms
    invariants = {each.name for mechanism in own for each in mechanism.invariants}
    readings = {name for mechanism in own for name in mechanism.readings}
    for row in provisions(text):
        functions, claims = names(row["function"]), names(row["invariant"])
        yield from (
            f"no function {each}" for each in functions if not is_a_function(each, [*packages, "ruleproof.model"])
        )
        yield from (f"no invariant {each}" for each in claims if each not in invariants)
        yield from (f"no reading {each}" for each in names(row.get("reading", "")) if each not in readings)
        excuse = NOT_MODELLED.search(" ".join(row.values()))
        is_checked = claims or "tested, not proved" in row["invariant"].lower()
        if not (functions and is_checked) and not (excuse and len(re.findall(r"\w+", excuse[1])) >= 3):
            yield f"nothing for {next(iter(row.values())).strip()}"


PAGES = [path.name for path in sorted((ROOT / "docs").glob("*.md")) if any(provisions(page(path.name)))]


@pytest.mark.parametrize("name", PAGES)
def test_each_provision_names_real_functions_and_invariants_or_says_why_not(name):
    assert list(faults(page(name))) == []


def test_every_built_in_mechanism_has_such_a_page():
    named = {name for each in PAGES for row in provisions(page(each)) for name in names(row["invariant"])}
    bare = [
        name
        for name, each in BUILT_IN.items()
        if 2 * sum(i.name in named for i in each.invariants) < len(each.invariants)
    ]
    assert bare == []


def test_a_wrong_name_and_a_bare_row_are_found():
    text = """Functions are in `model/solicitation/`.

| Paragraph | Functions | Invariants |
|---|---|---|
| (a) | `entry.admit`, `entry.admits` | `customer-priority`, `legs-last-at-a-price` |
| (b) | `book.match` | |
| (c) | Not modelled. | |
| (d) | Not modelled: nothing is routed. | |
"""
    wanted = ["no function entry.admits", "no invariant legs-last-at-a-price", "nothing for (b)", "nothing for (c)"]
    assert list(faults(text)) == wanted
