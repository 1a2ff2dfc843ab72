"""The safety conditions for setting a route or moving a switch. Each refusal names what is in the way."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.route import Lie, Route, RouteStep
from dispatch_tui.interlocking.state import LockState


class Obstacle(NamedTuple):
    """What is in the way, in words."""

    reason: str
    train: str | None = None
    lasting: bool = False
    """No train's moving on will end it: equipment has failed, or the operator has barred the way."""
    is_failure: bool = False


class RouteSetting(NamedTuple):
    """A route, and how it is to be set."""

    route: Route
    call_on: bool = False
    first_step: int | None = None
    """Where a train that already stands on the route takes it up. None sets it from its start."""
    train: str | None = None
    from_m: float = 0.0
    """Where on the route that train's head is."""

    @property
    def steps(self) -> tuple[RouteStep, ...]:
        return self.route.steps[self.first_step :]


def overlap_for(table: ControlTable, setting: RouteSetting) -> tuple[RouteStep, ...]:
    """None is needed on sight, nor by a train that only draws up to the signal it stands before."""
    draws_up = setting.first_step is not None and not any(step.switches for step in setting.steps)
    return () if setting.call_on or draws_up else table.overlaps[setting.route.id]


class Obstacles:
    """Finds what forbids setting a route or moving a switch. It changes nothing."""

    def __init__(self, table: ControlTable, state: LockState) -> None:
        self.table = table
        self.station = table.station
        self.state = state

    def to_setting(self, setting: RouteSetting, *, wants_clear_track: bool = False) -> Obstacle | None:
        """A shunt route may lead onto occupied track, unless it is wanted for a train to run through."""
        route = setting.route
        if self.state.reminders and (found := self.reminder_on(setting)):
            return found
        # The route ahead of a signal takes over from the overlap behind it.
        takes_over = route.start if setting.first_step is None else None
        on_sight = setting.call_on or (route.kind == "shunt" and not wants_clear_track)
        state, steps = self.state, setting.steps
        occupants, locked, in_overlaps = state.occupants, state.section_locks, state.overlap_locks
        is_all_sound = not (state.blocked_sections or state.failed_sections)
        for step in steps:
            section = step.section
            if is_all_sound and not (section in occupants or section in locked or section in in_overlaps):
                continue  # the usual case
            may_share = on_sight or (step is steps[0] and setting.train in occupants.get(section, ()))
            if found := self._in_section(section, takes_over, may_share=may_share):
                return found
        overlap = self.new_overlap(setting)
        for step in overlap:
            if found := self._in_section(step.section, takes_over):
                return found._replace(reason=f"in the overlap, {found.reason}")
        for lie in self.lies(setting, overlap):
            if found := self.to_lying(lie, takes_over):
                return found
        return (
            self._in_borrowed_overlap(setting)
            or (self._to_lending_overlap(route) if on_sight and takes_over else None)
            or self._opposing_on_line(route)
        )

    def reminder_on(self, setting: RouteSetting) -> Obstacle | None:
        """On a signal that the route would clear, or a switch that it runs over."""
        signals = [passed.signal for passed in setting.route.passes if passed.at_m >= setting.from_m]
        switches = [lie.switch for step in setting.steps for lie in step.switches]
        for id in (setting.route.start, *signals, *switches):
            if id in self.state.reminders:
                return Obstacle(f"{self.station.network.label_of(id)} has {self._reminder(id)}", lasting=True)
        return None

    def _reminder(self, id: str) -> str:
        return f"a reminder: {note}" if (note := self.state.reminders[id]) else "a reminder"

    def is_stuck(self, switch: str) -> bool:
        """Whether a failure keeps it from moving under power: its own, or its section's."""
        state = self.state
        return switch in state.failed_switches or self.station.section_of[switch] in state.failed_sections

    def as_if_mended(self) -> Obstacles:
        """What would still be in the way if no switch or section had failed."""
        return Obstacles(self.table, replace(self.state, failed_switches=set(), failed_sections=set()))

    def new_overlap(self, setting: RouteSetting) -> tuple[RouteStep, ...]:
        """The overlap to lock; the route ahead serves as one where it is already set."""
        return () if setting.route.end in self.state.set_from else overlap_for(self.table, setting)

    def lies(self, setting: RouteSetting, overlap: tuple[RouteStep, ...]) -> list[Lie]:
        lies: list[Lie] = []
        for step in setting.steps:
            lies += step.switches + step.flank
        for step in overlap:
            lies += step.switches
        return lies

    def to_lying(self, lie: Lie, takes_over: str | None = None) -> Obstacle | None:
        state = self.state
        if lie.switch in state.wound_switches and lie.switch in state.moving:
            return Obstacle(f"{self.station.network.label_of(lie.switch)} is being wound by hand")
        if state.positions[lie.switch] == lie.position:
            return None
        section = self.station.section_of[lie.switch]
        if lie.switch in state.failed_switches:
            found: Obstacle | None = Obstacle("it has failed", lasting=True, is_failure=True)
        elif lie.switch in state.reminders:
            found = Obstacle(f"it has {self._reminder(lie.switch)}", lasting=True)
        elif lie.switch in state.locked_switches:
            found = Obstacle("it is locked by hand", lasting=True)
        else:
            found = (
                self._guarding_flank(lie.switch)
                or self._occupied(section)
                or self._locked(section, takes_over)
            )
        if found is None:
            return None
        noun = self.station.network.noun_of(lie.switch)
        return found._replace(
            reason=f"{noun} {self.station.network.label_of(lie.switch)} cannot move: {found.reason}"
        )

    def _in_borrowed_overlap(self, setting: RouteSetting) -> Obstacle | None:
        """The route ahead may have been set on sight, onto track that is not clear."""
        ahead = self.state.set_from.get(setting.route.end)
        if ahead is None or not overlap_for(self.table, setting):
            return None
        found = self._first_occupied(self.table.overlap_along(setting.route, self.station.routes[ahead]))
        return found._replace(reason=f"in the overlap, {found.reason}") if found else None

    def _to_lending_overlap(self, ahead: Route) -> Obstacle | None:
        """A route on sight must not turn the overlap of a train that is running in onto occupied track."""
        for route in self.table.routes_to.get(ahead.start, ()):
            lock = self.state.routes.get(route.id)
            if lock is None or lock.never_shown or lock.stood or route.id not in self.state.overlaps:
                continue
            if found := self._first_occupied(self.table.overlap_along(route, ahead)):
                return found._replace(reason=f"{route.label} needs a clear overlap, and {found.reason}")
        return None

    def _first_occupied(self, steps: tuple[RouteStep, ...]) -> Obstacle | None:
        return next(filter(None, (self._occupied(step.section) for step in steps)), None)

    def _in_section(
        self, section: str, takes_over: str | None, *, may_share: bool = False
    ) -> Obstacle | None:
        if section in self.state.blocked_sections:
            return Obstacle(f"{self._name(section)} is blocked for works", lasting=True)
        if not may_share:
            return self._occupied(section) or self._locked(section, takes_over)
        lock = self.state.routes.get(self.state.section_locks.get(section, ""))
        return None if lock and lock.berthed else self._locked(section, takes_over)

    def _occupied(self, section: str) -> Obstacle | None:
        if trains := self.state.occupants.get(section):
            return Obstacle(f"{self._name(section)} is held by train {trains[0]}", trains[0])
        if section in self.state.failed_sections:
            return Obstacle(
                f"{self._name(section)} has failed and shows occupied", lasting=True, is_failure=True
            )
        return None

    def _locked(self, section: str, takes_over: str | None) -> Obstacle | None:
        if route := self.state.section_locks.get(section):
            return self._held_by(route, f"{self._name(section)} is locked by")
        route = self.state.overlap_locks.get(section)
        if route and self.station.routes[route].end != takes_over:
            return self._held_by(route, f"{self._name(section)} is the overlap of")
        return None

    def _guarding_flank(self, switch: str) -> Obstacle | None:
        routes = self.state.flank_locks.get(switch)
        return self._held_by(routes[0], "it guards the flank of") if routes else None

    def _opposing_on_line(self, route: Route) -> Obstacle | None:
        """Automatic signals would let two trains meet, so a two-way line is given to one direction."""
        for block in self.table.lines.get(route.end, ()):
            for step in block.steps:
                holder = self.state.section_locks.get(step.section)
                if holder and self.station.routes[holder].end != block.end:
                    return self._held_by(holder, "the line is set the other way by")
        return None

    def _held_by(self, route: str, what: str) -> Obstacle:
        lock = self.state.routes.get(route)
        train = lock.train if lock else None
        whose = f" for train {train}" if train else ""
        return Obstacle(f"{what} {self.station.routes[route].label}{whose}", train)

    def _name(self, section: str) -> str:
        return f"section {self.station.sections[section].label}"
