"""Drives each train as far as its signals allow, by solving for its next event."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from dispatch_tui.dynamics.line import Restriction
from dispatch_tui.dynamics.motion import braking_distance_m, drive
from dispatch_tui.interlocking.journal import Journal, Retry
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.state import LockState, RouteLock
from dispatch_tui.interlocking.station import STOP_SHORT_M, Station
from dispatch_tui.pathing.geometry import rest_m, shared_stretches, spans_between, stretches_over, under_train
from dispatch_tui.pathing.moves import EPSILON_M, Halt, Leg
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.pathing.speeds import entry_speed_ms, last_braking_s
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.events import AlarmRaised
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.bodies import spans_under
from dispatch_tui.simulation.trains.crossing_approach import CrossingApproach

ASK_AHEAD_S = 25.0
"""The next route is wanted this long before the train would brake for its signal."""
READY_AHEAD_S = 12.0
"""And this long before a standing train is due out."""
_GAP_M = 10.0
_WORTH_MOVING_M = 20.0
_SHORT_OF_SIGNAL_M = 0.1
COUPLING_KMH = 5.0
"""The speed over the last few metres to a train that is to be coupled."""


class StoppingPoint(NamedTuple):
    """Where a train's present run is to end."""

    at_m: float
    limit_m: float
    """The signal or train that it must on no account pass."""
    halt: Halt | None = None
    leaves: bool = False
    couples: bool = False


