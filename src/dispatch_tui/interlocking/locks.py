"""Sets routes, and releases them behind trains or on cancellation."""

from __future__ import annotations

from typing import assert_never

from dispatch_tui.interlocking.barriers import Barriers
from dispatch_tui.interlocking.control_table import ControlTable
from dispatch_tui.interlocking.events import (
    OverlapLocked,
    OverlapReleased,
    RouteCancelled,
    RouteReleased,
    RouteSet,
    SectionCleared,
    SectionLocked,
    SectionOccupied,
    SectionReleased,
    SwitchClamped,
    SwitchMoved,
    SwitchWound,
)
from dispatch_tui.interlocking.journal import Journal, Retry
from dispatch_tui.interlocking.obstacles import Obstacle, Obstacles, RouteSetting
from dispatch_tui.interlocking.route import Lie, Route, RouteStep
from dispatch_tui.interlocking.signals import Signals
from dispatch_tui.interlocking.state import LockState, OverlapLock, RouteLock
from dispatch_tui.interlocking.timers import (
    ApproachRelease,
    BarriersHome,
    LockTimer,
    OverlapRelease,
    Scheduler,
    SwitchHome,
)


class Interlocking:
    """Keeps trains apart: it locks routes, moves switches and clears signals. Nothing else changes a lock."""

    def __init__(
        self, table: ControlTable, state: LockState, clock: Scheduler, journal: Journal, retry: Retry
    ) -> None:
        self.table = table
        self.station = table.station
        self.rules = table.rules
        self.state = state
        self.clock = clock
        self.retry = retry
        self.emit = journal.emit
        self._listeners = journal.listeners
        self.obstacles = Obstacles(table, state)
        self.signals = Signals(table, state, journal)
        self.barriers = Barriers(table, state, clock, journal, retry, self.signals)

    def lock_from(self, start: str) -> RouteLock | None:
        """The route from a signal or entry that no train has entered yet."""
        return self.state.routes.get(self.state.set_from.get(start, ""))

    def lock_held_by(self, train: str, route: str | None) -> RouteLock | None:
        """None once the route has been released."""
        lock = self.state.routes.get(route or "")
        return lock if lock and lock.train == train else None

    def set(self, setting: RouteSetting) -> RouteLock:
        """The caller has found no obstacle."""
        route, state, steps = setting.route, self.state, setting.steps
        signals = tuple([passed.signal for passed in route.passes if passed.at_m >= setting.from_m])
        if setting.first_step is None:
            for behind in self.table.routes_to.get(route.start, ()):
                if behind.id in state.overlaps:
                    self.release_overlap(behind.id)
            if route.start in self.station.network.signals:
                signals = (route.start, *signals)
            state.set_from[route.start] = route.id
        for step in steps:
            if step.section in state.section_locks:  # by a route in which a train is berthed
                self._release_rest(state.routes[state.section_locks[step.section]])
        overlap = self.obstacles.new_overlap(setting)
        for lie in self.obstacles.lies(setting, overlap):
            self._throw(lie, route.id)
        lock = RouteLock(route.id, setting.first_step or 0, signals, setting.train, setting.call_on)
        lock.never_shown = True
        state.routes[route.id] = lock
        for step in steps:
            state.section_locks[step.section] = route.id
            for lie in step.flank:
                state.flank_locks[lie.switch] = (*state.flank_locks.get(lie.switch, ()), route.id)
            if self._listeners:
                self.emit(SectionLocked(step.section, route.id))
        self._lock_overlap(route, overlap)
        if self._listeners:
            self.emit(RouteSet(route.id))
        self.signals.refresh(lock)
        if state.failed_sections:  # the overlap behind may now lead another way
            self.signals.refresh_behind(route.start)
        self.retry.request()
        return lock

    def _throw(self, lie: Lie, route: str | None, takes_s: float | None = None) -> None:
        if self.state.positions[lie.switch] == lie.position:
            return
        self.state.positions[lie.switch] = lie.position
        throw_s = takes_s or self.station.network.throw_time_s(lie.switch) or self.rules.switch_s
        self.state.moving[lie.switch] = self.clock.after(throw_s, SwitchHome(lie.switch))
        if self._listeners:
            self.emit(SwitchMoved(lie.switch, self.station.section_of[lie.switch], lie.position, route))

    def throw_by_hand(self, lie: Lie) -> Obstacle | None:
        if (obstacle := self.obstacles.to_lying(lie)) is None:
            self._throw(lie, None)
            self.retry.request()
        return obstacle

    def wind(self, lie: Lie) -> Obstacle | None:
        """Has a stuck switch cranked over on the ground. It then stays clamped until the repair."""
        if (obstacle := self.obstacles.as_if_mended().to_lying(lie)) is None:
            self.state.wound_switches.add(lie.switch)
            self.emit(SwitchWound(lie.switch, self.clock.now_s + self.rules.winding_s))
            self._throw(lie, None, self.rules.winding_s)
            self.retry.request()
        return obstacle

    def unclamp_repaired(self) -> None:
        state = self.state
        state.wound_switches -= {
            id for id in state.wound_switches if id not in state.moving and not self.obstacles.is_stuck(id)
        }
        self.retry.request()

    def cancel(self, lock: RouteLock, *, approached: bool) -> None:
        """With a train approaching, the locks hold for a time, in case it runs past the signal."""
        route = self.station.routes[lock.route]
        self.emit(RouteCancelled(route.id))
        if approached and not lock.never_shown:
            wait_s = self.rules.shunt_approach_lock_s if route.kind == "shunt" else self.rules.approach_lock_s
            lock.release_s = self.clock.after(wait_s, ApproachRelease(route.id))
            self.signals.refresh(lock)
        else:
            self.withdraw(lock)

    def withdraw(self, lock: RouteLock) -> None:
        """Releases at once all that is left of a route that no train will run over."""
        route = self.station.routes[lock.route]
        signals, lock.signals_ahead = lock.signals_ahead, ()
        for signal in signals:
            self.signals.show(signal, "stop")
        unused = self.state.set_from.get(route.start) == route.id
        if unused:
            del self.state.set_from[route.start]
        self.release_overlap(route.id)
        self._release_rest(lock)
        if unused:
            self._hand_back_overlap(route)

    def assign(self, lock: RouteLock, train: str) -> None:
        lock.train = train

    def take_from_train(self, lock: RouteLock) -> None:
        """The route stays set, for the next train or for the operator to cancel."""
        lock.train, lock.authorised, lock.overrun = None, False, False
        if self.station.routes[lock.route].start in self.table.automatic and not lock.call_on:
            lock.calls_barriers = False  # a block may stay set for hours
        self.retry.request()
        if lock.release_s is not None and lock.release_s <= self.clock.now_s:
            self.withdraw(lock)
        else:
            self.signals.refresh(lock)

    def authorise(self, lock: RouteLock, authorised: bool = True) -> None:
        """Lets the route's train pass its signal at stop, or withdraws that leave."""
        lock.authorised, lock.never_shown = authorised, False
        self.signals.refresh(lock)

    def hold_for_overrun(self, lock: RouteLock) -> None:
        """Its signal has fallen with the train too close to stop."""
        lock.overrun = True
        self.signals.refresh(lock)

    def passed(self, signal: str, route: str) -> None:
        """A train's head has passed one of the route's signals."""
        lock = self.state.routes[route]
        lock.signals_ahead = tuple([other for other in lock.signals_ahead if other != signal])
        self.signals.show(signal, "stop")

    def enter(self, lock: RouteLock) -> None:
        lock.entered, lock.release_s, lock.put_back = True, None, False
        start = self.station.routes[lock.route].start
        if self.state.set_from.get(start) == lock.route:
            del self.state.set_from[start]

    def occupy(self, section: str, train: str) -> None:
        """A long train may be in one section twice, as on a loop. It is then listed twice."""
        before = self.state.occupants.get(section, ())
        self.state.occupants[section] = (*before, train)
        if self._listeners and train not in before:
            self.emit(SectionOccupied(section, train))

    def vacate(self, section: str, train: str) -> None:
        state = self.state
        before = state.occupants.pop(section)
        if len(before) > 1:
            at = before.index(train)
            state.occupants[section] = before[:at] + before[at + 1 :]
            if train in state.occupants[section]:
                return
        if self._listeners:
            self.emit(SectionCleared(section, train))
        lock = state.routes.get(state.section_locks.get(section, ""))
        if lock and lock.train == train and lock.entered:
            self._release_step(lock)
        self.retry.request()

    def stand(self, lock: RouteLock) -> None:
        """The route's train has come to a stand at its end."""
        route = self.station.routes[lock.route]
        had_stood, lock.stood = lock.stood, True
        overlap = self.state.overlaps.get(route.id)
        if overlap and overlap.release_s is None:
            overlap.release_s = self.clock.after(self.rules.overlap_release_s, OverlapRelease(route.id))
        rest = route.steps[lock.first_step :]
        inside = lock.entered and not lock.signals_ahead
        lock.berthed = inside and all(self._only_stood_in(step, lock.train) for step in rest)
        if self.state.queue and (lock.berthed or not had_stood):
            self.retry.request()

    def release_overlap(self, route: str) -> None:
        if overlap := self.state.overlaps.pop(route, None):
            for step in overlap.steps:
                del self.state.overlap_locks[step.section]
                if self._listeners:
                    self.emit(OverlapReleased(step.section, route))
            self.retry.request()

    def time_out(self, due: LockTimer) -> None:
        state, now_s = self.state, self.clock.now_s
        match due:
            case SwitchHome(switch):
                if state.moving.get(switch) == now_s:
                    del state.moving[switch]
                    if switch in state.wound_switches:
                        self.emit(SwitchClamped(switch))
                        self.unclamp_repaired()
                    for waiting in state.routes.values():
                        if not waiting.clear:
                            self.signals.refresh(waiting)
            case BarriersHome(crossing):
                self.barriers.come_home(crossing)
            case OverlapRelease(route):
                if (overlap := state.overlaps.get(route)) and overlap.release_s == now_s:
                    self.release_overlap(route)
            case ApproachRelease(route):
                if (lock := state.routes.get(route)) and lock.release_s == now_s and not lock.overrun:
                    self.withdraw(lock)
            case _:
                assert_never(due)

    def _only_stood_in(self, step: RouteStep, train: str | None) -> bool:
        return not step.switches and train in self.state.occupants.get(step.section, ())

    def _lock_overlap(self, route: Route, steps: tuple[RouteStep, ...]) -> None:
        if steps:
            self.state.overlaps[route.id] = OverlapLock(steps)
        for step in steps:
            self.state.overlap_locks[step.section] = route.id
            if self._listeners:
                self.emit(OverlapLocked(step.section, route.id))

    def _hand_back_overlap(self, withdrawn: Route) -> None:
        """The route behind had this one for its overlap, and keeps the start of it."""
        for route in self.table.routes_to.get(withdrawn.start, ()):
            lock = self.state.routes.get(route.id)
            if lock and not lock.stood and not lock.call_on and route.id not in self.state.overlaps:
                self._lock_overlap(route, self.table.overlap_along(route, withdrawn))
                self.signals.refresh(lock)

    def _release_rest(self, lock: RouteLock) -> None:
        while lock.route in self.state.routes:
            self._release_step(lock)

    def _release_step(self, lock: RouteLock) -> None:
        state, steps = self.state, self.station.routes[lock.route].steps
        step = steps[lock.first_step]
        del state.section_locks[step.section]
        for lie in step.flank:
            guarded = list(state.flank_locks.pop(lie.switch))
            guarded.remove(lock.route)
            if guarded:
                state.flank_locks[lie.switch] = tuple(guarded)
        if self._listeners:
            self.emit(SectionReleased(step.section, lock.route))
        lock.first_step += 1
        if lock.first_step == len(steps):
            del state.routes[lock.route]
            if self._listeners:
                self.emit(RouteReleased(lock.route))
        self.retry.request()
