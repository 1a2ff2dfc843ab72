"""Finds the routes that were gained, lost or altered."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from dispatch_tui.interlocking.route import Lie, Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.records import dataclass
from dispatch_tui.reports.diff.changes import ObjectChange, RouteChanges, alterations, length_alterations
from dispatch_tui.reports.diff.matching import SAME_PLACE_M, Matching, Pairing
from dispatch_tui.words import natural_order


@dataclass(frozen=True)
class _Table:
    """One station's routes, told with the other's ids and labels wherever an object is in both."""

    station: Station
    ids: dict[str, str]
    other: Station

    def identity(self, id: str) -> Hashable:
        return self.ids.get(id, id if self.station is self.other else (id, "gone"))

    def label(self, id: str) -> str:
        return (
            self.other.network.label_of(self.ids[id]) if id in self.ids else self.station.network.label_of(id)
        )

    def ends(self, id: str) -> Hashable:
        route = self.station.routes[id]
        return route.kind, self.identity(route.start), self.identity(route.end)

    def way(self, id: str) -> Hashable:
        return self.ends(id), self.properties(id)["switches"]

    def whole(self, id: str) -> Hashable:
        return self.ends(id), *self.properties(id).values(), round(self.station.routes[id].length_m)

    def properties(self, id: str) -> dict[str, str]:
        route = self.station.routes[id]
        flank = set(self._lies(lie for step in route.steps for lie in step.flank))
        stated_kmh = self.station.network.stated_speed_kmh(id)
        return {
            "switches": ", ".join(self._lies(lie for step in route.steps for lie in step.switches)),
            "flank protection": ", ".join(sorted(flank, key=natural_order)),
            "speed": f"{route.diverging_kmh:g} km/h" if route.diverging_kmh else "line speed",
            "stated speed": f"{stated_kmh:g} km/h" if stated_kmh else "",
            "sections": str(len(route.steps)),
            "overlap": "" if route.overlap_m is None else f"{route.overlap_m:.0f} m",
        }

    def description(self, id: str) -> str:
        switches = self.properties(id)["switches"]
        return f"{self.station.routes[id].length_m:.0f} m" + (f", over {switches}" if switches else "")

    def _lies(self, lies: Iterable[Lie]) -> list[str]:
        """The ways through a slip are numbered from whichever side a file lists first, so not here."""
        return [f"{self.label(id)} {position.partition('-')[0]}" for id, position in lies]


def compare_routes(old_station: Station, new_station: Station, matching: Matching) -> RouteChanges:
    old, new = _Table(old_station, matching.new_ids, new_station), _Table(new_station, {}, new_station)
    routes = Pairing(old_station.routes, new_station.routes)
    routes.by(old.whole, new.whole)
    routes.by(old.way, new.way)
    routes.by(old.ends, new.ends)
    changes = RouteChanges()
    for id in routes.added:
        changes.gained.append(ObjectChange(*_named(new_station.routes[id]), None, id, new.description(id)))
    for id in routes.removed:
        changes.lost.append(ObjectChange(*_named(old_station.routes[id]), id, None, old.description(id)))
    for id, before in old_station.routes.items():
        if after := new_station.routes.get(routes.pairs.get(id, "")):
            found = length_alterations(before.length_m, after.length_m, SAME_PLACE_M)
            if found := found + alterations(old.properties(id), new.properties(after.id)):
                changes.altered.append(ObjectChange(*_named(after), id, after.id, changes=found))
    return changes


def _named(route: Route) -> tuple[str, str]:
    return f"{route.kind} route", route.label
