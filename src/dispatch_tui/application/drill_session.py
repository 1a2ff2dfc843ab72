"""The sessions of a drill: the run itself, and its replay."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from math import inf
from pathlib import Path
from typing import NamedTuple

from dispatch_tui.application.autosaver import Autosaver
from dispatch_tui.application.background import yield_to_interface
from dispatch_tui.application.pace import Pace
from dispatch_tui.application.session import Alarm, LogEntry, Session
from dispatch_tui.drill import lesson
from dispatch_tui.drill.playback import Playback
from dispatch_tui.drill.recorder import changes_problem, hands_over
from dispatch_tui.drill.score import result_of
from dispatch_tui.drill.shift import Shift
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation.commands.language import Outcome
from dispatch_tui.simulation.trace import Tracer
from dispatch_tui.storage.store import SaveStore
from dispatch_tui.timetable.services import Timetable

WILL_BE_PRACTICE = "this changes the problem, so the run becomes practice, with no pass or fail"
WILL_FAIL = "this drill is to be worked by hand, so automatic route setting fails it"
IS_PRACTICE = "The run is now practice"
IS_OVER = "the run is over, so it takes no more orders"

_BOOKMARK_EVERY_S = 600.0


class _Abandoned(Exception):
    """Nobody waits for the reference run any more."""


class DrillSession(Session):
    """A session that is recorded and saved, follows its lesson, and can be rewound."""

    def __init__(
        self, shift: Shift, pace: Pace, store: SaveStore, source: Path, *, tells_paths: bool = True
    ) -> None:
        super().__init__(shift.sim, pace)
        self.shift = shift
        self.recorder = shift.keep_record()
        self.autosaver = Autosaver(shift, store, source, tells_paths=tells_paths)
        pace.stop_s = shift.drill.ends_s or inf
        self._lesson_step: int | None = None
        self._lesson_holds_clock = False
        self._follow_lesson()

    @property
    def is_over(self) -> bool:
        return self.shift.is_over

    @property
    def awaits_result(self) -> bool:
        """The run is over, and its verdict needs work that `work_out_reference` should do first."""
        return self.is_over and self.shift.is_marked and self.shift.result is None

    def work_out_reference(self, is_abandoned: Callable[[], bool]) -> None:
        """For a worker thread: finds the re-planner's run, and settles the result if the run is over."""
        shift, is_over = self.shift, self.is_over

        def give_way() -> None:
            if is_abandoned():
                raise _Abandoned
            if not self.is_over:
                yield_to_interface()

        with suppress(_Abandoned):
            shift.replanner_orders(give_way)
            if is_over:
                result_of(shift)

    def order(self, command: str, *, by: str | None = None, ask_first: bool = False) -> Outcome:
        """A run that is over takes none. One that would make it practice, or fail it, is warned of."""
        if self.is_over:
            return Outcome(False, IS_OVER)
        was_marked = self.shift.is_marked
        warning = self._cost_to_mark(command, by) if ask_first and was_marked else ""
        if warning and self.sim.copy().do(command).ok:
            return Outcome(False, warning, needs_confirming=True)
        outcome = super().order(command, by=by, ask_first=ask_first)
        if was_marked and not self.shift.is_marked:
            return outcome._replace(message=f"{outcome.message}. {IS_PRACTICE}")
        return outcome

    def _cost_to_mark(self, command: str, by: str | None) -> str:
        if changes_problem(command):
            return WILL_BE_PRACTICE
        marks = self.shift.drill.marks
        is_still_by_hand = marks and marks.by_hand and not self.shift.used_automatic
        return WILL_FAIL if is_still_by_hand and hands_over(command, by) else ""

    def change_timetable(self, timetable: Timetable) -> None:
        if not self.is_over:
            super().change_timetable(timetable)

    def note_action(self, action: str) -> None:
        """Tells the lesson what a trainee has done."""
        lesson.note_action(self.shift, action)
        self._follow_lesson()

    def rewind(self, to_s: float) -> None:
        """Goes back to that moment, and waits there. Raises InputError if the run cannot be replayed."""
        self.shift = self.autosaver.shift = self.shift.rewound(to_s)
        self._go_back_to(self.shift.sim)
        settings, self.recorder = self.recorder.settings, self.shift.keep_record()
        self.recorder.settings = settings
        self.pace.pause(True)

    def _hear(self, event: Event) -> None:
        super()._hear(event)
        self._follow_lesson()

    def _follow_lesson(self) -> None:
        """Stops the clock for a step that asks for it, and starts it again afterwards."""
        lesson.skip_steps_done(self.shift)
        at, steps = self.shift.lesson_step, self.shift.drill.lesson
        if at != self._lesson_step:
            holds = at < len(steps) and steps[at].hold_clock
            if holds or (self._lesson_holds_clock and steps[at - 1].action != "pause"):
                self.pace.pause(holds or self.is_over)
            self._lesson_step, self._lesson_holds_clock = at, holds


class _SetAside(NamedTuple):
    """The run of a replay that is not being shown, as it was left."""

    sim: Playback
    bookmarks: list[Playback]
    log: deque[LogEntry]
    alarms: deque[Alarm]
    tracer: Tracer
    end_s: float


class ReplaySession(Session):
    """Shows a run again. It can move to any moment, and takes no orders."""

    sim: Playback

    def __init__(self, shift: Shift, pace: Pace) -> None:
        playback = shift.playback()
        self._bookmarks = [playback.twin()]
        """Moments to go back to without running from the start."""
        super().__init__(playback, pace)
        self.start_s = playback.now_s
        self.end_s = pace.stop_s = min(shift.sim.now_s, shift.faithful_until_s)
        self.shows_other = False
        self._set_aside: _SetAside | None = None

    def flip(self, other: Shift) -> None:
        """Changes between the shift and another run of its trains, at the same moment."""
        if self._set_aside is None:
            sim, end_s = other.playback(), max(other.sim.now_s, self.end_s)
            log, alarms = deque[LogEntry](maxlen=self.log.maxlen), deque[Alarm](maxlen=self.alarms.maxlen)
            self._set_aside = _SetAside(sim, [sim.twin()], log, alarms, Tracer(sim), end_s)
        now_s, coming = self.sim.now_s, self._set_aside
        self.sim.journal.listeners.remove(self._hear)
        self._set_aside = _SetAside(self.sim, self._bookmarks, self.log, self.alarms, self.tracer, self.end_s)
        self.sim, self._bookmarks, self.log, self.alarms, self.tracer, self.end_s = coming
        self.sim.listen(self._hear)
        self.pace.stop_s, self.shows_other = self.end_s, not self.shows_other
        self.revision += 1
        self.go_to(now_s)

    @property
    def is_over(self) -> bool:
        return self.sim.now_s >= self.end_s

    def move(self, by_s: float) -> None:
        self.go_to(self.sim.now_s + by_s)

    def go_to(self, time_s: float) -> None:
        to_s = max(self.start_s, min(time_s, self.end_s))
        if to_s < self.sim.now_s:
            twin = next(mark for mark in reversed(self._bookmarks) if mark.now_s <= to_s).twin()
            twin.advance(to_s)
            self._go_back_to(twin)
        self.advance_to(to_s)

    def _after_change(self) -> None:
        super()._after_change()
        if self.sim.now_s >= self._bookmarks[-1].now_s + _BOOKMARK_EVERY_S:
            self._bookmarks.append(self.sim.twin())
