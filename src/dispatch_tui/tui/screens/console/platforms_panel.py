"""Puts the advice in its tab, brings it forward when there is some, and carries it out when accepted."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from dispatch_tui.advice.plan_advice import PlanAdvice
from dispatch_tui.advice.settings import REPLAN
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation.events import DelayAnnounced, Failed, Repaired, TrackChanged
from dispatch_tui.tui.screens.advice.model import NO_OTHER_TRAIN
from dispatch_tui.tui.screens.advice.panel import AdviceView
from dispatch_tui.tui.screens.console.panel_tabs import PanelTabs
from dispatch_tui.tui.screens.console.panels import Panel
from dispatch_tui.tui.screens.console.state import ConsoleState
from dispatch_tui.tui.screens.console.train_list import TrainList
from dispatch_tui.tui.widgets.keyed_screen import Handler, KeyedScreen
from dispatch_tui.tui.widgets.rows import BAD, GOOD, NOTICE, URGENT, Piece, Row
lazy from dispatch_tui.tui.screens.advice.chart_screen import ChartScreen
lazy from dispatch_tui.tui.screens.advice.gains_screen import GainsScreen
lazy from dispatch_tui.tui.screens.advice.matrix_screen import MatrixScreen
lazy from dispatch_tui.tui.screens.advice.settings_screen import SettingsScreen

_FRESH_FOR_S = 1.0
"""In real time."""
_DRIFT_S = 10.0
"""With no event, advice is worked out again after this much simulated time."""
_SHOWN_HANDS_OFF_S = 6.0
_WORTH_A_LOOK_S = 60.0
"""Advice that saves less is left to its badge, and does not cover another panel."""
_NO_ROUTE_YET = "It is too early for its route"
_OWN_HINTS = (
    ("accept", "accept"),
    ("gains", "who gains"),
    ("reasons", "criteria"),
    *((name, name) for name in ("method", "matrix", "chart", "settings")),
)


class PlatformsPanel(Panel):
    """The panel of platform advice, with the actions that take it or look into it."""

    title = "Platforms"
    hints = (
        ("accept", "accept"),
        ("accept-route", "and route"),
        ("next-late", "next train"),
        ("reasons", "criteria"),
    )
    widget: AdviceView

    def __init__(
        self, console: ConsoleState, tabs: PanelTabs, trains: TrainList, *, on_request: bool = False
    ) -> None:
        super().__init__(console)
        self.widget = AdviceView(console.keymap, console.session, self._wake)
        self._proposal: PlanAdvice | None = None
        self.model = self.widget.model
        self._tabs = tabs
        self._on_request = on_request
        self._trains = trains
        self._pending: list[str] = []
        self._basis: tuple[object, int, float] = (None, 0, 0.0)
        """The simulation, revision and time that the advice was worked out for."""
        self._worked_at = self._raised_at = self._ticked_at = 0.0
        self._has_news = self._is_stale = True
        self._was_seen = False
        self._drawn_for: object = None
        console.session.listeners.append(self._hear)

    def handlers(self) -> list[Handler]:
        return [
            Handler("platforms", self._go_to_panel),
            Handler("accept", partial(self._once_seen, self._accept)),
            Handler("accept-route", partial(self._once_seen, partial(self._accept, and_route=True))),
            Handler("next-late", partial(self._once_seen, self._next_train)),
            Handler("method", partial(self._once_seen, self.model.next_method)),
            Handler("gains", self._show_gains),
            Handler("reasons", partial(self._once_seen, self._toggle_reasons)),
            *(Handler(name, partial(self._open, name)) for name in ("matrix", "chart", "settings")),
        ]

    def badge(self) -> Piece:
        if self.model.is_replanning and not self._is_resting:
            count = len(self.model.plan.advice)
            return (f"{count} advised" if count else ""), URGENT
        return (f"{len(self._pending)} to place" if self._pending else ""), URGENT

    @property
    def _is_resting(self) -> bool:
        return self._on_request and self._tabs.focus != "platforms"

    def move(self, step: int) -> None:
        self.model.move(step)

    @property
    def has_advice(self) -> bool:
        return bool(self._pending or self.model.advice or self.model.problem or self._proposal)

    def select(self, row: int) -> bool:
        return row > 0 and self.model.choose_in(self.widget.text_of(row))

    def rows(self, width: int, height: int, *, focused: bool) -> list[Row]:
        self.widget.is_resting = self._is_resting
        if self._is_resting:
            self._drawn_for = None
            self.widget.redraw()
            return []
        self._work_out()
        # Its keys are not offered while a question, a picker or the `:` line would take them.
        model, plan = self.model, self.model.plan
        idle = {
            "gains": not model.proposal,
            "accept": not (model.proposal or model.track),
            "reasons": not model.track,
        }
        offers = [offer for offer in _OWN_HINTS if not idle.get(offer[0])]
        self.widget.hints = () if self.console.mode else self.console.hints(offers)
        answer = plan.advice, plan.is_current, plan.error, self.widget.reviews.last_done
        if (basis := (model.revision, answer, self.widget.hints, self.widget.explaining)) != self._drawn_for:
            self._drawn_for = basis
            self.widget.redraw()
        self._was_seen = True
        return []

    def keep_up(self) -> None:
        """Called before each drawing. While the panel is out of sight, only its badge is kept true."""
        sim, now = self.console.sim, self.console.session.pace.ticked_at
        self._was_seen = False
        self._follow_plan()
        known, revision, time_s = self._basis
        moved_on = revision != self.console.session.revision or sim.now_s - time_s >= _DRIFT_S
        follows_tick, self._ticked_at = now != self._ticked_at, now  # so that no key waits for it
        is_due = self.console.session.pace.paused or (follows_tick and now - self._worked_at >= _FRESH_FOR_S)
        if self._has_news or known is not sim or (moved_on and is_due):
            before, self._pending = self._pending, self.model.agenda.pending(sim)
            self._basis, self._worked_at = (sim, self.console.session.revision, sim.now_s), now
            self._has_news, self._is_stale = False, True
            if set(self._pending) - set(before) and not self._on_request:
                self._raised_at = now
                # A late train alone is no advice. The re-planner comes forward when it has some.
                self._tabs.bring_forward("platforms", over_trains=not self.model.is_replanning)
            elif before and not self._pending and not self._proposal:
                self._tabs.put_back("platforms")
        is_idle = self.model.is_replanning and self.model.plan.is_current and not self._proposal
        if (
            (sim.state.automatic or is_idle)
            and not self.console.session.pace.paused
            and now - self._raised_at > _SHOWN_HANDS_OFF_S
        ):
            self._tabs.put_back("platforms")

    def _follow_plan(self) -> None:
        model, plan, pace = self.model, self.model.plan, self.console.session.pace
        if not self.widget.is_attached:
            return
        if self.console.sim.next_event_s == self.console.sim.now_s:
            self.console.session.start()  # The first moment has waited for the policy.
        if self._is_resting:
            model.lookahead_worker.stop()
            self._is_stale = True
        if model.settings.adviser == REPLAN and not self._is_resting:
            plan.keep_up(model.settings)
        else:
            plan.withdraw()
        shown, self._proposal = self._proposal, plan.first
        if (shown and shown.moves) != (plan.first and plan.first.moves):
            self._is_stale = True
            if plan.first and (plan.first.saves_s >= _WORTH_A_LOOK_S or plan.first.before.stuck):
                self._raised_at = pace.ticked_at
                self._tabs.bring_forward("platforms")

    def _wake(self) -> None:
        """From the search's thread."""
        self.widget.call_later(self._redraw_console)

    def _redraw_console(self) -> None:
        if isinstance(screen := self.widget.screen, KeyedScreen) and screen.is_active:
            screen.redraw()

    def _work_out(self) -> None:
        if self._is_stale:
            self._is_stale = False
            self.model.update(self.console.sim)

    def _hear(self, event: Event) -> None:
        self._has_news |= isinstance(event, DelayAnnounced | TrackChanged | Failed | Repaired)

    def _go_to_panel(self) -> None:
        """From the train list, it advises on the train under the cursor, late or not."""
        number = self._trains.selected
        if (
            self._tabs.focus == "trains"
            and number
            and self.console.sim.platforms.open_call(number) is not None
        ):
            self._work_out()
            self.model.select_train(number)
        self._tabs.give_keys_to(None if self._tabs.focus == "platforms" else "platforms")

    def _once_seen(self, act: Callable[[], object]) -> None:
        """The first press only shows the panel, so that no advice is taken unseen."""
        if self._was_seen or self._tabs.focus == "platforms":
            act()
        else:
            self._tabs.give_keys_to("platforms")
            self.console.say("Here is the advice. Press the key again to go on", NOTICE)

    def _next_train(self) -> None:
        if not self.model.next_train():
            self.console.say(NO_OTHER_TRAIN)

    def _toggle_reasons(self) -> None:
        self.widget.explaining = not self.widget.explaining

    def _accept(self, *, and_route: bool = False) -> None:
        route = self.model.route_command() if and_route else None
        no_route = _NO_ROUTE_YET if and_route and not route else ""
        if self.model.is_about_the_plan and not self.model.plan.is_current:
            self.console.say("The advice is being worked out. Look at it, then press again", NOTICE)
        elif proposal := self.model.proposal:
            is_its_route = self.model.advice and proposal.track_for(self.model.advice.train)
            if self._carry_out(proposal) and is_its_route:
                self._follow_with(route, no_route)
        elif command := self.model.command():

            def go_on() -> None:
                self._accepted()
                self._follow_with(route, no_route)

            self.console.send(command, go_on)
        else:
            self.console.say("There is no advice to accept", NOTICE)

    def _follow_with(self, route: str | None, note: str) -> None:
        if route:
            self.console.send(route)
        elif note and (said := self.console.message):
            self.console.say(f"{said[0]}. {note}", NOTICE)

    def _carry_out(self, proposal: PlanAdvice) -> bool:
        """Gives its moves as ordinary commands: all of them, or none."""
        console = self.console
        if why := proposal.refusal(console.sim):
            self.model.plan.withdraw()
            self._wake()
            console.say(f"That advice has been overtaken by events: {why}", NOTICE)
            return False
        replies = [console.session.order(command, by=console.author) for command in proposal.commands]
        is_done = all(reply.ok for reply in replies)
        console.say("; ".join(reply.message for reply in replies), GOOD if is_done else BAD)
        if is_done:
            self._accepted(proposal=proposal)
        return is_done

    def _show_gains(self) -> None:
        plan = self.model.plan
        if not (proposal := plan.first) or not plan.is_current:
            self.console.say("The re-planner has no advice to compare just now", NOTICE)
            return

        def on_return(answer: str | None) -> None:
            if answer:
                self._carry_out(proposal)

        self.model.sim = self.console.sim
        self.widget.app.push_screen(GainsScreen(self.model, self.console.sim, proposal), on_return)

    def _accepted(self, proposal: PlanAdvice | None = None) -> None:
        self.model.sim = self.console.sim
        self.model.accepted(proposal)
        self.widget.explaining = False
        self._has_news = True
        if not (self.model.pending or self.model.proposal) and self._tabs.focus == "platforms":
            self._tabs.give_keys_to(None)

    def _open(self, name: str) -> None:
        screen = {"matrix": MatrixScreen, "chart": ChartScreen, "settings": SettingsScreen}[name]
        self.model.update(self.console.sim)
        self.widget.app.push_screen(screen(self.model), self._on_return)

    def _on_return(self, command: str | None) -> None:
        self._has_news = True
        if command:
            self.console.send(command, self._accepted)
