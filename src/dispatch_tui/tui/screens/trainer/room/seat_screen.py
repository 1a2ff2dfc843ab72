"""A trainee's console in a room."""

from __future__ import annotations

from asyncio import TimerHandle, get_running_loop
from collections.abc import Sequence
from dataclasses import replace
from statistics import median_low

from dispatch_tui.drill.hints import least_help
from dispatch_tui.drill.room_record import Posting
from dispatch_tui.drill.score import score_of
from dispatch_tui.drill.shift import Shift
from dispatch_tui.room.replica import ReplicaSession
from dispatch_tui.room.seat import Seat
from dispatch_tui.simulation.commands.language import VERBS
from dispatch_tui.tui.actions import ACTIONS
from dispatch_tui.tui.screens.console.options import ConsoleOptions
from dispatch_tui.tui.screens.console.screen import ConsoleScreen
from dispatch_tui.tui.screens.trainer.guide import BRIEFING_S, SCORE_EVERY_S, Guide, with_keys
from dispatch_tui.tui.screens.trainer.room.link import SeatLink
from dispatch_tui.tui.widgets.at_once import sent_at_once
from dispatch_tui.tui.widgets.keyed_screen import Handler
from dispatch_tui.tui.widgets.rows import BAD, NOTICE
from dispatch_tui.words import printable, sentence
lazy from dispatch_tui.application.debrief_worker import DebriefWorker
lazy from dispatch_tui.tui.screens.trainer.debrief_screen import DebriefScreen

_FEWEST_TO_TAKE_TURNS = 3
_TURN_S = 0.02
_ALL_TURNS_S = 0.6
_ORDER_S = 0.003
"""For each seat: the time left clear for an order to show everywhere, before the turns begin."""


