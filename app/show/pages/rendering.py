"""Filling a template. Whatever it is given is shown as text."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ruleproof.base.versions import versions
from ruleproof.show import ladders, ledger
from ruleproof.show.pages import drawing, steps
from ruleproof.show.terminal import printable
from ruleproof.show.verdicts import status, verdict_words


def render(template: str, **values: object) -> str:
    """A template is named by its path in the package."""
    return _environment().get_template(template).render(values, versions=versions())


def _as_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _with_code(words: str) -> Markup:
    """What stands between backquotes is set as code."""
    parts = enumerate(printable(words).split("`"))
    return Markup().join(Markup("<code>{}</code>").format(part) if n % 2 else part for n, part in parts)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("ruleproof", "."),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals |= {
        "WIDTH": drawing.WIDTH,
        "ladders_of": ladders.ladders,
        "place_ladder": drawing.place_ladder,
        "place_timeline": drawing.place_timeline,
        "rows_of": ledger.side_by_side,
        "status_of": status,
        "steps_of": steps.steps,
    }
    environment.filters |= {"verdict_words": verdict_words, "with_code": _with_code}
    return environment
