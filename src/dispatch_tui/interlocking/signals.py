"""Proves each set route, and gives its signals their aspects."""

from __future__ import annotations

from typing import Literal, NamedTuple

from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.events import SignalChanged
from dispatch_tui.interlocking.journal import Journal
from dispatch_tui.interlocking.route import Route, RouteStep
from dispatch_tui.interlocking.state import Aspect, LockState, RouteLock


class Fault(NamedTuple):
    """What keeps a set route's signal at stop until a repair or a written order."""

    kind: Literal["level_crossing", "wrong_line", "section", "signal"]
    id: str


class Signals:
    """Decides which routes are safe to run over, and what their signals show."""

    def __init__(self, table: ControlTable, state: LockState, journal: Journal) -> None:
        self.table = table
        self.station = table.station
        self.state = state
        self.journal = journal
        self.reproved: list[RouteLock] = []
        """Routes that became clear or ceased to be. The simulation takes each, and tells its train."""

    def refresh_all(self) -> None:
        for lock in self.state.routes.values():
            self.refresh(lock)

    def refresh(self, lock: RouteLock) -> None:
        route = self.station.routes[lock.route]
        if not lock.entered and lock.clear != self._is_proved(lock, route):
            lock.clear = not lock.clear
            lock.never_shown = False
            self.reproved.append(lock)
        for signal in lock.signals_ahead:
            self.show(signal, self._aspect(signal, lock, route))

    def show(self, signal: str, aspect: Aspect) -> None:
        if self.state.aspects.get(signal, "stop") == aspect:
            return
        if aspect == "stop":
            del self.state.aspects[signal]
        else:
            self.state.aspects[signal] = aspect
        if self.journal.listeners:
            self.journal.emit(SignalChanged(signal, aspect))
        self.refresh_behind(signal)

    def refresh_behind(self, signal: str) -> None:
        locks = self.state.routes
        for route in self.table.routes_to.get(signal, ()):
            if route.id in locks and (behind := locks[route.id]).signals_ahead:
                self.refresh(behind)

    def switches_are_home(self, lock: RouteLock) -> bool:
        state = self.state
        for switch in state.moving:
            section = self.station.section_of[switch]
            holders = (state.section_locks.get(section), state.overlap_locks.get(section))
            if lock.route in holders or lock.route in state.flank_locks.get(switch, ()):
                return False
        return True

    def crossings_ahead(self, lock: RouteLock) -> tuple[str, ...]:
        if lock.route not in self.table.crossings_on:
            return ()
        return self.station.crossings_over(self.station.routes[lock.route].steps[lock.first_step :])

    def faults_of(self, lock: RouteLock) -> list[Fault]:
        """The gravest first."""
        state, route = self.state, self.station.routes[lock.route]
        faults = [
            Fault("level_crossing", id) for id in self.crossings_ahead(lock) if id in state.failed_crossings
        ]
        if lock.route in self.table.wrong_line:
            faults.append(Fault("wrong_line", lock.route))
        if state.failed_sections and not (lock.call_on or route.kind == "shunt"):
            steps = route.steps[lock.first_step :] + self._overlap_of(route)
            faults += [
                Fault("section", step.section) for step in steps if step.section in state.failed_sections
            ]
        return faults + [Fault("signal", id) for id in lock.signals_ahead if id in state.failed_signals]

    def _barriers_are_down(self, lock: RouteLock) -> bool:
        """Barriers that are down only for another route could rise at any moment, and do not count."""
        state = self.state
        return all(
            lock.calls_barriers and state.barriers_at(id) == "closed" and id not in state.failed_crossings
            for id in self.crossings_ahead(lock)
        )

    def _is_proved(self, lock: RouteLock, route: Route) -> bool:
        state = self.state
        if lock.put_back or lock.release_s is not None or lock.route in self.table.wrong_line:
            return False
        # Once clear, only a switch of an overlap that was handed back can be moving. That drops no signal.
        if not (lock.clear or self.switches_are_home(lock)):
            return False
        if lock.route in self.table.crossings_on and not self._barriers_are_down(lock):
            return False
        ahead = lock.signals_ahead
        if not (state.failed_signals.isdisjoint(ahead) and state.held_signals.isdisjoint(ahead)):
            return False
        if lock.call_on or route.kind == "shunt" or not state.failed_sections:
            return True
        steps = route.steps[lock.first_step :] + self._overlap_of(route)
        return not any(step.section in state.failed_sections for step in steps)

    def _overlap_of(self, route: Route) -> tuple[RouteStep, ...]:
        """Its own, or the start of the route ahead where that has taken it over."""
        if overlap := self.state.overlaps.get(route.id):
            return overlap.steps
        ahead = self.state.set_from.get(route.end)
        return self.table.overlap_along(route, self.station.routes[ahead]) if ahead else ()

    def _aspect(self, signal: str, lock: RouteLock, route: Route) -> Aspect:
        inside_route = signal != route.start
        under_way = lock.entered or lock.authorised or lock.overrun
        if not (lock.clear or (inside_route and under_way)):
            return "stop"
        if route.kind == "shunt" or self.station.network.signals[signal].role == "shunt":
            return "shunt"
        if lock.call_on:
            return "call_on"
        return "caution" if self._must_slow_for_end(route) else "proceed"

    def _must_slow_for_end(self, route: Route) -> bool:
        if boundary := self.station.network.boundaries.get(route.end):
            return boundary.kind == "buffer_stop"
        if self.state.aspects.get(route.end) not in ("proceed", "caution"):
            return True
        onward = self.state.set_from.get(route.end)
        return onward is not None and self.station.routes[onward].diverging_kmh is not None
