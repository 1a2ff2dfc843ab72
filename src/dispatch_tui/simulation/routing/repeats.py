"""Routes that set themselves again behind each train.

Such a route stands by while nothing else wants its track. It goes to a train only if it is that train's way
and all trains can still get out, and it makes way for any other move. Once it has made way, automatic route
setting sets it for the next train that wants it.
"""

from __future__ import annotations

from collections.abc import Iterator

from dispatch_tui.interlocking.events import RouteRequested
from dispatch_tui.interlocking.journal import Journal, Retry
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.route import Route, RouteStep
from dispatch_tui.interlocking.state import RouteLock
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.box_state import BoxState, Repeat
from dispatch_tui.simulation.events import AlarmRaised
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.routing.authority import Authority
from dispatch_tui.simulation.routing.holds import Holds
from dispatch_tui.simulation.routing.offers import Offers
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.itineraries import Itineraries
from dispatch_tui.simulation.trains.jams import JamWatch


@dataclass(slots=True)
class Repeats:
    """Sets each repeating route again, and takes it away where it would misroute or block a train."""

    railway: Railway
    journal: Journal
    retry: Retry
    interlocking: Interlocking
    boxes: BoxState
    roster: Roster
    itineraries: Itineraries
    jams: JamWatch
    authority: Authority
    holds: Holds
    offers: Offers

    def switch_on(self, start: str, end: str) -> None:
        self.boxes.repeats[start] = Repeat(end)
        lock = self.interlocking.lock_from(start)
        if lock and lock.train is None and self.railway.station.routes[lock.route].end == end:
            self.boxes.standing_by.add(lock.route)
        self.retry.request()

    def switch_off(self, start: str) -> None:
        """A route that is set stays, as an ordinary one."""
        own = {route.id for route in self.railway.station.routes_from[start]}
        if self.boxes.repeats.pop(start, None) or own & self.boxes.standing_by:
            self.boxes.standing_by.difference_update(own)
            self.retry.request()

    def run_out(self, start: str) -> None:
        """It is not set again. A route that stands by still makes way, or it could bar trains for good."""
        del self.boxes.repeats[start]
        self.retry.request()

    def covers(self, route: Route) -> bool:
        repeat = self.boxes.repeats.get(route.start)
        return repeat is not None and repeat.end == route.end

    def work(self) -> None:
        locks = self.interlocking.state
        for id in sorted(self.boxes.standing_by):
            lock, start = locks.routes.get(id), self.railway.station.routes[id].start
            if lock is None or lock.train or lock.release_s is not None:
                self.boxes.standing_by.remove(id)
            elif start not in self.boxes.repeats:
                self._keep_or_cancel(lock, self.authority.approaching(start))
        for start, repeat in list(self.boxes.repeats.items()):
            train, lock = self.authority.approaching(start), self.interlocking.lock_from(start)
            if lock is None:
                self._set_again(start, train)
            elif lock.route in self.boxes.standing_by:
                self._keep_or_cancel(lock, train)
            if train and train.number != repeat.told_of and start not in locks.set_from:
                self._tell_of_another_way(start, train)

    def _set_again(self, start: str, train: Train | None) -> None:
        if train is None and self._is_in_sight(start):
            return
        for route in filter(self.covers, self.railway.station.routes_from[start]):
            setting = RouteSetting(route)
            is_free = not self.interlocking.obstacles.to_setting(setting, wants_clear_track=True)
            if is_free and route.kind == "train" and self._may_stand(route, train):
                self.journal.emit(RouteRequested(route.id))
                self.interlocking.set(setting)
                self.boxes.standing_by.add(route.id)
                return

    def _keep_or_cancel(self, lock: RouteLock, train: Train | None) -> None:
        """A signal that a driver can see is not put back. The operator is told, and can cancel it."""
        route = self.railway.station.routes[lock.route]
        is_seen = self._is_in_sight(route.start)
        is_replaced = route.start in self.boxes.repeats and not self.covers(route)
        if not is_seen and (is_replaced or not self._may_stand(route, train)):
            self.boxes.standing_by.remove(lock.route)
            self.authority.cancel(lock)
        elif train:
            if is_seen and not self._suits(route, train):
                message = (
                    f"{route.label} was already set, and may not suit {train.label}. Check it, or cancel it"
                )
                self.journal.emit(AlarmRaised(message, route.start, train.number))
            self.boxes.standing_by.remove(lock.route)
            self.retry.request()

    def _is_in_sight(self, signal: str) -> bool:
        return not self.railway.table.sections_in_sight[signal].isdisjoint(self.interlocking.state.occupants)

    def _may_stand(self, route: Route, train: Train | None) -> bool:
        """`train` is the one that would be given it."""
        if any(self._conflict(route, other) for other in self._wanted_instead_of(route)):
            return False
        return self._suits(route, train) if train else self.offers.handover_by(route.id) is None

    def _suits(self, route: Route, train: Train) -> bool:
        if not train.plan or train.plan[0].route != route.id or self.holds.on(train):
            return False
        if self.offers.why_closed(train.number, route.id):
            return False
        return not self.jams.would_strand(train, self.itineraries.demand_of(train).after(1))

    def _wanted_instead_of(self, route: Route) -> Iterator[Route]:
        """What the operator has queued, and what trains will need before they come to this route, if ever."""
        routes = self.railway.station.routes
        yield from (routes[entry.routes[0]] for entry in self.interlocking.state.queue)
        for train in self.roster.trains.values():
            for move in train.plan or ():
                if move.route == route.id:
                    break
                yield routes[move.route]

    def _conflict(self, route: Route, other: Route) -> bool:
        table = self.railway.table
        blocks = table.lines.get(route.end, ())
        if other.start == route.end or other.end == route.start or other in blocks:
            return False
        own, others = (self._steps_of(one) for one in (route, other))
        lying = dict(lie for step in own for lie in step.switches + step.flank)
        lies = (lie for step in others for lie in step.switches + step.flank)
        is_shared = not {step.section for step in own}.isdisjoint(step.section for step in others)
        return is_shared or any(lying.get(switch, position) != position for switch, position in lies)

    def _steps_of(self, route: Route) -> tuple[RouteStep, ...]:
        """With its overlap, and the two-way line that it takes."""
        table = self.railway.table
        blocks = table.lines.get(route.end, ())
        return (*route.steps, *table.overlaps[route.id], *(step for block in blocks for step in block.steps))

    def _tell_of_another_way(self, start: str, train: Train) -> None:
        station, repeat = self.railway.station, self.boxes.repeats[start]
        route = station.routes[train.plan[0].route] if train.plan else None
        is_queued = any(station.routes[one.routes[0]].start == start for one in self.interlocking.state.queue)
        if route is None or self.covers(route) or is_queued or self.roster.is_automatic(train.number):
            return
        self.boxes.repeats[start] = repeat._replace(told_of=train.number)
        usual = f"{route.start_label} repeats to {station.network.label_of(repeat.end)}"
        message = f"{train.label} needs {route.label}, but {usual}. Set its route by hand"
        self.journal.emit(AlarmRaised(message, start, train.number))
