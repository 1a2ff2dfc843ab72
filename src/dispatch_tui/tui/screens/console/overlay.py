"""Turns the simulation's state into what the diagram shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from math import ceil

from dispatch_tui.diagram.overlay import MOVING, REPEATING, Mark, Overlay, Sections, TrackState, TrainMark
from dispatch_tui.interlocking.barriers import ROAD_PATIENCE_S
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.model import Span, TrackEnd
from dispatch_tui.pathing.geometry import Spot, cut, head_of, spans_between
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.bodies import spans_under

# From one drawing to the next, most routes and occupied sections stay as they are.
_cut = lru_cache(maxsize=256)(cut)
_spans_between = lru_cache(maxsize=256)(spans_between)


def overlay_of(sim: Simulation, is_late: Callable[[str], bool], selected: str | None) -> Overlay:
    locks = sim.locks
    marks = [
        TrainMark(
            train.label, *head, "selected" if number == selected else "late" if is_late(number) else "train"
        )
        for number, train in sim.trains.items()
        if (head := head_spot(sim, train))
    ]
    put_back = {sim.station.routes[id].start for id, lock in locks.routes.items() if lock.put_back}
    return Overlay(
        spans=_track_states(sim),
        positions=locks.positions | dict.fromkeys(locks.moving, MOVING),
        aspects=dict(locks.aspects),
        trains=marks,
        waiting=_waiting_outside(sim),
        failed=locks.failed_signals | locks.failed_switches,
        held=locks.held_signals | locks.locked_switches | put_back | locks.reminders.keys(),
        automatic=_in_automatic_areas(sim),
        track_notes=[
            (f"({kmh:g})", sim.station.sections[id].spans) for id, kmh in locks.speed_limits.items()
        ],
        marks=dict.fromkeys(sim.state.boxes.repeats, REPEATING)
        | _road_notes(sim)
        | _degraded_notes(sim)
        | _countdowns(sim),
        barriers=_barriers(sim),
    )


def _in_automatic_areas(sim: Simulation) -> list[str]:
    """None where all areas are worked alike, which the header says."""
    automatic = sim.staffing.automatic_areas() if sim.staffing.is_divided else []
    if not automatic or len(automatic) == len(sim.railway.areas.names):
        return []
    return [id for id in sim.station.network.signals if sim.railway.areas.of[id] in automatic]


def sections_of(station: Station) -> Sections:
    return [(section.label, section.spans) for section in station.sections.values()]


def _countdowns(sim: Simulation) -> dict[str, Mark]:
    """At the signal of each route that is timing out."""
    return {
        sim.station.routes[id].start: Mark(f"{max(ceil(lock.release_s - sim.now_s), 0)}s", "countdown")
        for id, lock in sim.locks.routes.items()
        if lock.release_s is not None
    }


def _barriers(sim: Simulation) -> dict[str, str]:
    states: dict[str, str] = {id: closure.barriers for id, closure in sim.locks.closures.items()}
    states |= dict.fromkeys(sim.locks.failed_crossings, "failed")
    return {
        marker: state for id, state in states.items() for marker in sim.station.level_crossings[id].markers
    }


def _degraded_notes(sim: Simulation) -> dict[str, Mark]:
    locks = sim.locks
    notes = dict.fromkeys(locks.reminders, Mark("R", "held_name"))
    for id in locks.wound_switches:
        left = f" {ceil((locks.moving[id] - sim.now_s) / 60)}min" if id in locks.moving else "C"
        notes[id] = Mark(f"!{left}", "out_of_order_name")
    return notes


def _road_notes(sim: Simulation) -> dict[str, Mark]:
    """The name of each failed crossing, and the time that a road has been shut once that costs points."""
    crossings, notes = sim.station.level_crossings, {}
    for id, closure in sim.locks.closures.items():
        if (shut_s := sim.now_s - closure.since_s) > ROAD_PATIENCE_S:
            notes[id] = Mark(f"{shut_s // 60:.0f}min", "countdown")
    return notes | {
        id: Mark(f"{crossings[id].label}!", "out_of_order_name") for id in sim.locks.failed_crossings
    }


def head_spot(sim: Simulation, train: Train) -> Spot | None:
    """None for a train that is outside. One that is running out is shown at the exit."""
    if not train.in_area or not train.legs:
        return None
    head_m = max(train.head_at(sim.now_s), train.legs[0].from_m + 0.01)
    behind = _spans_between(train.legs, min(head_m, train.legs[-1].to_m) - 1.0, head_m)
    return head_of(behind) if behind else None


def body_of(sim: Simulation, train: Train) -> tuple[Span, ...]:
    return spans_under(train, sim.now_s) if train.in_area else ()


def _track_states(sim: Simulation) -> dict[TrackState, list[Span]]:
    station, locks = sim.station, sim.locks
    spans: dict[TrackState, list[Span]] = defaultdict(list)
    for id, lock in locks.routes.items():
        route = station.routes[id]
        # As on a real panel, automatic block is not lit until a train is coming.
        if lock.train is None and route.start in sim.railway.table.automatic:
            continue
        state: TrackState = "shunt" if route.kind == "shunt" or lock.call_on else "locked"
        spans[state] += _cut(route.path, route.steps[lock.first_step].from_m, route.length_m)
    for id, overlap in locks.overlaps.items():
        if station.routes[id].start not in sim.railway.table.automatic:
            spans["overlap"] += _beyond(sim, station.routes[id], overlap.steps[-1].to_m)
    spans["blocked"] = [span for id in sorted(locks.blocked_sections) for span in station.sections[id].spans]
    spans["failed"] = [span for id in sorted(locks.failed_sections) for span in station.sections[id].spans]
    for train in sim.trains.values():
        for reach in train.reaches[: train.occupied]:
            section = station.sections[reach.section]
            on_its_way = _spans_between(train.legs, reach.from_m, reach.to_m) if section.junctions else ()
            spans["occupied"] += on_its_way or section.spans
    return spans


def _beyond(sim: Simulation, route: Route, length_m: float) -> Iterator[Span]:
    """The track past the route's end, as the switches lie."""
    network = sim.station.network
    track, pos_m, direction = head_of(route.path)
    while length_m > 0.01:
        room_m = min(network.tracks[track].length_m - pos_m if direction == 1 else pos_m, length_m)
        if room_m > 0:
            yield Span(track, pos_m, pos_m + direction * room_m)
        length_m -= room_m
        ways = network.ways_on[TrackEnd(track, 1 if direction == 1 else 0)]
        lying = (
            end for junction, way, end in ways if way.position == sim.locks.positions.get(junction.id, "")
        )
        if (entry := next(lying, None)) is None:
            return
        track, pos_m, direction = (
            entry.track,
            network.tracks[entry.track].length_m * entry.end,
            -1 if entry.end else 1,
        )


def _waiting_outside(sim: Simulation) -> dict[str, list[str]]:
    waiting = defaultdict(list)
    for train in sim.trains.values():
        if not train.in_area and train.service.entry:
            waiting[train.service.entry].append(train.label)
    return waiting
