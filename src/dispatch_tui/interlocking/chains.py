"""Finds the routes, one after another, that lead from a signal to a far end."""

from __future__ import annotations

from collections.abc import Callable
from heapq import heappop, heappush

from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.paths import DIVERGING_COST_M

_BLOCKED_COST_M = 100_000.0


def route_cost_m(route: Route) -> float:
    """Length, plus a price for each leg that leaves the straight."""
    return route.length_m + DIVERGING_COST_M * route.diverging_legs


def price_m(route: Route, is_blocked: Callable[[Route], bool]) -> float:
    """A way that is free beats any that is not."""
    return route_cost_m(route) + _BLOCKED_COST_M * is_blocked(route)


def chains_from(
    station: Station, start: str, kind: str = "train", is_blocked: Callable[[Route], bool] = lambda _: False
) -> dict[str, tuple[Route, ...]]:
    """The best chain to each end that can be reached. One direct route beats any chain."""
    direct = {route.end for route in station.routes_from[start] if route.kind == kind}
    chains: dict[str, tuple[Route, ...]] = {}
    frontier: list[tuple[float, int, str, tuple[Route, ...]]] = [(0.0, 0, start, ())]
    pushed = 0
    while frontier:
        cost_m, _, node, chain = heappop(frontier)
        if chain:
            if node in chains:
                continue
            chains[node] = chain
            if node in station.network.boundaries:
                continue
        for route in station.routes_from[node]:
            if route.kind == kind and route.end not in chains and not (chain and route.end in direct):
                pushed += 1
                extra_m = price_m(route, is_blocked)
                heappush(frontier, (cost_m + extra_m, pushed, route.end, (*chain, route)))
    return chains
