"""Turns a path into a route, with its sections, switches, flank protection, overlap and stops."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from dispatch_tui.interlocking.route import Lie, PassedSignal, Route, RouteStep, RouteStop
from dispatch_tui.interlocking.table.flank import Flanks
from dispatch_tui.interlocking.table.overlaps import overlap_past
from dispatch_tui.interlocking.table.search import RoutePath
from dispatch_tui.interlocking.table.sections import Sections
from dispatch_tui.interlocking.table.station_tracks import StopPoint
from dispatch_tui.network.model import DEFAULT_DIVERGING_KMH, Span, StatedRoute
from dispatch_tui.network.paths import OVERLAP_REACH_M, Link, LinkRun


class _Leg(NamedTuple):
    """All that one run adds to a route, with distances from the run's start."""

    spans: tuple[Span, ...]
    steps: list[RouteStep]
    passes: list[PassedSignal]
    stops: list[RouteStop]


_RunKey = tuple[Link, float, float, str]


class _Beginning(NamedTuple):
    """The first runs of a route. The routes from one signal share most of theirs."""

    onward: dict[_RunKey, _Beginning]
    spans: tuple[Span, ...] = ()
    steps: Sequence[RouteStep] = ()
    passes: tuple[PassedSignal, ...] = ()
    stops: tuple[RouteStop, ...] = ()
    speeds_kmh: tuple[float, ...] = ()
    last_switch_m: float = 0.0


