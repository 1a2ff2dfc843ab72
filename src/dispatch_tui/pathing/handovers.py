"""Finds the routes that pass a train from one signal box to the next."""

from __future__ import annotations

from typing import NamedTuple

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.route import Route
from dispatch_tui.network.model import Boundary
from dispatch_tui.pathing.areas import Areas


class Handover(NamedTuple):
    """How a route passes a train on. A box outside the layout is called after its line."""

    sender: str
    receiver: str
    at: str
    """The open end that the train crosses, or the receiver's first signal."""
    line: frozenset[str]
    """The sections that a train the other way would need too."""
    comes_in: bool = False
    goes_out: bool = False

    @property
    def is_outside(self) -> bool:
        return self.comes_in or self.goes_out

    @property
    def not_accepted(self) -> str:
        """Why a train waits, when it is the receiver that keeps it waiting."""
        return f"{self.receiver} has not accepted it"

    def is_same_way(self, other: Handover) -> bool:
        return (self.at, self.comes_in) == (other.at, other.comes_in)

    def opposes(self, other: Handover) -> bool:
        if self.is_outside or other.is_outside:
            return self.at == other.at and self.comes_in != other.comes_in
        is_back = (self.sender, self.receiver) == (other.receiver, other.sender)
        return is_back and not self.line.isdisjoint(other.line)


def find_handovers(table: ControlTable, areas: Areas) -> dict[str, Handover]:
    """By route: those from an open end, those onto a single line, and those to another area's signal."""
    found = ((id, _handover_by(route, table, areas)) for id, route in table.station.routes.items())
    return {id: handover for id, handover in found if handover}


def _handover_by(route: Route, table: ControlTable, areas: Areas) -> Handover | None:
    station, own = table.station, areas.of[route.start]
    ends = station.network.boundaries
    if (entry := ends.get(route.start)) and entry.kind == "open_end":
        return Handover(
            _box_beyond(entry, areas), own, entry.id, frozenset([route.steps[0].section]), comes_in=True
        )
    if route.start in table.automatic:
        return None
    way = [route]
    while (block := table.automatic.get(way[-1].end)) and block not in way:
        way.append(block)
    at, sections = way[-1].end, [step.section for one in way for step in one.steps]
    if end := ends.get(at):
        if end.kind != "open_end" or not station.routes_from[at]:
            return None
        return Handover(own, _box_beyond(end, areas), at, frozenset(sections[-1:]), goes_out=True)
    return Handover(own, areas.of[at], at, frozenset(sections)) if areas.of[at] != own else None


def _box_beyond(end: Boundary, areas: Areas) -> str:
    """A throat may have the line's name already."""
    name = end.line or end.label
    return f"{name} box" if name in areas.names else name
