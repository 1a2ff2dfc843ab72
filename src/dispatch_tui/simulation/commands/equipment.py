"""Commands that work single switches, signals and sections."""

from __future__ import annotations

from functools import partial

from dispatch_tui.interlocking.events import RouteRequested
from dispatch_tui.interlocking.journal import Journal
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.overrides import Overrides
from dispatch_tui.interlocking.queue import RouteQueue
from dispatch_tui.interlocking.route import Lie
from dispatch_tui.interlocking.state import LockState, RouteLock
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.commands.verb import Verb
from dispatch_tui.simulation.events import TrainAuthorised
from dispatch_tui.simulation.routing.authority import Authority
from dispatch_tui.simulation.routing.route_setting import RouteSetter
from dispatch_tui.simulation.routing.taking_up import RoutesUnderTrains
from dispatch_tui.simulation.routing.written_orders import WrittenOrders
from dispatch_tui.simulation.scenario.restrictions import Restrictions, sections_named
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.driving import Driving


def wanted_lie(interlocking: Interlocking, switch: str, position: str | None) -> Lie:
    """With no position given, it is the switch's next one."""
    network = interlocking.station.network
    positions = network.positions_of(switch)
    if position is None:
        position = positions[(positions.index(interlocking.state.positions[switch]) + 1) % len(positions)]
    if position not in positions:
        raise Refusal(f"{network.label_of(switch)} can lie {' or '.join(positions)}, not {position}")
    return Lie(switch, position)


