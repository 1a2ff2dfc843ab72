"""Finds the routes that take a train from where it is, through its calls, to its exit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from dispatch_tui.interlocking.chains import route_cost_m
from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.route import Lie, Route, RouteStop
from dispatch_tui.interlocking.station import STOP_SHORT_M
from dispatch_tui.network.model import Span, TrackEnd
from dispatch_tui.network.spans import with_starts
from dispatch_tui.pathing.claims import Claims, EndOfAuthority
from dispatch_tui.pathing.geometry import Spot, cut, shared_stretches, step_at
from dispatch_tui.pathing.moves import EPSILON_M, Halt, Move
from dispatch_tui.pathing.shunting import ShuntingPlaces

ANY_EXIT = "*"
_REVERSAL_COST_M = 3000.0
TAIL_CLEARANCE_M = 5.0


class StartPosition(NamedTuple):
    """A train's head somewhere along a route, and how the switches under the train lie."""

    spot: Spot
    lies: tuple[Lie, ...] = ()


class Goal(NamedTuple):
    """A call that a journey must make or pass, and its station track."""

    call: int
    track: str
    stops: bool = True
    after: str | None = None
    """The station track of the stop before it."""


class Journey(NamedTuple):
    """What a train asks of the planner: where it starts, its calls and its exit."""

    origin: str | StartPosition | None
    """A signal or open end, a spot, or None for a train that starts in its first station track."""
    goals: tuple[Goal, ...]
    exit: str | None
    length_m: float
    via: tuple[str, ...] = ()
    """Routes that it must begin with."""
    avoid: frozenset[str] = frozenset()
    last_heading: int = 0
    """Which way it must face at its last call, as a locomotive must that runs round. 0 for either."""


class Itinerary(NamedTuple):
    """The moves that carry out a journey, and what they cost."""

    moves: tuple[Move, ...]
    cost_m: float


_Place = str | StartPosition | None
_SearchStep = tuple[Move, _Place, float, int]
"""A move, where it leaves the train, its cost in metres, and how many calls it makes."""


