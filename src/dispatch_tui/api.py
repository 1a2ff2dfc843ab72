"""The public Python interface. It deals in labels and plain data, so that all behind it can change."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Iterator
from copy import copy, deepcopy
from dataclasses import dataclass, field
from functools import partial
from math import isfinite
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, cast

from dispatch_tui.advice import adviser
from dispatch_tui.advice.expectations import Expectations
from dispatch_tui.advice.lookahead import look_ahead
from dispatch_tui.advice.plan_advice import advise_on_plan
from dispatch_tui.advice.settings import DEFAULTS, LOOKAHEAD
from dispatch_tui.advice.study import train_named
from dispatch_tui.application.opening import open_shift
from dispatch_tui.application.run_options import RunOptions, TimetableSource
from dispatch_tui.application.targets import TargetSpec
from dispatch_tui.drill.time_limit import TimeLimitedSimulation
from dispatch_tui.errors import InputError
from dispatch_tui.formats.osm.choice import NO_CHOICE, MapChoice
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation import engine, hooks
from dispatch_tui.simulation.clock_times import RunSpan
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.commands.regulation import PLANNING_VERBS
from dispatch_tui.words import parse_clock

__all__ = ["Advice", "InputError", "Reply", "Simulation", "Station", "load_station"]


@dataclass(frozen=True, kw_only=True)
class Station:
    """What a station offers, by label. Pass it to `Simulation` to run trains on it."""

    source: str
    name: str
    tracks: tuple[str, ...]
    """Those on which trains call."""
    signals: tuple[str, ...]
    routes: tuple[tuple[str, str], ...]
    """The start and end of each."""
    _part: MapChoice = field(default=NO_CHOICE, repr=False)


@dataclass(frozen=True, kw_only=True)
class Reply:
    """The answer to a command: whether it was accepted, and what the console would say."""

    ok: bool
    message: str


@dataclass(frozen=True, kw_only=True)
class Advice:
    """How the tracks rank for one train."""

    train: str
    planned: str
    current: str
    delay_s: float
    matrix: dict[str, tuple[float, ...]]
    """Criteria A to D of each admissible track."""
    excluded: dict[str, str]
    """The other tracks, and why."""
    scores: dict[str, dict[str, float]]
    """By method, then by track."""
    best: dict[str, str | None]
    foreseen_delay_s: dict[str, float]
    """By track; empty without look-ahead."""


def load_station(
    target: str | PathLike[str],
    *,
    name: str | None = None,
    at: tuple[float, float] | None = None,
    radius_m: float | None = None,
) -> Station:
    """The keywords choose the station in a map, as `--station`, `--at` and `--radius` do."""
    part = MapChoice(name, None if at is None else cast("tuple[float, float]", tuple(at)), radius_m).checked()
    station = TargetSpec(str(Path(target)), part=part).station()
    return Station(
        _part=part,
        source=str(Path(target)),
        name=station.network.name,
        tracks=tuple(track.label for track in station.tracks.values()),
        signals=tuple(signal.label for signal in station.network.signals.values()),
        routes=tuple((route.start_label, route.end_label) for route in station.settable_routes.values()),
    )


class Simulation:
    """A run of trains through a station, driven from Python."""

    def __init__(
        self,
        target: Station | str | PathLike[str],
        *,
        seed: int | None = None,
        trains: int | None = None,
        timetable: str | PathLike[str] | None = None,
        automatic: bool = True,
        undisturbed: bool = False,
        policy: str | Callable[[Advice], str | None] | None = None,
        review: Callable[[Simulation], Iterable[str] | None] | None = None,
    ) -> None:
        """The arguments are those of `dispatch-tui simulate`. A policy may also be a function.

        `review` is asked whenever the re-planner would be, and gives the commands to carry out.
        """
        # numpy's integers are no `int`, and would get as far as the events.
        seed, trains = (int(each) if isinstance(each, Integral) else each for each in (seed, trains))
        if trains is not None and (not isinstance(trains, int) or trains < 0):
            raise InputError(f"the number of trains cannot be {trains!r}")
        if not isinstance(timetable, str | PathLike | None):
            raise InputError(f"the timetable must be the path of one file, not {timetable!r}")
        if review is not None and not callable(review):
            raise InputError(f"the review must be a function, not {review!r}")
        load = None if timetable is None else TimetableSource(Path(timetable))
        source = TargetSpec(target.source, part=target._part) if isinstance(target, Station) else Path(target)
        shift = open_shift(source, RunOptions(seed, trains, load, None, automatic, undisturbed))
        self._sim = shift.sim
        self.findings = tuple(finding.message for finding in shift.timetable_findings)
        """What was assumed or doubtful in the timetable. Each is also logged."""
        for finding in shift.timetable_findings:
            level = logging.INFO if finding.severity == "note" else logging.WARNING
            logging.getLogger("dispatch_tui").log(level, "%s", finding.message)
        if callable(policy):
            self._sim.policy = _OwnPolicy(policy)
        elif policy is not None:
            shift.use_policy(policy)
        self._review = _OwnReview(self._sim.policy, partial(review, self)) if review else None
        self._sim.policy = self._review or self._sim.policy
        self._events: list[dict[str, Any]] = []
        self._sim.listen(self._hear)

    def __deepcopy__(self, memo: dict[int, object]) -> Simulation:
        """The engine has its own way to be copied, which also works where it is compiled."""
        twin = memo[id(self)] = copy(self)
        twin._sim = self._sim.copy()
        if isinstance(self._sim, TimeLimitedSimulation):
            twin._sim = TimeLimitedSimulation(twin._sim, self._sim.ends_s)
        own = self._sim.policy, self._review, self._events
        twin._sim.policy, twin._review, twin._events = deepcopy(own, memo)
        twin._sim.listen(twin._hear)
        return twin

    def _hear(self, event: Event) -> None:
        self._events.append(event.as_json())

    @property
    def time_s(self) -> float:
        return self._sim.now_s

    def run(self, until: float | str | None = None) -> None:
        """To a time in seconds or as "HH:MM"; with none, until nothing more can happen."""
        self._refuse_inside_review()
        if until is None:
            self._sim.run()
            return
        time_s = parse_clock(until) if isinstance(until, str) else float(until)
        if time_s is None or not isfinite(time_s):
            raise InputError(f"'{until}' is not a time", advice="Give seconds, or HH:MM.")
        self._sim.advance(RunSpan.remaining(self._sim).deadline(time_s) if isinstance(until, str) else time_s)

    def send(self, command: str) -> Reply:
        self._refuse_inside_review()
        outcome = self._sim.do(command)
        return Reply(ok=outcome.ok, message=outcome.message)

    def take_events(self) -> list[dict[str, Any]]:
        """Those since the last call, as the event log has them."""
        events, self._events = self._events, []
        return events

    def summary(self) -> dict[str, float]:
        return self._sim.totals.as_json()

    def rank(self, train: str, *, lookahead: bool = False) -> Advice:
        advice = adviser.advise(self._sim, train_named(self._sim, str(train)), DEFAULTS)
        if advice is None:
            raise InputError(f"train {train} has no way to any track")
        return _plain(advice, self._sim if lookahead else None)

    def replan(self) -> list[dict[str, Any]]:
        """The re-planner's advice, to be taken in order. With none, doing nothing is best."""
        return [advice.as_json() for advice in advise_on_plan(self._sim, DEFAULTS)]

    def _refuse_inside_review(self) -> None:
        if self._review and self._review.is_deciding:
            raise InputError(
                "a review cannot run the simulation or send to it", advice="Return the commands."
            )


