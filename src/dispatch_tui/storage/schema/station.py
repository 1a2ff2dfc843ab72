"""The saved sections, routes, station tracks and rules."""

from __future__ import annotations

from typing import Literal

from dispatch_tui.interlocking import route, rules, station
from dispatch_tui.storage.declaring import Stored, StoredRow, added, live_name
from dispatch_tui.storage.schema.network import SavedFinding, SavedNetwork, SavedSpan


class SavedSection(Stored, live=station.Section):
    id: str
    label: str
    spans: tuple[SavedSpan, ...]
    junctions: tuple[str, ...]
    source: Literal["file", "derived"]


class SavedLie(StoredRow, live=route.Lie):
    switch: str
    position: str


class SavedRouteStep(Stored, live=route.RouteStep):
    section: str
    from_m: float
    to_m: float
    switches: tuple[SavedLie, ...]
    flank: tuple[SavedLie, ...]


class SavedPassedSignal(StoredRow, live=route.PassedSignal):
    signal: str
    at_m: float


class SavedRouteStop(StoredRow, live=route.RouteStop):
    berth: str = live_name("track")
    at_m: float


class SavedRoute(Stored, live=route.Route):
    id: str
    kind: Literal["train", "shunt"]
    start: str
    end: str
    start_label: str
    end_label: str
    length_m: float
    path: tuple[SavedSpan, ...]
    steps: tuple[SavedRouteStep, ...]
    overlap: tuple[SavedRouteStep, ...]
    overlap_m: float | None
    passes: tuple[SavedPassedSignal, ...]
    stops: tuple[SavedRouteStop, ...]
    diverging_kmh: float | None
    last_switch_m: float
    source: Literal["file", "derived"]


class SavedStationTrack(Stored, live=station.StationTrack):
    id: str
    label: str
    place: str
    order: int
    spans: tuple[SavedSpan, ...]
    length_m: float
    platform: str | None
    platform_m: float
    inferred: bool


class SavedStation(Stored, live=station.Station):
    network: SavedNetwork
    sections: dict[str, SavedSection]
    routes: dict[str, SavedRoute]
    berths: dict[str, SavedStationTrack] = live_name("tracks")
    findings: tuple[SavedFinding, ...]


class SavedRuleSet(Stored, live=rules.RuleSet):
    name: str
    switch_s: float
    approach_lock_s: float
    shunt_approach_lock_s: float
    overlap_m: float
    overlap_release_s: float
    shunt_kmh: float
    on_sight_kmh: float
    barriers_down_s: float = added(2, 0.0)
    """A run that began in the first release goes on as it began, with its level crossings not worked."""
    barriers_up_s: float = added(2, 8.0)
    walking_kmh: float = added(2, 10.0)
    winding_s: float = added(2, 240.0)
    wrong_line_kmh: float = added(2, 80.0)
    clamped_kmh: float = added(2, 25.0)
    degraded_working: bool = added(2, False)
