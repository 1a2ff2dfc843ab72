"""What the inspector says about one object."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dispatch_tui.application.catalogue import Catalogue, StationObject
from dispatch_tui.interlocking.route import Route
from dispatch_tui.network.model import DEFAULT_SPEED_KMH, Junction, Network, Span, Track, Zone
from dispatch_tui.reports.details import details_of, station_details


class Fact(NamedTuple):
    """One line about an object, with the object that it leads to, if any."""

    topic: str
    text: str
    link: StationObject | None = None


def facts_about(catalogue: Catalogue, entry: StationObject) -> list[Fact]:
    if entry.kind == "station":
        return _details(station_details(catalogue.network))
    origin = catalogue.network.origins.get(entry.id)
    facts = [Fact(finding.severity, finding.message) for finding in catalogue.findings_about(entry)]
    facts.append(Fact("id", entry.id + (f", <{origin.element}>" if origin else ", derived")))
    if origin and origin.line:
        facts[-1] = Fact("id", f"{facts[-1].text} on line {origin.line}")
    facts += [fact for fact in _own_facts(catalogue, entry) if fact.text]
    facts += _details(details_of(catalogue.network, entry.id))
    if origin and (given := [f"{key}={value}" for key, value in origin.attributes if key != "id"]):
        facts.append(Fact("file says", "  ".join(given)))
    facts += [_link("next to", step.entry) for step in catalogue.neighbours(entry)]
    facts += [
        Fact("routes", _route_line(route), StationObject("route", route.id, route.label))
        for route in catalogue.routes_of(entry)
    ]
    return facts


def level_lines(network: Network, level: str) -> list[list[str]]:
    """The ids of a level's elements as chains of neighbours. A branch starts at an element already shown."""
    elements = {id: element for id, element in network.levels.items() if element.level == level}
    left = {
        id: [other for other in element.neighbours if other in elements] for id, element in elements.items()
    }
    chains = [[id] for id in elements if not left[id]]
    for start in sorted(elements, key=lambda id: len(left[id]) != 1):
        shown = [start]
        for branch_at in shown:
            while left[branch_at]:
                chain = [branch_at]
                while left[chain[-1]]:
                    chain.append(left[chain[-1]].pop(0))
                    left[chain[-1]] = [other for other in left[chain[-1]] if other != chain[-2]]
                chains.append(chain)
                shown += chain[1:]
    return chains


def _details(details: dict[str, str]) -> list[Fact]:
    """The column of topics is narrow, and km/h says that it is a speed."""
    return [Fact(topic.removesuffix(" speed"), text) for topic, text in details.items()]


def _link(topic: str, entry: StationObject, note: str = "") -> Fact:
    return Fact(topic, f"{entry.kind} {entry.label}{note}", entry)


def _route_line(route: Route) -> str:
    return f"{route.label}, {route.length_m:.0f} m" + (", shunt" if route.kind == "shunt" else "")


def _own_facts(catalogue: Catalogue, entry: StationObject) -> Iterator[Fact]:
    network, station, id = catalogue.network, catalogue.station, entry.id
    if entry.kind == "route":
        yield from _route_facts(catalogue, station.routes[id])
    elif entry.kind == "section":
        yield from (_link("holds", catalogue.by_id[held]) for held in station.sections[id].junctions)
    elif station_track := station.tracks.get(id):
        yield Fact("place", station_track.place)
        yield Fact("room for", f"a train of {station_track.length_m:.0f} m")
        yield Fact(
            "platform",
            f"{station_track.platform}, {station_track.platform_m:.0f} m"
            if station_track.platform
            else "none",
        )
    elif signal := network.signals.get(id):
        yield Fact("role", signal.role + (f" ({signal.function})" if signal.function else ""))
        yield Fact("faces", "trains running to the track's " + ("end" if signal.direction == 1 else "start"))
    elif junction := network.junctions.get(id):
        yield from _junction_facts(network, junction)
    elif boundary := network.boundaries.get(id):
        if boundary.kind == "open_end":
            yield Fact(
                "trains", {"both": "enter and leave", "in": "only enter", "out": "only leave"}[boundary.flow]
            )
        yield Fact("leads to", boundary.line)
    elif track := network.tracks.get(id):
        yield from _track_facts(track)
        return
    elif edge := network.platform_edges.get(id):
        yield Fact("platform", edge.platform + (f", on the {edge.side}" if edge.side else ""))
    elif element := network.levels.get(id):
        yield from (_link("next to", catalogue.by_id[other]) for other in element.neighbours)
        yield from (_link("made of", catalogue.by_id[part]) for part in element.parts)
        return
    if spot := network.signals.get(id) or network.markers.get(id):
        yield _link(
            "on", catalogue.by_id[spot.track], f" at {_position(network.tracks[spot.track], spot.pos_m)}"
        )
    if entry.kind != "route":
        yield from _extent_facts(catalogue, catalogue.spans_of(entry))