@dataclass
class _OwnReview:
    """Adds the user's review of the whole plan to whatever policy there is."""

    policy: hooks.PlatformPolicy[engine.Simulation] | None
    decide: Callable[[], Iterable[str] | None]
    is_deciding: bool = False

    def choose(self, simulation: engine.Simulation, train: str) -> str | None:
        return self.policy.choose(simulation, train) if self.policy else None

    def review(self, simulation: engine.Simulation, *, has_news: bool) -> Iterator[str]:
        if isinstance(self.policy, hooks.PlanPolicy):
            yield from self.policy.review(simulation, has_news=has_news)
        self.is_deciding = True
        try:
            given = self.decide() or ()
            commands = [given] if isinstance(given, str) else list(given)
        finally:
            self.is_deciding = False
        for command in commands:
            try:
                if not isinstance(command, str) or "".join(command.lower().split()[:1]) not in PLANNING_VERBS:
                    raise Refusal(f"its commands are {', '.join(PLANNING_VERBS)}")
                simulation.interpreter.parse(command)
            except Refusal as refusal:
                raise InputError(f"the review gave {command!r}: {refusal}") from None
        yield from commands


@dataclass(frozen=True)
class _OwnPolicy:
    decide: Callable[[Advice], str | None]

    def choose(self, simulation: engine.Simulation, train: str) -> str | None:
        view = Expectations(simulation)
        advice = adviser.advise_from(view, train, DEFAULTS) if view.needs_decision(train) else None
        if advice is None or not advice.matrix or (track := self.decide(_plain(advice, None))) is None:
            return None
        if not isinstance(track, str):
            cause = f"the policy gave {track!r} for train {train}"
            raise InputError(cause, advice="Return the label of a track as a string, or None.")
        if track not in advice.matrix:
            cause = f"the policy chose track '{track}' for train {train}"
            raise InputError(cause, advice=f"The admissible tracks are {', '.join(advice.matrix)}.")
        return None if track == advice.current else advice.tracks[track].id


def _plain(advice: adviser.TrackAdvice, to_foresee: engine.Simulation | None) -> Advice:
    best = {method: ranking.best for method, ranking in advice.rankings.items()}
    foreseen_s = {}
    if to_foresee:
        lookahead = look_ahead(to_foresee, advice)
        best[LOOKAHEAD] = lookahead.best
        foreseen_s = {track: found.delay_s for track, found in lookahead.by_track.items()}
    return Advice(
        train=advice.train,
        planned=advice.arrival.planned.label,
        current=advice.current,
        delay_s=advice.arrival.delay_s,
        matrix=dict(advice.matrix),
        excluded=advice.excluded,
        scores={method: dict(ranking.scores) for method, ranking in advice.rankings.items()},
        best=best,
        foreseen_delay_s=foreseen_s,
    )
