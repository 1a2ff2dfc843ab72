"""A station together with the tables that are worked out once for it."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property, lru_cache, partial

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.rules import RuleSet
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.areas import Areas, divide
from dispatch_tui.pathing.geometry import leg_of
from dispatch_tui.pathing.handovers import Handover, find_handovers
from dispatch_tui.pathing.moves import Leg
from dispatch_tui.pathing.planner import Planner


class Railway:
    """A station under a rule set. It never changes, so runs on one station can share it."""

    def __init__(self, station: Station, rules: RuleSet) -> None:
        self.station = station
        self.rules = rules
        self.table = ControlTable(station, rules)
        self.planner = Planner(self.table)
        self.leg_of = lru_cache(maxsize=2048)(partial(leg_of, station))
        self.routes_out_of_use = lru_cache(maxsize=8)(self._routes_out_of_use)

    def __reduce__(self) -> tuple[type[Railway], tuple[Station, RuleSet]]:
        return Railway, (self.station, self.rules)

    @cached_property
    def areas(self) -> Areas:
        return divide(self.table)

    @cached_property
    def handovers(self) -> dict[str, Handover]:
        return find_handovers(self.table, self.areas)

    @cached_property
    def tracks_at(self) -> dict[str, list[str]]:
        """The station tracks of each place, in their order across it."""
        places = defaultdict(list)
        for track in sorted(self.station.tracks.values(), key=lambda track: track.order):
            places[track.place].append(track.id)
        return places

    def beside(self, track: str) -> list[str]:
        """The other station tracks of the same place, nearest first."""
        tracks = self.station.tracks
        others = (other for other in self.tracks_at[tracks[track].place] if other != track)
        return sorted(others, key=lambda other: abs(tracks[other].order - tracks[track].order))

    def parallel_to(self, route_id: str) -> list[Route]:
        route = self.station.routes[route_id]
        from_start = self.station.routes_from[route.start]
        return [
            other
            for other in from_start
            if other.end == route.end and other.kind == route.kind and other is not route
        ]

    def leaves_by(self, leg: Leg) -> str | None:
        """The open end that the leg takes its train out by."""
        if leg.route is None or leg.then != "on":
            return None
        boundary = self.station.network.boundaries.get(self.station.routes[leg.route].end)
        return boundary.id if boundary and boundary.kind == "open_end" else None

    def _routes_out_of_use(
        self, sections: frozenset[str], stuck: frozenset[tuple[str, str]], signals: frozenset[str]
    ) -> frozenset[str]:
        lying = dict(stuck)

        def is_barred(route: Route) -> bool:
            steps = route.steps + self.table.overlaps[route.id]
            return (
                not signals.isdisjoint((route.start, *(passed.signal for passed in route.passes)))
                or any(step.section in sections for step in steps)
                or any(
                    lying.get(id, position) != position
                    for step in steps
                    for id, position in step.switches + step.flank
                )
            )

        return frozenset(id for id, route in self.station.routes.items() if is_barred(route))
