"""Gives each set route to the train that will reach it first, and takes it back on cancellation."""

from __future__ import annotations

from dispatch_tui.dynamics.line import Restriction
from dispatch_tui.interlocking.control_table import SIGHTING_M
from dispatch_tui.interlocking.journal import Journal
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.state import LockState, RouteLock
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.geometry import extended
from dispatch_tui.pathing.moves import EPSILON_M, Leg, Move
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.events import AlarmRaised, TooCloseToStop, TrainAuthorised
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.driving import Driving
from dispatch_tui.simulation.trains.itineraries import Itineraries
from dispatch_tui.simulation.trains.meetings import Meetings
from dispatch_tui.simulation.trains.movement import Movement
from dispatch_tui.simulation.trains.speed_limits import limits_in_force, over_failed_crossings, slow_down


@dataclass(slots=True)
class Authority:
    """Ties set routes to the trains that will use them."""

    railway: Railway
    station: Station
    clock: Clock
    journal: Journal
    locks: LockState
    interlocking: Interlocking
    trains: dict[str, Train]
    roster: Roster
    itineraries: Itineraries
    driving: Driving
    movement: Movement
    meetings: Meetings
    standing_by: set[str]
    """Routes that have set themselves again, and are not yet to be handed out."""

    def next_signal(self, train: Train) -> str | None:
        """The signal at which its last leg ends, if it means to go on from there."""
        if not train.legs or (last := train.legs[-1]).then != "on":
            return None
        if (route := last.route) is None:
            return last.turnback.signal if last.turnback else None
        return self.railway.table.end_signal[route]

    def approaching(self, signal: str) -> Train | None:
        """The train that the next route from this signal will be given to."""
        trains = [train for train in self.trains.values() if self.next_signal(train) == signal]
        if len(trains) == 1:
            return trains[0]
        return min(
            trains, key=lambda train: train.legs[-1].to_m - train.head_at(self.clock.now_s), default=None
        )

    def hand_out_routes(self) -> None:
        locks, end_signal = self.locks, self.railway.table.end_signal
        for train in self.trains.values():
            if not train.legs:
                continue
            last = train.legs[-1].route
            if last and end_signal[last] not in locks.set_from and not train.awaits_order:
                continue  # the usual case: nothing is set ahead of it
            taken = last is None and self._take_up(train)
            if train.awaits_order and self.roster.is_automatic(train.number):
                train.awaits_order, taken = False, True
            while (signal := self.next_signal(train)) and (route := locks.set_from.get(signal)):
                lock = locks.routes[route]
                if lock.train or lock.release_s is not None or self.approaching(signal) is not train:
                    break
                if route in self.standing_by:
                    break
                if not train.plan or train.plan[0].route != route:
                    self.itineraries.replan(train, via=(route,))
                self.give(train, lock)
                taken = True
            if taken:
                self.movement.reconsider(train)

    def _take_up(self, train: Train) -> bool:
        """Gives a reversed train the route under it, if the operator has set that."""
        lock = next((lock for lock in self.locks.routes.values() if lock.train == train.number), None)
        if lock is None:
            return False
        if not train.plan or train.plan[0].route != lock.route:
            self.itineraries.replan(train, via=(lock.route,))
        self.give(train, lock)
        return True

    def give(self, train: Train, lock: RouteLock) -> None:
        """Extends the train's authority over a set route, even one from which no way leads on."""
        move = train.plan[0] if train.plan else self._move_to_nowhere(train, lock.route)
        length_m = train.length_m
        if train.legs or move.from_m is None:
            start_m = train.legs[-1].to_m if train.legs else 0.0
            leg = self.railway.leg_of(move, start_m)
        else:  # it starts standing, with its tail at odometer 0
            train.head_m = start_m = length_m
            leg = self.railway.leg_of(move, 0.0, move.from_m - length_m)
        if lock.call_on:
            leg = limited(leg, self.railway.rules.on_sight_kmh)
        elif self.station.routes[lock.route].kind == "shunt" or self.meetings.is_shunting(train):
            leg = limited(leg, self.railway.rules.shunt_kmh)
        leg = self.meetings.with_room_left(train, leg)
        train.legs += (leg,)
        train.reaches = extended(self.station, train.reaches, move, start_m)
        if self.locks.speed_limits or self.locks.wound_switches or self.locks.failed_crossings:
            self._pass_on_limits(train, start_m)
        self.interlocking.assign(lock, train.number)
        train.ask_s, train.waits = None, ""
        self.itineraries.note_route_given(train)

    def _pass_on_limits(self, train: Train, start_m: float) -> None:
        """Those on its newest leg. With its first leg come those under it, since it may have reversed."""
        is_first = sum(leg.route is not None for leg in train.legs) == 1
        new = [reach for reach in train.reaches if is_first or reach.to_m > start_m + EPSILON_M]
        slow_down(train, new, limits_in_force(self.railway, self.locks))
        if is_first:
            slow_down(train, train.reaches[: train.occupied], over_failed_crossings(self.railway, self.locks))

    def _move_to_nowhere(self, train: Train, route: str) -> Move:
        options = (
            self.railway.planner.routes_over(self.itineraries.standing_of(train))
            if train.legs[-1].route is None and not train.legs[-1].turnback
            else ()
        )
        return Move(route, next((at_m for option, at_m in options if option.id == route), None))

    def tell_drivers(self) -> None:
        """Passes on each signal that has cleared or fallen."""
        reproved = self.interlocking.signals.reproved
        while reproved:
            lock = reproved.pop(0)
            train = self.trains.get(lock.train or "")
            if train is None or self.locks.routes.get(lock.route) is not lock:
                continue
            start = self.station.routes[lock.route].start
            if lock.clear and train.in_area and self.locks.set_from.get(start) != lock.route:
                self.interlocking.enter(lock)  # it stands on the route already
            passable = lock.clear or lock.entered or lock.authorised or lock.overrun
            if not passable and not self.driving.can_stop_before(train, leg_for(train, lock).from_m):
                self.interlocking.hold_for_overrun(lock)
                by_operator = lock.put_back or lock.release_s is not None or start in self.locks.held_signals
                self.journal.emit(TooCloseToStop(train.number, start, by_operator))
                signal = self.station.network.label_of(start)
                self.journal.emit(
                    AlarmRaised(
                        f"{train.label} is too close to stop at {signal}; its route stays locked",
                        start,
                        train.number,
                    )
                )
            self.movement.reconsider(train)

    def authorise(self, train: Train, lock: RouteLock, speed_kmh: float | None = None) -> None:
        """Lets the train pass the route's signal at stop: on sight, unless a speed is given."""
        leg = leg_for(train, lock)
        train.legs = tuple(
            limited(one, speed_kmh or self.railway.rules.on_sight_kmh) if one is leg else one
            for one in train.legs
        )
        self.journal.emit(TrainAuthorised(train.number, self.station.routes[lock.route].start))
        self.interlocking.authorise(lock)
        self.movement.reconsider(train)

    def withdraw_authority(self, lock: RouteLock) -> None:
        """A driver who was let past the route's signal, and can still stop at it, is told to."""
        train = self.trains.get(lock.train or "")
        if train and lock.authorised and self.driving.can_stop_before(train, leg_for(train, lock).from_m):
            self.interlocking.authorise(lock, False)
            self.movement.reconsider(train)

    def cancel(self, lock: RouteLock) -> None:
        """Takes the route back from its train if that can stop, and cancels it."""
        # A train that has not been given the route may still stand before its signal.
        in_sight = self.railway.table.sections_in_sight[self.station.routes[lock.route].start]
        approached = not in_sight.isdisjoint(self.locks.occupants)
        if train := self.trains.get(lock.train or ""):
            leg = leg_for(train, lock)
            index = train.legs.index(leg)
            # The signal before this one has told its driver what to expect here.
            in_sight_m = min(train.legs[index - 1].from_m, leg.from_m - SIGHTING_M)
            approached |= train.in_area and (
                train.head_at(self.clock.now_s) >= in_sight_m
                or not self.driving.can_stop_before(train, in_sight_m)
            )
            if not lock.overrun and self.driving.can_stop_before(train, leg.from_m):
                self._take_back(train, index)
        self.interlocking.cancel(lock, approached=approached)

    def stop_trains_without_routes(self) -> None:
        """The first release could free a route in front of a train, and then save. That train stops short."""
        for train in self.trains.values():
            ahead = train.reaches[train.occupied :] if train.in_area else ()
            lost = {one.route for one in ahead if not self.interlocking.lock_held_by(train.number, one.route)}
            if legs := [index for index, leg in enumerate(train.legs) if index and leg.route in lost]:
                self._take_back(train, legs[0])

    def cancel_taken_up(self, train: Train) -> None:
        """Takes back the route under a reversed train that has not moved."""
        lock = self.interlocking.lock_held_by(train.number, train.legs[1].route)
        assert lock is not None
        self._take_back(train, 1)
        self.interlocking.cancel(lock, approached=False)

    def _take_back(self, train: Train, first_leg: int) -> None:
        lost, train.legs = train.legs[first_leg:], train.legs[:first_leg]
        train.reaches = tuple(reach for reach in train.reaches if reach.from_m < lost[0].from_m - EPSILON_M)
        for leg in lost:
            if lock := self.interlocking.lock_held_by(train.number, leg.route):
                self.interlocking.take_from_train(lock)
        self.itineraries.replan(train)
        self.movement.reconsider(train)


def limited(leg: Leg, speed_kmh: float) -> Leg:
    return leg._replace(restrictions=(*leg.restrictions, Restriction(leg.from_m, leg.to_m, speed_kmh)))


def leg_for(train: Train, lock: RouteLock) -> Leg:
    return next(leg for leg in reversed(train.legs) if leg.route == lock.route)