@dataclass(slots=True)
class EquipmentCommands:
    """Carries out the commands that work single switches, signals and sections."""

    railway: Railway
    station: Station
    journal: Journal
    locks: LockState
    interlocking: Interlocking
    overrides: Overrides
    route_queue: RouteQueue
    trains: dict[str, Train]
    driving: Driving
    authority: Authority
    standing_routes: RoutesUnderTrains
    route_setter: RouteSetter
    orders: WrittenOrders
    restrictions: Restrictions

    def throw(self, switch: str, position: str | None) -> str:
        lie = wanted_lie(self.interlocking, switch, position)
        if obstacle := self.interlocking.throw_by_hand(lie):
            raise Refusal(obstacle.reason)
        return f"{self.station.network.label_of(switch)} goes to {lie.position}"

    def lock_switch(self, switch: str, locked: bool) -> str:
        self.overrides.lock_switch(switch, locked)
        state = f"is locked {self.locks.positions[switch]}" if locked else "is free to move"
        return f"{self.station.network.label_of(switch)} {state}"

    def put_back(self, signal: str) -> str:
        """The route stays locked, and asking for it again clears the signal."""
        label = self.station.network.label_of(signal)
        lock = self.interlocking.lock_from(signal)
        if lock is None and (beyond := self.standing_routes.standing_beyond(signal)):
            self.overrides.hold_train_on(beyond[1], True)
            return f"{beyond[0].label} is held where it stands. Ask for its route again to let it go"
        if signal in self.station.network.boundaries:
            raise Refusal(f"{label} has no signal, and no train stands on a route from it")
        if lock is None and signal not in self.railway.table.automatic:
            raise Refusal(f"no route is set from {label}")
        self.overrides.put_back(signal)
        self.route_setter.repeats.switch_off(signal)  # or it would clear again
        if lock:
            self.authority.withdraw_authority(lock)
        return f"{label} is held at stop. Ask for its route again to clear it"

    def authorise(self, signal: str) -> str:
        locks, label = self.locks, self.station.network.label_of(signal)
        if train := self.standing_routes.standing_over(signal):
            return self._authorise_on(train, signal)
        if (beyond := self.standing_routes.standing_beyond(signal)) and self.driving.why_held(beyond[0]):
            self.overrides.hold_train_on(beyond[1], False)
            return self._let_pass(*beyond, label)
        if signal in self.station.network.boundaries:
            raise Refusal(f"{label} has no signal, and no train is held on a route from it")
        block = self.railway.table.automatic.get(signal)
        if block and signal not in locks.set_from and (train := self.authority.approaching(signal)):
            if self.railway.rules.degraded_working and self.orders.needed_by(train):
                raise Refusal(f"a section beyond {label} has failed, so {train.label} needs a written order")
            if obstacle := self.interlocking.obstacles.to_setting(RouteSetting(block, call_on=True)):
                raise Refusal(obstacle.reason)
            self.interlocking.set(RouteSetting(block, call_on=True))
            self.authority.hand_out_routes()
        lock = self.interlocking.lock_from(signal)
        if lock is None or lock.release_s is not None:
            raise Refusal(f"set a route from {label} first, so that its switches are locked")
        if lock.train is None:
            raise Refusal(f"no train is approaching {label}")
        for fault in self.interlocking.signals.faults_of(lock):
            if fault.kind == "level_crossing" or self.railway.rules.degraded_working:
                raise Refusal(f"{self.orders.in_words(fault)}, so {lock.train} needs a written order")
        self.interlocking.barriers.call(lock)
        if why := self.orders.why_not_secured(lock):
            raise Refusal(why)
        if lock.clear and not lock.call_on:
            raise Refusal(f"{label} is clear, so {lock.train} needs no authority")
        return self._let_pass(self.trains[lock.train], lock, label)

    def _let_pass(self, train: Train, lock: RouteLock, label: str) -> str:
        self.authority.authorise(train, lock)
        return f"{train.label} may pass {label} at {self.railway.rules.on_sight_kmh:.0f} km/h"

    def _authorise_on(self, train: Train, signal: str) -> str:
        """Sets the rest of the train's way to the next signal, on sight."""
        assert train.plan
        setting = self.route_setter.setting_for(train, train.plan[0])._replace(call_on=True)
        if obstacle := self.interlocking.obstacles.to_setting(setting):
            raise Refusal(obstacle.reason)
        if not self.route_queue.use_up(setting.route.id):
            self.journal.emit(RouteRequested(setting.route.id))
        self.interlocking.set(setting)
        self.journal.emit(TrainAuthorised(train.number, signal))
        speed_kmh = self.railway.rules.on_sight_kmh
        return f"{train.label} may go on to {setting.route.end_label} at {speed_kmh:.0f} km/h"

    def block(self, name: str, blocked: bool) -> str:
        """`name` is a section, or a station track for all the plain sections of that track."""
        what, sections = sections_named(self.station, name)
        if not blocked and any(self.restrictions.is_planned("closure", id) for id in sections):
            raise Refusal(f"{what} is closed for planned works, and opens when they end")
        if not blocked:
            self.overrides.unblock(sections)
        elif obstacle := self.overrides.block(sections):
            raise Refusal(obstacle.reason)
        return f"{what} is {'blocked for works' if blocked else 'open again'}"


EQUIPMENT_VERBS = {
    "throw": Verb(
        "SWITCH [POSITION]", "Move a switch or derailer", ("switch", "position"), EquipmentCommands.throw
    ),
    "lock": Verb(
        "SWITCH", "Lock a switch as it lies", ("switch",), partial(EquipmentCommands.lock_switch, locked=True)
    ),
    "unlock": Verb(
        "SWITCH", "Free a locked switch", ("switch",), partial(EquipmentCommands.lock_switch, locked=False)
    ),
    "stop": Verb(
        "SIGNAL",
        "Put a signal back to stop, keeping its route",
        ("signal or end",),
        EquipmentCommands.put_back,
    ),
    "authorise": Verb(
        "SIGNAL",
        "Let a train past a signal at stop, on sight",
        ("signal or end",),
        EquipmentCommands.authorise,
    ),
    "block": Verb(
        "TRACK",
        "Block a track or section for works",
        ("section or track",),
        partial(EquipmentCommands.block, blocked=True),
    ),
    "unblock": Verb(
        "TRACK", "Open it again", ("section or track",), partial(EquipmentCommands.block, blocked=False)
    ),
}
