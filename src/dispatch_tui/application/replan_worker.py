"""Keeps the re-planner's advice fresh for a session, without ever making a key wait."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from operator import call
from time import monotonic

from dispatch_tui.advice.plan_advice import PlanAdvice, improving_advice
from dispatch_tui.advice.replan.moves import Instruction
from dispatch_tui.advice.settings import Settings
from dispatch_tui.application.background import InBackground, end_of_rest
from dispatch_tui.application.forked import SearchFailed
from dispatch_tui.application.search_process import SearchProcess
from dispatch_tui.application.session import Session
from dispatch_tui.interlocking.event import Event
from dispatch_tui.records import dataclass
from dispatch_tui.simulation import events
from dispatch_tui.simulation.engine import Simulation

_OLD_AFTER_S = 60.0
"""In simulated time."""
_OVERDUE_AFTER_S = 300.0
"""In simulated time. A fast clock cuts the rest short, or trains would come and go unadvised."""
_CHECK_EVERY_S = 0.5
_NEWS = (
    events.DelayAnnounced,
    events.Failed,
    events.Repaired,
    events.TrackChanged,
    events.TrainHeld,
    events.ConnectionDecided,
    events.ConnectionMissed,
    events.TimetableChanged,
)


@dataclass(slots=True)
class _SearchJob:
    """Its thread writes to it, and the interface only reads."""

    sim: Simulation
    settings: Settings
    asked_s: float
    found: tuple[PlanAdvice, ...] = ()
    is_done: bool = False
    is_cancelled: bool = False
    error: str = ""
    rests_until: float = inf


class ReplanWorker:
    """Asks again after news, after an order, and as time passes. What it offers changes only in `keep_up`."""

    def __init__(
        self,
        session: Session,
        in_background: InBackground,
        on_answer: Callable[[], object],
        after_drawing: Callable[[Callable[[], None]], object] = call,
    ) -> None:
        """`in_background` lends it a thread, from which `on_answer` is called.

        A search is asked for in the midst of drawing a key's answer, which copying the run would hold up.
        """
        self.advice: tuple[PlanAdvice, ...] = ()
        """Each holds once those before it have been carried out."""
        self.is_current = False
        """False from news or an order until the first answer to it. `advice` is then not to be taken."""
        self.error = ""
        self._session = session
        self._in_background = in_background
        self._on_answer = on_answer
        self._after_drawing = after_drawing
        self._process = SearchProcess()
        self._search: _SearchJob | None = None
        self._has_news = False
        self._checked = (-1, 0.0)
        """The session's revision and the real time when the first advice was last found possible."""
        session.listeners.append(self._hear)

    @property
    def first(self) -> PlanAdvice | None:
        return self.advice[0] if self.advice else None

    def keep_up(self, settings: Settings) -> None:
        """Cheap where nothing has changed."""
        sim, search = self._session.sim, self._search
        if search and search.sim is not sim:  # After a rewind, what is shown has no claim to stay first.
            self.advice = ()
        if search is None or self._has_news or search.sim is not sim or search.settings != settings:
            self.is_current = False
            self._ask(settings)
            return
        # An answer in the making replaces a whole one only when it is as long, so that no row blinks.
        is_done, found = search.is_done, search.found
        if is_done or (found and (not self.is_current or len(found) >= len(self.advice))):
            self.advice, self.is_current, self.error = found, not search.error, search.error
        age_s = sim.now_s - search.asked_s
        has_rested = monotonic() >= search.rests_until or age_s >= _OVERDUE_AFTER_S
        if self._is_overtaken():
            self.advice, self.is_current = (), False
            self._ask(settings)
        elif is_done and age_s >= _OLD_AFTER_S and has_rested:
            self._ask(settings)

    def taken(self, advice: PlanAdvice, settings: Settings) -> None:
        """The rest was worked out for this very case, so it stands while the search begins again."""
        self.advice = tuple(one for one in self.advice if one.moves != advice.moves)
        self.is_current = bool(self.advice)
        self._ask(settings)

    def withdraw(self) -> None:
        """Drops the advice and the search. The next `keep_up` begins again."""
        if self._search:
            self._search.is_cancelled = True
            self._process.close()
        self.advice, self.is_current, self.error, self._search = (), False, "", None

    def _is_overtaken(self) -> bool:
        session = self._session
        revision, at = self._checked
        if not self.first or revision == session.revision or monotonic() - at < _CHECK_EVERY_S:
            return False
        self._checked = session.revision, monotonic()
        return bool(self.first.refusal(session.sim))

    def _hear(self, event: Event) -> None:
        self._has_news |= isinstance(event, _NEWS) or (isinstance(event, events.CommandGiven) and event.ok)

    def _ask(self, settings: Settings) -> None:
        if self._search:
            self._search.is_cancelled = True
        sim, self._has_news = self._session.sim, False
        self._search = _SearchJob(sim, settings, sim.now_s)
        self._after_drawing(partial(self._begin, self._search, self.first.moves if self.first else ()))

    def _begin(self, search: _SearchJob, shown: tuple[Instruction, ...]) -> None:
        if not search.is_cancelled:
            self._in_background(partial(self._work, search, search.sim.copy(), shown))

    def _work(self, search: _SearchJob, twin: Simulation, shown: tuple[Instruction, ...]) -> None:
        started, question = monotonic(), partial(advice_for, search.settings, shown)
        try:
            for advice in self._process.answers(twin, question, lambda: search.is_cancelled):
                search.found = advice
                self._on_answer()
        except (SearchFailed, OSError) as error:  # Shown in the panel: a drill is worth more than its advice.
            search.error = str(error)
        search.rests_until = end_of_rest(started)
        search.is_done = True
        if not search.is_cancelled:
            self._on_answer()


def advice_for(
    settings: Settings, shown: tuple[Instruction, ...], twin: Simulation, pause: Callable[[], None]
) -> Iterator[tuple[PlanAdvice, ...]]:
    """The question that the search process is asked."""
    return improving_advice(twin, settings, shown, pause)
