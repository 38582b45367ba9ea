"""Auditing one book, or one strategy with its legs.

A wrong row may say what the exchange did, or may be a wrong report of a right trade. So after a finding the desk keeps
a track for each reading, and later rows are a finding only if they fit none. There is one exception. An order that the
rows pass over again looks, on the rule's track, like one that has been filled. There the report is believed, unless
later rows cannot have happened on its book.
"""

from ruleproof.audit import departures, explaining
from ruleproof.audit.attempts import LOOKAHEAD, Attempt, Matcher
from ruleproof.audit.conduct import Conduct
from ruleproof.audit.departures import Departure
from ruleproof.audit.differences import are_as_reported, netted
from ruleproof.audit.queues import MOST_DRAWN
from ruleproof.audit.restating import Budget, Prelude, Stage
from ruleproof.audit.result import MOST_EXAMINED, Audit, Count, Finding
from ruleproof.audit.steps import Step, Window, brought_by, names, trades_in
from ruleproof.audit.tracks import Doubt, Track
from ruleproof.base.errors import BadInput
from ruleproof.files.scenarios import to_document
from ruleproof.invariants.claims import Rulebook
from ruleproof.model.events import Away, Event, Halt, Leg, Market, Resume, Security, Solicit, Tick
from ruleproof.model.reports import Report, Trade
from ruleproof.model.sessions import Follower

_MOST_TRACKS = 8
_MOST_FOLLOWED_WITHOUT_ROWS = 10  # By then it is the log that lacks the trades, and not the exchange.
_STEPS_BETWEEN_MERGES = 1024
_LONGEST_PRELUDE = 1000
_CONDITIONS = (Away, Market, Halt, Resume, Leg, Security)
_SELDOM_QUIET = frozenset({*_CONDITIONS, Solicit})


class Stopped(Exception):
    """The engine refused the event in this row, or failed at it. The cause is the engine's error."""

    def __init__(self, row: int) -> None:
        super().__init__(row)
        self.row = row