def _position(track: Track, pos_m: float) -> str:
    if track.km is None:
        return f"{pos_m:.0f} m"
    return f"{pos_m:.0f} m, km {track.km[0] + (track.km[1] - track.km[0]) * pos_m / track.length_m:.3f}"


def _extent_facts(catalogue: Catalogue, spans: tuple[Span, ...]) -> Iterator[Fact]:
    if spans:
        yield Fact("length", f"{sum(span.length_m for span in spans):.0f} m")
    for track, from_m, to_m in spans:
        yield _link("on", catalogue.by_id[track], f", {from_m:.0f} to {to_m:.0f} m")


def _track_facts(track: Track) -> Iterator[Fact]:
    yield Fact("name", track.name + (" (main line)" if track.main and track.name else ""))
    yield Fact(
        "length",
        f"{track.length_m:.0f} m" + (f", km {track.km[0]:.3f} to {track.km[1]:.3f}" if track.km else ""),
    )
    speeds = _zones(track, track.speeds_up_kmh, "km/h") or f"none given; {DEFAULT_SPEED_KMH:g} km/h is used"
    yield Fact("speed", speeds)
    if track.speeds_down_kmh != track.speeds_up_kmh:
        yield Fact("speed back", _zones(track, track.speeds_down_kmh, "km/h") or "none given")
    yield Fact("gradient", _zones(track, track.gradients, "per mille"))


def _zones(track: Track, zones: Iterable[Zone], unit: str) -> str:
    return "; ".join(
        f"{value:g} {unit}"
        + ("" if to_m - from_m >= track.length_m else f" from {from_m:.0f} to {to_m:.0f} m")
        for from_m, to_m, value in zones
    )


def _junction_facts(network: Network, junction: Junction) -> Iterator[Fact]:
    for way in junction.passages:
        side = (
            ""
            if way.straight or junction.kind != "switch"
            else ", left"
            if way.b == junction.b[0]
            else ", right"
        )
        speed = f", {way.speed_kmh:g} km/h" if way.speed_kmh else ""
        yield Fact(
            way.position or "joins",
            f"{network.label_of(way.a.track)} to {network.label_of(way.b.track)}{side}{speed}",
        )


def _route_facts(catalogue: Catalogue, route: Route) -> Iterator[Fact]:
    sections = catalogue.station.sections
    speed = f", {route.diverging_kmh:g} km/h over the switches" if route.diverging_kmh else ""
    yield Fact("kind", f"{route.kind}, {route.length_m:.0f} m{speed}")
    yield _link("from", catalogue.by_id[route.start])
    yield _link("to", catalogue.by_id[route.end])
    for topic, lies in (
        ("sets", [lie for step in route.steps for lie in step.switches]),
        ("flank", [lie for step in route.steps for lie in step.flank]),
    ):
        yield from (_link(topic, catalogue.by_id[id], f" {position}") for id, position in dict.fromkeys(lies))
    yield Fact("sections", " ".join(sections[step.section].label for step in route.steps))
    yield Fact("overlap", "" if route.overlap_m is None else f"{route.overlap_m:.0f} m")
