"""The points that a run can be timed between, found by name and placed on the routes over them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from dispatch_tui.errors import InputError
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import STOP_SHORT_M, Station, StationTrack
from dispatch_tui.network.model import Boundary, Marker, OperatingPoint, Signal, Span
from dispatch_tui.network.spans import with_starts
from dispatch_tui.words import suggestion

_TOUCHING_M = 0.2


class RouteVisit(NamedTuple):
    """Where a route meets a waypoint, from the route's start."""

    route: Route
    pass_m: float
    stop_m: float
    track: StationTrack | None = None
    from_behind: bool = False
    """The waypoint is a signal for the other direction."""


class Waypoint(NamedTuple):
    """A place, track, signal, end or marker, with the routes that start from it or come to it."""

    name: str
    starts: list[RouteVisit]
    """Where a train can start from it."""
    visits: list[RouteVisit]
    """Where a train can come to it."""
    place: str | None = None


class Waypoints:
    """Looks up a station's waypoints, for a train of one length."""

    def __init__(self, station: Station, length_m: float) -> None:
        """`length_m` is the train's."""
        self.station, self.network, self.length_m = station, station.network, length_m
        self._over: dict[str, list[tuple[Route, Span, float]]] = defaultdict(list)
        self._stops: dict[str, list[RouteVisit]] = defaultdict(list)
        for route in station.routes.values():
            for span, start_m in with_starts(route.path):
                self._over[span.track].append((route, span, start_m))
            for stop in route.stops:
                self._stops[stop.track].append(
                    RouteVisit(route, stop.at_m, stop.at_m, station.tracks[stop.track])
                )
        self.tracks: dict[str, list[StationTrack]] = {}
        """Of each place; none where it is an operating point and no more."""
        for track in station.tracks.values():
            self.tracks.setdefault(track.place, []).append(track)
        self._areas = {
            place: [span for track in tracks for span in track.spans if len(tracks) > 1]
            for place, tracks in self.tracks.items()
        }
        for point in self.network.operating_points.values():
            self.tracks.setdefault(self._place_of(point), [])
            self._areas.setdefault(self._place_of(point), []).extend(point.spans)
        self._by_name: dict[str, dict[str, Callable[[], Waypoint]]] = defaultdict(dict)
        self._labels: list[str] = []
        self._aliases: dict[str, dict[str, Callable[[], Waypoint]]] = {}
        self._learn_names()
        self._by_name = self._aliases | self._by_name  # an id never makes a label ambiguous

    def named(self, text: str) -> Waypoint:
        """By label or id, or as PLACE/TRACK. A prefix such as signal: settles a name that is used twice."""
        kind, _, rest = _key(text).partition(":")
        found = self._by_name.get(_key(text)) or {
            its: make for its, make in self._by_name.get(rest.strip(), {}).items() if its == kind
        }
        if not found:
            advice = f"{suggestion(text, self._labels)} --points lists them all."
            raise InputError(f"there is no place, track, signal or end '{text}'", advice=advice)
        if len(found) > 1:
            choices = " or ".join(f"'{kind}:{text}'" for kind in found)
            raise InputError(f"'{text}' names more than one point", advice=f"Write {choices}.")
        return next(iter(found.values()))()

    def place(self, place: str) -> Waypoint:
        if self.tracks[place]:
            visits = [visit for track in self.tracks[place] for visit in self._stops[track.id]]
            return Waypoint(place, visits, visits, place)
        if signals := [self._signal(signal) for signal in self.signals_in(place)]:
            starts = [visit for signal in signals for visit in signal.starts if not visit.from_behind]
            return Waypoint(place, starts, [visit for visit in starts if visit.pass_m > 0], place)
        middles = ((span.track, (span.from_m + span.to_m) / 2) for span in self._areas[place])
        visits = [visit for middle in middles for visit in self._visits_at(*middle)]
        return Waypoint(place, visits, visits, place)

    def track(self, track: StationTrack) -> Waypoint:
        return Waypoint(track.place, self._stops[track.id], self._stops[track.id], track.place)

    def end(self, end: Boundary) -> Waypoint:
        is_buffer = end.kind == "buffer_stop"
        starts = []
        for route in self.station.routes_from[end.id]:
            head_m = max(0.0, min(self.length_m + STOP_SHORT_M, route.length_m - STOP_SHORT_M))
            starts.append(RouteVisit(route, 0.0, head_m if is_buffer else 0.0))
        over = {route.id: route for route, _, _ in self._over[end.at.track] if route.end == end.id}
        visits = [
            RouteVisit(route, route.length_m, route.length_m - STOP_SHORT_M * is_buffer)
            for route in over.values()
        ]
        return Waypoint(end.label, starts, visits)

    def tail_of(self, body: Sequence[Span], standing_at: Waypoint) -> Waypoint:
        """Where a train that stands on these spans, tail first, starts from once it has reversed."""
        starts = [
            RouteVisit(route, at_m, at_m)
            for tail in body[:1]
            for route, span, at_m in self._routes_at(tail.track, tail.from_m)
            if span.direction != tail.direction
        ]
        return standing_at._replace(starts=starts)

    def signals_in(self, place: str) -> list[Signal]:
        """Its main and block signals. A train passes a place at the last of these that faces it."""
        inside = (
            signal
            for span in self._areas[place]
            for signal in self.network.signals_on[span.track]
            if min(span[1:]) - _TOUCHING_M <= signal.pos_m <= max(span[1:]) + _TOUCHING_M
        )
        return [signal for signal in dict.fromkeys(inside) if signal.role in ("main", "block")]

    def _signal(self, signal: Signal) -> Waypoint:
        facing, backs = [], []
        for route, span, at_m in self._routes_at(signal.track, signal.pos_m):
            if span.direction == signal.direction:
                facing.append(RouteVisit(route, at_m, at_m - STOP_SHORT_M))
            elif at_m > 0:
                backs.append(RouteVisit(route, at_m, at_m, from_behind=True))
        # The route that leads up to it knows the track under a train that starts there.
        leading_up = [visit for visit in facing if visit.pass_m > 0]
        return Waypoint(signal.label, (leading_up or facing) + backs, leading_up + backs)

    def _marker(self, marker: Marker) -> Waypoint:
        visits = self._visits_at(marker.track, marker.pos_m)
        return Waypoint(marker.label, visits, visits)

    def _visits_at(self, track: str, pos_m: float) -> list[RouteVisit]:
        return [RouteVisit(route, at_m, at_m) for route, _, at_m in self._routes_at(track, pos_m)]

    def _routes_at(self, track: str, pos_m: float) -> Iterator[tuple[Route, Span, float]]:
        for route, span, start_m in self._over[track]:
            along_m = round((pos_m - span.from_m) * span.direction, 6)
            if 0 <= along_m <= round(span.length_m, 6):
                yield route, span, start_m + along_m

    def _place_of(self, point: OperatingPoint) -> str:
        return point.label if point.label in self.tracks else point.name or point.label

    def _learn_names(self) -> None:
        for point in self.network.operating_points.values():
            self._learn("place", partial(self.place, self._place_of(point)), point.label, point.id)
        for place, tracks in self.tracks.items():
            self._learn("place", partial(self.place, place), place)
            for track in tracks:
                numbers = [self.network.tracks[span.track].name for span in track.spans]
                aliases = [f"{place}/{number}" for number in (*numbers, track.label) if number]
                self._learn("track", partial(self.track, track), track.label, track.id, *aliases)
        for signal in self.network.signals.values():
            self._learn("signal", partial(self._signal, signal), signal.label, signal.id)
        for end in self.network.boundaries.values():
            self._learn("end", partial(self.end, end), end.label, end.id)
        for marker in self.network.markers.values():
            for name in (marker.label, marker.id):
                self._aliases.setdefault(_key(name), {"marker": partial(self._marker, marker)})

    def _learn(self, kind: str, make: Callable[[], Waypoint], label: str, *other_names: str) -> None:
        self._labels.append(label)
        self._by_name[_key(label)][kind] = make
        for name in other_names:
            self._aliases.setdefault(_key(name), {kind: make})


def _key(name: str) -> str:
    return " ".join(name.split()).casefold()
