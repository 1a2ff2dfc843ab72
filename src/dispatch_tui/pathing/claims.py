"""What a train needs and holds at each stage of its itinerary, as bit masks.

There is a bit for each section, and one for each position of each switch. A train that holds a
switch one way holds the bits of its other positions, which is what shuts other trains out. The
direction of a two-way block line is held in the same way.
"""

from __future__ import annotations

from functools import cache, lru_cache, reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.obstacles import RouteSetting, overlap_for
from dispatch_tui.interlocking.route import Lie, RouteStep
from dispatch_tui.interlocking.station import STOP_SHORT_M
from dispatch_tui.pathing.geometry import extended, reversed_reaches, shared_stretches, step_at, under_train
from dispatch_tui.pathing.moves import EPSILON_M, Move, Reach, Then

_MANY_REACHES = 24


class TrackDemand(NamedTuple):
    """Index 0 of each tuple is now, and index i is after i more moves."""

    holds: tuple[int, ...]
    """What it holds once it has come to rest."""
    needs: tuple[int, ...]
    """What its next move needs; there is no entry after the last."""
    needs_to_finish: tuple[int, ...]
    stuck: bool = False

    def after(self, moves: int) -> TrackDemand:
        return TrackDemand(self.holds[moves:], self.needs[moves:], self.needs_to_finish[moves:], self.stuck)

    def blocks_itself(self) -> bool:
        """True for a train so long that it would meet its own tail."""
        return any(held & needed for held, needed in zip(self.holds, self.needs, strict=False))


class EndOfAuthority(NamedTuple):
    """A train at the end of what it has been given."""

    reaches: tuple[Reach, ...] = ()
    end_m: float = 0.0
    rest_m: float = 0.0
    then: Then = "on"
    leaves: bool = False


