"""Which of the trains' needs the operator may safely be told to meet now, and what the others wait for."""

from __future__ import annotations

from typing import NamedTuple

from dispatch_tui.application.needs import Need
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.route import Route
from dispatch_tui.simulation.engine import Simulation


class Prompt(NamedTuple):
    """A need, judged as automatic route setting would judge it."""

    need: Need
    path: Route | None
    """The route to set now: the train's own, or a parallel one. None where it must wait."""
    wait: str = ""
    """Why it must wait. Empty too where its turn at that signal has not come."""
    jams: bool = False
    """The interlocking would set it, but some train could then not get out."""

    @property
    def is_due(self) -> bool:
        return self.need.urgent and self.path is not None


def open_prompts(sim: Simulation, needs: list[Need]) -> list[Prompt]:
    """One for each of the open needs, with those that should be met now first."""
    return sorted((prompt_for(sim, need) for need in needs), key=lambda prompt: not prompt.is_due)


def prompt_for(sim: Simulation, need: Need) -> Prompt:
    """A route that is not free is never prompted, since the queue would set it later with no jam check."""
    train, route = need.train, need.route
    if train.awaits_order and sim.standing_routes.route_to_order(train) is route:
        return Prompt(need, route)
    move = train.plan[0] if train.plan else None
    if move is None or move.route != route.id:
        return Prompt(need, None)
    if move.from_m is None and sim.authority.approaching(route.start) is not train:
        return Prompt(need, None)
    if why := sim.offers.why_awaited(train, move):
        return Prompt(need, None, why)
    obstacles = sim.interlocking.obstacles
    if obstacle := obstacles.to_setting(sim.route_setter.setting_for(train, move), wants_clear_track=True):
        waiting = Prompt(need, None, obstacle.reason)
    elif found := sim.meetings.why_not_yet(train, move):
        return Prompt(need, None, found[0], True)
    elif left := sim.jams.would_strand(train, sim.itineraries.demand_of(train).after(1)):
        others = ", ".join(sim.trains[number].label for number in left if number != train.number)
        waiting = Prompt(need, None, f"it would jam with {others}" if others else "it has no way out", True)
    else:
        return Prompt(need, route)
    paths = sim.route_commands.paths_between(route) if move.from_m is None and need.urgent else ()
    for number, path in enumerate(paths, 1):
        if path is not route and not obstacles.to_setting(RouteSetting(path), wants_clear_track=True):
            # Only the first free one is tried, since that means planning the train's way again.
            jams = sim.route_commands.warning(route.start, route.end, number, verb="route")
            return waiting if jams else Prompt(need, path)
    return waiting


def entry_held_up(sim: Simulation) -> int | None:
    """The place of a queue entry that a train could use now, behind a head that no moving train will free."""
    waiting = [(place, entry) for place, entry in enumerate(sim.queue, 1) if not entry.held]
    in_the_way = sim.trains.get(waiting[0][1].waits_for or "") if waiting else None
    if in_the_way and in_the_way.run:
        return None
    for place, entry in waiting[1:]:
        settings = sim.standing_routes.settings_for(entry)
        free = next((one for one in settings if not sim.interlocking.obstacles.to_setting(one)), None)
        if free is None:
            continue
        start, end = free.route.start, free.route.end
        if free.train or (
            sim.authority.approaching(start)
            and (entry.call_on or not sim.route_commands.warning(start, end, None, verb="route"))
        ):
            return place
    return None
