"""The simulation: commands in, events out. Time jumps from event to event, so its speed changes nothing."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from heapq import heappop
from math import inf
from typing import assert_never

from dispatch_tui.interlocking.blocks import work_blocks
from dispatch_tui.interlocking.event import Listener
from dispatch_tui.interlocking.state import LockState, Request
from dispatch_tui.interlocking.timers import ApproachRelease, BarriersHome, OverlapRelease, SwitchHome
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.clock import (
    Clock,
    DelayNotice,
    Due,
    FailedTrainOffer,
    FailureStart,
    HoldLimit,
    MessageDue,
    PlanReview,
    Repair,
    RestrictionChange,
    RunStart,
    TrainOffer,
)
from dispatch_tui.simulation.commands.language import Outcome
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.events import TimetableChanged
from dispatch_tui.simulation.hooks import Observer, PlanPolicy, PlatformPolicy
from dispatch_tui.simulation.parts import Parts
from dispatch_tui.simulation.routing.offers import NOTICE_S
from dispatch_tui.simulation.scenario.disturbances import Disturbance
from dispatch_tui.simulation.state import State, Train
from dispatch_tui.timetable.plan import Plan
from dispatch_tui.timetable.services import Timetable
from dispatch_tui.timetable.timing import with_times

DEFAULT_START_S = 7 * 3600.0
_LEAD_IN_S = 20.0
_NEWS = DelayNotice | FailureStart | Repair | RestrictionChange
REVIEW_EVERY_S = 480.0


class Simulation(Parts):
    """One run of a railway. It takes commands, steps from event to event, and reports what happens."""

    def __init__(
        self, railway: Railway, plan: Plan, state: State, policy: PlatformPolicy[Simulation] | None = None
    ) -> None:
        """Takes up a state as it is; `start` makes a new one."""
        super().__init__(railway, plan, state)
        self.policy = policy
        self.observer: Observer | None = None
        self.steps = 0
        """How many events it has worked through: a measure of work that is the same on any machine."""

    @classmethod
    def start(
        cls,
        railway: Railway,
        timetable: Timetable,
        disturbances: Iterable[Disturbance] = (),
        *,
        automatic: bool = True,
        policy: PlatformPolicy[Simulation] | None = None,
        start_s: float | None = None,
        neighbours: bool = False,
    ) -> Simulation:
        """Nothing happens, and no event is sent, before the first `advance` or `do`."""
        timetable = with_times(railway, timetable)
        if start_s is None:
            first_s = min((service.entry_s or 0.0 for service in timetable.services), default=None)
            lead_in_s = _LEAD_IN_S + NOTICE_S * neighbours + railway.table.barrier_warning_s
            start_s = DEFAULT_START_S if first_s is None else (first_s - lead_in_s) // 10 * 10
        state = State(Clock(start_s), LockState.at_rest(railway.station), automatic)
        state.boxes.neighbours = neighbours
        simulation = cls(railway, Plan(Timetable()), state, policy)
        state.clock.at(start_s, RunStart())
        simulation._take_timetable(timetable)
        for disturbance in disturbances:
            simulation.disturbances.arrange(disturbance)
        return simulation

    @property
    def now_s(self) -> float:
        return self.clock.now_s

    @property
    def plan(self) -> Plan:
        return self.roster.plan

    @property
    def timetable(self) -> Timetable:
        return self.plan.timetable

    @property
    def queue(self) -> list[Request]:
        return self.locks.queue

    @property
    def finished(self) -> bool:
        return not self.trains and not self.state.expected

    @property
    def next_event_s(self) -> float | None:
        """None where nothing more will happen without a command."""
        times_s = [train.wake_s for train in self.trains.values() if train.wake_s is not None]
        return min([*times_s, *(timer.at_s for timer in self.clock.timers[:1])], default=None)

    def may_review_at(self, time_s: float) -> bool:
        """Whether a timer is due by then at which a policy would look over the plan."""
        timers = self.clock.timers
        return bool(timers and timers[0].at_s <= time_s) and any(
            timer.at_s <= time_s and isinstance(timer.due, _NEWS | PlanReview) for timer in timers
        )

    def listen(self, listener: Listener) -> None:
        self.journal.listeners.append(listener)

    def listen_to_trains(self, listener: Listener) -> None:
        """Quicker, for one that need not hear the interlocking."""
        self.journal.train_listeners.append(listener)

    def advance(self, until_s: float) -> None:
        """Runs everything up to and at that time, and leaves the clock there."""
        self._work_until(until_s)
        self.clock.now_s = max(self.now_s, until_s)

    def run(self) -> None:
        """Runs until nothing more can happen."""
        self._work_until(inf)
        is_held_by_hand = self.locks.held_signals or self.state.operators
        left_to_itself = all(map(self.roster.is_automatic, self.trains)) and not is_held_by_hand
        if self.trains and left_to_itself and not self.state.jammed and not self.route_setter.barred_routes():
            self.totals.deadlocks = max(self.totals.deadlocks, 1)

    def do(self, command: str, *, by: str | None = None, ask_first: bool = False) -> Outcome:
        """Carries out one line of the command language, now. `by` names who gave it.

        With `ask_first`, a command that would bring a warning changes nothing and returns the warning.
        """
        self._work_until(self.now_s)
        if self.observer:
            self.observer.before_command(command)
        outcome = self.interpreter.execute(command, by=by, ask_first=ask_first)
        self._settle()
        self.jams.report_jam()
        self._work_until(self.now_s)
        return outcome

    def copy(self) -> Simulation:
        """An independent twin with the same future, and no listeners or observer."""
        twin = Simulation(self.railway, self.plan, self.state.copy(), self.policy)
        twin.itineraries.demands.update(self.itineraries.demands)
        return twin

    def as_announced(self) -> Simulation:
        """A twin that knows only what a dispatcher knows, with no policy and all routes automatic."""
        twin = self.copy()
        twin.policy = None
        twin.clock.withdraw(lambda due: isinstance(due, DelayNotice | FailureStart))
        twin.roster.hand_over(None, True)
        twin.retry.request()
        twin._settle()
        return twin

    def change_timetable(self, timetable: Timetable) -> None:
        """Trains that have already been offered keep the plan they had."""
        begun = {
            number: old for number, old in self.plan.services.items() if number not in self.state.expected
        }
        fresh = tuple(service for service in timetable.services if service.number not in begun)
        timed = with_times(self.railway, replace(timetable, services=fresh))
        self._take_timetable(replace(timed, services=(*begun.values(), *timed.services)))
        self.journal.emit(TimetableChanged())

    def _take_timetable(self, timetable: Timetable) -> None:
        for service in self.roster.take_plan(Plan(timetable)):
            self.clock.at((service.entry_s or 0.0) - self.roster.offer_ahead_s, TrainOffer(service.number))

    def _work_until(self, until_s: float) -> None:
        while self._step(until_s):
            pass

    def _step(self, until_s: float) -> bool:
        timers = self.clock.timers
        first_s = timers[0].at_s if timers else inf
        first: Train | None = None
        for train in self.trains.values():
            if (wake_s := train.wake_s) is not None and wake_s < first_s:
                first, first_s = train, wake_s
        if first_s > until_s or first_s == inf:
            return False
        self.clock.now_s = first_s
        self.steps += 1
        if first is None:
            self._fire(heappop(timers).due)
        else:
            self.movement.step(first)
        self._settle()
        return True

    def _settle(self) -> None:
        """Lets everything that waited try again: the operator's queue first, automatic requests last."""
        authority, table, reproved = self.authority, self.railway.table, self.interlocking.signals.reproved
        retry, boxes = self.retry, self.state.boxes
        if has_crossings := table.crossings:
            self.driving.call_barriers()
        if reproved:
            authority.tell_drivers()
        while True:
            if not retry.is_pending and (boxes.neighbours or boxes.offers or self.state.operators):
                self.telephones.review()  # the messages wait until all else has settled
            if not retry.is_pending:
                break
            retry.is_pending = False
            self.formations.review()
            if self.locks.queue:
                area_of = self.staffing.area_of_request if self.state.operators else None
                self.route_queue.work(self.standing_routes.settings_for, area_of)
            if table.blocks:
                awaited = [*map(authority.next_signal, self.trains.values())] if table.lines else ()
                work_blocks(self.interlocking, awaited)
            authority.hand_out_routes()
            if boxes.repeats or boxes.standing_by:
                self.repeats.work()
            if reproved:
                authority.tell_drivers()
            if self.policy:
                self._consult_before_routing()
            self.route_setter.set_next_route()
            if reproved:
                authority.tell_drivers()
            if (has_crossings or self.rules.degraded_working) and not retry.is_pending:
                self.recovery.work()
                authority.tell_drivers()
            if has_crossings:
                self.interlocking.barriers.work(self.early_barriers.crossings_wanted())
        if self.observer:
            self.observer.after_change()

    def _fire(self, due: Due) -> None:
        if self.policy and isinstance(due, _NEWS | TrainOffer):
            self._ask_for_review(has_news=not isinstance(due, TrainOffer))
        match due:
            case SwitchHome() | BarriersHome() | OverlapRelease() | ApproachRelease():
                self.interlocking.time_out(due)
            case PlanReview(has_news):
                self._review_plan(has_news)
            case RunStart() | MessageDue() | HoldLimit():
                self.retry.request()
            case TrainOffer(train):
                self._offer(train)
            case FailedTrainOffer(train):
                self.disturbances.stop_when_offered(train)
            case DelayNotice(train, delay_s):
                if train in self.state.expected:
                    self.disturbances.announce(train, delay_s)
                    self._consult_policy(train)
            case FailureStart(kind, target, duration_s):
                self.disturbances.fail(kind, target, duration_s)
            case Repair(kind, target):
                self.disturbances.repair(kind, target)
            case RestrictionChange():
                self.restrictions.fall_due(due)
            case _:
                assert_never(due)

    def _offer(self, number: str) -> None:
        if number not in self.state.expected:
            return
        enter_s = self.roster.due_in_s(number)
        if enter_s - self.roster.offer_ahead_s > self.now_s:
            self.clock.at(enter_s - self.roster.offer_ahead_s, TrainOffer(number))
            return
        train = self.roster.offer(number)
        if train.is_part_of_another:
            train.plan = ()
            self.retry.request()
            return
        self.itineraries.replan(train)
        self.movement.reconsider(train)
        if train.given_delay_s > 0:
            self._consult_policy(number)

    def _ask_for_review(self, *, has_news: bool) -> None:
        if isinstance(self.policy, PlanPolicy) and self.clock.time_of(PlanReview(has_news)) == inf:
            self.clock.after(0.0 if has_news else REVIEW_EVERY_S, PlanReview(has_news))

    def _review_plan(self, has_news: bool) -> None:
        for command in (
            self.policy.review(self, has_news=has_news) if isinstance(self.policy, PlanPolicy) else ()
        ):
            with suppress(Refusal):
                self.interpreter.apply(command)

    def _consult_before_routing(self) -> None:
        for train in self.trains.values():
            if train.plan and train.plan[0].halts and train.ask_s is not None and train.ask_s <= self.now_s:
                call = train.plan[0].halts[0].call
                if train.advised_call < call and self.roster.is_automatic(train.number):
                    train.advised_call = call
                    self._consult_policy(train.number)

    def _consult_policy(self, number: str) -> None:
        call = self.platforms.open_call(number)
        track = self.policy.choose(self, number) if self.policy and call is not None else None
        if track is None or call is None:
            return
        option = next((one for one in self.platforms.track_options(number, call) if one.track == track), None)
        if option and option.moves and not self.platforms.stranded_by(number, option):
            self.platforms.change_track(number, call, option)
