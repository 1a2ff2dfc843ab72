"""Makes a timetable from a seed, for any station on which a train can run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from math import ceil, inf
from random import Random
from statistics import median
from typing import NamedTuple

from dispatch_tui.activity import doing
from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.errors import InputError
from dispatch_tui.interlocking.event import Event
from dispatch_tui.pathing.free_running import free_running_s
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.engine import DEFAULT_START_S, Simulation
from dispatch_tui.simulation.events import TrainArrived, TrainDeparted, TrainEntered, TrainLeft
from dispatch_tui.timetable.journeys import Journeys
from dispatch_tui.timetable.services import Call, Service, Timetable
from dispatch_tui.timetable.timing import RECOVERY_S
from dispatch_tui.words import DAY_S

DEFAULT_TRAINS = 12
_SHORTEST_GAP_S = 60.0
_TRIES_FOR_A_FREE_TRACK = 4
_SHORTEST_TRAIN_M = 20.0
_FIRST_BATCH = 100
"""Up to so many trains are always planned in full."""
_FORESIGHT_S = 2 * 3600.0
"""Further than any adviser looks ahead, or any delay is announced."""
_UNNOTICED_S = 900.0
"""A train that is due so much later has no effect on an undisturbed run."""


class TrainCategory(NamedTuple):
    """A kind of generated train."""

    consist: Consist
    first_number: int
    dwell_s: tuple[int, int]
    share: float


_KINDS = (
    TrainCategory(Consist(80, 120, 0.7, 0.6, name="local"), 9100, (60, 180), 0.45),
    TrainCategory(Consist(130, 140, 0.55, 0.55, name="regional"), 1700, (120, 240), 0.35),
    TrainCategory(Consist(200, 160, 0.4, 0.5, name="express"), 660, (120, 360), 0.2),
)


def generate_timetable(
    railway: Railway,
    seed: int,
    trains: int = DEFAULT_TRAINS,
    *,
    start_s: float = DEFAULT_START_S,
    gap_s: float | None = None,
    until_s: float | None = None,
) -> Timetable:
    """Trains come at exponential intervals, of mean `gap_s` or else one that suits the station.

    The plan is then the undisturbed run under automatic route setting, plus a recovery margin.
    With the clock time `until_s`, it may hold only the first trains: all that a run up to then can notice.
    """
    journeys = Journeys(railway, _SHORTEST_TRAIN_M)
    if problem := journeys.what_is_missing(needs_trains=trains > 0):
        raise InputError(
            problem,
            advice="You can still inspect and draw it, or add what is missing with 'edit'"
            + (" or --propose-signals." if railway.station.network.tracks else "."),
        )
    if not trains:
        return Timetable()
    coming = _drafts(railway, journeys, Random(seed), trains, start_s, gap_s)
    drafts: list[Service] = []
    needed_s = inf if until_s is None else _next_shown_s(until_s, start_s) + _FORESIGHT_S
    with doing(lambda: f"Planning the trains: {len(drafts)} drafted"):
        while True:
            drafts.extend(islice(coming, max(len(drafts), _FIRST_BATCH)))
            if len(drafts) == trains:
                return Timetable(_planned(railway, drafts, inf)[0])
            if _entry_s(drafts[-1]) > needed_s:
                services, settled_s = _planned(railway, drafts, _entry_s(drafts[-1]))
                first = tuple(service for service in services if _entry_s(service) < settled_s)
                if len(first) > 2 and max(map(_entry_s, first)) > needed_s:
                    return Timetable(first)


def _planned(
    railway: Railway, drafts: list[Service], more_from_s: float
) -> tuple[tuple[Service, ...], float]:
    """The plan, and the time before which a train that enters is planned as it would be with more to come."""
    rehearsed = _rehearse(railway, tuple(drafts))
    settled_s = _first_unsettled_s(rehearsed, more_from_s)
    rehearsed = _rehearse(railway, tuple(_fit_to_run(service, times) for service, times in rehearsed))
    services = tuple(replace(service, exit_s=times.left_s + RECOVERY_S) for service, times in rehearsed)
    return services, _first_unsettled_s(rehearsed, settled_s)


def _first_unsettled_s(rehearsed: list[tuple[Service, _Times]], change_s: float) -> float:
    """When the first train enters that is still about when the run changes."""
    about = (service for service, times in rehearsed if times.gone_s >= change_s - _UNNOTICED_S)
    return min([change_s, *map(_entry_s, about)])


def _entry_s(service: Service) -> float:
    return service.entry_s or 0.0


def _next_shown_s(time_s: float, start_s: float) -> float:
    """The first moment from the start on at which the clock shows this time."""
    return time_s + max(ceil((start_s - time_s) / DAY_S), 0) * DAY_S


def _drafts(
    railway: Railway, journeys: Journeys, random: Random, trains: int, entry_s: float, gap_s: float | None
) -> Iterator[Service]:
    tracks = railway.station.tracks.values()
    rooms_m = [min(track.length_m, track.platform_m or track.length_m) - 10 for track in tracks]
    longest_m = max(median(rooms_m) // 10 * 10, _SHORTEST_TRAIN_M) if rooms_m else 200.0
    parallel = min(max(map(len, railway.tracks_at.values()), default=1), 6)
    free_from_s: dict[str, float] = {}
    numbers: set[int] = set()
    for _ in range(trains):
        kind = random.choices(_KINDS, [kind.share for kind in _KINDS])[0]
        number = kind.first_number + random.randrange(1, 10)
        while number in numbers:
            number += random.randrange(1, 4)
        numbers.add(number)
        consist = replace(kind.consist, length_m=min(kind.consist.length_m, longest_m))
        for _ in range(_TRIES_FOR_A_FREE_TRACK):
            service = _draft(railway, journeys, random, str(number), kind._replace(consist=consist), entry_s)
            if all(free_from_s.get(call.track, 0.0) <= call.arrival_s for call in service.calls):
                break
        free_from_s.update((call.track, call.departure_s + 120) for call in service.calls)
        yield service
        mean_s = gap_s or max(((service.exit_s or 0.0) - entry_s) / parallel * 1.4, 2 * _SHORTEST_GAP_S)
        least_s = min(_SHORTEST_GAP_S, mean_s / 2)
        entry_s += round(least_s + min(random.expovariate(1 / (mean_s - least_s)), 2.5 * mean_s))


def _draft(
    railway: Railway, journeys: Journeys, random: Random, number: str, kind: TrainCategory, entry_s: float
) -> Service:
    journey, moves = journeys.draw(random, kind.consist.length_m)
    consist = replace(kind.consist, length_m=journey.length_m)
    turns_at = {move.halts[-1].call for move in moves if move.then == "reverse"}
    calls = []
    time_s = entry_s
    for index, running_s in free_running_s(railway.station, consist, moves):
        time_s += running_s
        if index is not None:
            dwell_s = random.randint(*kind.dwell_s) / (1 if len(journey.goals) < 3 else 2) + 120 * (
                index in turns_at
            )
            departure_s = _whole_minute(time_s + dwell_s)
            calls.append(Call(journey.goals[index].track, time_s, departure_s, round(dwell_s * 0.75)))
            time_s = departure_s
    entry = journey.origin if isinstance(journey.origin, str) else None
    tracks = railway.station.tracks
    passenger = all(tracks[call.track].platform or tracks[call.track].inferred for call in calls)
    return Service(
        number, entry, journey.exit, tuple(calls), consist, passenger, entry_s=entry_s, exit_s=time_s
    )


class _Times:
    def __init__(self) -> None:
        self.entered_s = self.left_s = 0.0
        self.gone_s = inf
        self.arrivals_s: list[float] = []
        self.departures_s: list[float] = []

    def note(self, event: Event) -> None:
        if isinstance(event, TrainEntered):
            self.entered_s = event.t
        elif isinstance(event, TrainArrived):
            self.arrivals_s.append(event.t)
        elif isinstance(event, TrainLeft) or (isinstance(event, TrainDeparted) and event.track):
            self.departures_s.append(event.t)
            self.left_s = event.t
            self.gone_s = event.t if isinstance(event, TrainLeft) else inf


def _rehearse(railway: Railway, services: tuple[Service, ...]) -> list[tuple[Service, _Times]]:
    times = {service.number: _Times() for service in services}
    simulation = Simulation.start(railway, Timetable(services))
    simulation.listen_to_trains(
        lambda event: (
            times[event.train].note(event)
            if isinstance(event, TrainEntered | TrainArrived | TrainDeparted | TrainLeft)
            else None
        )
    )
    with doing(lambda: f"Planning the trains: {simulation.totals.completed} of {len(services)} rehearsed"):
        simulation.run()
    return [(service, times[service.number]) for service in services]


def _fit_to_run(service: Service, times: _Times) -> Service:
    """The service with the times it really kept, so that the plan has its conflicts worked out."""
    if len(times.departures_s) < max(len(service.calls), 1):
        return service
    calls = tuple(
        replace(call, arrival_s=arrival_s, departure_s=_whole_minute(departure_s - 1))
        for call, arrival_s, departure_s in zip(
            service.calls, times.arrivals_s, times.departures_s, strict=False
        )
    )
    return replace(service, calls=calls, entry_s=times.entered_s)


def _whole_minute(time_s: float) -> float:
    return ceil(time_s / 60) * 60.0
