"""Written orders: the leave that a driver needs to pass a signal that a fault keeps at stop."""

from __future__ import annotations

from typing import Literal

from dispatch_tui.dynamics.line import Restriction
from dispatch_tui.interlocking.events import RouteRequested
from dispatch_tui.interlocking.failures import label_of
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.queue import RouteQueue
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.signals import Fault
from dispatch_tui.interlocking.state import RouteLock
from dispatch_tui.network.equipment import noun_for
from dispatch_tui.network.spans import with_starts
from dispatch_tui.pathing.moves import Leg
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.events import OrderWritten
from dispatch_tui.simulation.routing.authority import Authority, leg_for
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.driving import Driving

OrderKind = Literal["crossing", "wrong-line", "section", "signal"]
ORDER_FOR: dict[str, OrderKind] = {
    "level_crossing": "crossing",
    "wrong_line": "wrong-line",
    "section": "section",
    "signal": "signal",
}
"""The order that each kind of fault calls for. With several faults, the first of these is right."""
_SLOW_BEFORE_CROSSING_M = 60.0


@dataclass(slots=True)
class WrittenOrders:
    """Knows which order a standing train needs and whether its route is secured, and gives the order."""

    railway: Railway
    interlocking: Interlocking
    route_queue: RouteQueue
    trains: dict[str, Train]
    driving: Driving
    authority: Authority

    def lock_before(self, train: Train) -> RouteLock | None:
        """The first of its routes that it may not yet enter."""
        closed = train.legs[len(self.driving.open_legs(train)) :]
        return self.interlocking.lock_held_by(train.number, closed[0].route) if closed else None

    def can_take_order(self, train: Train) -> bool:
        """It must stand. One that is outside stands only if it may not come in."""
        return not train.run if train.in_area else not self.driving.open_legs(train)

    def needed_by(self, train: Train) -> tuple[Route, OrderKind] | None:
        """The route on which only an order will let the train go on, and the right order."""
        if lock := self.lock_before(train):
            faults = self.interlocking.signals.faults_of(lock)
            return (self.railway.station.routes[lock.route], ORDER_FOR[faults[0].kind]) if faults else None
        route = self.unset_route(train)
        return (route, "section") if route and self.only_failed_sections_bar(route) else None

    def unset_route(self, train: Train) -> Route | None:
        """The route that the next train at a signal has been asked for, or will get by itself."""
        signal = self.authority.next_signal(train)
        if signal is None or signal in self.interlocking.state.set_from:
            return None
        routes = self.railway.station.routes
        asked = (routes[entry.routes[0]] for entry in self.route_queue.entries)
        route = self.railway.table.automatic.get(signal) or next(
            (r for r in asked if r.start == signal), None
        )
        return route if route and self.authority.approaching(signal) is train else None

    def only_failed_sections_bar(self, route: Route) -> bool:
        state, setting = self.interlocking.state, RouteSetting(route)
        if not state.failed_sections or self.interlocking.obstacles.to_setting(setting) is None:
            return False
        return self.interlocking.obstacles.as_if_mended().to_setting(setting) is None

    def why_not_in_place(self, route: Route) -> str:
        """For a route that the interlocking will not set, each switch must be put in place by itself."""
        state, label = self.interlocking.state, self.railway.station.network.label_of
        for switch, position in self.interlocking.obstacles.lies(RouteSetting(route), ()):
            if state.positions[switch] != position or switch in state.moving:
                return f"switch {label(switch)} must lie {position}"
        return ""

    def write_for_failed_section(self, train: Train, route: Route) -> bool:
        """Locks the route on sight and gives the order. False where barriers or another order must follow."""
        if not self.route_queue.use_up(route.id):
            self.interlocking.emit(RouteRequested(route.id))
        lock = self.interlocking.set(RouteSetting(route, call_on=True))
        self.interlocking.barriers.call(lock)
        self.authority.hand_out_routes()
        is_only_fault = all(fault.kind == "signal" for fault in self.interlocking.signals.faults_of(lock))
        if is_given := is_only_fault and not self.why_not_secured(lock):
            self.write(train, lock, "section")
        return is_given

    def why_not_secured(self, lock: RouteLock) -> str:
        """Empty where the switches are home, and the barriers down at each crossing that works."""
        signals, station = self.interlocking.signals, self.railway.station
        route = station.routes[lock.route]
        if reminder := self.interlocking.obstacles.reminder_on(
            RouteSetting(route, first_step=lock.first_step)
        ):
            return reminder.reason
        if not signals.switches_are_home(lock):
            return f"the switches beyond {route.start_label} are still moving"
        state = self.interlocking.state
        for id in signals.crossings_ahead(lock):
            if id not in state.failed_crossings and state.barriers_at(id) != "closed":
                return f"the barriers at {station.level_crossings[id].label} are not down yet"
        return ""

    def write(self, train: Train, lock: RouteLock, kind: OrderKind) -> None:
        """Lets the train go: on sight, unless only the line is wrong, and at a walk over failed crossings."""
        route, rules = self.railway.station.routes[lock.route], self.railway.rules
        faults, leg = self.interlocking.signals.faults_of(lock), leg_for(train, lock)
        crossings = [fault.id for fault in faults if fault.kind == "level_crossing"]
        slow = leg._replace(restrictions=(*leg.restrictions, *self._walking_pace(leg, crossings)))
        train.legs = tuple(slow if one is leg else one for one in train.legs)
        self.interlocking.emit(OrderWritten(train.number, route.start, kind, crossings))
        self.interlocking.barriers.call(lock)
        if train.in_area and self.interlocking.state.set_from.get(route.start) != route.id:
            self.interlocking.enter(lock)  # it stands on the route already
        only_wrong_line = [fault.kind for fault in faults] == ["wrong_line"]
        self.authority.authorise(train, lock, rules.wrong_line_kmh if only_wrong_line else None)

    def in_words(self, fault: Fault) -> str:
        if fault.kind == "wrong_line":
            return "the route leads over the wrong line"
        return f"{noun_for(fault.kind)} {label_of(self.railway.station, fault.kind, fault.id)} has failed"

    def _walking_pace(self, leg: Leg, crossings: list[str]) -> list[Restriction]:
        station = self.railway.station
        markers = [
            station.network.markers[id] for one in crossings for id in station.level_crossings[one].markers
        ]
        places_m = [
            start_m + abs(marker.pos_m - span.from_m)
            for span, start_m in with_starts(leg.spans, leg.from_m)
            for marker in markers
            if marker.track == span.track and min(span[1:]) <= marker.pos_m <= max(span[1:])
        ]
        walking_kmh = self.railway.rules.walking_kmh
        return [Restriction(max(m - _SLOW_BEFORE_CROSSING_M, leg.from_m), m, walking_kmh) for m in places_m]
