"""A network with all that is derived from it for signalling: sections, routes and station tracks."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from dispatch_tui.interlocking.route import Route, RouteStep
from dispatch_tui.network.model import Finding, Network, Source, Span
from dispatch_tui.network.paths import TOUCHING_M
from dispatch_tui.network.roads import roads_of
from dispatch_tui.network.spans import with_starts
from dispatch_tui.records import dataclass

STOP_SHORT_M = 10.0
"""A train stops this far before a signal, a buffer stop or the end of a platform."""


@dataclass(frozen=True, slots=True)
class Section:
    """Track that is detected and locked as one. Sections cover all track and never overlap.

    Every signal that can show stop stands exactly on a border between sections.
    """

    id: str
    label: str
    spans: tuple[Span, ...]
    junctions: tuple[str, ...] = ()
    """Ids of the switches, slips, crossings and derailers in it."""
    source: Source = "derived"


@dataclass(frozen=True, slots=True)
class StationTrack:
    """A track on which trains call: what a timetable means by "track 3"."""

    id: str
    label: str
    """Unique, ignoring case."""
    place: str
    """The station or halt. Station tracks of one place are alternatives to each other."""
    order: int
    """Its position across the place, so that neighbouring tracks differ by 1."""
    spans: tuple[Span, ...]
    length_m: float
    """The longest train that stands here clear of the switches at both ends."""
    platform: str | None = None
    platform_m: float = 0.0
    inferred: bool = False
    """True where the place has no platforms at all, so that any train may call here."""


class LevelCrossing(NamedTuple):
    """One road over one or more tracks. It has the id and label of its first marker."""

    id: str
    label: str
    markers: tuple[str, ...]
    sections: tuple[str, ...]
    """Those that it lies in. On a border it lies in both."""


class _TracksAndSidings(dict[str, StationTrack]):
    """Lists the station tracks alone, as advice and traffic want them, but finds a siding by its id too."""

    station: Station

    def __missing__(self, id: str) -> StationTrack:
        return self.station.sidings[id]


@dataclass(frozen=True)
class Station:
    """Read-only, and shared by every copy of a simulation."""

    network: Network
    sections: dict[str, Section]
    routes: dict[str, Route]
    """Where several join the same start and end, the best comes first."""
    tracks: dict[str, StationTrack]
    findings: tuple[Finding, ...] = ()
    """What deriving found; the reader's own findings are in the network."""

    def __post_init__(self) -> None:
        tracks = _TracksAndSidings(self.tracks)
        tracks.station = self
        object.__setattr__(self, "tracks", tracks)

    @cached_property
    def sidings(self) -> dict[str, StationTrack]:
        """The dead ends that are no station track. Only a train that is sent to one by name uses it."""
        taken = {span.track for track in self.tracks.values() for span in track.spans}
        labels = {track.label.casefold() for track in self.tracks.values()}
        sidings: dict[str, StationTrack] = {}
        for route in self.routes.values() if self.tracks else ():
            end, id = self.network.boundaries.get(route.end), f"siding-{route.end}"
            if end is None or end.kind != "buffer_stop" or id in sidings:
                continue
            spans = self._standing_room(route)
            room_m = sum(span.length_m for span in spans) - 2 * STOP_SHORT_M
            if room_m > STOP_SHORT_M and taken.isdisjoint(span.track for span in spans):
                name = self.network.tracks[spans[-1].track].label
                label = end.label if name.casefold() in labels else name
                labels.add(label.casefold())
                sidings[id] = StationTrack(
                    id, label, self._place_near(route), len(self.tracks), spans, room_m
                )
        return sidings

    def _standing_room(self, route: Route) -> tuple[Span, ...]:
        """The end of a route, beyond its last switch and the last signal that leads out again."""
        from_m = max((step.to_m for step in route.steps if step.switches), default=0.0)
        spans: list[Span] = []
        for span, start_m in with_starts(route.path):
            outward = (one for one in self.network.signals_on[span.track] if one.direction != span.direction)
            signals_m = [(one.pos_m - span.from_m) * span.direction for one in outward if one.can_show_stop]
            skipped_m = max([from_m - start_m, *(at_m for at_m in signals_m if at_m < span.length_m)])
            if skipped_m >= 0:
                spans.clear()
            if skipped_m < span.length_m:
                spans.append(span._replace(from_m=span.from_m + max(skipped_m, 0.0) * span.direction))
        return tuple(spans)

    def _place_near(self, route: Route) -> str:
        """That of the station track which the fewest routes separate from this one."""
        reached = {step.section for step in route.steps}
        for _ in self.routes:
            near = [one for one in self.routes.values() if any(step.section in reached for step in one.steps)]
            if stop := next((stop for one in near for stop in one.stops), None):
                return self.tracks[stop.track].place
            if reached == (reached := {step.section for one in near for step in one.steps}):
                break
        return next(iter(self.tracks.values())).place

    @property
    def settable_routes(self) -> dict[str, Route]:
        """None without a signal that can show stop: the ways from end to end then only give running times."""
        return self.routes if any(signal.can_show_stop for signal in self.network.signals.values()) else {}

    @cached_property
    def routes_from(self) -> dict[str, list[Route]]:
        """The routes from each signal and boundary; an empty list where there are none."""
        routes: dict[str, list[Route]] = {id: [] for id in (*self.network.signals, *self.network.boundaries)}
        for route in self.routes.values():
            routes[route.start].append(route)
        return routes

    @cached_property
    def section_of(self) -> dict[str, str]:
        """The section that holds each junction and derailer."""
        return {id: section.id for section in self.sections.values() for id in section.junctions}

    @cached_property
    def level_crossings(self) -> dict[str, LevelCrossing]:
        crossings = {}
        for road in roads_of(self.network):
            sections = dict.fromkeys(
                section.id
                for marker in road
                for section in self.sections.values()
                for span in section.spans
                if span.track == marker.track
                and min(span[1:]) - TOUCHING_M <= marker.pos_m <= max(span[1:]) + TOUCHING_M
            )
            markers = tuple(marker.id for marker in road)
            crossings[road[0].id] = LevelCrossing(road[0].id, road[0].label, markers, tuple(sections))
        return crossings

    def crossings_over(self, steps: Iterable[RouteStep]) -> tuple[str, ...]:
        """The level crossings in those steps' sections, in the order that they are met."""
        return tuple(dict.fromkeys(id for step in steps for id in self._crossings_in.get(step.section, ())))

    @cached_property
    def _crossings_in(self) -> dict[str, list[str]]:
        crossings: dict[str, list[str]] = {}
        for crossing in self.level_crossings.values():
            for section in crossing.sections:
                crossings.setdefault(section, []).append(crossing.id)
        return crossings