class Planner:
    """Finds the cheapest itinerary for a journey over a station's routes, and remembers it."""

    def __init__(self, table: ControlTable) -> None:
        self.station = table.station
        self.claims = Claims(table)
        self.shunting = ShuntingPlaces(table)
        self._cost_m = {id: route_cost_m(route) for id, route in self.station.routes.items()}
        self._routes_on: dict[str, list[Route]] = defaultdict(list)
        for route in self.station.routes.values():
            for track in {span.track for span in route.path}:
                self._routes_on[track].append(route)
        self._over = cache(self._find_spans_on)
        self._plain_steps: dict[str, tuple[set[str], list[_SearchStep]]] = {}
        """From each signal: the station tracks that its routes reach, and the steps that make no call."""
        self.by_exit = lru_cache(maxsize=2048)(self._by_exit)
        """The best itinerary to every exit, and under None the one that ends at the last call."""
        self.plan = lru_cache(maxsize=2048)(self._plan)

    def _find_spans_on(self, track: str) -> list[tuple[Route, Span, float]]:
        """Each with its route, and how far along that it starts."""
        routes = self._routes_on.get(track, ())
        return [
            (route, span, at_m)
            for route in routes
            for span, at_m in with_starts(route.path)
            if span.track == track
        ]

    def routes_over(self, standing: StartPosition) -> list[tuple[Route, float]]:
        """The routes that a standing train could take up, and how far along each its head is."""
        spot, lying = standing.spot, dict(standing.lies)

        def agree(lies: Iterable[Lie]) -> bool:
            return all(lying.get(lie.switch, lie.position) == lie.position for lie in lies)

        found = []
        for route, span, start_m in self._over(spot.track):
            along_m = (spot.pos_m - span.from_m) * span.direction
            if span.direction != spot.direction or not -EPSILON_M <= along_m <= span.length_m + EPSILON_M:
                continue
            at_m = round(min(start_m + along_m, route.length_m), 7)
            needs = (
                lie for step in route.steps[step_at(route, at_m) :] for lie in step.switches + step.flank
            )
            if at_m > EPSILON_M and agree(needs):
                found.append((route, at_m))
        # A route from another track joins this one under the train. It serves only where no other does.
        own = [way for way in found if agree(lie for step in way[0].steps for lie in step.switches)]
        return own or found

    def _plan(self, journey: Journey) -> Itinerary | None:
        found = self.by_exit(journey._replace(exit=ANY_EXIT))
        if journey.exit == ANY_EXIT:
            itinerary = next((way for exit, way in found.items() if exit is not None), None)
        else:
            itinerary = found.get(journey.exit)
        if itinerary is None or isinstance(journey.origin, StartPosition):
            return itinerary
        return (
            None
            if self.claims.demand(EndOfAuthority(), itinerary.moves, journey.length_m).blocks_itself()
            else itinerary
        )

    def _by_exit(self, journey: Journey) -> dict[str | None, Itinerary]:
        found: dict[str | None, Itinerary] = {}
        frontier: list[tuple[float, int, _Place, int, tuple[Move, ...], Move | None]]
        frontier = [(0.0, 0, journey.origin, 0, (), None)]
        boundaries, via_count, pushed = self.station.network.boundaries, len(journey.via), 0
        least_m: list[list[dict[_Place, float]]]
        least_m = [[{} for _ in range(len(journey.goals) + 1)] for _ in range(via_count + 1)]
        """By how many routes of `via` lie behind, the goals met, and the place."""
        while frontier:
            cost_m, _, node, met, moves, last = heappop(frontier)
            made = len(moves) + (last is not None)
            if last:
                if cost_m > least_m[made if made < via_count else via_count][met][node]:
                    continue
                moves += (last,)
            if made and (node is None or node in boundaries):
                is_way_out = node is None or boundaries[str(node)].kind == "open_end"
                if is_way_out and met == len(journey.goals) and made >= via_count:
                    found[None if node is None else str(node)] = Itinerary(moves, cost_m)
                continue
            least_then_m = least_m[made + 1 if made < via_count else via_count]
            for move, then_at, extra_m, halts in self._steps_from(node, journey, met, made):
                then_m, known = cost_m + extra_m, least_then_m[met + halts]
                if then_at not in known or then_m < known[then_at]:
                    known[then_at] = then_m
                    pushed += 1
                    heappush(frontier, (then_m, pushed, then_at, met + halts, moves, move))
        return found

    def _steps_from(self, node: _Place, journey: Journey, met: int, made: int) -> Iterable[_SearchStep]:
        """Away from the next call they are the same for every journey, so those are kept."""
        goals = journey.goals[met:]
        shunts = bool(goals) and self.is_shunted_to(goals[0])
        if not isinstance(node, str) or shunts or journey.avoid or made < len(journey.via):
            return self._find_steps(node, journey, goals, made, shunts)
        if node not in self._plain_steps:
            tracks = {stop.track for route in self.station.routes_from[node] for stop in route.stops}
            self._plain_steps[node] = tracks, list(self._find_steps(node, journey, (), made, False))
        tracks, steps = self._plain_steps[node]
        return self._with_calls(steps, journey, goals) if goals and goals[0].track in tracks else steps

    def _with_calls(
        self, plain: list[_SearchStep], journey: Journey, goals: tuple[Goal, ...]
    ) -> Iterator[_SearchStep]:
        for step in plain:
            route = self.station.routes[step[0].route]
            if goals[0].track in [stop.track for stop in route.stops]:
                yield from self._steps_over(route, None, journey, goals, False)
            else:
                yield step

    def _find_steps(
        self, node: _Place, journey: Journey, goals: tuple[Goal, ...], made: int, shunts: bool
    ) -> Iterator[_SearchStep]:
        for route, from_m in self._routes_from(node, journey, made, shunts):
            yield from self._steps_over(route, from_m, journey, goals, shunts)

    def _steps_over(
        self, route: Route, from_m: float | None, journey: Journey, goals: tuple[Goal, ...], shunts: bool
    ) -> Iterator[_SearchStep]:
        for move, then_at in (
            self._ways_to_shunt(route, from_m, goals, journey)
            if shunts
            else self._ways_to_use(route, route.stops, from_m, goals, journey.length_m)
        ):
            unused_m = route.length_m - move.turnback.at_m if move.turnback else 0.0
            reversal_m = _REVERSAL_COST_M * (move.then == "reverse")
            extra_m = self._cost_m[route.id] - (from_m or 0.0) + reversal_m - unused_m
            yield move, then_at, extra_m, len(move.halts)

    def _routes_from(
        self, node: str | StartPosition | None, journey: Journey, made: int, shunts: bool
    ) -> list[tuple[Route, float | None]]:
        if made < len(journey.via):
            route = self.station.routes[journey.via[made]]
            if isinstance(node, StartPosition):
                return [option for option in self.routes_over(node) if option[0] is route]
            return [(route, None)] if route.start == node else []
        options: list[tuple[Route, float | None]]
        if node is None:
            options = list(self._starts_in(journey.goals[0].track, journey.length_m))
        elif isinstance(node, StartPosition):
            options = list(self.routes_over(node))
        else:
            options = [(route, None) for route in self.station.routes_from[node]]
        # Shunt routes serve only where there is nothing else, as from a shunting signal.
        if not shunts:
            options = [option for option in options if option[0].kind == "train"] or options
        return [option for option in options if option[0].id not in journey.avoid]

    def _starts_in(self, track: str, length_m: float) -> Iterator[tuple[Route, float]]:
        for route in self.station.routes.values():
            for stop in route.stops if track in self.station.tracks else self.shunting.stops_on(route.id):
                if (
                    stop.track == track
                    and (at_m := self._halt_m(route, track, stop.at_m, length_m)) >= length_m
                ):
                    yield route, at_m

    def is_shunted_to(self, goal: Goal) -> bool:
        """Whether the call is in a siding or follows a stop at the same place, so the way may turn back."""
        tracks = self.station.tracks
        follows = goal.after is not None and tracks[goal.after].place == tracks[goal.track].place
        return follows or goal.track not in tracks

    def _ways_to_shunt(
        self, route: Route, from_m: float | None, goals: tuple[Goal, ...], journey: Journey
    ) -> Iterator[tuple[Move, str | StartPosition | None]]:
        goal = goals[0]
        must_leave_first = from_m is not None and goal.after == goal.track
        stops = () if must_leave_first else self.shunting.stops_on(route.id)
        is_last_move = len(goals) == 1 and any(stop.track == goal.track for stop in stops)
        if is_last_move and self.shunting.heading(route.path, goal.track) == -journey.last_heading:
            return
        ways = list(self._ways_to_use(route, stops, from_m, goals, journey.length_m))
        yield from ways
        if not ways[0][0].halts:
            for turnback in self.shunting.turnbacks(route, from_m or 0.0, journey.length_m):
                yield Move(route.id, from_m, (), "reverse", turnback), turnback.signal

    def _ways_to_use(
        self,
        route: Route,
        stops: tuple[RouteStop, ...],
        from_m: float | None,
        goals: tuple[Goal, ...],
        length_m: float,
    ) -> Iterator[tuple[Move, str | StartPosition | None]]:
        """Each thing the train could do on this route, and where that leaves it."""
        halts: list[Halt] = []
        for stop in sorted(stops, key=lambda stop: stop.at_m) if goals else ():
            if len(halts) < len(goals) and stop.track == (goal := goals[len(halts)]).track:
                at_m = self._halt_m(route, stop.track, stop.at_m, length_m)
                if at_m >= (from_m or 0.0) - EPSILON_M:
                    halts.append(Halt(goal.call, goal.track, at_m, goal.stops))
        yield Move(route.id, from_m, tuple(halts)), route.end
        if halts and halts[-1].stops:
            if len(halts) == len(goals):
                yield Move(route.id, from_m, tuple(halts), "end"), None
            if turned := self.reversed_at(route, halts[-1].at_m, length_m):
                yield Move(route.id, from_m, tuple(halts), "reverse"), turned

    def _halt_m(self, route: Route, track: str, at_m: float, length_m: float) -> float:
        """A train too long for the platform draws on, as far as it may, to bring its tail inside."""
        inside = shared_stretches(route.path, self.station.tracks[track].spans)
        if not inside:
            return at_m
        behind = [step.to_m for step in route.steps if step.switches and step.to_m <= at_m]
        clear_m = max([min(near_m for near_m, _ in inside), *behind])
        furthest_m = min(route.length_m - STOP_SHORT_M, max(far_m for _, far_m in inside))
        return max(at_m, min(clear_m + length_m + TAIL_CLEARANCE_M, furthest_m)) if clear_m else at_m

    def reversed_at(self, route: Route, at_m: float, length_m: float) -> StartPosition | None:
        """Where the tail of a train with its head here is; None if that depends on how it came."""
        tail_m = at_m - length_m
        lies = tuple(
            lie for step in route.steps if step.to_m > tail_m and step.from_m < at_m for lie in step.switches
        )
        if tail_m > EPSILON_M:
            last = cut(route.path, tail_m, at_m)[0]
            return StartPosition(Spot(last.track, last.from_m, -1 if last.direction == 1 else 1), lies)
        first = route.path[0]
        spot = self._along_plain_track(
            Spot(first.track, first.from_m, -1 if first.direction == 1 else 1), -tail_m
        )
        return StartPosition(spot, lies) if spot else None

    def _along_plain_track(self, spot: Spot, distance_m: float) -> Spot | None:
        network = self.station.network
        while True:
            room_m = network.tracks[spot.track].length_m - spot.pos_m if spot.direction == 1 else spot.pos_m
            if distance_m <= room_m:
                return spot._replace(pos_m=spot.pos_m + spot.direction * distance_m)
            distance_m -= room_m
            ways = network.ways_on[TrackEnd(spot.track, 1 if spot.direction == 1 else 0)]
            if len(ways) != 1 or ways[0][0].kind != "joint":
                return None
            track, end = ways[0][2]
            spot = Spot(track, network.tracks[track].length_m * end, -1 if end else 1)
