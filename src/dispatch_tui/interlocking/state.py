"""Everything about the interlocking that changes, as plain data."""

from __future__ import annotations

from copy import copy
from dataclasses import field, fields
from typing import Literal, NamedTuple

from dispatch_tui.interlocking.route import RouteStep
from dispatch_tui.interlocking.station import Station
from dispatch_tui.records import dataclass

Aspect = Literal["stop", "caution", "proceed", "shunt", "call_on"]
BarrierState = Literal["open", "closing", "closed", "opening"]


class RoadClosure(NamedTuple):
    """A level crossing that is not open, and since when its road has been shut."""

    barriers: BarrierState
    since_s: float


@dataclass(slots=True)
class RouteLock:
    """A route that is set, from the moment it locks until its last section is released."""

    route: str
    first_step: int = 0
    """The steps before this one are released, or were never locked."""
    signals_ahead: tuple[str, ...] = ()
    """The signals that clear for it and that the train has yet to pass."""
    train: str | None = None
    call_on: bool = False
    clear: bool = False
    """Whether it is proved safe to run over."""
    never_shown: bool = False
    """No driver has yet been shown that it is clear, or been authorised over it."""
    entered: bool = False
    put_back: bool = False
    """The operator holds its signal at stop."""
    authorised: bool = False
    """The train may pass its signal at stop, on sight."""
    overrun: bool = False
    """Its signal fell when the train was too close to stop."""
    stood: bool = False
    """The train has come to a stand at its end, so it needs no new overlap."""
    berthed: bool = False
    """Its train stands in all that is left of it, so a route on sight may take that over."""
    release_s: float | None = None
    """When it will be released, once it has been cancelled in front of a train."""
    calls_barriers: bool = False
    """The barriers of its level crossings are wanted down."""


@dataclass(slots=True)
class OverlapLock:
    """The track that is kept clear past a route's end signal."""

    steps: tuple[RouteStep, ...]
    release_s: float | None = None


@dataclass(slots=True)
class Request:
    """An entry in the queue."""

    routes: tuple[str, ...]
    """The paths that would do, best first."""
    call_on: bool = False
    held: bool = False
    reason: str = ""
    waits_for: str | None = None
    """The train in the way, where it is a train."""


@dataclass(slots=True)
class LockState:
    """How the equipment lies and what is locked. Anyone may read it, and only this package changes it."""

    positions: dict[str, str] = field(default_factory=dict)
    """How each switch, slip and derailer lies, or will lie once it has moved."""
    moving: dict[str, float] = field(default_factory=dict)
    """When each moving switch will be home."""
    aspects: dict[str, Aspect] = field(default_factory=dict)
    """Every signal that is not at stop."""
    occupants: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The trains in each occupied section."""
    routes: dict[str, RouteLock] = field(default_factory=dict)
    overlaps: dict[str, OverlapLock] = field(default_factory=dict)
    """By the route that each protects."""
    section_locks: dict[str, str] = field(default_factory=dict)
    overlap_locks: dict[str, str] = field(default_factory=dict)
    flank_locks: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The routes that each switch protects."""
    set_from: dict[str, str] = field(default_factory=dict)
    """The route from each signal or entry that no train has entered yet."""
    queue: list[Request] = field(default_factory=list)
    locked_switches: set[str] = field(default_factory=set)
    blocked_sections: set[str] = field(default_factory=set)
    held_signals: set[str] = field(default_factory=set)
    """Automatic signals that the operator keeps at stop."""
    failed_switches: set[str] = field(default_factory=set)
    failed_signals: set[str] = field(default_factory=set)
    failed_sections: set[str] = field(default_factory=set)
    failed_crossings: set[str] = field(default_factory=set)
    closures: dict[str, RoadClosure] = field(default_factory=dict)
    """Every level crossing that is not open."""
    road_overdue_s: dict[str, float] = field(default_factory=dict)
    """By how much the finished closures of each crossing were too long."""
    reminders: dict[str, str] = field(default_factory=dict)
    """The note on each signal and switch that no route may use."""
    speed_limits: dict[str, float] = field(default_factory=dict)
    """Temporary ones, in km/h by section."""
    wound_switches: set[str] = field(default_factory=set)
    """Switches that are being wound by hand, or have been and are clamped."""
    planned_restrictions: dict[str, tuple[float, ...]] = field(default_factory=dict)
    """The speed, or 0, of each of a drill's restrictions that is in force on a thing, by "kind id"."""

    @classmethod
    def at_rest(cls, station: Station) -> LockState:
        return cls(positions=station.network.rest_positions())

    def barriers_at(self, crossing: str) -> BarrierState:
        return closure.barriers if (closure := self.closures.get(crossing)) else "open"

    def copy(self) -> LockState:
        twin = LockState(*(getattr(self, part.name).copy() for part in fields(self)))
        twin.routes = {id: copy(lock) for id, lock in self.routes.items()}
        twin.overlaps = {id: copy(overlap) for id, overlap in self.overlaps.items()}
        twin.queue = [copy(request) for request in self.queue]
        return twin
