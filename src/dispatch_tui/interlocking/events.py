"""What the interlocking reports. Routes, sections, switches and signals go by their ids."""

from __future__ import annotations

from dispatch_tui.interlocking.event import Event
from dispatch_tui.interlocking.state import Aspect, BarrierState
from dispatch_tui.interlocking.station import Station


class RouteRequested(Event, kind="route_requested"):
    route: str


class RouteQueued(Event, kind="route_queued"):
    route: str
    reason: str

    def in_words(self, station: Station) -> str:
        return f"{station.routes[self.route].label} waits: {self.reason}"


class RouteSet(Event, kind="route_set"):
    route: str

    def in_words(self, station: Station) -> str | None:
        route = station.routes[self.route]
        signal = station.network.signals.get(route.start)
        return f"{route.label} set" if signal and signal.role != "block" else None


class RouteReinstated(Event, kind="route_reinstated"):
    route: str


class RouteCancelled(Event, kind="route_cancelled"):
    route: str

    def in_words(self, station: Station) -> str:
        return f"{station.routes[self.route].label} cancelled"


class RouteReleased(Event, kind="route_released"):
    route: str


class SectionLocked(Event, kind="section_locked"):
    section: str
    route: str


class SectionReleased(Event, kind="section_released"):
    section: str
    route: str


class SectionOccupied(Event, kind="section_occupied"):
    section: str
    train: str


class SectionCleared(Event, kind="section_cleared"):
    section: str
    train: str


class OverlapLocked(Event, kind="overlap_locked"):
    section: str
    route: str


class OverlapReleased(Event, kind="overlap_released"):
    section: str
    route: str


class SignalChanged(Event, kind="signal_changed"):
    signal: str
    aspect: Aspect


class SwitchMoved(Event, kind="switch_moved"):
    switch: str
    section: str
    position: str
    route: str | None
    """None where it was thrown by hand."""

    def in_words(self, station: Station) -> str | None:
        return None if self.route else f"{station.network.label_of(self.switch)} thrown {self.position}"


class LevelCrossingChanged(Event, kind="level_crossing_changed"):
    id: str
    sections: list[str]
    state: BarrierState


class SwitchWound(Event, kind="switch_wound"):
    """Winding begins. The switch's own `switch_moved` follows."""

    switch: str
    clamped_s: float


class SwitchClamped(Event, kind="switch_clamped"):
    switch: str

    def in_words(self, station: Station) -> str:
        return f"{station.network.label_of(self.switch)} is wound over and clamped"


class ReminderChanged(Event, kind="reminder_changed"):
    id: str
    note: str | None
    """None once it has been taken off."""

    def in_words(self, station: Station) -> str:
        label = station.network.label_of(self.id)
        return f"Reminder off {label}" if self.note is None else f"Reminder on {label} {self.note}".strip()


class SpeedLimitChanged(Event, kind="speed_limit_changed"):
    section: str
    speed_kmh: float | None

    def in_words(self, station: Station) -> str:
        limit = f"is limited to {self.speed_kmh:g} km/h" if self.speed_kmh else "has its usual speed again"
        return f"Section {station.sections[self.section].label} {limit}"


class WorksChanged(Event, kind="works_changed"):
    section: str
    closed: bool

    def in_words(self, station: Station) -> str:
        state = "closed for works" if self.closed else "open again"
        return f"Section {station.sections[self.section].label} is {state}"
