"""Lays routes end to end on a train's odometer, and turns a train round."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.dynamics.line import Restriction, head_stretches, pieces_along
from dispatch_tui.dynamics.motion import HeadStretch
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import STOP_SHORT_M, Station
from dispatch_tui.network.model import Direction, Network, Span
from dispatch_tui.network.spans import backward, entry_of, exit_of, with_starts
from dispatch_tui.pathing.moves import EPSILON_M, Leg, Move, Reach
from dispatch_tui.pathing.signal_speeds import signal_restrictions


class Spot(NamedTuple):
    """A position on a track, and the way that a train there faces."""

    track: str
    pos_m: float
    direction: Direction


def cut(spans: Iterable[Span], from_m: float, to_m: float) -> tuple[Span, ...]:
    """The part of a path between two distances from its start."""
    part = []
    for span, start_m in with_starts(spans):
        near_m, far_m = max(from_m - start_m, 0.0), min(to_m - start_m, span.length_m)
        if far_m - near_m > EPSILON_M:
            part.append(
                Span(span.track, span.from_m + span.direction * near_m, span.from_m + span.direction * far_m)
            )
    return tuple(part)


def spans_between(legs: Iterable[Leg], from_m: float, to_m: float) -> tuple[Span, ...]:
    return tuple(span for leg in legs for span in cut(leg.spans, from_m - leg.from_m, to_m - leg.from_m))


def shared_stretches(path: Iterable[Span], others: tuple[Span, ...]) -> list[tuple[float, float]]:
    """Where a path runs over the other spans, as distances from its start."""
    shared = []
    for span, start_m in with_starts(path):
        for other in others:
            if other.track == span.track:
                near_m, far_m = sorted((pos_m - span.from_m) * span.direction for pos_m in other[1:])
                if near_m < span.length_m and far_m > 0:
                    shared.append((start_m + max(near_m, 0.0), start_m + min(far_m, span.length_m)))
    return shared


def head_of(path: tuple[Span, ...]) -> Spot:
    return Spot(path[-1].track, path[-1].to_m, path[-1].direction)


def step_at(route: Route, at_m: float) -> int:
    """The step that a head at this distance is in; on a border, the earlier one."""
    return next(
        (i for i, step in enumerate(route.steps) if at_m <= step.to_m + EPSILON_M), len(route.steps) - 1
    )


def leg_of(station: Station, move: Move, start_m: float, from_m: float | None = None) -> Leg:
    """The move as a leg from odometer `start_m`. `from_m` takes in track under the train as well."""
    route = station.routes[move.route]
    skipped_m = (move.from_m or 0.0) if from_m is None else from_m
    origin_m = start_m - skipped_m
    spans = cut(route.path, skipped_m, route.length_m) if skipped_m else route.path
    restrictions: tuple[Restriction, ...] = ()
    if route.diverging_kmh is not None and route.last_switch_m > skipped_m:
        restrictions = (Restriction(start_m, origin_m + route.last_switch_m, route.diverging_kmh),)
    restrictions += signal_restrictions(station.network, route, origin_m)
    restrictions += straight_restrictions(station.network, spans, start_m)
    return Leg(
        route.id,
        start_m,
        origin_m + route.length_m,
        spans,
        pieces_along(station.network, spans, start_m) if spans else (),
        restrictions,
        tuple(halt._replace(at_m=origin_m + halt.at_m) for halt in move.halts),
        move.then,
        move.turnback and move.turnback._replace(at_m=origin_m + move.turnback.at_m),
    )


def straight_restrictions(network: Network, spans: Sequence[Span], start_m: float) -> tuple[Restriction, ...]:
    """A junction's limit for running straight holds while any of the train is on it."""
    speeds_kmh = network.straight_speeds_kmh
    return tuple(
        Restriction(at_m, at_m, kmh)
        for (behind, _), (ahead, at_m) in pairwise(with_starts(spans, start_m) if speeds_kmh else ())
        if (kmh := speeds_kmh.get((exit_of(behind), entry_of(ahead))))
    )


def reaches_of(station: Station, route: Route, origin_m: float, first_step: int | None) -> tuple[Reach, ...]:
    """The route's sections, where its start lies at odometer `origin_m`."""
    signals = {step_at(route, passed.at_m + 2 * EPSILON_M): passed.signal for passed in route.passes}
    if first_step is None and route.start in station.network.signals:
        signals[0] = route.start
    reaches = [
        Reach(step.section, origin_m + step.from_m, origin_m + step.to_m, route.id, index, signals.get(index))
        for index, step in enumerate(route.steps)
    ]
    return tuple(reaches[first_step:])


def extended(station: Station, reaches: tuple[Reach, ...], move: Move, start_m: float) -> tuple[Reach, ...]:
    """A train's sections once it has been given the move, which starts at odometer `start_m`."""
    route = station.routes[move.route]
    if move.from_m is None:
        return reaches + reaches_of(station, route, start_m, None)
    origin_m = start_m - move.from_m
    if not reaches:  # it starts standing on the route
        return reaches_of(station, route, origin_m, 0)
    under_head, *ahead = reaches_of(station, route, origin_m, step_at(route, move.from_m))
    return (*reaches[:-1], under_head._replace(from_m=reaches[-1].from_m, signal=None), *ahead)


def under_train(reaches: Iterable[Reach], head_m: float, length_m: float) -> tuple[Reach, ...]:
    return tuple(
        r for r in reaches if r.to_m + length_m > head_m + EPSILON_M and r.from_m < head_m - EPSILON_M
    )


def reversed_reaches(reaches: Iterable[Reach], head_m: float, length_m: float) -> tuple[Reach, ...]:
    """The sections under a standing train, on a new odometer that has its old head at 0."""
    return tuple(
        reach._replace(from_m=head_m - reach.to_m, to_m=head_m - reach.from_m, signal=None)
        for reach in reversed(under_train(reaches, head_m, length_m))
    )


def reversed_leg(network: Network, legs: Iterable[Leg], head_m: float, length_m: float) -> Leg:
    body = spans_between(legs, head_m - length_m, head_m)
    spans = tuple(backward(body))
    return Leg(None, 0.0, length_m, spans, pieces_along(network, spans))


def rest_m(leg: Leg) -> float:
    """Where the head comes to rest if the train is given nothing further."""
    return (leg.turnback or leg.halts[-1]).at_m if leg.then != "on" else leg.to_m - STOP_SHORT_M


@lru_cache(maxsize=256)
def stretches_over(
    legs: tuple[Leg, ...], consist: Consist, from_m: float, to_m: float
) -> Sequence[HeadStretch]:
    near = [leg for leg in legs if leg.from_m <= to_m]
    pieces = [piece for leg in near for piece in leg.pieces]
    return head_stretches(
        pieces, [limit for leg in near for limit in leg.restrictions], consist, from_m, to_m
    )
