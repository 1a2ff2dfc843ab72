"""What automatic route setting does about faults: it writes the orders, and has failed switches wound."""

from __future__ import annotations

from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.route import Lie
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock, Repair
from dispatch_tui.simulation.routing.route_setting import RouteSetter
from dispatch_tui.simulation.routing.written_orders import WrittenOrders
from dispatch_tui.simulation.state import Train


@dataclass(slots=True)
class Recovery:
    """Gets automatic trains past failed crossings, and under degraded working past every other fault too."""

    clock: Clock
    interlocking: Interlocking
    trains: dict[str, Train]
    route_setter: RouteSetter
    orders: WrittenOrders

    def work(self) -> None:
        """To be called once no ordinary route can be set, so that going round a fault is tried first."""
        is_degraded = self.interlocking.rules.degraded_working
        for train in self.trains.values():
            if is_degraded and self._plan_round_works(train):
                return
            # The neighbour sees to a train that has yet to come in.
            if train.in_area and not self.route_setter.roster.is_automatic(train.number):
                continue
            if self.orders.lock_before(train):
                self._write_order(train, only_for_crossings=not is_degraded)
            elif is_degraded and train.ask_s is not None and train.ask_s <= self.clock.now_s:
                self._clear_the_way(train)

    def to_wind(self, setting: RouteSetting) -> list[Lie]:
        """The switches that a route needs and that must be moved by hand. Empty if a repair comes sooner."""
        obstacles, locks = self.interlocking.obstacles, self.interlocking.state
        stuck = [
            lie
            for lie in obstacles.lies(setting, obstacles.new_overlap(setting))
            if locks.positions[lie.switch] != lie.position and obstacles.is_stuck(lie.switch)
        ]
        wound_s = self.clock.now_s + self.interlocking.rules.winding_s
        return stuck if any(self._repaired_s(lie.switch) > wound_s for lie in stuck) else []

    def _repaired_s(self, switch: str) -> float:
        locks, section = self.interlocking.state, self.interlocking.station.section_of[switch]
        repairs = [Repair("switch", switch)] * (switch in locks.failed_switches)
        repairs += [Repair("section", section)] * (section in locks.failed_sections)
        return max(map(self.clock.time_of, repairs))

    def _plan_round_works(self, train: Train) -> bool:
        """By the wrong line if need be, and back again afterwards. Says whether the plan has changed."""
        setter = self.route_setter
        itineraries, railway = setter.itineraries, setter.railway
        avoid = itineraries.closed_routes() or railway.table.wrong_line & setter.barred_routes()
        if avoid.isdisjoint(move.route for move in train.plan or ()):
            return False
        journey = itineraries.journey_ahead(train)
        way = railway.planner.plan(journey._replace(avoid=avoid)) if journey else None
        if way is None or not avoid.isdisjoint(move.route for move in way.moves):
            return False
        if train.legs and setter.jams.would_strand(train, itineraries.demand_with(train, way.moves)):
            return False
        itineraries.adopt(train, way.moves)
        setter.movement.reconsider(train)
        self.interlocking.retry.request()
        return True

    def _write_order(self, train: Train, *, only_for_crossings: bool) -> None:
        lock, need = self.orders.lock_before(train), self.orders.needed_by(train)
        if lock is None or need is None or (only_for_crossings and need[1] != "crossing"):
            return
        if not self.orders.can_take_order(train):
            return
        is_held = lock.put_back or not self.interlocking.state.held_signals.isdisjoint(lock.signals_ahead)
        if not (is_held or self.orders.why_not_secured(lock)):
            self.orders.write(train, lock, need[1])

    def _clear_the_way(self, train: Train) -> None:
        if not train.plan or not self.route_setter.is_kept_only_by_failures(train):
            return
        setting = self.route_setter.setting_for(train, train.plan[0])
        if stuck := self.to_wind(setting):
            for lie in stuck:
                self.interlocking.wind(lie)
            return
        stands_at_signal = not train.run and setting.route.start == self.orders.authority.next_signal(train)
        if stands_at_signal and not self.interlocking.obstacles.to_setting(setting._replace(call_on=True)):
            self.orders.write_for_failed_section(train, setting.route)
