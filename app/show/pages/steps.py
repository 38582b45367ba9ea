"""An outcome cut into the steps that a reader goes through."""

from dataclasses import dataclass

from ruleproof.files import rows
from ruleproof.files.values import clock
from ruleproof.model.events import Event, Leg
from ruleproof.model.reports import ComplexTrade, Report, Trade
from ruleproof.model.units import Units
from ruleproof.show.narration import event_sentence, report_sentence
from ruleproof.show.outcomes import Moment, Outcome

_LABELS = {"solicit": "Pair", "away": "Away", "tick": "Timer"}


@dataclass(frozen=True)
class Effect:
    words: str
    rule: str
    is_trade: bool


@dataclass(frozen=True)
class Step:
    at: int  # the position of its last moment
    label: str
    time: str
    events: list[str]
    effects: list[Effect]

    @property
    def trades(self) -> bool:
        return any(effect.is_trade for effect in self.effects)


def steps(outcome: Outcome) -> list[Step]:
    """A step for each moment, but one for all that sets up a strategy's legs."""
    moments, set_up = outcome.moments, []
    if moments and isinstance(moments[0].event, Leg):
        for moment in moments:
            if moment.event is None or not moment.event.series or moment.reports:
                break
            set_up.append(event_sentence(moment.event))
    first = [Step(len(set_up) - 1, "Legs", "", set_up, [])] if set_up else []
    return first + [
        _step(at, moment, outcome.scenario.rulebook.units) for at, moment in enumerate(moments) if at >= len(set_up)
    ]


def _step(at: int, moment: Moment, units: Units) -> Step:
    effects = [effect for report in moment.reports for effect in _effects(report, units)]
    if (event := moment.event) is None:
        return Step(at, "Timer", "", ["Time passes."], effects)
    return Step(at, _label(event), clock(event.time), [event_sentence(event, units)], effects)


def _label(event: Event) -> str:
    name: str = rows.to_row(event, event.time)["event"]
    return _LABELS.get(name, name.capitalize())


def _effects(report: Report, units: Units) -> list[Effect]:
    legs = report.legs if isinstance(report, ComplexTrade) else ()
    return [
        Effect(report_sentence(report, units), report.rule, isinstance(report, Trade)),
        *(Effect(f"Leg {report_sentence(leg)}", leg.rule, False) for leg in legs),
    ]
