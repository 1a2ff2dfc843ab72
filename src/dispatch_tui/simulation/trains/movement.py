"""What happens to a train: it enters, crosses borders, calls, reverses and leaves."""

from __future__ import annotations

from dispatch_tui.interlocking.journal import Journal, Retry
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.state import LockState, RouteLock
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.geometry import reversed_leg, reversed_reaches, under_train
from dispatch_tui.pathing.moves import CHANGING_ENDS_S, Halt, Turnback
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.events import (
    AlarmRaised,
    CallMissed,
    SignalPassed,
    TrainArrived,
    TrainDeparted,
    TrainEntered,
    TrainLeft,
    TrainReversed,
    TrainStopped,
)
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.state import Totals, Train
from dispatch_tui.simulation.trains.connections import ConnectionHolds
from dispatch_tui.simulation.trains.driving import Driving
from dispatch_tui.simulation.trains.forecast import dwell_s
from dispatch_tui.simulation.trains.itineraries import Itineraries
from dispatch_tui.simulation.trains.jams import JamWatch

_SAME_PLACE_M = 0.001


@dataclass(slots=True)
class Movement:
    """Carries out each train's events, and tells the interlocking where the train is."""

    railway: Railway
    station: Station
    clock: Clock
    journal: Journal
    retry: Retry
    locks: LockState
    interlocking: Interlocking
    trains: dict[str, Train]
    roster: Roster
    totals: Totals
    connections: ConnectionHolds
    itineraries: Itineraries
    jams: JamWatch
    driving: Driving

    def step(self, train: Train) -> None:
        """Does the one thing that the train woke for."""
        now_s = self.clock.now_s
        if train.head_first:
            self._cross_with_head(train)
        elif train.head_first is not None:
            self._clear_with_tail(train)
        elif train.run and train.run.end_s <= now_s:
            self._end_run(train)
        elif train.run is None and train.halting:
            self._arrive(train, train.halting)
        elif not train.in_area and train.enter_s <= now_s and train.legs and self.driving.open_legs(train):
            self._enter(train)
        elif train.ready_s is not None:
            self._review_stay(train)
        else:
            self.retry.request()  # it has begun to ask for its next route
        self.driving.schedule(train)

    def reconsider(self, train: Train) -> None:
        """Its signals, routes or condition have changed."""
        if train.in_area:
            was_standing = train.run is None
            self.driving.plan_run(train)
            if was_standing and train.run:
                self._depart(train)
        self.driving.update_ask(train)
        self.driving.schedule(train)

    def review_departure(self, train: Train) -> None:
        """What a train that stands at its call is to wait for has changed."""
        if train.standing_at and not train.run:
            train.ready_s = max(self._ready_s(train, train.standing_at), self.clock.now_s)
            self.reconsider(train)

    def _enter(self, train: Train) -> None:
        train.in_area = True
        late_s = self.clock.now_s - (train.service.entry_s or 0.0)
        self.journal.emit(TrainEntered(train.number, train.service.entry, round(late_s, 3)))
        if lock := self.interlocking.lock_held_by(train.number, train.legs[0].route):
            self.interlocking.enter(lock)
        if train.service.entry is not None:
            # A train that was kept waiting outside has come to a stand there.
            self.driving.plan_run(train, rolling_in=self.clock.now_s <= train.enter_s)
            self.driving.update_ask(train)
            return
        body = under_train(train.reaches, train.head_m, train.length_m)
        train.reaches = train.reaches[train.reaches.index(body[0]) :]
        train.occupied = len(body)
        for reach in body:
            self.interlocking.occupy(reach.section, train.number)
        self._arrive(train, train.legs[0].halts[0])

    def _cross_with_head(self, train: Train) -> None:
        reach = train.reaches[train.occupied]
        train.occupied += 1
        lock = self.locks.routes[reach.route]
        if reach.signal and self.journal.listeners:
            aspect = self.locks.aspects.get(reach.signal, "stop")
            self.journal.emit(SignalPassed(reach.signal, train.number, aspect, lock.authorised))
        self.interlocking.enter(lock)
        self.interlocking.occupy(reach.section, train.number)
        if reach.signal:
            self.interlocking.passed(reach.signal, reach.route)
        for leg in train.legs:
            for halt in leg.halts:
                if not halt.stops and halt.call == train.next_call and halt.at_m <= reach.to_m:
                    train.next_call += 1

    def _clear_with_tail(self, train: Train) -> None:
        reach, train.reaches = train.reaches[0], train.reaches[1:]
        train.occupied -= 1
        while len(train.legs) > 1 and train.legs[0].to_m <= reach.to_m + _SAME_PLACE_M:
            train.legs = train.legs[1:]
        self.interlocking.vacate(reach.section, train.number)
        self._wake_followers(train)

    def _end_run(self, train: Train) -> None:
        assert train.run is not None
        run, train.run = train.run, None
        train.head_m = run.end_m
        if not train.reaches:
            self.leave(train)
            return
        ahead = next((leg for leg in train.legs if leg.route and leg.to_m >= train.head_m), None)
        turnback = train.legs[-1].turnback
        if turnback and train.head_m < turnback.at_m - _SAME_PLACE_M:
            turnback = None
        is_held = not (train.halting or turnback)
        signal = self.station.routes[ahead.route].end if ahead and ahead.route and is_held else None
        track = train.halting.track if train.halting else None
        self.journal.emit(TrainStopped(train.number, track, signal))
        if run.stalled:
            train.stalled, train.plan = True, None
            self.itineraries.forget(train)
            section = train.reaches[max(train.occupied - 1, 0)].section
            where = self.station.sections[section].label
            self.journal.emit(
                AlarmRaised(
                    f"{train.label} has stalled in section {where}: it cannot climb the gradient",
                    section,
                    train.number,
                )
            )
        if train.halting:
            self._arrive(train, train.halting)
        elif turnback:
            self._turn_back(train, turnback)
        else:
            self.reconsider(train)
        self._wake_followers(train)
        self.jams.report_jam()
        self.retry.request()  # a train that gave way because this one was moving need do so no longer

    def _turn_back(self, train: Train, turnback: Turnback) -> None:
        """It changes ends behind a signal, and its track then reaches up to that signal."""
        room_m = train.head_m - train.reaches[0].from_m
        leg = reversed_leg(self.station.network, train.legs, train.head_m, room_m)
        self.reverse(train)
        train.legs = (leg._replace(turnback=turnback),)
        train.ready_s = train.busy_until_s = self.clock.now_s + CHANGING_ENDS_S
        self.reconsider(train)

    def _arrive(self, train: Train, halt: Halt) -> None:
        self._report_skipped_calls(train, halt.call)
        call = train.service.calls[halt.call]
        train.halting, train.standing_at, train.next_call = None, halt, halt.call + 1
        train.arrived_s, train.is_turned = self.clock.now_s, False
        train.ready_s = self._ready_s(train, halt)
        late_s = round(self.clock.now_s - call.arrival_s, 3)
        self.journal.emit(TrainArrived(train.number, halt.call, halt.track, late_s))
        self.connections.record_arrival(train, halt)
        if (change := self.roster.next_change(train.number)) and change.call_of(train.number) == halt.call:
            train.changes_formation = train.is_wholly_inside  # else the change is given up
            self.retry.request()
        elif train.legs[-1].reverses_at(halt):
            self.reverse(train)
            if not self._plan_fits(train):
                self.itineraries.replan(train)
        self.reconsider(train)

    def _plan_fits(self, train: Train) -> bool:
        """Whether it has reversed where its itinerary expected it to."""
        if not train.plan or train.plan[0].from_m is None:
            return False
        move = train.plan[0]
        options = self.railway.planner.routes_over(self.itineraries.standing_of(train))
        return any(
            route.id == move.route and abs(at_m - (move.from_m or 0.0)) < _SAME_PLACE_M
            for route, at_m in options
        )

    def _ready_s(self, train: Train, halt: Halt) -> float:
        call = train.service.calls[halt.call]
        return max(
            call.departure_s,
            train.arrived_s + dwell_s(call),
            self.connections.wait_until_s(train, halt),
            train.busy_until_s,
        )

    def _review_stay(self, train: Train) -> None:
        halt = train.standing_at
        train.ready_s = self._ready_s(train, halt) if halt else train.busy_until_s
        if train.ready_s <= self.clock.now_s:
            train.ready_s = None
            last = train.legs[-1]
            if halt and last.then == "end" and halt.call == last.halts[-1].call and not train.broken_down:
                self.leave(train)
                return
        self.retry.request()
        self.reconsider(train)

    def _depart(self, train: Train) -> None:
        halt, train.standing_at, train.awaits_order = train.standing_at, None, False
        self.journal.emit(TrainDeparted(train.number, halt.track if halt else None))
        if halt:
            self.connections.report_missed(train, halt)

    def reverse(self, train: Train) -> None:
        """A standing train changes ends, and gives up what was locked for its old direction."""
        not_reached = self.give_up_routes(train)
        length_m = train.length_m
        train.reaches = reversed_reaches(train.reaches[: train.occupied], train.head_m, length_m)
        train.legs = (reversed_leg(self.station.network, train.legs, train.head_m, length_m),)
        train.head_m, train.stalled, train.halting, train.awaits_order = length_m, False, None, False
        train.is_turned = not train.is_turned
        self.itineraries.forget(train)
        self.journal.emit(TrainReversed(train.number))
        self.cancel_unwanted(train, not_reached)

    def cancel_unwanted(
        self, train: Train, not_reached: list[RouteLock], *, approached: bool = False
    ) -> None:
        """A route that stayed set for no train would bar the others until the operator cancelled it."""
        for lock in not_reached:
            if not self._is_of_use_without(train, lock):
                self.interlocking.cancel(lock, approached=approached)

    def _is_of_use_without(self, train: Train, lock: RouteLock) -> bool:
        """Whether a route sets itself, is going anyway, or has another train before its signal."""
        table, start = self.railway.table, self.station.routes[lock.route].start
        behind = {step.section for route in table.routes_to.get(start, ()) for step in route.steps}
        behind |= table.sections_in_sight[start]
        others = {number for section in behind for number in self.locks.occupants.get(section, ())}
        is_going = lock.release_s is not None or lock.route not in self.locks.routes
        return start in table.automatic or is_going or bool(others - {train.number})

    def leave(self, train: Train, *, removed: bool = False) -> None:
        service = train.service
        for reach in train.reaches[: train.occupied]:
            self.interlocking.vacate(reach.section, train.number)
        was_automatic = removed and self.roster.is_automatic(train.number)
        not_reached = self.give_up_routes(train)
        late_s = max(self.clock.now_s - (service.exit_s or 0.0), 0.0)
        added_s = max(late_s - train.given_delay_s, 0.0)
        self.totals.total_delay_s += late_s
        self.totals.added_delay_s += added_s
        if removed:
            self.totals.removed += 1
        else:
            self.totals.completed += 1
            self._report_skipped_calls(train, len(service.calls))
        self.journal.emit(
            TrainLeft(
                train.number,
                None if removed else self.railway.leaves_by(train.legs[-1]),
                round(late_s, 3),
                round(added_s, 3),
                removed,
            )
        )
        self.roster.forget(train.number)
        if was_automatic:
            self.cancel_unwanted(train, not_reached)
        self.itineraries.forget(train)
        train.run = train.halting = train.ready_s = train.ask_s = None
        self.connections.forget_arrivals(train.number)
        self.retry.request()
        self._wake_followers(train)

    def give_up_routes(self, train: Train) -> list[RouteLock]:
        """Releases the routes that it is on. Gives those that it has not reached, which stay set."""
        not_reached = []
        for leg in train.legs:
            lock = self.interlocking.lock_held_by(train.number, leg.route)
            start = self.station.routes[leg.route].start if leg.route else ""
            if lock and self.locks.set_from.get(start) == leg.route and start in self.station.network.signals:
                self.interlocking.take_from_train(lock)
                not_reached.append(lock)
            elif lock:
                self.interlocking.withdraw(lock)
            elif leg.route and leg.route not in self.locks.routes:
                self.interlocking.release_overlap(leg.route)
        return not_reached

    def _report_skipped_calls(self, train: Train, until: int) -> None:
        for index in range(train.next_call, until):
            if train.service.calls[index].stops:
                self.journal.emit(CallMissed(train.number, train.service.calls[index].track))

    def _wake_followers(self, moved: Train) -> None:
        for train in self.trains.values():
            if train.on_sight and train is not moved:
                self.reconsider(train)
