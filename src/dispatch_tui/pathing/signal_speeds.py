"""Turns the speeds that a station states for its signals and routes into limits along a route."""

from __future__ import annotations

from dispatch_tui.dynamics.line import Restriction
from dispatch_tui.interlocking.route import Route
from dispatch_tui.network.model import Network, Signal
from dispatch_tui.network.spans import with_starts


def signal_restrictions(network: Network, route: Route, origin_m: float) -> tuple[Restriction, ...]:
    """The limits where the route starts at odometer `origin_m`.

    An approach speed holds at its signal. A passing speed holds from there to the next signal that has one,
    or else to the route's end. Like any limit, each holds until the tail has cleared it.
    """
    until_m = origin_m + route.length_m
    route_kmh = network.stated_speed_kmh(route.id)
    limits = [Restriction(origin_m, until_m, route_kmh)] if route_kmh else []
    if not network.has_signal_speeds:
        return tuple(limits)
    for signal, at_m in reversed(_facing_signals(network, route)):
        if signal.approach_kmh and signal.id != route.start:
            limits.append(Restriction(origin_m + at_m, origin_m + at_m, signal.approach_kmh))
        if signal.passing_kmh and signal.id != route.end:
            limits.append(Restriction(origin_m + at_m, until_m, signal.passing_kmh))
            until_m = origin_m + at_m
    return tuple(limits)


def _facing_signals(network: Network, route: Route) -> list[tuple[Signal, float]]:
    """In order, with their distances. A shunting signal inside a train route says nothing to the train."""
    found = {
        signal.id: start_m + along_m
        for span, start_m in with_starts(route.path)
        for signal in network.signals_on[span.track]
        if signal.direction == span.direction
        and 0 <= (along_m := (signal.pos_m - span.from_m) * span.direction) <= span.length_m
        and (signal.role != "shunt" or route.kind == "shunt")
    }
    found |= {
        id: at_m for id, at_m in ((route.start, 0.0), (route.end, route.length_m)) if id in network.signals
    }
    return [(network.signals[id], found[id]) for id in sorted(found, key=found.__getitem__)]
