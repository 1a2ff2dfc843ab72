"""Single runs for the policy benchmarks: as modelled, with trains off the model, and in hindsight."""

from __future__ import annotations

import json
import os
import time
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from math import inf
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from dispatch_tui.advice.policies import policy_named
from dispatch_tui.advice.replan.moves import Instruction
from dispatch_tui.advice.replan.search import Replanner
from dispatch_tui.application.opening import open_simulation
from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import TrainHeld, TrainOffered
from dispatch_tui.simulation.hooks import PlanPolicy, PlatformPolicy
from tests.support import REAL_FILES

PEAK = "praha-peak"
REAL_STATIONS = (
    "r2-katrineholm",
    "r2-korea-editor",
    "r2-nor-simplest",
    "r2-opentrack-asker",
    "r2-opentrack-holmlia",
    "r2-railcomplete-eidsvoll",
    "r2-railcomplete-uos10",
    "r2-twotrack",
    "r3-osrd-tiny-infra",
    "r3-railaid-ex1",
    "r3-railaid-ex3",
    "r3-railaid-ex5",
    "r3-railaid-ex7",
    "r3-railoscope-advanced-example",
    "r3-rna-ex9-generated",
    "r3-simple-example-v11",
)
"""Every real file on which most trains have a choice of track, each layout once, but for the 15x15 grid."""
STATIONS = (PEAK, *REAL_STATIONS) if REAL_FILES.is_dir() else (PEAK,)
FEW_STATIONS = (PEAK, "r2-opentrack-asker", "r2-railcomplete-eidsvoll", "r3-railaid-ex3")
"""For the costlier comparisons."""
GENERATED_TRAINS = 30
OFF_MODEL_BY = 0.1
HINDSIGHT_BUDGET = 50_000


class Case(NamedTuple):
    """The seed gives the delays, and on a real file the timetable too."""

    station: str
    seed: int


class Result(NamedTuple):
    """What one run came to."""

    added_min: float
    missed_connections: int
    track_changes: int
    holds: int
    trains_left: int
    processor_s: float
    commands: list[str]
    """What the policy ordered."""


def cases(seeds: Iterable[int], stations: Container[str] = STATIONS) -> list[Case]:
    return [Case(station, seed) for seed in seeds for station in STATIONS if station in stations]


def cached(key: tuple[object, ...], work: Callable[[], Any]) -> Any:
    """With BENCHMARK_CACHE naming a folder, each result is kept there, so a broken-off benchmark goes on."""
    if not (folder := os.environ.get("BENCHMARK_CACHE")):
        return work()
    path = Path(folder) / f"{'_'.join(map(str, key))}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(work()))
    return json.loads(path.read_text())


@lru_cache(maxsize=1)
def start_of(case: Case) -> Simulation:
    """To be copied, not run."""
    target, trains = (
        (PEAK, None) if case.station == PEAK else (REAL_FILES / f"{case.station}.xml", GENERATED_TRAINS)
    )
    simulation = open_simulation(target, RunOptions(case.seed, trains, automatic=True))
    simulation.policy = None
    return simulation


@cache
def as_modelled(case: Case, policy: str) -> Result:
    return Result(*cached(("modelled", *case, policy), lambda: run_policy(start_of(case), policy)))


def off_model(case: Case, policy: str) -> Result:
    """Each train has a top speed, acceleration and braking of its own, which no adviser is told."""

    def work() -> Result:
        simulation, adviser = start_of(case).copy(), policy_named(policy)
        kind = _UninformedReviewer if isinstance(adviser, PlanPolicy) else _Uninformed
        simulation.policy = kind(adviser)
        simulation.listen(lambda event: _vary_consist(simulation, event, case.seed))
        return finish(simulation)

    return Result(*cached(("off-model", *case, policy), work))


def in_hindsight(case: Case) -> list[Result]:
    """Searches of the whole run that know every delay: from the plan, and from two policies' own orders."""

    def search(orders: list[str]) -> Result:
        simulation = start_of(case).copy()
        for command in orders:
            simulation.do(command)
        planner = Replanner(HINDSIGHT_BUDGET, horizon_s=inf, knows_the_future=True)
        for proposal in list(planner.proposals(simulation)):
            for move in proposal.moves:
                simulation.do(move.command)
        return finish(simulation)

    starts = [as_modelled(case, policy).commands for policy in ("planned", "lookahead", "replan")]
    return [Result(*one) for one in cached(("hindsight", *case), lambda: list(map(search, starts)))]


def run_policy(start: Simulation, policy: str) -> Result:
    simulation, adviser = start.copy(), policy_named(policy)
    commands: list[str] = []
    simulation.policy = (_NotedReviewer if isinstance(adviser, PlanPolicy) else _Noted)(adviser, commands)
    return finish(simulation)._replace(commands=commands)


def finish(simulation: Simulation, run: Callable[[Simulation], None] = Simulation.run) -> Result:
    events: list[Event] = []
    simulation.listen(events.append)
    start_s = time.process_time()
    run(simulation)
    totals = simulation.totals
    return Result(
        totals.added_delay_s / 60,
        totals.missed_connections,
        totals.track_changes,
        sum(isinstance(event, TrainHeld) for event in events),
        totals.trains - totals.completed,
        time.process_time() - start_s,
        [],
    )


def _vary_consist(simulation: Simulation, event: Event, seed: int) -> None:
    if isinstance(event, TrainOffered):
        train, random = simulation.trains[event.train], Random(f"consist {seed} {event.train}")
        varied = {
            name: getattr(train.consist, name) * random.uniform(1 - OFF_MODEL_BY, 1 + OFF_MODEL_BY)
            for name in ("max_speed_kmh", "accel_ms2", "brake_ms2")
        }
        train.consist = replace(train.consist, **varied)


def _as_believed(simulation: Simulation) -> Simulation:
    """A copy in which each train has its true place and speed, and runs on as its nominal consist would."""
    twin = simulation.copy()
    for train in twin.trains.values():
        train.consist = train.service.consist
        if train.run:
            twin.movement.reconsider(train)
    return twin


@dataclass
class _Uninformed:
    """Shows a policy only the nominal consists."""

    policy: PlatformPolicy

    def choose(self, simulation: Simulation, train: str) -> str | None:
        return self.policy.choose(_as_believed(simulation), train)


@dataclass
class _UninformedReviewer(_Uninformed):
    policy: PlanPolicy

    def review(self, simulation: Simulation, *, has_news: bool) -> Iterable[str]:
        return self.policy.review(_as_believed(simulation), has_news=has_news)


@dataclass
class _Noted:
    """Keeps what a policy orders, as commands."""

    policy: PlatformPolicy
    commands: list[str]

    def choose(self, simulation: Simulation, train: str) -> str | None:
        if track := self.policy.choose(simulation, train):
            label = simulation.station.tracks[track].label
            self.commands.append(Instruction("platform", train, place=label).command)
        return track


@dataclass
class _NotedReviewer(_Noted):
    policy: PlanPolicy

    def review(self, simulation: Simulation, *, has_news: bool) -> Iterable[str]:
        commands = list(self.policy.review(simulation, has_news=has_news))
        self.commands += commands
        return commands
