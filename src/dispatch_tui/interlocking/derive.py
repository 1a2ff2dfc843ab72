"""Builds a station's sections, routes and station tracks from its network."""

from __future__ import annotations

from dispatch_tui.activity import doing
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.interlocking.table.lineside import Lineside
from dispatch_tui.interlocking.table.names import UniqueNames
from dispatch_tui.interlocking.table.routes import RouteBuilder
from dispatch_tui.interlocking.table.search import RoutePath, RouteSearch
from dispatch_tui.interlocking.table.sections import Sections
from dispatch_tui.interlocking.table.stated import StatedRoutes
from dispatch_tui.interlocking.table.station_tracks import StationTracks
from dispatch_tui.network.checks import finding_about
from dispatch_tui.network.model import Finding, Network

_LONGEST_ROUTE_M = 100_000.0
"""Even on a remote single line, signals stand closer than this."""


@doing("Working out the routes")
def build_station(network: Network, *, derive: bool = False) -> Station:
    """With `derive`, the routes that the file states are ignored."""
    lineside = Lineside(network)
    sections = Sections(lineside)
    tracks = StationTracks(sections)
    search = RouteSearch(lineside)
    builder = RouteBuilder(sections, tracks.stop_points)
    ways = search.all_ways()
    findings = sections.findings + search.findings
    if derive:
        routes = _derived_routes(builder, ways)
    else:
        stated = StatedRoutes(search, builder, ways)
        pairs = {(route.kind, route.start, route.end) for route in stated.routes}
        added = _derived_routes(builder, [way for way in ways if (way.kind, *way.pair) not in pairs])
        stated.report_unstated(added)
        routes = stated.routes + added
        findings += stated.findings
    served = {stop.track for route in routes for stop in route.stops}
    findings += tracks.findings(served) + _idle_signals(network, routes) + _overlong(network, routes)
    return Station(
        lineside.network,
        sections.all,
        {route.id: route for route in routes},
        {id: track for id, track in tracks.all.items() if id in served},
        tuple(findings),
    )


def _derived_routes(builder: RouteBuilder, ways: list[RoutePath]) -> list[Route]:
    """Each is named after its ends, as L-L1. A second path between them is L-L1.2."""
    network = builder.network
    ids = UniqueNames([*network.ids(), *builder.sections.all])
    routes = []
    for way in ways:
        name = "-".join(map(network.label_of, way.pair)) + ("-shunt" if way.kind == "shunt" else "")
        if route := builder.build(ids.claim(name), way):
            routes.append(route)
    return routes


def _idle_signals(network: Network, routes: list[Route]) -> list[Finding]:
    starts = {route.start for route in routes}
    idle = (signal for signal in network.signals.values() if signal.can_show_stop and signal.id not in starts)
    return [
        finding_about(
            network, signal.id, "note", "signal-without-route", f"No route leads on from {signal.label}."
        )
        for signal in idle
    ]


def _overlong(network: Network, routes: list[Route]) -> list[Finding]:
    overlong = [route for route in routes if route.length_m > _LONGEST_ROUTE_M]
    if not overlong:
        return []
    longest = max(overlong, key=lambda route: route.length_m)
    others = f", and {len(overlong) - 1} more are over {_LONGEST_ROUTE_M / 1000:g} km" if overlong[1:] else ""
    message = (
        f"Route {longest.label} is {longest.length_m / 1000:,.0f} km long{others}. "
        "Signals are missing, or lengths are not in metres."
    )
    return [finding_about(network, longest.start, "warning", "implausible-route", message)]
