"""Lays the way on past a route's end signal, for a train that fails to stop at it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from dispatch_tui.interlocking.route import Lie, RouteStep
from dispatch_tui.interlocking.table.sections import Sections
from dispatch_tui.network.paths import LinkRun, LinkSpot, Turn


def overlap_past(
    sections: Sections, signal: str, reach_m: float, wishes: Mapping[str, str]
) -> tuple[RouteStep, ...]:
    """Facing switches lie straight, unless `wishes` gives their position."""
    steps: list[RouteStep] = []
    at_m = 0.0
    for run in _runs_past(sections, sections.lineside.starts[signal], wishes):
        if run.turn and run.turn.passage.position:
            lie = Lie(run.turn.junction.id, run.turn.passage.position)
            last = steps.pop()
            steps.append(RouteStep(last.section, last.from_m, last.to_m, (*last.switches, lie)))
        for piece in sections.along(run):
            goes_on = bool(steps) and steps[-1].section == piece.section
            if piece.guards:  # it is there to stop such a train, so it stays on the rail
                return tuple(steps[:-1] if goes_on else steps)
            if goes_on:
                last = steps.pop()
                steps.append(RouteStep(last.section, last.from_m, at_m + piece.length_m, last.switches))
            elif at_m >= reach_m or any(step.section == piece.section for step in steps):
                return tuple(steps)
            else:
                steps.append(RouteStep(piece.section, at_m, at_m + piece.length_m))
            at_m += piece.length_m
    return tuple(steps)


def _runs_past(sections: Sections, spot: LinkSpot, wishes: Mapping[str, str]) -> Iterator[LinkRun]:
    """Up to the next signal, whichever way it faces, or to where the track ends."""
    lineside = sections.lineside
    turn: Turn | None = None
    passed: set[str] = set()
    while True:
        link, pos_m, direction = spot
        ahead = [
            post.pos_m for post in lineside.posts[link][::direction] if (post.pos_m - pos_m) * direction > 0
        ]
        yield LinkRun(link, pos_m, ahead[0] if ahead else link.end_m(direction), direction, turn)
        turns = lineside.links.turns(link, direction)
        if ahead or not turns or turns[0].junction.id in passed:
            return
        turn = max(
            turns, key=lambda way: (wishes.get(way.junction.id) == way.passage.position, way.passage.straight)
        )
        passed.add(turn.junction.id)
        spot = turn.onto