class RouteBuilder:
    """Makes routes from paths, and reuses the work for what they have in common."""

    def __init__(self, sections: Sections, stop_points: Iterable[StopPoint]) -> None:
        self.sections = sections
        self.lineside = sections.lineside
        self.network = sections.network
        self._flanks = Flanks(self.lineside)
        self._stop_points: dict[Link, list[StopPoint]] = defaultdict(list)
        for point in stop_points:
            self._stop_points[point.at.link].append(point)
        self._legs: dict[_RunKey, _Leg] = {}
        self._beginnings: dict[str, _Beginning] = {}
        self._overlaps: dict[str, tuple[RouteStep, ...]] = {}

    def build(self, id: str, way: RoutePath, stated: StatedRoute | None = None) -> Route | None:
        """None where the path would pass through a section twice."""
        so_far = self._beginnings.get(way.start) or self._beginnings.setdefault(way.start, _Beginning({}))
        for run in way.path.runs:
            key = (run.link, run.from_m, run.to_m, run.turn.passage.position if run.turn else "")
            if key not in so_far.onward:
                so_far.onward[key] = self._extended(so_far, key, run, way.start)
            so_far = so_far.onward[key]
        steps = so_far.steps
        used = {step.section for step in steps}
        if len(used) < len(steps):
            return None
        end = way.path.end
        overlap = self._overlap(end, stated) if way.kind == "train" and end in self.network.signals else ()
        overlap = tuple(takewhile(lambda step: step.section not in used, overlap))
        return Route(
            id,
            way.kind,
            way.start,
            end,
            self.network.label_of(way.start),
            self.network.label_of(end),
            length_m=steps[-1].to_m,
            path=so_far.spans,
            steps=_with_workable_flank(steps, overlap),
            overlap=overlap,
            overlap_m=stated.overlap_m if stated else None,
            passes=so_far.passes,
            stops=so_far.stops if way.kind == "train" else (),
            diverging_kmh=min(so_far.speeds_kmh, default=None),
            last_switch_m=so_far.last_switch_m,
            source="file" if stated else "derived",
        )

    def _overlap(self, signal: str, stated: StatedRoute | None) -> tuple[RouteStep, ...]:
        if stated and (stated.overlap_m or stated.overlap_switches):
            reach_m = max(stated.overlap_m or 0.0, OVERLAP_REACH_M)
            return overlap_past(self.sections, signal, reach_m, dict(stated.overlap_switches))
        if signal not in self._overlaps:
            self._overlaps[signal] = overlap_past(self.sections, signal, OVERLAP_REACH_M, {})
        return self._overlaps[signal]

    def _extended(self, so_far: _Beginning, key: _RunKey, run: LinkRun, start: str) -> _Beginning:
        if key not in self._legs:
            spans = tuple(run.link.spans(run.from_m, run.to_m))
            self._legs[key] = _Leg(spans, self._steps(run), self._passes(run), self._stops(run))
        leg, steps = self._legs[key], list(so_far.steps)
        at_m = steps[-1].to_m if steps else 0.0
        last_switch_m, speeds_kmh = so_far.last_switch_m, so_far.speeds_kmh
        _extend(steps, leg.steps, at_m)
        if run.turn and run.turn.passage.position:
            last_switch_m = at_m
            if not run.turn.passage.straight:
                speeds_kmh += (run.turn.passage.speed_kmh or DEFAULT_DIVERGING_KMH,)
        passes = [PassedSignal(signal, at_m + m) for signal, m in leg.passes if signal != start]
        stops = [RouteStop(track, at_m + m) for track, m in leg.stops]
        return _Beginning(
            {},
            so_far.spans + leg.spans,
            steps,
            (*so_far.passes, *passes),
            (*so_far.stops, *stops),
            speeds_kmh,
            last_switch_m,
        )

    def _steps(self, run: LinkRun) -> list[RouteStep]:
        switches: tuple[Lie, ...] = ()
        flank: tuple[Lie, ...] = ()
        if run.turn:
            junction, passage, _ = run.turn
            switches = (Lie(junction.id, passage.position),) if passage.position else ()
            flank = tuple(self._flanks.of(junction, passage))
        steps = []
        for piece in self.sections.along(run):
            from_m, to_m = sorted((run.distance_to(piece.low_m), run.distance_to(piece.high_m)))
            cleared = tuple(Lie(guard.id, guard.equipment.clear_position) for guard in piece.guards)
            steps.append(RouteStep(piece.section, from_m, to_m, switches + cleared, flank))
            switches = flank = ()
        return steps

    def _passes(self, run: LinkRun) -> list[PassedSignal]:
        facing = (
            post
            for post in self.lineside.posts[run.link][:: run.direction]
            if post.direction == run.direction
        )
        passed = (PassedSignal(post.signal.id, run.distance_to(post.pos_m)) for post in facing)
        return [signal for signal in passed if 0 <= signal.at_m < run.length_m]

    def _stops(self, run: LinkRun) -> list[RouteStop]:
        facing = (
            point for point in self._stop_points.get(run.link, ()) if point.at.direction == run.direction
        )
        stops = (RouteStop(point.track, run.distance_to(point.at.pos_m)) for point in facing)
        return sorted((stop for stop in stops if 0 < stop.at_m <= run.length_m), key=lambda stop: stop.at_m)


def _extend(steps: list[RouteStep], more: list[RouteStep], at_m: float) -> None:
    for step in more:
        if steps and steps[-1].section == step.section:
            last = steps.pop()
            switches, flank = last.switches + step.switches, last.flank + step.flank
            steps.append(RouteStep(step.section, last.from_m, at_m + step.to_m, switches, flank))
        else:
            steps.append(
                RouteStep(step.section, at_m + step.from_m, at_m + step.to_m, step.switches, step.flank)
            )


def _with_workable_flank(steps: Sequence[RouteStep], overlap: tuple[RouteStep, ...]) -> tuple[RouteStep, ...]:
    """Leaves out each guard that the route runs over, or that its overlap needs the other way."""
    run_over = {lie.switch for step in steps for lie in step.switches}
    needed = dict(lie for step in overlap for lie in step.switches)
    workable = []
    for step in steps:
        if not step.flank:
            workable.append(step)
            continue
        flank = tuple(
            lie
            for lie in dict.fromkeys(step.flank)
            if lie.switch not in run_over and needed.get(lie.switch, lie.position) == lie.position
        )
        same = flank == step.flank
        workable.append(
            step if same else RouteStep(step.section, step.from_m, step.to_m, step.switches, flank)
        )
    return tuple(workable)
