"""Look-ahead: for each admissible track, runs a copy of the simulation forward and sees what follows.

Every other train keeps the track it has, so a choice is never good only if someone else then moves.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import field
from math import inf

from dispatch_tui.advice.adviser import TrackAdvice, place
from dispatch_tui.advice.settings import Settings
from dispatch_tui.interlocking.event import Event
from dispatch_tui.interlocking.events import SectionCleared
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import ConnectionMissed, TrainArrived, TrainLeft
from dispatch_tui.words import duration

_AFTERMATH_S = 600.0
"""Trains that come in up to this long after the late one has left are run too."""
_LONGEST_STAY_S = 3 * 3600.0
_STUCK_AFTER_S = 6 * 3600.0
_SLICE_S = 120.0
_NOTICEABLE_S = 5.0


@dataclass(slots=True)
class Consequences:
    """What follows from one choice of track."""

    is_change: bool
    """Whether the track is another than the planned one."""
    delays_s: dict[str, float] = field(default_factory=dict)
    """The delay added to each train."""
    causes: dict[str, str] = field(default_factory=dict)
    """What each train waited for longest."""
    missed: list[tuple[str, str]] = field(default_factory=list)
    """Feeder and onward train of each connection that is missed."""
    stuck: list[str] = field(default_factory=list)

    @property
    def delay_s(self) -> float:
        return sum(self.delays_s.values())

    def cost_s(self, settings: Settings) -> float:
        return (
            self.delay_s
            + settings.missed_connection_s * len(self.missed)
            + settings.track_change_s * self.is_change
            + _STUCK_AFTER_S * len(self.stuck)
        )

    def in_words(self) -> list[str]:
        lines = [f"{train} cannot get out" for train in self.stuck]
        for train, delay_s in sorted(self.delays_s.items(), key=lambda item: -item[1]):
            if delay_s >= _NOTICEABLE_S:
                cause = f": {self.causes[train]}" if train in self.causes else ""
                lines.append(f"{train} +{duration(delay_s)}{cause}")
        lines += [f"{feeder} misses its connection {onward}" for feeder, onward in self.missed]
        return lines or ["no delay to any train"]


@dataclass(frozen=True, slots=True)
class LookaheadResult:
    """What look-ahead found for each track."""

    by_track: dict[str, Consequences]
    """Without what befalls other trains whichever track is chosen."""
    order: tuple[str, ...]
    """Least cost first. Saaty's ranking settles equal costs."""

    @property
    def best(self) -> str | None:
        return self.order[0] if self.order else None

    def is_worse(self, track: str, than: str, settings: Settings) -> bool:
        """Whether it is foreseen to cost noticeably more. A track that was not tried cannot be compared."""
        one, other = self.by_track.get(track), self.by_track.get(than)
        return bool(one and other and one.cost_s(settings) - other.cost_s(settings) >= _NOTICEABLE_S)

    def saving(self, track: str, by: str | None = None) -> str:
        """What the best track, or `by`, gains over this one, in words. Empty where it is next to nothing."""
        best, other = self.by_track[by or self.order[0]], self.by_track[track]
        gains = (
            (len(other.stuck) > len(best.stuck), "avoids a jam"),
            (
                other.delay_s - best.delay_s >= _NOTICEABLE_S,
                f"{duration(other.delay_s - best.delay_s)} less delay",
            ),
            (len(other.missed) > len(best.missed), "keeps a connection"),
        )
        return ", ".join(words for applies, words in gains if applies)


def look_ahead(
    simulation: Simulation, advice: TrackAdvice, pause: Callable[[], None] = lambda: None
) -> LookaheadResult:
    """Never changes the simulation. `pause` is called often, so that a worker thread can give way or stop."""
    start = _at_last_common_moment(simulation, advice, pause)
    runs = {track: _Trial(start, advice, track).run(inf, pause) for track in advice.values}
    order = sorted(
        advice.rankings["saaty"].order,
        key=lambda track: (not _may_be_chosen(advice, track), round(runs[track].cost_s(advice.settings))),
    )
    _drop_the_unavoidable(runs.values(), advice)
    return LookaheadResult(runs, tuple(order))


def best_track(simulation: Simulation, advice: TrackAdvice) -> str | None:
    """The same as `look_ahead(...).best`, but gives up on a track once it costs more than the best so far."""
    tracks = [track for track in advice.rankings["saaty"].order if _may_be_chosen(advice, track)]
    if len(tracks) < 2:
        return next(iter(tracks), None)
    start = _at_last_common_moment(simulation, advice, lambda: None)
    best, least_s = None, inf
    for track in tracks:
        cost_s = round(_Trial(start, advice, track).run(least_s, lambda: None).cost_s(advice.settings))
        if cost_s < least_s:
            best, least_s = track, cost_s
    return best


