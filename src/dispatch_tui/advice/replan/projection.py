"""Runs a copy of the railway forward, and notes who loses time to whom."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import field
from math import inf
from typing import NamedTuple

from dispatch_tui.advice.occupancy import TrackStay
from dispatch_tui.advice.settings import Settings
from dispatch_tui.interlocking.event import Event
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import ConnectionMissed, TrainArrived, TrainDeparted, TrainLeft
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.forecast import dwell_s

_SAMPLE_S = 10.0
_SAMPLES_TO_A_CHECKPOINT = 12
_CHECKPOINT_S = _SAMPLE_S * _SAMPLES_TO_A_CHECKPOINT
_CHECKPOINTS_OF_GRACE = 2
_STUCK_COST_S = 6 * 3600.0
_LONGEST_PROJECTION_S = 6 * 3600.0

Spend = Callable[[int], None]
"""Is told of each piece of work, in events simulated. It may give way to other threads, or raise to stop."""


class Hindrance(NamedTuple):
    """One train waits for another, for its track or for its passengers."""

    train: str
    other: str
    calls: tuple[int, ...]
    """The calls of the waiting train that lie nearest."""
    other_calls: tuple[int, ...]
    is_connection: bool = False

    def is_for_portion(self, sim: Simulation) -> bool:
        """Whether the connection is with a train that is still to join it."""
        return any(
            change.other_than(self.train) == self.other for change in sim.roster.changes_ahead(self.train)
        )


class Checkpoint(NamedTuple):
    """A moment of a projection, from which a variant can be run."""

    sim: Simulation
    cost_s: float
    outline: Hashable


@dataclass(slots=True)
class Projection:
    """What will happen from a moment on, if every route is set automatically and nothing else is done."""

    start: Simulation
    """The railway at that moment. It is never run itself."""
    cost_s: float = 0.0
    delays_s: dict[str, float] = field(default_factory=dict)
    """The delay added to each train."""
    missed: list[tuple[str, str]] = field(default_factory=list)
    """The onward train and the feeder of each connection that is missed."""
    stuck: list[str] = field(default_factory=list)
    stays: dict[tuple[str, int], TrackStay] = field(default_factory=dict)
    """By train and call."""
    waits_s: dict[Hindrance, float] = field(default_factory=lambda: defaultdict(float))
    begins_s: dict[Hindrance, float] = field(default_factory=dict)
    """When each wait is first seen."""
    checkpoints: list[Checkpoint] = field(default_factory=list)

    @property
    def delay_s(self) -> float:
        return sum(self.delays_s.values())


@dataclass(frozen=True, slots=True)
class Projector:
    """Projects a plan in full, or prices a variant of it as cheaply as it can."""

    settings: Settings
    spend: Spend
    until_s: float
    """A train that has not left by then counts as stuck."""

    @classmethod
    def unmetered(cls, settings: Settings, start: Simulation) -> Projector:
        """For checking moves that are already known, outside any search's budget."""
        return cls(settings, lambda _: None, start.now_s + _LONGEST_PROJECTION_S)

    def project(self, start: Simulation) -> Projection:
        found, sim = Projection(start), start.copy()
        sim.listen_to_trains(lambda event: _note(found, event))
        for stay_of in (train for train in sim.trains.values() if train.standing_at):
            assert stay_of.standing_at
            call, track = stay_of.standing_at[:2]
            found.stays[stay_of.number, call] = TrackStay(stay_of.number, track, stay_of.arrived_s, inf)
        while self._goes_on(sim):
            steps = sim.steps
            found.checkpoints.append(
                Checkpoint(sim.copy(), self._cost_s(sim) + _overdue_s(sim), _outline(sim))
            )
            for _ in range(_SAMPLES_TO_A_CHECKPOINT):
                sim.advance(sim.now_s + _SAMPLE_S)
                for train in sim.trains.values():
                    for hindrance in _hindrances(sim, train):
                        found.waits_s[hindrance] += _SAMPLE_S
                        found.begins_s.setdefault(hindrance, sim.now_s)
            self.spend(_SAMPLES_TO_A_CHECKPOINT + (sim.steps - steps) * 3 // 2)
        found.stuck, found.cost_s = list(sim.trains), self._final_cost_s(sim)
        return found

    def price(
        self, base: Projection, variant: Simulation, index: int, concerned: set[str], give_up_at_s: float
    ) -> float:
        """Estimates the cost of a variant of the base's checkpoint at `index`. Infinite where it is too high.

        It stops once the variant is back in step with the base, or soon after the trains concerned have left.
        """
        grace = _CHECKPOINTS_OF_GRACE
        while self._goes_on(variant):
            steps, index = variant.steps, index + 1
            there = base.checkpoints[index] if index < len(base.checkpoints) else None
            variant.advance(there.sim.now_s if there else variant.now_s + _CHECKPOINT_S)
            self.spend(1 + variant.steps - steps)
            cost_s = self._cost_s(variant) + _overdue_s(variant)
            if cost_s >= give_up_at_s:
                return inf
            if there:
                is_here = (sim.roster.is_to_finish(one) for sim in (variant, there.sim) for one in concerned)
                grace -= not any(is_here)
                if grace < 0 or _outline(variant) == there.outline:
                    return cost_s + base.cost_s - there.cost_s
        return self._final_cost_s(variant)

    def _goes_on(self, sim: Simulation) -> bool:
        return not sim.finished and sim.now_s < self.until_s and sim.next_event_s is not None

    def _cost_s(self, sim: Simulation) -> float:
        totals, settings = sim.totals, self.settings
        return (
            totals.added_delay_s
            + settings.missed_connection_s * totals.missed_connections
            + settings.track_change_s * totals.track_changes
        )

    def _final_cost_s(self, sim: Simulation) -> float:
        return self._cost_s(sim) + _STUCK_COST_S * (len(sim.trains) + len(sim.state.expected))


def _overdue_s(sim: Simulation) -> float:
    """The delay that the trains still here have added for certain."""
    due_s = ((train.service.exit_s or inf) + train.given_delay_s for train in sim.trains.values())
    return sum(max(sim.now_s - at_s, 0.0) for at_s in due_s)


def _outline(sim: Simulation) -> Hashable:
    """Enough of the state that two runs which agree in it go on alike, but for how the switches lie."""
    state = sim.state
    trains = tuple(
        (number, round(train.wake_s or 0.0, 1), round(train.ask_s or 0.0), train.plan, len(train.legs))
        for number, train in state.trains.items()
    )
    return trains, frozenset(state.changed_tracks.items()), tuple(state.holds), frozenset(state.kept.items())


def _note(found: Projection, event: Event) -> None:
    match event:
        case TrainArrived(train, call, track):
            found.stays[train, call] = TrackStay(train, track, event.t, inf)
        case TrainDeparted(train) | TrainLeft(train):
            for key, stay in found.stays.items():
                if stay.train == train and stay.departure_s == inf:
                    found.stays[key] = stay._replace(departure_s=event.t)
            if isinstance(event, TrainLeft):
                found.delays_s[train] = event.added_s
        case ConnectionMissed(train, feeder):
            found.missed.append((train, feeder))


def _hindrances(sim: Simulation, train: Train) -> list[Hindrance]:
    if train.ask_s is not None and train.ask_s < sim.now_s - _SAMPLE_S:
        others = (sim.trains.get(number) for number in sim.route_setter.in_the_way_of(train))
        return [
            Hindrance(train.number, other.number, _near(train), _near(other)) for other in others if other
        ]
    if train.changes_formation and train.ready_s is None and (change := sim.roster.next_change(train.number)):
        other = change.other_than(train.number)
        calls = (change.call_of(train.number),), (change.call_of(other),)
        return [Hindrance(train.number, other, *calls, is_connection=True)]
    if (halt := train.standing_at) and train.ready_s is not None:
        call = train.service.calls[halt.call]
        if sim.now_s > max(call.departure_s, train.arrived_s + dwell_s(call)):
            return [
                Hindrance(train.number, one.feeder, (halt.call,), (made.feeder_call,), is_connection=True)
                for one in sim.plan.feeders_of.get(train.number, ())
                if (made := sim.connections.made_at(one)) and made.onward_call == halt.call
            ]
    return []


def _near(train: Train) -> tuple[int, ...]:
    """The call that it is making or has just made, and its next."""
    return tuple(
        call for call in (train.next_call, train.next_call - 1) if 0 <= call < len(train.service.calls)
    )
