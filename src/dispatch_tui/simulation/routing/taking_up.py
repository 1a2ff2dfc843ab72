"""Routes that a train takes up part-way, because it has reversed on them.

Drawing up to the signal ahead needs no order. Anything more does, for a train that is worked by hand:
the operator asks for the route that it stands on, or authorises it past the signal that it stands over.
"""

from __future__ import annotations

from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.state import Request, RouteLock
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.geometry import step_at
from dispatch_tui.pathing.moves import EPSILON_M
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.driving import Driving
from dispatch_tui.simulation.trains.itineraries import Itineraries


@dataclass(slots=True)
class RoutesUnderTrains:
    """Finds the route under a standing train, and whether it needs an order to use it."""

    railway: Railway
    station: Station
    interlocking: Interlocking
    trains: dict[str, Train]
    itineraries: Itineraries
    driving: Driving

    def needs_order(self, train: Train, route: Route, at_m: float) -> bool:
        """Whether the rest of the route leads over switches, past a signal, or out of the area."""
        end = self.station.network.boundaries.get(route.end)
        return (
            any(step.switches for step in route.steps[step_at(route, at_m) :])
            or bool(self._signals_not_cleared(train, route, at_m))
            or (end is not None and end.kind == "open_end")
        )

    def _signals_not_cleared(self, train: Train, route: Route, at_m: float) -> list[str]:
        """The route's signals that the train's tail has yet to pass, with its head at `at_m`."""
        start = [(route.start, 0.0)] if route.start in self.station.network.signals else []
        tail_m = at_m - train.length_m
        return [signal for signal, signal_m in (*start, *route.passes) if signal_m > tail_m + EPSILON_M]

    def route_to_order(self, train: Train) -> Route | None:
        """The route under a standing train that does not move until the operator asks for it."""
        if train.plan and train.legs and (move := train.plan[0]).from_m is not None:
            route = self.station.routes[move.route]
            return route if self.needs_order(train, route, move.from_m) else None
        if train.awaits_order:
            last = train.legs[-1]
            route = self.station.routes[last.route or ""]
            is_only_route = sum(leg.route is not None for leg in train.legs) == 1
            if is_only_route and (last.then != "on" or route.end not in self.station.network.signals):
                return route
        return None

    def taking_up(self, paths: tuple[Route, ...], call_on: bool = False) -> list[RouteSetting]:
        """Each of these paths that a reversed train stands on and needs an order for, set from its head."""
        return [
            RouteSetting(route, call_on, step_at(route, at_m), train.number, at_m)
            for train in self.trains.values()
            if train.legs and train.legs[-1].route is None
            if not (train.changes_formation or train.legs[-1].turnback)
            for route, at_m in self.railway.planner.routes_over(self.itineraries.standing_of(train))
            if route in paths and self.needs_order(train, route, at_m)
        ]

    def settings_for(self, request: Request) -> list[RouteSetting]:
        """The ways to meet the operator's request. There is none once the only train it suits has gone."""
        paths = tuple(self.station.routes[id] for id in request.routes)
        from_signal = paths[0].start in self.station.network.signals
        return self.taking_up(paths, request.call_on) or [
            RouteSetting(route, request.call_on) for route in paths if from_signal
        ]

    def standing_over(self, signal: str) -> Train | None:
        """The train that has reversed with its head past the signal, and has no route."""
        for train in self.trains.values():
            if train.plan and train.legs and (move := train.plan[0]).from_m is not None:
                route = self.station.routes[move.route]
                not_cleared = self._signals_not_cleared(train, route, move.from_m)
                if signal in not_cleared and dict(route.passes).get(signal, 0.0) < move.from_m:
                    return train
        return None

    def standing_beyond(self, start: str) -> tuple[Train, RouteLock] | None:
        """The train that stands on a route from there, with the rest of it still to run."""
        for train in self.trains.values():
            if (lock := self.driving.lock_stood_on(train)) and self.station.routes[lock.route].start == start:
                return train, lock
        return None

    def route_yet_to_use(self, train: Train) -> Route | None:
        """The route that a reversed train has been given by order, while it can still give it back."""
        if len(train.legs) < 2 or train.legs[0].route or not train.has_yet_to_start:
            return None
        leg = train.legs[1]
        if self.interlocking.lock_held_by(train.number, leg.route) is None:
            return None
        route = self.station.routes[leg.route or ""]
        return route if self.needs_order(train, route, route.length_m - (leg.to_m - leg.from_m)) else None