class Claims:
    """Gives each section and switch position a bit, so that what trains need is quick to compare."""

    def __init__(self, table: ControlTable) -> None:
        self.table = table
        self.station = table.station
        self._bits: dict[object, int] = {id: 1 << i for i, id in enumerate(self.station.sections)}
        self.sections = (1 << len(self._bits)) - 1
        """The bits that stand for sections."""
        self._any_position: dict[str, int] = {}
        for switch in self.station.section_of:
            self._any_position[switch] = 0
            for position in self.station.network.positions_of(switch):
                self._any_position[switch] |= self._bits.setdefault(
                    Lie(switch, position), 1 << len(self._bits)
                )
        self._ways_over: dict[str, dict[str, int]] = {}
        """For each section of a two-way line, the bit of each block over it, by that block's end."""
        for block in (block for line in table.lines.values() for block in line):
            for step in block.steps:
                bit = self._bits.setdefault((step.section, block.end, "line"), 1 << len(self._bits))
                self._ways_over.setdefault(step.section, {})[block.end] = bit
        self.demand = lru_cache(maxsize=512)(self._demand)
        self.sections_of = cache(self._sections_of)
        """The bits of a station track's sections."""
        self._held: dict[str, list[int]] = {}
        self._lines_held: dict[str, int] = {}
        self._needed: dict[tuple[str, float | None], int] = {}

    def _sections_of(self, track: str) -> int:
        spans, sections = self.station.tracks[track].spans, self.station.sections.values()
        inside = {one.id for one in sections if shared_stretches(one.spans, spans)}
        for route in self.station.routes.values():
            if any(stop.track == track for stop in route.stops):
                inside = inside.intersection(step.section for step in route.steps) or inside
        return sum(self._bits[id] for id in inside)

    def _blocks_leading_into(self, route_id: str) -> int:
        """Where a train must not be if a shunting move is to use this route: nothing would hold it there."""
        sections = {step.section for step in self.station.routes[route_id].steps}
        blocks = self.table.automatic.values()
        queue = [
            one for one in blocks if one.id != route_id and any(s.section in sections for s in one.steps)
        ]
        for route in queue:
            if route.start in self.table.automatic:
                queue += [one for one in self.table.routes_to.get(route.start, ()) if one not in queue]
        return sum(self._bits[id] for id in {route.steps[-1].section for route in queue})

    def _demand(self, start: EndOfAuthority, moves: tuple[Move, ...] | None, length_m: float) -> TrackDemand:
        holds, needs = [self._holds(start, length_m)], []
        for move in moves or ():
            needs.append(self._needs(move, placed=not start.reaches))
            if move.turnback:
                needs[-1] |= self._blocks_leading_into(move.route) & ~holds[-1]
            start = self._after(start, move, length_m)
            holds.append(self._holds(start, length_m))
        to_finish = tuple(accumulate(reversed(needs), or_, initial=0))[::-1]
        return TrackDemand(tuple(holds), tuple(needs), to_finish, moves is None)

    def _after(self, start: EndOfAuthority, move: Move, length_m: float) -> EndOfAuthority:
        route = self.station.routes[move.route]
        reaches, start_m = start.reaches, start.end_m
        if start.then == "reverse":
            reaches, start_m = reversed_reaches(reaches, start.rest_m, length_m), length_m
        elif len(reaches) > _MANY_REACHES:  # what the tail has left plays no further part
            reaches = tuple(reach for reach in reaches if reach.to_m + length_m >= start.rest_m)
        origin_m = start_m - (move.from_m or 0.0)
        end_m = origin_m + route.length_m
        rest_m = (
            end_m - STOP_SHORT_M if move.then == "on" else origin_m + (move.turnback or move.halts[-1]).at_m
        )
        boundary = self.station.network.boundaries.get(route.end)
        leaves = move.then == "on" and boundary is not None and boundary.kind == "open_end"
        return EndOfAuthority(
            extended(self.station, reaches, move, start_m), end_m, rest_m, move.then, leaves
        )

    def _holds(self, train: EndOfAuthority, length_m: float) -> int:
        if train.leaves or train.then == "end":
            return 0
        reaches = (
            under_train(train.reaches, train.rest_m, length_m) if train.then == "reverse" else train.reaches
        )
        mask = 0
        for reach in reaches:
            if reach.to_m + length_m > train.rest_m + EPSILON_M:
                mask |= self._held_on(reach.route)[reach.step]
        if reaches and train.then == "on":  # the blocks ahead of it set themselves
            mask |= self._against_line(self.station.routes[reaches[-1].route].end)
        return mask

    def _against_line(self, signal: str) -> int:
        if signal not in self._lines_held:
            blocks = self.table.lines.get(signal, ())
            ways = (self._other_ways(step.section, block.end) for block in blocks for step in block.steps)
            self._lines_held[signal] = reduce(or_, ways, 0)
        return self._lines_held[signal]

    def _other_ways(self, section: str, end: str) -> int:
        return sum(bit for other, bit in self._ways_over.get(section, {}).items() if other != end)

    def _held_on(self, route: str) -> list[int]:
        if route not in self._held:
            end, steps = self.station.routes[route].end, self.station.routes[route].steps
            self._held[route] = [self._held_in(step) | self._other_ways(step.section, end) for step in steps]
        return self._held[route]

    def _held_in(self, step: RouteStep) -> int:
        fixed = (*self.station.sections[step.section].junctions, *(lie.switch for lie in step.flank))
        mask = self._bits[step.section]
        for switch in fixed:
            mask |= self._any_position[switch]
        for lie in step.switches + step.flank:
            mask &= ~self._bits[lie]
        return mask

    def _needs(self, move: Move, *, placed: bool) -> int:
        route = self.station.routes[move.route]
        if (key := (move.route, move.from_m)) in self._needed and not placed:
            return self._needed[key]
        first_step = None if move.from_m is None else 0 if placed else step_at(route, move.from_m)
        setting = RouteSetting(route, first_step=first_step)
        mask = 0
        for step in setting.steps + overlap_for(self.table, setting):
            mask |= self._bits[step.section]
            for lie in step.switches + step.flank:
                mask |= self._bits[lie]
        for block in self.table.lines.get(route.end, ()):
            for step in block.steps:
                mask |= self._ways_over[step.section][block.end]
        if not placed:
            if first_step is not None:
                mask &= ~self._bits[route.steps[first_step].section]
            self._needed[key] = mask
        return mask