def _may_be_chosen(advice: TrackAdvice, track: str) -> bool:
    """A track that is promised to another train may be, since the forecast has that train on it."""
    suits = {one for one, values in advice.values.items() if values[-1].number > 0}
    return track in suits or track == advice.current or not suits


def _at_last_common_moment(
    simulation: Simulation, advice: TrackAdvice, pause: Callable[[], None]
) -> Simulation:
    """A copy with only the trains that matter, run up to where the choice of track begins to tell."""
    twin, arrival = simulation.copy(), advice.arrival
    due_s = {
        number: (twin.plan.services[number].entry_s or 0.0) + delay_s
        for number, delay_s in twin.state.expected.items()
    }
    last_s = min(arrival.departure_s, arrival.arrival_s + _LONGEST_STAY_S) + _AFTERMATH_S
    kept = {number for number, entry_s in due_s.items() if entry_s <= last_s}
    kept |= {onward.connection.onward for onward in arrival.onward}
    for number in due_s.keys() - twin.plan.with_portions(kept | twin.trains.keys()):
        del twin.state.expected[number]
    if (
        advice.train in due_s
        and (branch_s := due_s[advice.train] - twin.roster.offer_ahead_s - 1) > twin.now_s
    ):
        twin = twin.as_announced()
        while twin.now_s < branch_s:
            twin.advance(min(branch_s, twin.now_s + _SLICE_S))
            pause()
    return twin


class _Trial:
    def __init__(self, start: Simulation, advice: TrackAdvice, track: str) -> None:
        self.settings = advice.settings
        self.found = Consequences(track != advice.arrival.planned.label)
        # The track is changed first: a forecast sets routes at once, and might set the old one.
        placed = start.copy()
        place(placed, advice, track)
        self.twin = placed.as_announced()
        self.twin.listen(self._note)
        self.end_s = advice.arrival.departure_s + _STUCK_AFTER_S
        self._waited_s: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        """For how long each train has waited, by cause."""
        self._looked_s = self.twin.now_s

    def run(self, give_up_at_s: float, pause: Callable[[], None]) -> Consequences:
        """A cost never falls, so one that has reached `give_up_at_s` need not be followed to its end."""
        twin = self.twin
        while not twin.finished and (next_s := twin.next_event_s) is not None and next_s < self.end_s:
            if self.found.cost_s(self.settings) >= give_up_at_s:
                return self.found
            twin.advance(next_s + _SLICE_S)
            pause()
        self.found.stuck = list(twin.trains)
        return self.found

    def _note(self, event: Event) -> None:
        found = self.found
        match event:
            case SectionCleared():
                self._note_route_waits()
            case TrainArrived(train, call):
                self._note_connection_waits(train, call)
            case TrainLeft(train):
                found.delays_s[train] = event.added_s
                if waited_s := self._waited_s.get(train):
                    found.causes[train] = max(waited_s, key=waited_s.__getitem__)
            case ConnectionMissed(train, feeder):
                found.missed.append((feeder, train))

    def _note_route_waits(self) -> None:
        """Just before a way comes free, every train that is waiting for one still says why."""
        now_s = self.twin.now_s
        for train in self.twin.trains.values():
            if train.waits and train.ask_s is not None and train.ask_s < now_s:
                self._waited_s[train.number][train.waits] += now_s - max(train.ask_s, self._looked_s)
        self._looked_s = now_s

    def _note_connection_waits(self, feeder: str, call: int) -> None:
        for connection in self.twin.plan.onward_from.get(feeder, ()):
            onward = self.twin.trains.get(connection.onward)
            interchange = self.twin.connections.made_at(connection)
            if onward and onward.standing_at and onward.ready_s is not None and interchange:
                if (call, onward.standing_at.call) != interchange[:2]:
                    continue
                due_s = onward.service.calls[onward.standing_at.call].departure_s
                if due_s < onward.ready_s <= self.twin.now_s + connection.transfer_s:
                    self._waited_s[onward.number][f"waits for passengers from {feeder}"] = (
                        onward.ready_s - due_s
                    )


def _drop_the_unavoidable(trials: Iterable[Consequences], advice: TrackAdvice) -> None:
    """Leaves in full what happens to the train itself and its connections."""
    runs = list(trials)
    if not runs:
        return
    own = {advice.train, *(onward.connection.onward for onward in advice.arrival.onward)}
    least_s = {train: min(run.delays_s.get(train, 0.0) for run in runs) for train in runs[0].delays_s}
    always_missed = [pair for pair in runs[0].missed if all(pair in run.missed for run in runs)]
    for run in runs:
        for train in run.delays_s.keys() - own:
            run.delays_s[train] -= least_s.get(train, 0.0)
        run.missed = [pair for pair in run.missed if pair[0] == advice.train or pair not in always_missed]
