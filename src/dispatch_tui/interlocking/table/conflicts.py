"""Says which routes cannot be set together, and why."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from dispatch_tui.interlocking.route import Lie, Route, RouteStep
from dispatch_tui.interlocking.station import Station

Cause = Literal["section", "overlap", "switch"]


class RouteConflict(NamedTuple):
    """Another route that cannot be set at the same time, and why."""

    route: Route
    cause: Cause
    objects: tuple[str, ...]
    """Ids of the sections that both need, or of the switches that they need in different positions."""


def conflicts_of(
    station: Station, route: Route, overlaps: Mapping[str, tuple[RouteStep, ...]]
) -> list[RouteConflict]:
    """`overlaps` gives each route's overlap under the rule set in use."""
    others = (other for other in station.routes.values() if other is not route)
    return [found for other in others if (found := _conflict(route, other, overlaps))]


def _conflict(
    route: Route, other: Route, overlaps: Mapping[str, tuple[RouteStep, ...]]
) -> RouteConflict | None:
    # The route ahead of a signal takes over from the overlap behind it.
    own = () if route.end == other.start else overlaps[route.id]
    theirs = () if other.end == route.start else overlaps[other.id]
    if shared := _shared(route.steps, other.steps):
        return RouteConflict(other, "section", shared)
    if shared := _shared(route.steps + own, other.steps + theirs):
        return RouteConflict(other, "overlap", shared)
    needed = dict(_lies(other.steps + theirs))
    torn = (
        switch for switch, position in _lies(route.steps + own) if needed.get(switch, position) != position
    )
    switches = tuple(dict.fromkeys(torn))
    return RouteConflict(other, "switch", switches) if switches else None


def _shared(steps: Iterable[RouteStep], others: Iterable[RouteStep]) -> tuple[str, ...]:
    taken = {step.section for step in others}
    return tuple(step.section for step in steps if step.section in taken)


def _lies(steps: Iterable[RouteStep]) -> list[Lie]:
    return [lie for step in steps for lie in step.switches + step.flank]
