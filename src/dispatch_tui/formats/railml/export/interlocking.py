"""Writes the interlocking part: sections, the worked objects, routes and their overlaps."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from dispatch_tui.formats.railml.details import ASSUMED
from dispatch_tui.formats.railml.document import Element
from dispatch_tui.formats.railml.export.elements import RailmlWriter, Value, add, add_own, duration
from dispatch_tui.interlocking.route import Lie, Route
from dispatch_tui.interlocking.rules import CZECH
from dispatch_tui.interlocking.station import Station
from dispatch_tui.interlocking.table.lineside import Lineside
from dispatch_tui.interlocking.table.sections import Sections
from dispatch_tui.network.model import NORMAL, Junction, Signal, TrackEnd
from dispatch_tui.network.spans import entry_of

ADDED_DETECTOR = "border"
"""Starts the id of a detector that is written for a derived section border."""

_ROUTE_TYPES = {"train": "normal", "shunt": "shunting"}
_FUNCTIONS = {"main": "main", "block": "block", "shunt": "shunting", "distant": "distant"}
_MAIN_FUNCTIONS = ("entry", "exit", "intermediate", "intermediateStop", "junction")
# The schema demands times that no station file gives, so they are the default rule set's.
_SECTION_TIMES = {
    "residualRouteCancellationDelay": duration(CZECH.approach_lock_s),
    "partialRouteReleaseDelay": duration(0),
}
_OVERLAP_TIMES = {"overlapValidityTime": duration(CZECH.overlap_release_s)}
FIXED_ATTRIBUTES = _SECTION_TIMES | _OVERLAP_TIMES


class InterlockingPart:
    """Writes a station's route table as the `interlocking` element."""

    def __init__(self, writer: RailmlWriter, station: Station) -> None:
        self.writer = writer
        self.station = station
        self.network = station.network
        # The way in from an open end or a buffer stop is no route to an interlocking.
        self.routes = [
            route
            for route in station.routes.values()
            if route.start in self.network.signals or route.source == "file"
        ]
        self.added_detectors: list[tuple[str, str, float]] = []
        self._buffers: dict[str, list[str]] = defaultdict(list)
        self._detectors: dict[str, list[str]] = defaultdict(list)
        self._find_limits()

    def _find_limits(self) -> None:
        sections = Sections(Lineside(self.network))
        starts = sections.lineside.starts
        buffers = {
            starts[id][:2]: id for id, end in self.network.boundaries.items() if end.kind == "buffer_stop"
        }
        detectors = {at: self.writer.id(id) for id, at in sections.borders.detectors.items()}
        for section, link, pos_m in sections.limits():
            if buffer := buffers.get((link, pos_m)):
                self._buffers[section].append(self.writer.id(buffer))
                continue
            if (link, pos_m) not in detectors:
                detectors[link, pos_m] = self.writer.fresh(f"{ADDED_DETECTOR}{len(self.added_detectors) + 1}")
                self.added_detectors.append((detectors[link, pos_m], *link.place(pos_m)))
            self._detectors[section].append(detectors[link, pos_m])

    def write(self, root: Element) -> None:
        interlocking = add(root, "interlocking")
        assets = add(interlocking, "assetsForIL", id=self.writer.fresh("assets"))
        self._write_sections(assets)
        for junction in self.network.junctions.values():
            self._write_blades(assets, junction)
        for marker in self.network.markers.values():
            if marker.kind == "derailer":
                self._add_movable(assets, "derailersIL/derailerIL", marker.id, "il", "derailingPosition")
        for signal in self.network.signals.values():
            if signal.role != "board":
                id = self.writer.part(signal.id, "il")
                given: dict[str, Value] = {"function": _function(signal), "isVirtual": False}
                element = add(assets, "signalsIL/signalIL", id=id, **given, **signal_speeds(signal))
                add(element, "refersTo", ref=self.writer.id(signal.id))
        for write_part in (self._write_route, self._write_relation, self._write_overlap):
            for route in self.routes:
                write_part(assets, route)
        self._write_types(interlocking)

    def _write_sections(self, assets: Element) -> None:
        for section in self.station.sections.values():
            element = add(
                assets,
                "tvdSections/tvdSection",
                id=self.writer.id(section.id),
                **_SECTION_TIMES,
            )
            add_own(element, label=section.label)
            for ref in self._buffers[section.id]:
                add(element, "hasDemarcatingBufferstop", ref=ref)
            for ref in self._detectors[section.id]:
                add(element, "hasDemarcatingTraindetector", ref=ref)

    def _write_blades(self, assets: Element, junction: Junction) -> None:
        for word, (left, right) in _blades(junction).items():
            first = junction.passages[0]
            preferred = "left" if left in (first.a, first.b) else "right"
            element = self._add_movable(assets, "switchesIL/switchIL", junction.id, word, preferred)
            add(element, "branchLeft", ref=self.writer.part(left.track, "track"))
            add(element, "branchRight", ref=self.writer.part(right.track, "track"))

    def _add_movable(self, assets: Element, path: str, id: str, word: str, preferred: str) -> Element:
        movable = self.network.junctions.get(id) or self.network.markers[id]
        element = add(
            assets,
            path,
            id=self.writer.part(id, word),
            maxThrowTime=duration(movable.max_throw_s or movable.throw_s or CZECH.switch_s),
            typicalThrowTime=duration(movable.throw_s) if movable.throw_s else None,
            preferredPosition=preferred,
        )
        add_own(element, maxThrowTime=None if movable.max_throw_s else ASSUMED)  # the schema demands one
        add(element, "refersTo", ref=self.writer.id(id))
        add(element, "hasTvdSection", ref=self.writer.id(self.station.section_of[id]))
        return element

    def _write_route(self, assets: Element, route: Route) -> None:
        element = add(assets, "routes/route", id=self.writer.id(route.id))
        stated = self.network.stated_routes.get(route.id)
        add_own(element, label=stated.label if stated else route.id)
        add(element, "handlesRouteType", ref=self.writer.part("route", route.kind))
        entered = {entry_of(span) for span in route.path[1:]}
        for ref, side, leg in self._sides(lie for step in route.steps for lie in step.switches):
            if leg in entered:
                add(add(element, "facingSwitchInPosition", inPosition=side), "refersToSwitch", ref=ref)
        for step in route.steps:
            add(element, "hasTvdSection", ref=self.writer.id(step.section))
        entry, speed_kmh = add(element, "routeEntry"), self.network.stated_speed_kmh(route.id)
        add_own(
            entry, speed=f"{speed_kmh:g}" if speed_kmh else None
        )  # the route may have only one designator
        add(entry, "refersTo", ref=self._end_ref(route.start))
        way_out = add(element, "routeExit")
        add(way_out, "refersTo", ref=self._end_ref(route.end))
        if _has_overlap(route):
            add(way_out, "hasOverlap", ref=self.writer.part(route.id, "overlap"))
        if _all_lies(route):
            add(element, "additionalRelation", ref=self.writer.part(route.id, "locks"))

    def _write_relation(self, assets: Element, route: Route) -> None:
        """Every switch and derailer that the route locks, on its path and on its flanks."""
        if lies := _all_lies(route):
            relation = add(assets, "routeRelations/routeRelation", id=self.writer.part(route.id, "locks"))
            self._require_switches(relation, "requiredSwitchPosition", lies)
            for id, position in lies:
                if id in self.network.markers and self.network.markers[id].kind == "derailer":
                    word = "derailingPosition" if position == NORMAL else "passablePosition"
                    demand = add(relation, "requiredDerailerPosition", mustOrShould="must")
                    lying = add(demand, "relatedDerailerAndPosition", inPosition=word)
                    add(lying, "refersToDerailer", ref=self.writer.part(id, "il"))

    def _write_overlap(self, assets: Element, route: Route) -> None:
        if _has_overlap(route):
            given: dict[str, Value] = {**_OVERLAP_TIMES, "length": route.overlap_m}
            overlap = add(assets, "overlaps/overlap", id=self.writer.part(route.id, "overlap"), **given)
            add(overlap, "activeForApproachRoute", ref=self.writer.id(route.id))
            steps = [
                step for step in route.overlap if route.overlap_m is None or step.from_m < route.overlap_m
            ]
            self._require_switches(
                overlap, "requiresSwitchInPosition", (lie for step in steps for lie in step.switches)
            )
            for step in steps:
                add(overlap, "hasTvdSection", ref=self.writer.id(step.section))

    def _require_switches(self, parent: Element, tag: str, lies: Iterable[Lie]) -> None:
        for ref, side, _ in self._sides(lies):
            lying = add(add(parent, tag, mustOrShould="must"), "relatedSwitchAndPosition", inPosition=side)
            add(lying, "refersToSwitch", ref=ref)

    def _sides(self, lies: Iterable[Lie]) -> Iterator[tuple[str, str, TrackEnd]]:
        """For each pair of blades: its id, whether it lies left or right, and the leg that it leads to."""
        for id, position in lies:
            if junction := self.network.junctions.get(id):
                way = next(way for way in junction.passages if way.position == position)
                for word, (left, right) in _blades(junction).items():
                    side, leg = ("left", left) if left in (way.a, way.b) else ("right", right)
                    yield self.writer.part(id, word), side, leg

    def _end_ref(self, id: str) -> str:
        return self.writer.part(id, "il") if id in self.network.signals else self.writer.id(id)

    def _write_types(self, interlocking: Element) -> None:
        types = add(add(interlocking, "specificIMs/specificIM", id=self.writer.fresh("manager")), "usesTypes")
        for aspect in ("closed", "caution", "proceed", "callOn"):
            add(types, "hasAspect", id=self.writer.fresh(f"aspect_{aspect}"), genericAspect=aspect)
        for kind, word in _ROUTE_TYPES.items():
            add(types, "hasRouteType", id=self.writer.part("route", kind), genericRouteType=word)


def signal_speeds(signal: Signal) -> dict[str, float]:
    """Those that are stated, by their attributes."""
    speeds_kmh = {
        "approachSpeed": signal.approach_kmh,
        "passingSpeed": signal.passing_kmh,
        "releaseSpeed": signal.release_kmh,
    }
    return {key: kmh for key, kmh in speeds_kmh.items() if kmh is not None}


def _blades(junction: Junction) -> dict[str, tuple[TrackEnd, ...]]:
    """The left and right leg of each pair of blades. To an interlocking a slip is two switches."""
    if junction.kind == "slip":
        return {"il_a": junction.b, "il_b": junction.a[::-1]}
    return {"il": junction.b} if junction.kind == "switch" else {}


def _function(signal: Signal) -> str:
    is_exact = signal.role == "main" and signal.function in _MAIN_FUNCTIONS
    return signal.function if is_exact else _FUNCTIONS[signal.role]


def _all_lies(route: Route) -> list[Lie]:
    return list(dict.fromkeys(lie for step in route.steps for lie in step.switches + step.flank))


def _has_overlap(route: Route) -> bool:
    return bool(route.overlap) or route.overlap_m is not None