class SeatScreen(ConsoleScreen):
    """The ordinary console on a seat's copy of the run. It offers only what the host will allow."""

    session: ReplicaSession

    def __init__(self, seat: Seat, options: ConsoleOptions, *, has_link: bool = True) -> None:
        """Without `has_link`, the screen below this one reads from the host."""
        shift, welcome = seat.session.shift, seat.welcome
        options = replace(
            options,
            title=welcome.title,
            advice=shift.drill.advice and options.advice,
            advice_on_request=True,
            hints=least_help(options.hints or "all", welcome.hints),
        )
        super().__init__(seat.session, options)
        self.seat = seat
        self.state.author = seat.name
        self.state.keeps_to_own_areas = not seat.is_instructor
        self.state.after_action = self._after_action
        self.guide = Guide(shift, "")
        self._has_link = has_link
        self._is_laid_out = False
        self._turn: TimerHandle | None = None
        self._link: SeatLink | None = None
        self._score: tuple[object, int] = (None, 0)
        self._last_debrief: DebriefWorker | None = None
        self._told_place = "" if self._posting().areas else self._place()

    @property
    def shift(self) -> Shift:
        return self.session.shift

    def withholds(self, action: str) -> bool:
        """Whether the action is for the instructor alone."""
        if action in VERBS:
            return VERBS[action].changes_problem or VERBS[action].for_instructor
        group = ACTIONS[action].group
        is_clock = group == "Clock" and not self.seat.welcome.is_class
        return is_clock or group == "Room" or action in ("rewind", "save")

    def handlers(self) -> Sequence[Handler]:
        own = [Handler("score", self.show_debrief)]
        if self.shift.drill.briefing:
            own.append(Handler("briefing", self.guide.toggle_briefing))
        offered = (each for each in (*super().handlers(), *own) if each.action != "timetable")
        return [each for each in offered if not self.withholds(each.action)]

    def on_mount(self) -> None:
        self.state.withheld = {action for action in ACTIONS if self.withholds(action)}
        self.set_timer(BRIEFING_S, self._end_briefing)
        if self._has_link:
            self._link = SeatLink(self.seat, self, self.take_news)

    def on_resize(self) -> None:
        self.call_after_refresh(setattr, self, "_is_laid_out", True)

    def on_unmount(self) -> None:
        if self._link:
            self._link.close()
        if not self.seat.is_instructor:
            self.seat.leave()

    def take_news(self, news: set[str]) -> None:
        """An order shows at once in the diagram and the log. The rest waits for this seat's turn.

        All the seats hear the host at the same moment, and they share one machine.
        """
        if not self.is_active:
            return
        is_routine = news <= {"order", "clock"} and not ("clock" in news and self.session.pace.paused)
        present = [name for name, place in self.session.room.places().items() if place.is_present]
        if not is_routine or len(present) < _FEWEST_TO_TAKE_TURNS:
            self._redraw_at_once()
            return
        if "order" in news:
            with sent_at_once(self):
                self.redraw_railway()
        if self._turn is None:
            seats_ahead = present.index(self.seat.name) if self.seat.name in present else 0
            wait_s = min(_TURN_S, _ALL_TURNS_S / len(present)) * seats_ahead
            wait_s += _ORDER_S * len(present) * ("order" in news)
            self._turn = get_running_loop().call_later(wait_s, self._take_turn)

    def _take_turn(self) -> None:
        self._turn = None
        self.seat.news.add("turn")
        if self._link:
            self._link.read()

    def _redraw_at_once(self) -> None:
        with sent_at_once(self):
            self.redraw()

    def redraw(self) -> None:
        if self._turn:
            self._turn.cancel()
            self._turn = None
        state, seat = self.state, self.seat
        while seat.remarks:
            remark = seat.remarks.pop(0)
            state.say(remark.text, BAD if remark.is_problem else NOTICE)
            self.session.log_problem(remark.text) if remark.is_problem else self.session.log_note(remark.text)
        if (place := self._place()) != self._told_place and self._is_laid_out:
            self._told_place = place
            state.say(place, NOTICE)
            self._look_at_own_area()
        now_s, is_still = state.sim.now_s, self.session.pace.paused
        # With the clock stopped, people compare screens, so none may keep a score from a moment before.
        when = (self.session.revision, now_s) if is_still else now_s // SCORE_EVERY_S
        moment = (len(self.shift.record.incidents), state.sim, when)
        if (moment, self.shift.is_over) != self._score[0]:
            self._score = (moment, self.shift.is_over), score_of(self.shift).total
        state.header_note = f"{'DISCONNECTED' if seat.farewell else self.who()}  score {self._score[1]}"
        state.banner = self._banner()
        super().redraw()

    def _look_at_own_area(self) -> None:
        areas, view = self._posting().areas, self.navigator.view
        area_of = self.session.sim.railway.areas.of if areas else {}
        if points := [
            at for id, area in area_of.items() if area in areas and (at := view.diagram.point_of(id))
        ]:
            across, down = zip(*points, strict=True)
            view.centre_on((median_low(across), median_low(down)))

    def who(self) -> str:
        """For the header."""
        areas = self._posting().areas
        return f"{self.seat.name} in {', '.join(areas)}" if areas else self.seat.name

    def _posting(self) -> Posting:
        return self.session.room.places().get(self.seat.name, Posting(0.0, self.seat.name))

    def _place(self) -> str:
        if self.seat.is_instructor:
            return ""
        if areas := self._posting().areas:
            return f"You work {', '.join(areas)}"
        is_divided = any(place.areas for place in self.session.room.places().values())
        return "You have no area, so you can only watch" if is_divided else "You may work everything"

    def _banner(self) -> str:
        if farewell := self.seat.farewell:
            return (
                f"{sentence(printable(farewell.reason))} Press {self.state.keymap.key_of('quit')} to leave."
            )
        lines = [with_keys(self.guide.banner(self.shift), self.state.keymap)]
        if self._posting().is_relieved:
            lines.append("The instructor has taken over. You can watch.")
        return "\n".join(filter(None, lines))

    def _after_action(self, action: str) -> None:
        if self.shift.drill.lesson and not self.seat.is_instructor:
            self.seat.ask("lesson", action)
        if action != "briefing":
            self.guide.put_away()

    def _end_briefing(self) -> None:
        if not self.session.pace.paused:
            self.guide.put_away()

    def show_debrief(self) -> None:
        """While the run is on, a trainee gets only the score: a debrief takes a core for some seconds."""
        if self.shift.is_over and self.shift.result is None:
            self.state.say("Wait a moment: the run's mark is being settled", NOTICE)
        elif not (self.shift.is_over or self.seat.is_instructor):
            self.state.say(f"Score so far: {score_of(self.shift).total}. The debrief comes at the end")
        else:
            may_rewind = self.seat.is_instructor
            screen = DebriefScreen(self.shift, self.options, self._last_debrief, may_rewind=may_rewind)
            self._last_debrief = screen.worker
            self.app.push_screen(screen, lambda wish: self.attempt(lambda: self.after_debrief(wish)))

    def after_debrief(self, wish: str | float | None) -> None:
        if wish == "quit":
            self.state.act("quit")

    def _quit(self) -> None:
        if self.seat.farewell or self.session.is_over:
            self._leave()
        else:
            self.state.ask("Leave the room? You can come back to the same place.", "leave", self._leave)