@dataclass(slots=True)
class Driving:
    """Works out each train's run as its driver would, and when its next event falls."""

    railway: Railway
    station: Station
    clock: Clock
    journal: Journal
    retry: Retry
    locks: LockState
    interlocking: Interlocking
    trains: dict[str, Train]

    def open_legs(self, train: Train) -> tuple[Leg, ...]:
        """Its legs up to the first signal that it may not pass."""
        for index, leg in enumerate(train.legs):
            lock = self.interlocking.lock_held_by(train.number, leg.route)
            if lock and not (lock.entered or lock.clear or lock.authorised or lock.overrun):
                return train.legs[:index]
        return train.legs

    def stopping_point_m(self, train: Train) -> float:
        """Where it would come to rest if it braked now."""
        head_m, speed_ms = train.head_at(self.clock.now_s), train.speed_at(self.clock.now_s)
        if not speed_ms:
            return head_m
        consist = train.consist
        stretches = stretches_over(
            train.legs, consist, head_m, max(train.legs[-1].to_m, head_m) + consist.length_m
        )
        return head_m + braking_distance_m(stretches, consist, speed_ms)

    def can_stop_before(self, train: Train, at_m: float) -> bool:
        return not train.run or self.stopping_point_m(train) <= at_m - _SHORT_OF_SIGNAL_M

    def plan_run(self, train: Train, *, rolling_in: bool = False) -> None:
        """Gives a train in the area its run from now on, or leaves it standing."""
        now_s, consist = self.clock.now_s, train.consist
        head_m, speed_ms = train.head_at(now_s), train.speed_at(now_s)
        legs = self.open_legs(train)
        target = self._target(train, legs, head_m)
        held = train.run is None and self._must_stand(train, legs)
        if train.run is None and (held or _stays_put(train, target)):
            if not held and target.halt:
                train.halting = target.halt
            self._tell_locks_it_stands(train)
            return
        if target.couples:
            creep = Restriction(target.at_m - _GAP_M, target.at_m, COUPLING_KMH)
            legs = (legs[0]._replace(restrictions=(*legs[0].restrictions, creep)), *legs[1:])
        stretches = stretches_over(legs, consist, head_m, max(target.at_m, head_m))
        if rolling_in:
            speed_ms = entry_speed_ms(stretches, consist, not target.leaves)
        run = drive(stretches, consist, start_s=now_s, start_speed_ms=speed_ms, stop_at_end=not target.leaves)
        if (run.overrun or target.at_m <= head_m) and train.speed_at(now_s):
            # Told too late to stop at the usual place, it uses what room is left.
            end_m = max(min(self.stopping_point_m(train), target.limit_m - _SHORT_OF_SIGNAL_M), head_m)
            run = drive(
                stretches_over(legs, consist, head_m, end_m), consist, start_s=now_s, start_speed_ms=speed_ms
            )
        if run.runaway_m is not None and (train.run is None or train.run.runaway_m is None):
            self._report_runaway(train, run.runaway_m)
        train.run, train.halting = run, None if run.stalled else target.halt

    def _must_stand(self, train: Train, open_legs: tuple[Leg, ...]) -> bool:
        is_unready = (
            train.ready_s is not None or train.stalled or train.broken_down or train.changes_formation
        )
        return is_unready or _awaits_order(train, open_legs) or bool(self.why_held(train))

    def lock_stood_on(self, train: Train) -> RouteLock | None:
        """The route that a standing train is already on, and that has sections still ahead of it."""
        if train.run or not train.in_area or train.occupied >= len(train.reaches):
            return None
        lock = self.interlocking.lock_held_by(train.number, train.reaches[train.occupied].route)
        return lock if lock and lock.entered else None

    def why_held(self, train: Train) -> str:
        """What keeps a train standing that has no signal left to hold it. Empty where nothing does."""
        lock = self.lock_stood_on(train)
        if lock is None:
            return ""
        route = self.station.routes[lock.route]
        if lock.put_back:
            return f"it is held until {route.label} is asked for again"
        if train.has_yet_to_start and not (lock.call_on or lock.authorised or route.kind == "shunt"):
            for reach in train.reaches[train.occupied :]:
                if reach.route == route.id and reach.section in self.locks.failed_sections:
                    section = self.station.sections[reach.section].label
                    return f"section {section} shows occupied. Authorise it from {route.start_label}"
        return ""

    def _report_runaway(self, train: Train, at_m: float) -> None:
        section = next((reach for reach in train.reaches if reach.to_m > at_m), train.reaches[-1]).section
        where = self.station.sections[section].label
        self.journal.emit(
            AlarmRaised(
                f"{train.label} has brakes too weak for the descent in section {where}", section, train.number
            )
        )

    def _target(self, train: Train, legs: tuple[Leg, ...], head_m: float) -> StoppingPoint:
        last = legs[-1]
        halt = _next_stop(train, legs)
        leaves = self.railway.leaves_by(last) is not None
        limit_m = inf if leaves else last.to_m
        if halt:
            target = StoppingPoint(halt.at_m, limit_m, halt)
        elif leaves:
            target = StoppingPoint(last.to_m + train.length_m, limit_m, leaves=True)
        else:
            target = StoppingPoint(rest_m(last) if last.turnback else last.to_m - STOP_SHORT_M, limit_m)
        if halt and train.draws_up_to and (contact_m := self.contact_m(train)) < last.to_m:
            target = StoppingPoint(contact_m, contact_m + _SHORT_OF_SIGNAL_M, halt, couples=True)
        obstacle_m = self._other_train_m(train, head_m, target.at_m)
        is_first = target.couples and obstacle_m > target.at_m - _SHORT_OF_SIGNAL_M
        train.on_sight = obstacle_m - _GAP_M < target.at_m and not is_first
        if train.on_sight:
            at_m = obstacle_m - _GAP_M
            # Stopping behind another train at the same platform is still its call.
            same_section = halt and not any(at_m <= reach.from_m < halt.at_m for reach in train.reaches)
            # It cannot change ends with its tail outside the layout, so there it waits to draw forward.
            is_cut_off = last.reverses_at(halt) and at_m - train.length_m < legs[0].from_m
            is_call = same_section and not target.couples and not is_cut_off
            target = StoppingPoint(at_m, min(obstacle_m, limit_m), halt if is_call else None)
        if train.broken_down and (at_m := self.stopping_point_m(train)) < target.at_m:
            target = StoppingPoint(at_m, target.limit_m)
        return target

    def contact_m(self, train: Train) -> float:
        """Where its head touches the train that it draws up to; infinite if its routes do not lead there."""
        other = self.trains.get(train.draws_up_to or "")
        head_m = train.head_at(self.clock.now_s)
        way = spans_between(train.legs, head_m, train.legs[-1].to_m)
        shared = shared_stretches(way, spans_under(other, self.clock.now_s)) if other else ()
        return head_m + min((near_m for near_m, far_m in shared if far_m > EPSILON_M), default=inf)

    def _other_train_m(self, train: Train, head_m: float, until_m: float) -> float:
        """Where its way first meets another train in its sections, or the track that one is about to take."""
        locks = self.locks
        near: dict[str, None] = {}
        occupants, section_locks = locks.occupants, locks.section_locks
        for reach in train.reaches[max(train.occupied - 1, 0) :]:
            if (section := reach.section) in occupants:
                for number in occupants[section]:
                    near[number] = None
            if section in section_locks and (owner := locks.routes[section_locks[section]].train):
                near[owner] = None
        near.pop(train.number, None)
        nearest_m = inf
        for number in near:
            other = self.trains[number]
            other_head_m = other.head_at(self.clock.now_s)
            far_m = other.run.end_m if other.run else other_head_m
            taken = spans_between(other.legs, other_head_m - other.length_m, far_m)
            way = spans_between(train.legs, head_m, until_m + _GAP_M)
            nearest_m = min([nearest_m, *(head_m + near_m for near_m, _ in shared_stretches(way, taken))])
        return nearest_m

    def _tell_locks_it_stands(self, train: Train) -> None:
        next_border_m = train.reaches[train.occupied].from_m if train.occupied < len(train.reaches) else inf
        for leg in train.legs:
            if leg.to_m - STOP_SHORT_M - EPSILON_M <= next_border_m and (
                lock := self.interlocking.lock_held_by(train.number, leg.route)
            ):
                self.interlocking.stand(lock)

    def schedule(self, train: Train) -> None:
        now_s = self.clock.now_s
        head_s, tail_s = _border_times(train)
        border_s = head_s if head_s < tail_s else tail_s
        # Every event comes through here, and comparisons are several times quicker than min and max.
        if run := train.run:
            wake_s = border_s if border_s <= run.end_s else run.end_s
        else:
            wake_s = now_s if train.halting else inf
        if not train.in_area and train.legs and self.open_legs(train):
            wake_s = train.enter_s
        if train.ready_s is not None and train.ready_s < wake_s:
            wake_s = train.ready_s
        if train.ask_s is not None and now_s < train.ask_s < wake_s:
            wake_s = train.ask_s
        if train.barriers_s is not None and now_s < train.barriers_s < wake_s:
            wake_s = train.barriers_s
        train.wake_s = None if wake_s == inf else wake_s if wake_s >= now_s else now_s
        train.head_first = head_s < tail_s if train.wake_s is not None and border_s <= train.wake_s else None

    def update_ask(self, train: Train) -> None:
        """Works out when the train needs its next route. One that is already asking keeps its turn."""
        ask_s = self._ask_s(train)
        if self.railway.table.crossings:
            ask_s = CrossingApproach(self.railway, self.clock, self.interlocking).review(train, ask_s)
        if ask_s is None or ask_s > self.clock.now_s:
            train.ask_s = ask_s
        elif train.ask_s is None or train.ask_s > self.clock.now_s:
            train.ask_s = self.clock.now_s
            self.retry.request()

    def call_barriers(self) -> None:
        """For each train that has come near enough to a level crossing."""
        for train in self.trains.values():
            if train.barriers_s is not None and train.barriers_s <= self.clock.now_s:
                self.update_ask(train)
                self.schedule(train)

    def _ask_s(self, train: Train) -> float | None:
        if not train.plan or train.stalled or train.broken_down or train.changes_formation:
            return None
        if not train.legs:
            return self.clock.now_s
        last = train.legs[-1]
        if last.then != "on" or _next_stop(train, train.legs):
            return None
        consist = train.consist
        if not train.in_area:
            speed_ms = min(consist.max_speed_kmh, train.legs[0].pieces[0].limit_kmh) / 3.6
            return (
                self.clock.now_s if last.to_m < speed_ms**2 / (2 * consist.brake_ms2) + STOP_SHORT_M else None
            )
        if len(self.open_legs(train)) < len(train.legs):
            return None
        if train.ready_s is not None:
            starter_is_set = any(reach.signal for reach in train.reaches[train.occupied :])
            return None if starter_is_set else train.ready_s - READY_AHEAD_S
        return last_braking_s(train.run) - ASK_AHEAD_S if train.run else self.clock.now_s


