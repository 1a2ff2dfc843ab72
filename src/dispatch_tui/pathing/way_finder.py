"""Finds the routes that lead from one waypoint through others to the last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import accumulate, count
from math import inf
from typing import NamedTuple

from dispatch_tui.interlocking.chains import route_cost_m
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station, StationTrack
from dispatch_tui.network.model import Span
from dispatch_tui.pathing.waypoints import RouteVisit, Waypoint

_NO_PLATFORM_COST_M = 10_000.0
_TOO_SHORT_COST_M = 100_000.0
_SHUNTING_COST_M = 1_000_000.0
_BACKWARD_COST_M = 1e9


class WaypointGoal(NamedTuple):
    """A waypoint that the train is to stop at or pass."""

    waypoint: Waypoint
    stops: bool
    dwell_s: float | None = None

    def at_m(self, visit: RouteVisit) -> float:
        return visit.stop_m if self.stops else visit.pass_m


class ReachedGoal(NamedTuple):
    """A goal, with the place at which a sequence of routes reaches it."""

    goal: WaypointGoal
    visit: RouteVisit
    at_m: float
    """From the start of the way's first route."""


class RouteSequence(NamedTuple):
    """Routes that follow on from each other, and the goals reached along them."""

    cost_m: float
    routes: tuple[Route, ...]
    length_m: float
    reached: tuple[ReachedGoal, ...]
    """The origin first."""

    @property
    def path(self) -> list[Span]:
        return [span for route in self.routes for span in route.path]

    def routes_with_starts(self) -> Iterator[tuple[Route, float]]:
        starts_m = accumulate((route.length_m for route in self.routes), initial=0.0)
        return zip(self.routes, starts_m, strict=False)


class WayFinder:
    """Finds the cheapest sequence of routes for one train through its waypoints."""

    def __init__(self, station: Station, length_m: float, passenger: bool) -> None:
        self.station, self.length_m, self.passenger = station, length_m, passenger
        self.cost_m = {
            id: route_cost_m(route) + _SHUNTING_COST_M * (route.kind == "shunt")
            for id, route in station.routes.items()
        }

    def find(
        self, origin: Waypoint, goals: Sequence[WaypointGoal], destination: WaypointGoal
    ) -> RouteSequence | None:
        """The goals are met in the order of their distance from the origin."""
        if len(goals) > 1:
            starts_m: dict[str, float] = {}
            for way in self._walk(origin, ()):
                for route in self.station.routes_from[way.routes[-1].end]:
                    starts_m.setdefault(route.id, way.length_m - way.reached[0].at_m)
            starts_m |= {visit.route.id: -visit.stop_m for visit in origin.starts}
            goals = sorted(goals, key=lambda goal: _nearest_m(goal, starts_m))
        return next(
            (way for way in self._walk(origin, (*goals, destination)) if len(way.reached) > len(goals) + 1),
            None,
        )

    def fault_of(self, track: StationTrack) -> tuple[str, float]:
        """Why the train should not stop there, and the price of doing so."""
        if track.length_m < self.length_m:
            return (
                f"holds {track.length_m:.0f} m, and the train is {self.length_m:g} m long",
                _TOO_SHORT_COST_M,
            )
        if self.passenger and track.platform is None and not track.inferred:
            return "has no platform", _NO_PLATFORM_COST_M
        return "", 0.0

    def _walk(self, origin: Waypoint, goals: Sequence[WaypointGoal]) -> Iterator[RouteSequence]:
        """The best way to each signal with each number of goals met, cheapest first."""
        frontier: list[tuple[float, int, RouteSequence]] = []
        order = count()

        def push(way: RouteSequence, route: Route) -> None:
            way = self._extended(way, route, goals)
            heappush(frontier, (way.cost_m, next(order), way))

        for visit in origin.starts:
            start = ReachedGoal(WaypointGoal(origin, True), visit, visit.stop_m)
            cost_m = self._price_m(start) + _BACKWARD_COST_M * visit.from_behind - visit.stop_m
            push(RouteSequence(cost_m, (), 0.0, (start,)), visit.route)
        seen = set()
        while frontier:
            way = heappop(frontier)[2]
            end = way.routes[-1].end
            if (end, len(way.reached)) not in seen:
                seen.add((end, len(way.reached)))
                yield way
                for route in self.station.routes_from[end] if end in self.station.network.signals else ():
                    push(way, route)

    def _extended(self, way: RouteSequence, route: Route, goals: Sequence[WaypointGoal]) -> RouteSequence:
        cost_m, reached, length_m = (
            way.cost_m + self.cost_m[route.id],
            way.reached,
            way.length_m + route.length_m,
        )
        while len(reached) <= len(goals):
            goal = goals[len(reached) - 1]
            on_route = (visit for visit in goal.waypoint.visits if visit.route is route)
            options = (ReachedGoal(goal, visit, way.length_m + goal.at_m(visit)) for visit in on_route)
            ahead = [option for option in options if option.at_m > reached[-1].at_m + 1e-6]
            if not ahead:
                break
            reached += (min(ahead, key=lambda option: (self._price_m(option), option.at_m)),)
            cost_m += self._price_m(reached[-1]) - (length_m - reached[-1].at_m) * (len(reached) > len(goals))
        return RouteSequence(cost_m, (*way.routes, route), length_m, reached)

    def _price_m(self, reached: ReachedGoal) -> float:
        return self.fault_of(reached.visit.track)[1] if reached.visit.track and reached.goal.stops else 0.0


def _nearest_m(goal: WaypointGoal, starts_m: dict[str, float]) -> float:
    distances_m = (starts_m.get(visit.route.id, inf) + goal.at_m(visit) for visit in goal.waypoint.visits)
    return min((distance_m for distance_m in distances_m if distance_m > 0), default=inf)
