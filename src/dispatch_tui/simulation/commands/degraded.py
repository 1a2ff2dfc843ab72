"""Commands for working on when equipment has failed or track is closed."""

from __future__ import annotations

from typing import NoReturn

from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.station import Station
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import RestrictionChange
from dispatch_tui.simulation.commands.equipment import wanted_lie
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.commands.verb import Verb
from dispatch_tui.simulation.events import OrderRejected
from dispatch_tui.simulation.routing.written_orders import ORDER_FOR, OrderKind, WrittenOrders
from dispatch_tui.simulation.scenario.restrictions import Restrictions, sections_named
from dispatch_tui.simulation.state import Train
from dispatch_tui.words import clock, printable

SLOWEST_LIMIT_KMH, FASTEST_LIMIT_KMH = 5, 300


@dataclass(slots=True)
class DegradedCommands:
    """Carries out the commands of degraded working."""

    station: Station
    interlocking: Interlocking
    trains: dict[str, Train]
    orders: WrittenOrders
    restrictions: Restrictions

    def wind(self, switch: str, position: str | None) -> str:
        interlocking, label = self.interlocking, self.station.network.label_of(switch)
        lie, state = wanted_lie(interlocking, switch, position), interlocking.state
        if not interlocking.obstacles.is_stuck(switch):
            raise Refusal(f"{label} works, so throw it")
        if state.positions[switch] == lie.position:
            raise Refusal(f"{label} is already {'going to ' * (switch in state.moving)}{lie.position}")
        if obstacle := interlocking.wind(lie):
            raise Refusal(obstacle.reason)
        return (
            f"{label} is being wound to {lie.position}, and will be clamped at {clock(state.moving[switch])}"
        )

    def remind(self, id: str, note: str | None) -> str:
        label = self.station.network.label_of(id)
        if id in self.interlocking.table.automatic:
            raise Refusal(f"{label} is an automatic signal. Use 'stop {label}' to hold it at stop")
        self._change([RestrictionChange("reminder", id, note=printable(note or ""))], label)
        return f"{label} has a reminder, and no further route will use it"

    def unremind(self, id: str) -> str:
        label = self.station.network.label_of(id)
        if id not in self.interlocking.state.reminders:
            raise Refusal(f"{label} has no reminder")
        self._change([RestrictionChange("reminder", id, in_force=False)], label)
        return f"the reminder is off {label}"

    def limit(self, name: str, speed_kmh: int) -> str:
        what, sections = sections_named(self.station, name)
        if not SLOWEST_LIMIT_KMH <= speed_kmh <= FASTEST_LIMIT_KMH:
            raise Refusal(f"a speed limit is from {SLOWEST_LIMIT_KMH} to {FASTEST_LIMIT_KMH} km/h")
        self._change([RestrictionChange("speed_limit", id, True, float(speed_kmh)) for id in sections], what)
        return f"{what} is limited to {speed_kmh} km/h"

    def unlimit(self, name: str) -> str:
        what, sections = sections_named(self.station, name)
        if not (limited := [id for id in sections if id in self.interlocking.state.speed_limits]):
            raise Refusal(f"{what} has no temporary speed limit")
        self._change([RestrictionChange("speed_limit", id, in_force=False) for id in limited], what)
        return f"{what} has its usual speed again"

    def _change(self, changes: list[RestrictionChange], what: str) -> None:
        if any(self.restrictions.is_planned(change.of, change.target) for change in changes):
            raise Refusal(f"the restriction on {what} is planned, and is not yours to change")
        for change in changes:
            self.restrictions.apply(change)

    def order(self, start: str, kind: OrderKind) -> str:
        """A driver takes only the right order, over a secured route. Any other costs points."""
        orders, label = self.orders, self.station.network.label_of(start)
        train = self._train_at(start)
        if not orders.can_take_order(train):
            raise Refusal(f"{train.label} is still moving. A driver takes an order only at a stand")
        lock = orders.lock_before(train)
        if lock is None:
            return self._order_over_unset_route(train, start, kind)
        faults = self.interlocking.signals.faults_of(lock)
        if not faults:
            self._reject(train, start, kind, f"nothing has failed beyond {label}")
        if ORDER_FOR[faults[0].kind] != kind:
            self._reject(train, start, kind, f"it is the wrong order: {orders.in_words(faults[0])}")
        self.interlocking.barriers.call(lock)
        if why := orders.why_not_secured(lock):
            self._reject(train, start, kind, f"the route is not secured: {why}")
        orders.write(train, lock, kind)
        return f"{train.label} has a written order past {label}: {orders.in_words(faults[0])}"

    def _train_at(self, start: str) -> Train:
        for train in self.trains.values():
            if (lock := self.orders.lock_before(train)) and self.station.routes[lock.route].start == start:
                return train
        train_before = self.orders.authority.approaching(start)
        if train_before is None or self.orders.lock_before(train_before):
            raise Refusal(f"no train is kept waiting at {self.station.network.label_of(start)}")
        return train_before

    def _order_over_unset_route(self, train: Train, start: str, kind: OrderKind) -> str:
        route = self.orders.unset_route(train)
        if route is None:
            self._reject(train, start, kind, "the route is not secured: ask for it first")
        if why := self._why_not_free(route) or self.orders.why_not_in_place(route):
            self._reject(train, start, kind, f"the route is not secured: {why}")
        if kind != "section":
            self._reject(train, start, kind, "it is the wrong order: a section has failed")
        if not self.orders.write_for_failed_section(train, route):
            return f"{route.label} is locked for {train.label}, which must still wait at {route.start_label}"
        return f"{train.label} has a written order past {route.start_label}: a section has failed"

    def _why_not_free(self, route: Route) -> str:
        if self.orders.only_failed_sections_bar(route):
            return ""
        return f"{route.label} waits for more than a failed section"

    def _reject(self, train: Train, start: str, kind: OrderKind, reason: str) -> NoReturn:
        self.interlocking.emit(OrderRejected(train.number, start, kind, reason))
        raise Refusal(f"the driver of {train.label} will not take the order: {reason}")


DEGRADED_VERBS = {
    "order": Verb(
        f"SIGNAL {'|'.join(ORDER_FOR.values())}",
        "Give a standing train a written order past a signal",
        ("signal or end", "order"),
        DegradedCommands.order,
    ),
    "wind": Verb(
        "SWITCH [POSITION]",
        "Have a failed switch wound by hand and clamped",
        ("switch", "position"),
        DegradedCommands.wind,
    ),
    "remind": Verb(
        "NAME [NOTE]",
        "Keep routes off a signal or switch",
        ("signal or switch", "text"),
        DegradedCommands.remind,
    ),
    "unremind": Verb("NAME", "Take a reminder off", ("signal or switch",), DegradedCommands.unremind),
    "limit": Verb(
        "TRACK KMH",
        "Put a temporary speed limit on a track or section",
        ("section or track", "number"),
        DegradedCommands.limit,
    ),
    "unlimit": Verb("TRACK", "Lift a speed limit", ("section or track",), DegradedCommands.unlimit),
}
