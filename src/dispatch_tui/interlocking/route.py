"""A route, and its steps through the sections."""

from __future__ import annotations

from typing import Literal, NamedTuple

from dispatch_tui.network.model import Source, Span
from dispatch_tui.records import dataclass


class Lie(NamedTuple):
    """A switch, slip or derailer, and the position it must have."""

    switch: str
    position: str


@dataclass(frozen=True, slots=True)
class RouteStep:
    """A route's way through one section. Distances run from the route's start."""

    section: str
    from_m: float
    to_m: float
    switches: tuple[Lie, ...] = ()
    flank: tuple[Lie, ...] = ()
    """Switches and derailers elsewhere that must lead other movements away from this section."""


class RouteStop(NamedTuple):
    """A station track at which a train on this route can call."""

    track: str
    at_m: float
    """Where the head stands, from the route's start."""


class PassedSignal(NamedTuple):
    """A signal inside a route, with its distance from the route's start."""

    signal: str
    at_m: float


@dataclass(frozen=True, slots=True)
class Route:
    """A way from a signal to the next signal or boundary. No section occurs in it twice.

    Train routes also start at each open end that trains may enter by, and at each buffer stop.
    No signal governs those, so the simulation sets them itself.
    """

    id: str
    kind: Literal["train", "shunt"]
    start: str
    end: str
    start_label: str
    end_label: str
    length_m: float
    path: tuple[Span, ...]
    steps: tuple[RouteStep, ...]
    overlap: tuple[RouteStep, ...] = ()
    """The way on past the end signal, with distances from that signal. The rule set takes as many
    steps as its overlap needs. It never reaches past another signal, whichever way that one faces."""
    overlap_m: float | None = None
    """The overlap's length where the file states it, in place of the rule set's."""
    passes: tuple[PassedSignal, ...] = ()
    """Facing signals inside the route that can show stop, and so clear with it."""
    stops: tuple[RouteStop, ...] = ()
    diverging_kmh: float | None = None
    """The lowest speed over its diverging legs; None where it runs straight."""
    last_switch_m: float = 0.0
    source: Source = "derived"

    @property
    def label(self) -> str:
        return f"{self.start_label} -> {self.end_label}"

    @property
    def diverging_legs(self) -> int:
        return sum(
            [lie.position.startswith(("reverse", "curve")) for step in self.steps for lie in step.switches]
        )
