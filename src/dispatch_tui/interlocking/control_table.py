"""What follows from a station and a rule set together: overlaps, and which signals work by themselves."""

from __future__ import annotations

from collections import defaultdict
from itertools import takewhile

from dispatch_tui.interlocking.route import Route, RouteStep
from dispatch_tui.interlocking.rules import RuleSet
from dispatch_tui.interlocking.station import Station
from dispatch_tui.interlocking.wrong_line import wrong_line_routes
from dispatch_tui.records import dataclass

SIGHTING_M = 300.0
"""How far before a signal a driver is taken to have seen it."""
_SAME_POST_M = 5.0
"""Routes may end at only one of two signals that stand together, but a driver sees both."""


@dataclass(frozen=True, slots=True)
class Block:
    """The route of an automatic signal, laid out for a check that is made after every change."""

    id: str
    sections: frozenset[str]
    signal: str
    feeding: tuple[str, ...] | None
    """On a two-way line, the routes that lead up to the signal."""
    route: Route


class ControlTable:
    """The fixed facts that the interlocking works by: each route's overlap, and the automatic signals."""

    def __init__(self, station: Station, rules: RuleSet) -> None:
        self.station = station
        self.rules = rules
        self.routes_to: dict[str, list[Route]] = defaultdict(list)
        self._starts_over: dict[str, set[str]] = defaultdict(set)
        for route in station.routes.values():
            self.routes_to[route.end].append(route)
            for step in route.steps:
                self._starts_over[step.section].add(route.start)
        self.automatic: dict[str, Route] = dict(filter(None, map(self._block_from, station.network.signals)))
        """The one route of each automatic block signal."""
        self.one_way = {signal for signal, route in self.automatic.items() if self._alone_on(route)}
        """Automatic signals whose track nothing else uses, and that so clear with no train near."""
        self.blocks = [
            Block(
                route.id,
                frozenset(step.section for step in route.steps),
                signal,
                self._feeding(signal),
                route,
            )
            for signal, route in self.automatic.items()
        ]
        signals = station.network.signals
        self.end_signal = {
            id: route.end if route.end in signals else None for id, route in station.routes.items()
        }
        self.overlaps = {id: self._overlap_of(route) for id, route in station.routes.items()}
        self.lines = {
            signal: self._line_from(signal) for signal in self.automatic if signal not in self.one_way
        }
        """For each automatic signal on a two-way line, the blocks from it to the line's end."""
        self.crossings = station.level_crossings if rules.barriers_down_s else {}
        """The level crossings that are worked."""
        over = ((id, station.crossings_over(route.steps)) for id, route in station.routes.items())
        self.crossings_on = {id: found for id, found in over if found} if self.crossings else {}
        """For each route that has any."""
        self.wrong_line = wrong_line_routes(station) if rules.degraded_working else frozenset()
        """The routes whose signal never clears, since they run against the signalled direction."""
        self.barrier_warning_s = rules.barrier_warning_s if self.crossings else 0.0
        self._sections_in_sight: defaultdict[str, set[str]] | None = None

    @property
    def sections_in_sight(self) -> defaultdict[str, set[str]]:
        """For each signal, the sections from which a driver can see it."""
        if self._sections_in_sight is None:
            self._sections_in_sight = self._find_sections_in_sight()
        return self._sections_in_sight

    def _find_sections_in_sight(self) -> defaultdict[str, set[str]]:
        sections: defaultdict[str, set[str]] = defaultdict(set)
        for route in self.station.routes.values():
            for signal, at_m in (*route.passes, (route.end, route.length_m)):
                near = (step for step in route.steps if step.from_m < at_m < step.to_m + SIGHTING_M)
                sections[signal].update(step.section for step in near)
        for route in self.station.routes.values():
            for signal in (signal for signal, at_m in route.passes if at_m < _SAME_POST_M):
                sections[route.start] |= sections[signal]
        return sections

    def steps_within_overlap(self, route: Route, steps: tuple[RouteStep, ...]) -> tuple[RouteStep, ...]:
        length_m = self.rules.overlap_m if route.overlap_m is None else route.overlap_m
        return tuple(step for step in steps if step.from_m < length_m) if route.kind == "train" else ()

    def overlap_along(self, route: Route, ahead: Route) -> tuple[RouteStep, ...]:
        """The steps of the route ahead that serve this one as its overlap."""
        return self.steps_within_overlap(route, ahead.steps)[: len(self.overlaps[route.id])]

    def _block_from(self, signal: str) -> tuple[str, Route] | None:
        """A block signal with switches ahead of it needs a signaller like any other."""
        routes = [route for route in self.station.routes_from[signal] if route.kind == "train"]
        if self.station.network.signals[signal].role != "block" or len(routes) != 1:
            return None
        plain = all(self._is_plain(step) and not step.flank for step in routes[0].steps)
        return (signal, routes[0]) if plain else None

    def _feeding(self, signal: str) -> tuple[str, ...] | None:
        return None if signal in self.one_way else tuple(route.id for route in self.routes_to[signal])

    def _is_plain(self, step: RouteStep) -> bool:
        return not self.station.sections[step.section].junctions

    def _alone_on(self, route: Route) -> bool:
        return all(self._starts_over[step.section] == {route.start} for step in route.steps)

    def _overlap_of(self, route: Route) -> tuple[RouteStep, ...]:
        steps = self.steps_within_overlap(route, route.overlap)
        if route.start not in self.automatic:
            return steps

        # A block stays set for long spells, so its overlap must not tie up a station's throat.
        def harmless(step: RouteStep) -> bool:
            shared = self._starts_over[step.section] - {route.end}
            return self._is_plain(step) and not (shared and route.start in self.one_way)

        return tuple(takewhile(harmless, steps))

    def _line_from(self, signal: str) -> tuple[Route, ...]:
        blocks: dict[str, Route] = {}
        while signal in self.automatic and signal not in blocks:
            blocks[signal] = self.automatic[signal]
            signal = blocks[signal].end
        return tuple(blocks.values())