def _next_stop(train: Train, legs: tuple[Leg, ...]) -> Halt | None:
    for leg in legs:
        for halt in leg.halts:
            if halt.stops and halt.call >= train.next_call:
                return halt
    return None


def _awaits_order(train: Train, open_legs: tuple[Leg, ...]) -> bool:
    return train.awaits_order and sum(leg.route is not None for leg in open_legs) < 2


def _stays_put(train: Train, target: StoppingPoint) -> bool:
    """It draws up to a signal at stop only if that clears or enters a section, or is a fair way."""
    ahead_m = target.at_m - train.head_m
    if ahead_m <= EPSILON_M:
        return True
    if (
        target.halt
        or target.leaves
        or train.legs[-1].turnback
        or not (train.standing_at or ahead_m < _WORTH_MOVING_M)
    ):
        return False
    length_m = train.length_m
    return under_train(train.reaches, target.at_m, length_m) == under_train(
        train.reaches, train.head_m, length_m
    )


def _border_times(train: Train) -> tuple[float, float]:
    """When its head next enters a section, and when its tail next leaves one."""
    run, head_s, tail_s = train.run, inf, inf
    if run is None:
        return head_s, tail_s
    reaches, occupied, end_m = train.reaches, train.occupied, run.end_m
    if occupied < len(reaches) and (at_m := reaches[occupied].from_m) < end_m - EPSILON_M:
        head_s = run.time_at(at_m)
    if occupied and (at_m := reaches[0].to_m + train.consist.length_m) <= end_m + EPSILON_M:
        tail_s = run.time_at(at_m)
    return head_s, tail_s
