"""Where a shunting move can stop or turn back, and which way a train faces on a station track."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, cached_property

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.route import Route, RouteStop
from dispatch_tui.interlocking.station import STOP_SHORT_M
from dispatch_tui.network.model import Span
from dispatch_tui.network.spans import backward, with_starts
from dispatch_tui.pathing.geometry import Spot, cut, head_of, step_at
from dispatch_tui.pathing.moves import EPSILON_M, Move, Turnback


class ShuntingPlaces:
    """A station's stopping points and turning points. A heading is 1 along a station track, or -1."""

    def __init__(self, table: ControlTable) -> None:
        self.table = table
        self.station = table.station
        self.stops_on = cache(self._stops_on)
        self._opposing: dict[str, list[tuple[str, float, float]]] = {}

    @cached_property
    def stop_spots(self) -> dict[tuple[str, int], Spot]:
        """Where a train's head stands, for each station track and heading."""
        spots = {}
        for route in self.station.routes.values():
            for stop in route.stops:
                way = cut(route.path, 0.0, stop.at_m)
                spots[stop.track, self.heading(way, stop.track)] = head_of(way)
        for id, siding in self.station.sidings.items():
            room_m = siding.length_m + STOP_SHORT_M
            spots[id, 1] = head_of(cut(siding.spans, 0.0, room_m))
            spots[id, -1] = head_of(cut(backward(siding.spans), 0.0, room_m))
        return spots

    def heading(self, path: Iterable[Span], track: str) -> int:
        own = {span.track: span.direction for span in self.station.tracks[track].spans}
        return next((span.direction * own[span.track] for span in path if span.track in own), 1)

    def heading_into(self, moves: Iterable[Move], call: int) -> int:
        """Which way these moves enter the call's track; 0 where they do not."""
        halts = ((move, halt) for move in moves for halt in move.halts if halt.call == call)
        return next(
            (self.heading(self.station.routes[move.route].path, halt.track) for move, halt in halts), 0
        )

    def along_m(self, path: Iterable[Span], track: str) -> float:
        """Roughly how far along the station track something stands: enough to put trains in order."""
        own = {span.track: (span, at_m) for span, at_m in with_starts(self.station.tracks[track].spans)}
        for piece in path:
            if piece.track in own:
                span, at_m = own[piece.track]
                return at_m + ((piece.from_m + piece.to_m) / 2 - span.from_m) * span.direction
        return 0.0

    def _stops_on(self, route_id: str) -> tuple[RouteStop, ...]:
        """With those that the route table leaves out: on a shunt route, and in a siding."""
        route = self.station.routes[route_id]
        return route.stops + tuple(
            RouteStop(track, start_m + along_m)
            for span, start_m in with_starts(route.path)
            for (track, _), spot in self.stop_spots.items()
            if (route.kind == "shunt" or track in self.station.sidings)
            and (spot.track, spot.direction) == (span.track, span.direction)
            and 0 < (along_m := (spot.pos_m - span.from_m) * span.direction) <= span.length_m
        )

    def turnbacks(self, route: Route, from_m: float, length_m: float) -> Iterator[Turnback]:
        """Each place on the route where the train stands just beyond a signal for the other direction."""
        if route.id not in self._opposing:
            self._opposing[route.id] = list(self._opposing_signals(route))
        for signal, signal_m, tail_m in self._opposing[route.id]:
            if signal_m > from_m and tail_m + length_m <= route.length_m - STOP_SHORT_M:
                yield Turnback(signal, tail_m + length_m)

    def _opposing_signals(self, route: Route) -> Iterator[tuple[str, float, float]]:
        """Each with its distance along the route, and that at which a tail stands just beyond it."""
        for span, start_m in with_starts(route.path):
            for signal in self.station.network.signals_on[span.track]:
                along_m = (signal.pos_m - span.from_m) * span.direction
                is_worked = self.station.routes_from[signal.id] and signal.id not in self.table.automatic
                if signal.direction == span.direction or not is_worked or not 0 <= along_m <= span.length_m:
                    continue
                signal_m = start_m + along_m
                beyond = route.steps[step_at(route, signal_m + 2 * EPSILON_M)]
                yield signal.id, signal_m, signal_m + min(STOP_SHORT_M, (beyond.to_m - signal_m) / 2)
