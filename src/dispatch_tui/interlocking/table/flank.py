"""Finds the switches and derailers that keep other movements out of a route's side."""

from __future__ import annotations

from dispatch_tui.interlocking.route import Lie
from dispatch_tui.interlocking.table.lineside import Lineside
from dispatch_tui.network.model import NORMAL, REVERSE, Junction, Passage, TrackEnd
from dispatch_tui.network.paths import LinkSpot, Turn

_REACH_M = 300.0
"""Track longer than this is somewhere for trains to stand, not a connection to guard."""


class Flanks:
    """The flank protection that each way through a junction needs.

    The search ends at any signal or platform. So a move that needs a guard the other way runs
    into the guarded junction, and would have conflicted with the route in any case.
    """

    def __init__(self, lineside: Lineside) -> None:
        self.lineside = lineside
        self._guards: dict[TrackEnd, list[Lie]] = {
            end: self._guards_of(lineside.links.entered_by[end], _REACH_M, (junction.id,))
            for junction in lineside.network.junctions.values()
            if junction.kind != "joint"
            for end in junction.a + junction.b
            if not (junction.kind == "switch" and end in junction.a)
        }
        # A switch that could guard either of two parallel routes would set them against each other.
        wanted = {lie for lies in self._guards.values() for lie in lies}
        torn = {Lie(lie.switch, REVERSE) for lie in wanted if lie.position == NORMAL}
        for lies in self._guards.values():
            lies[:] = [lie for lie in lies if lie not in torn]

    def of(self, junction: Junction, passage: Passage) -> list[Lie]:
        unused = (end for end in junction.a + junction.b if end not in (passage.a, passage.b))
        return [lie for end in unused for lie in self._guards[end]]

    def _guards_of(self, spot: LinkSpot, reach_m: float, passed: tuple[str, ...]) -> list[Lie]:
        link, start_m, direction = spot
        posts = self.lineside.posts[link]
        free_m = min([reach_m, *(abs(post.pos_m - start_m) for post in posts)])
        guards = [
            (abs(pos_m - start_m), Lie(guard.id, guard.equipment.positions[0]))
            for guard, pos_m in self.lineside.guards[link]
        ]
        if guards and min(guards)[0] <= free_m:
            return [min(guards)[1]]
        node = link.node_ahead(direction)
        if posts or link.length_m > reach_m or link in self.lineside.edges or node.id in passed:
            return []
        turns = self.lineside.links.turns(link, direction)
        if node.kind == "switch" and not link.meets_toe(direction):
            return [_leading_away(turn) for turn in turns]
        if node.kind == "slip":  # each of its positions is one whole way, so none leaves the other ways open
            return []
        onward = (self._guards_of(turn.onto, reach_m - link.length_m, (*passed, node.id)) for turn in turns)
        return [lie for lies in onward for lie in lies]


def _leading_away(turn: Turn) -> Lie:
    return Lie(turn.junction.id, REVERSE if turn.passage.position == NORMAL else NORMAL)
