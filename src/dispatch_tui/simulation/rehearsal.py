"""What a plan comes to when nothing disturbs it: for one train on a clear line, and for all together."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from math import inf

from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.interlocking.event import Event
from dispatch_tui.pathing.free_running import free_running_s
from dispatch_tui.pathing.moves import Move
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import TrainLeft
from dispatch_tui.simulation.trains.forecast import expected_stay
from dispatch_tui.timetable.services import Service, Timetable
from dispatch_tui.timetable.timing import journey_of, with_times


def on_a_clear_line(railway: Railway, timetable: Timetable) -> list[Service]:
    """Each train with the times that it would keep if it were alone. All must be able to run."""

    @cache
    def legs_s(moves: tuple[Move, ...], consist: Consist) -> list[tuple[int | None, float]]:
        return list(free_running_s(railway.station, consist, moves))

    services = []
    for service in with_times(railway, timetable).services:
        itinerary = railway.planner.plan(journey_of(service))
        time_s, calls = service.entry_s or 0.0, list(service.calls)
        for index, running_s in legs_s(itinerary.moves, service.consist) if itinerary else ():
            time_s += running_s
            if index is not None:
                stay = expected_stay(index, calls[index], time_s)
                calls[index] = replace(calls[index], arrival_s=time_s, departure_s=stay.departure_s)
                time_s = stay.departure_s
        services.append(replace(service, calls=tuple(calls), exit_s=time_s))
    return services


def lateness_s(railway: Railway, timetable: Timetable) -> dict[str, float]:
    """How late each train leaves under automatic route setting; infinite if it never does."""
    late_s = dict.fromkeys((service.number for service in timetable.services), inf)

    def note(event: Event) -> None:
        if isinstance(event, TrainLeft):
            late_s[event.train] = event.late_s

    simulation = Simulation.start(railway, timetable)
    simulation.listen_to_trains(note)
    simulation.run()
    return late_s