class Desk:
    def __init__(self, rulebook: Rulebook, series: str, audit: Audit, saves: bool) -> None:
        self._rulebook, self._series, self._audit, self._saves = rulebook, series, audit, saves
        self._has_timers, self._has_legs = (kind in rulebook.mechanism.events for kind in (Tick, Leg))
        session = rulebook.quick_session()
        if not isinstance(session, Follower):
            raise BadInput(f"{rulebook.name} cannot be audited: its session is no `Follower`")
        self._tracks = [Track(session, self._has_timers)]
        self._conduct = Conduct(audit)
        self._conditions: dict[object, Event] = {}
        self._prelude = Prelude(session.copy(), ())
        self._steps = self._examined = 0
        self._budget = Budget()
        self._has_rows = False
        self.windows: list[Window] = []
        self._matcher = Matcher(self.windows, self._has_timers, self._has_legs)

    def ids(self) -> set[str]:
        waiting = {name for _, event, _ in self.windows for name in brought_by(event)}
        return waiting.union(*(track.session.ids() for track in self._tracks))

    def advance(self) -> None:
        """Settle the windows that have enough others below them."""
        self._settle_up_to(len(self.windows) - LOOKAHEAD)

    def close(self, cut: tuple[int, int] | None) -> None:
        """`cut` is the row and the time of the last event of a log that ends too soon, whose trades may be lost."""
        self._settle_up_to(len(self.windows) - 1)
        for number, *_ in self.windows:
            try:
                self._settle(0, cut)
            except Exception as error:
                raise Stopped(number) from error
        self.windows.clear()
        self._keep(self._tracks[:1])

    def _settle_up_to(self, end: int) -> None:
        windows, place = self.windows, 0
        try:
            track = self._sole_track()
            for place in range(end):
                _, event, rows = windows[place]
                if track is None or event is None or type(event) in _SELDOM_QUIET:
                    self._settle(place)
                elif self._has_timers:
                    idle = track.play_idle(event) if track.session.next_timer() is None else None
                    if idle is not None and are_as_reported(idle, rows) and track.session.next_timer() is None:
                        self._has_rows = self._has_rows or bool(rows)
                        continue
                    self._settle(place, played=idle)
                else:
                    track.since.append(event)
                    reports = track.session.play(event)
                    if not (rows or reports) or are_as_reported(reports, rows):
                        if rows:
                            self._has_rows = True
                        continue
                    self._resolve(place, [self._matcher.attempt(track, Step(event), place, reports)])
                track = self._sole_track()
        except Exception as error:
            row = windows[place][0]
            windows.clear()
            raise Stopped(row) from error
        del windows[: max(0, end)]
        for track in self._tracks:
            track.forget()

    def _sole_track(self) -> Track | None:
        return None if len(self._tracks) > 1 else self._tracks[0]

    def _settle(self, place: int, cut: tuple[int, int] | None = None, played: list[Report] | None = None) -> None:
        """`played` are the event's reports, if the sole track has played it already."""
        number, event, rows = self.windows[place]
        if event is not None:
            first = self._tracks[0]
            session = first.session if played is None else first.before()
            if self._has_timers and session.next_timer() is None:
                self._prelude = Prelude(session.copy(), tuple(self._conditions.values()))
            self._matcher.may_lack_rows = cut is not None and cut[0] == number
            if played is None:
                best = self._take(Step(event), place)
            else:
                best = self._resolve(place, [self._matcher.attempt(first, Step(event), place, played)])
            if self._has_timers:
                self._watch(number, event, best)
            self._remember(event)
        if not (rows or self._has_timers):
            return
        after = self.windows[place + 1][1] if place + 1 < len(self.windows) else None
        until = after.time if after is not None else None if cut is None else max([cut[1], *(r.time for r in rows)])
        timers = [due for track in self._tracks if (due := track.session.next_timer()) is not None]
        if rows or until is None or any(due <= until for due in timers):
            self._matcher.may_lack_rows = cut is not None
            self._take(Step(Tick(time=until) if self._has_timers and until is not None else None, True), place)

    def _watch(self, number: int, event: Event, attempt: Attempt) -> None:
        findings = self._audit.findings
        known = len(findings)
        self._conduct.watch(number, event, attempt.track.before(), attempt.reports)
        for finding in findings[known:] if self._saves else ():
            stage = Stage(self._rulebook, trades_in(attempt.reports), finding.ids)
            if (scene := stage.scene(self._prelude, attempt.step)) is not None:
                finding.scenario = to_document(self._rulebook, stage.shrunk(scene).events, title=finding.summary)

    def _remember(self, event: Event) -> None:
        if self._has_timers and len(self._prelude.events) < _LONGEST_PRELUDE:
            self._prelude.events.append(event)
        if isinstance(event, _CONDITIONS):
            given = [name for name, value in vars(event).items() if value is not None and isinstance(event, Market)]
            key = Halt if isinstance(event, Resume) else type(event), event.series, *given
            self._conditions.pop(key, None)
            self._conditions[key] = event
        if isinstance(event, Leg):
            self._matcher.legs[event.series] = event

    def _take(self, step: Step, place: int) -> Attempt:
        """A track on which the step makes no sense is not the exchange's."""
        attempts, errors = [], []
        for track in self._tracks:
            try:
                attempts.append(self._matcher.attempt(track, step, place, track.play(step)))
            except Exception as error:
                errors.append(error)
        if not attempts:
            raise errors[0]
        return self._resolve(place, attempts)

    def _resolve(self, place: int, attempts: list[Attempt]) -> Attempt:
        """Go on with the tracks that fit the rows best, and report the step if none fits them."""
        best = attempts[0]
        if len(attempts) > 1 and self._passes_over_again(best):
            return self._believe(place, best, attempts)
        if len(attempts) > 1:
            best = min(attempts, key=lambda each: (each.badness, -len(each.rows)))
            attempts = [each for each in attempts if each.badness == best.badness and each.rows == best.rows]
        if best.rows:
            self._claim(place, best)
        tracks = [self._onward(each, each.track.doubt) for each in attempts]
        is_excused = self._matcher.may_lack_rows and not best.difference.unexpected
        if (best.difference and not is_excused) or best.early_by:
            tracks = self._report(self.windows[place][0], attempts)
        self._keep(tracks)
        return best

    def _passes_over_again(self, attempt: Attempt) -> bool:
        if not (attempt.track.passed_over and attempt.difference.absent and attempt.difference.unexpected):
            return False
        departure = attempt.departure()
        wronged = departures.wronged(departure)
        return (
            not attempt.track.passed_over.isdisjoint(wronged)
            and not any(names(row, wronged) for row in attempt.rows)
            and departures.is_a_detour(departure, departures.known_orders(departure, self._prelude.events))
        )

    def _believe(self, place: int, skipping: Attempt, attempts: list[Attempt]) -> Attempt:
        """Report the step, and keep the tracks that fit it in case this one comes to grief."""
        self._claim(place, skipping)
        fitting = [self._onward(a, a.track.doubt) for a in attempts if not a.difference and a.rows == skipping.rows]
        followed, *others = self._report(self.windows[place][0], [skipping])
        if fitting:
            followed.held = [*followed.held, self._audit.findings[-1]]
        self._keep([followed, *(fitting or others)])
        return skipping

    def _onward(self, attempt: Attempt, doubt: Doubt | None) -> Track:
        attempt.track.doubt = doubt
        is_same = attempt.session is attempt.track.session
        return attempt.track if is_same else attempt.track.then(attempt.session, doubt)

    def _claim(self, place: int, attempt: Attempt) -> None:
        self._has_rows = True
        counts, own = self._audit.counts, self.windows[place][2]
        if own == attempt.rows:
            own.clear()
        else:
            taken = {row.number for row in attempt.rows}
            counts[Count.LATE] += len(taken - {row.number for row in own})
            for _, _, rows in self.windows[place : place + 1 + LOOKAHEAD]:
                rows[:] = [row for row in rows if row.number not in taken]
        if self._has_timers:
            counts[Count.CHOICES] += attempt.is_choice and not attempt.difference
            counts[Count.UNTIMED] += bool(attempt.step.hastened) and not attempt.early_by
            counts[Count.LEG_PRICES] += netted(attempt.rows, self._matcher.legs)[1]

    def _report(self, number: int, attempts: list[Attempt]) -> list[Track]:
        """Make the finding, and give the tracks that lead on from it: after the rows, and after the rule."""
        finding: Finding | None = None
        tracks = []
        is_silent = not self._has_rows and self._examined >= _MOST_FOLLOWED_WITHOUT_ROWS
        for each in attempts[-1:] if is_silent else attempts:
            departure, is_drawn = each.departure(), finding is None and len(self._audit.findings) < MOST_DRAWN
            is_needed = each.difference.unexpected or is_drawn
            known = departures.known_orders(departure, self._prelude.events) if is_needed else {}
            done = departures.as_trades(departure, known, self._has_legs)
            if finding is None:
                finding = explaining.described(self._rulebook, departure, number, self._series)
                self._examine(finding, departure, done)
                explaining.cite_plainly(self._rulebook, finding, done, known)
                if is_drawn:
                    finding.queue = departures.queue_at(departure, finding, done, known, self._rulebook.units)
                finding.notes += [_CUT_SHORT] * each.is_cut_short
                self._audit.findings.append(finding)
            doubt = each.track.doubt
            if each.difference.distance and not is_silent:
                session = departure.before.copy()
                if not each.step.follow(session, done) and each is attempts[0]:
                    finding.notes.append(_NOT_FOLLOWED)
                tracks.append(each.track.then(session, doubt))
                if departures.is_a_detour(departure, known):
                    tracks[-1].passed_over = (each.track.passed_over & session.ids()) | {*departures.wronged(departure)}
                doubt = Doubt(finding, doubt)
            tracks += [each.track.then(rival, doubt) for rival in each.rivals if each.difference.distance]
            tracks.append(self._onward(each, doubt))
        return tracks

    def _examine(self, finding: Finding, departure: Departure, done: list[Trade]) -> None:
        self._examined += 1
        if self._examined > MOST_EXAMINED or self._budget.is_spent:
            finding.notes.append("Only the first findings in a book are put to all the invariants.")
            return
        prelude = self._prelude if self._has_timers else Prelude(departure.before, tuple(self._conditions.values()))
        explaining.examine(self._rulebook, finding, departure, prelude, done, self._saves, self._budget)

    def _keep(self, tracks: list[Track]) -> None:
        """The first track follows every row and the last follows none, so those in between give way first."""
        self._steps += 1
        if len(tracks) > _MOST_TRACKS:
            tracks = tracks[: _MOST_TRACKS // 2] + tracks[-_MOST_TRACKS // 2 :]
        if len(tracks) > 1 and self._steps % _STEPS_BETWEEN_MERGES == 0:
            tracks = [each for n, each in enumerate(tracks) if not any(each.is_like(other) for other in tracks[:n])]
        if dropped := [each.held for each in self._tracks if each.held and each not in tracks]:
            self._withdraw([finding for held in dropped for finding in held], tracks)
        self._tracks = tracks
        if len(tracks) == 1:
            tracks[0].held = []
        while len(tracks) == 1 and (doubt := tracks[0].doubt) is not None:
            doubt.finding.notes.append(_ONLY_THE_REPORT)
            tracks[0].doubt = doubt.earlier

    def _withdraw(self, findings: list[Finding], tracks: list[Track]) -> None:
        """Those that no track bears out."""
        if void := {*map(id, findings)} - {id(finding) for track in tracks for finding in track.held}:
            self._audit.findings[:] = [each for each in self._audit.findings if id(each) not in void]


_NOT_FOLLOWED = (
    "These rows leave orders that the rule trades at once, so the audit cannot follow them exactly. "
    "A later finding about the same orders may be this one again."
)
_CUT_SHORT = "Not every way to give out the leftovers was tried, so some of the difference may be lawful."
_ONLY_THE_REPORT = "Later rows fit the book as the rule leaves it, so the fault may lie in the report alone."
