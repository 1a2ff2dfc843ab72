"""Finds routes by the name that a user gives, and describes them as JSON."""

from __future__ import annotations

from dispatch_tui.errors import InputError
from dispatch_tui.interlocking.route import Route, RouteStep
from dispatch_tui.interlocking.station import Station
from dispatch_tui.interlocking.table.conflicts import RouteConflict
from dispatch_tui.words import suggestion

Overlaps = dict[str, tuple[RouteStep, ...]]


def routes_named(station: Station, name: str, file: str) -> list[Route]:
    """One route by its id, or every path between two ends."""
    if name in station.routes:
        return [station.routes[name]]
    words = name.replace("->", " ").casefold().split()
    found = [
        route
        for route in station.routes.values()
        if words == [route.id.casefold()]
        or (
            len(words) == 2
            and words[0] in (route.start.casefold(), route.start_label.casefold())
            and words[1] in (route.end.casefold(), route.end_label.casefold())
        )
    ]
    if not found:
        pairs = [f"{route.start_label} {route.end_label}" for route in station.routes.values()]
        advice = suggestion(name, [*station.routes, *pairs]) or "It has no routes at all."
        raise InputError(f"has no route '{name}'", file=file, advice=advice)
    return found


def route_json(route: Route, overlaps: Overlaps, conflicts: list[RouteConflict] | None) -> dict[str, object]:
    entry: dict[str, object] = {
        "id": route.id,
        "kind": route.kind,
        "start": route.start,
        "end": route.end,
        "start_label": route.start_label,
        "end_label": route.end_label,
        "switches": dict(lie for step in route.steps for lie in step.switches),
        "sections": [step.section for step in route.steps],
        "length_m": round(route.length_m, 3),
        "source": route.source,
        "flank": dict(lie for step in route.steps for lie in step.flank),
        "overlap": [step.section for step in overlaps[route.id]],
        "diverging_kmh": route.diverging_kmh,
    }
    if conflicts is not None:
        entry["conflicts"] = [
            {"route": other.id, "cause": cause, "objects": objects} for other, cause, objects in conflicts
        ]
    return entry
