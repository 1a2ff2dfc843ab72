"""Every object of a station for the inspector: finding it, and walking from it to its neighbours."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.checks import all_findings
from dispatch_tui.network.model import Finding, Span, TrackEnd
from dispatch_tui.reports.details import station_details


class StationObject(NamedTuple):
    """Anything in a station that can be looked up."""

    kind: str
    id: str
    label: str


class Neighbour(NamedTuple):
    """A neighbour, which lies along `toward.track` in the direction of that end."""

    entry: StationObject
    toward: TrackEnd
    straight: bool = True


class Catalogue:
    """Lists and searches the objects of a station, and knows what lies next to each."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.network = station.network
        self.entries = list(self._entries())
        self.by_id = {entry.id: entry for entry in reversed(self.entries)}
        self.findings = all_findings(self.network, station.findings)

    def search(self, text: str) -> list[StationObject]:
        """Each word must occur in the kind, label, id or name. Whole labels and ids come first."""
        words = _folded(text).split()
        if not words:
            return self.entries
        found = [entry for entry, known in self._search_texts if all(word in known for word in words)]
        return sorted(found, key=lambda entry: _remoteness(entry, words))

    def findings_about(self, entry: StationObject) -> list[Finding]:
        return [finding for finding in self.findings if finding.id == entry.id]

    def neighbours(self, entry: StationObject) -> list[Neighbour]:
        """The next object each way along the track; from a junction, along each of its tracks."""
        network = self.network
        if junction := network.junctions.get(entry.id):
            straight = {end for way in junction.passages if way.straight for end in (way.a, way.b)}
            return [self._first_from(end, end in straight) for end in junction.a + junction.b]
        if boundary := network.boundaries.get(entry.id):
            return [self._first_from(boundary.at, True)]
        spot = network.signals.get(entry.id) or network.markers.get(entry.id)
        track = spot.track if spot else entry.id
        if track not in network.tracks:
            return []
        row = self._rows[track]
        at = row.index(entry.id, 1)
        return [
            Neighbour(self.by_id[row[at + step]], TrackEnd(track, 1 if step > 0 else 0)) for step in (-1, 1)
        ]

    def routes_of(self, entry: StationObject) -> list[Route]:
        """The routes that start at, end at or run over the object."""
        spot = self.network.markers.get(entry.id)
        spans = (Span(spot.track, spot.pos_m, spot.pos_m),) if spot else self.spans_of(entry)
        section = self.station.section_of.get(entry.id, entry.id)

        def concerns(route: Route) -> bool:
            if entry.id in (route.start, route.end) or any(
                entry.id == passed.signal for passed in route.passes
            ):
                return True
            if entry.id in self.network.junctions:
                node_at = self.network.node_at
                return any(
                    node_at[TrackEnd(span.track, 0 if span.direction == 1 else 1)].id == entry.id
                    for span in route.path[1:]
                )
            if entry.kind == "section":
                return any(step.section == section for step in route.steps)
            return any(_overlap(span, other) for span in route.path for other in spans)

        if entry.kind in ("route", "place", "meso", "macro"):
            return []
        return sorted(
            filter(concerns, self.station.routes.values()), key=lambda route: route.start != entry.id
        )

    def spans_of(self, entry: StationObject) -> tuple[Span, ...]:
        network, station = self.network, self.station
        if entry.kind == "route":
            return station.routes[entry.id].path
        if entry.kind == "section":
            return station.sections[entry.id].spans
        if entry.kind == "stopping track":
            return station.tracks[entry.id].spans
        if area := network.platform_edges.get(entry.id) or network.operating_points.get(entry.id):
            return area.spans
        parts = [entry.id]
        for id in parts:
            parts += (
                [part for part in network.levels[id].parts if part not in parts]
                if id in network.levels
                else []
            )
        return tuple(Span(id, 0.0, network.tracks[id].length_m) for id in parts if id in network.tracks)

    def _entries(self) -> Iterator[StationObject]:
        network, station = self.network, self.station
        junctions = network.junctions.values()
        yield from (StationObject("signal", id, signal.label) for id, signal in network.signals.items())
        yield from (
            StationObject(each.kind, each.id, each.label) for each in junctions if each.kind != "joint"
        )
        yield from (
            StationObject(end.kind.replace("_", " "), id, end.label) for id, end in network.boundaries.items()
        )
        yield from (StationObject("platform", id, edge.label) for id, edge in network.platform_edges.items())
        yield from (
            StationObject("place", id, point.name or point.label)
            for id, point in network.operating_points.items()
        )
        yield from (StationObject("track", id, track.label) for id, track in network.tracks.items())
        yield from (
            StationObject("stopping track", id, station_track.label)
            for id, station_track in station.tracks.items()
        )
        yield from (StationObject("route", id, route.label) for id, route in station.routes.items())
        yield from (StationObject("section", id, section.label) for id, section in station.sections.items())
        yield from (
            StationObject(each.kind.replace("_", " "), id, each.label) for id, each in network.markers.items()
        )
        yield from (StationObject("joint", each.id, each.label) for each in junctions if each.kind == "joint")
        yield from (StationObject(element.level, id, element.label) for id, element in network.levels.items())
        if station_details(network):
            yield StationObject("station", "", network.name)

    @cached_property
    def _search_texts(self) -> list[tuple[StationObject, str]]:
        def name(id: str) -> str:
            origin = self.network.origins.get(id)
            return dict(origin.attributes).get("name", "") if origin else ""

        return [(entry, _folded(" ".join((*entry, name(entry.id))))) for entry in self.entries]

    @cached_property
    def _rows(self) -> dict[str, list[str]]:
        """The ids along each track, from the node at its start to the one at its end, its own among them."""
        network = self.network
        spots = {id: [(track.length_m / 2, id)] for id, track in network.tracks.items()}
        for objects in (network.signals, network.markers):
            for id, spot in objects.items():
                spots[spot.track].append((spot.pos_m, id))
        return {
            track: [
                network.node_at[TrackEnd(track, 0)].id,
                *(id for _, id in sorted(along)),
                network.node_at[TrackEnd(track, 1)].id,
            ]
            for track, along in spots.items()
        }

    def _first_from(self, end: TrackEnd, straight: bool) -> Neighbour:
        id = self._rows[end.track][-2 if end.end else 1]
        return Neighbour(self.by_id[id], TrackEnd(end.track, 0 if end.end else 1), straight)


def _folded(text: str) -> str:
    """Without case or accents, which not every keyboard can type."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return (
        letters if letters.isascii() else "".join(char for char in letters if not unicodedata.combining(char))
    )


def _remoteness(entry: StationObject, words: list[str]) -> int:
    label = _folded(entry.label)
    if label in words or _folded(entry.id) in words:
        return 0
    return 1 if label.startswith(tuple(words)) else 2


def _overlap(one: Span, other: Span) -> bool:
    return one.track == other.track and min(one[1:]) < max(other[1:]) and min(other[1:]) < max(one[1:])
