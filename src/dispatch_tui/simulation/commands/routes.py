"""Commands that ask for routes, cancel them, and edit the queue."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from dispatch_tui.interlocking.chains import chains_from, price_m
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.overrides import Overrides
from dispatch_tui.interlocking.queue import RouteQueue
from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.state import LockState, Request
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.claims import TrackDemand
from dispatch_tui.pathing.moves import Move
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.commands.verb import QUEUE_ACTIONS, Verb
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.routing.authority import Authority
from dispatch_tui.simulation.routing.offers import Offers
from dispatch_tui.simulation.routing.repeats import Repeats
from dispatch_tui.simulation.routing.taking_up import RoutesUnderTrains
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.itineraries import Itineraries
from dispatch_tui.simulation.trains.jams import JamWatch
from dispatch_tui.simulation.trains.movement import Movement

Links = list[tuple[Route, ...]]
"""A chain, with the paths that would do for each link, best first."""


@dataclass(slots=True)
class RouteCommands:
    """Carries out the commands that ask for routes, cancel them and edit the queue."""

    railway: Railway
    station: Station
    clock: Clock
    locks: LockState
    interlocking: Interlocking
    overrides: Overrides
    route_queue: RouteQueue
    trains: dict[str, Train]
    roster: Roster
    itineraries: Itineraries
    jams: JamWatch
    movement: Movement
    authority: Authority
    standing_routes: RoutesUnderTrains
    offers: Offers
    repeats: Repeats

    def ask(self, start: str, end: str, path: int | None, *, verb: str) -> str:
        """A route to another box first offers the train there. A chain stops short of one not accepted."""
        links = self._links_for(verb, start, end, path)
        for index, paths in enumerate(links if self.offers.are_in_use else ()):
            if (train := self._train_to_offer(paths, start)) is None:
                continue
            is_new = self.offers.put_forward(train.number, paths[0].id)
            if why := self.offers.why_closed(train.number, paths[0].id):
                said = f"{train.label} is offered, but {why}. Ask for {paths[0].label} once it is accepted"
                if before := [one for one in links[:index] if not self._is_asked_for(one)]:
                    with suppress(Refusal):
                        return f"{self._request(before)}; {said}"
                if not is_new:
                    raise Refusal(said, paths[0].id)
                return said
        return self._request(links, call_on=verb == "call-on")

    def _train_to_offer(self, paths: tuple[Route, ...], chain_start: str) -> Train | None:
        """The train that would take one of these paths to another box. None where no offer is needed."""
        route = paths[0]
        handover = self.offers.handover_by(route.id)
        is_given = any(
            self.standing_routes.route_to_order(t) in paths for t in self.trains.values() if t.awaits_order
        )
        if handover is None or is_given or self._is_asked_for(paths):
            return None
        if settings := self.standing_routes.taking_up(paths):
            return self.trains[settings[0].train or ""] if handover.goes_out else None
        if route.start not in self.station.network.signals or self.standing_routes.standing_beyond(
            route.start
        ):
            return None
        planned = (t for t in self.trains.values() if any(move.route == route.id for move in t.plan or ()))
        train = self.authority.approaching(route.start) or self.authority.approaching(chain_start)
        if (train := train or next(planned, None)) is None:
            raise Refusal(
                f"no train is coming to {route.start_label} to offer to {handover.receiver}", route.id
            )
        return train

    def warning(self, start: str, end: str, path: int | None, *, verb: str) -> str:
        links = self._links_for(verb, start, end, path)
        return "" if verb == "call-on" else self._deadlock_warning(links)

    def chain_to_each_end(self, start: str, kind: str = "train") -> dict[str, tuple[Route, ...]]:
        """What `route START END` asks for: the approaching train's own way, or else the best free one."""
        chains = chains_from(self.station, start, kind, self._is_blocked)
        train = self.authority.approaching(start)
        planned: tuple[Route, ...] = ()
        for move in (train.plan or ()) if train and kind == "train" else ():
            planned += (self.station.routes[move.route],)
            if len(chains.get(planned[-1].end, ())) > 1:
                chains[planned[-1].end] = planned
            if move.then != "on":
                break
        return chains

    def chain_between(self, start: str, end: str, *, shunt: bool) -> tuple[Route, ...] | None:
        kinds = ("shunt",) if shunt else ("train", "shunt")
        for kind in kinds:
            if direct := [
                one for one in self.station.routes_from[start] if (one.end, one.kind) == (end, kind)
            ]:
                return (min(direct, key=lambda route: price_m(route, self._is_blocked)),)
        return next(filter(None, (self.chain_to_each_end(start, kind).get(end) for kind in kinds)), None)

    def _is_blocked(self, route: Route) -> bool:
        return (
            self.locks.set_from.get(route.start) != route.id
            and self.interlocking.obstacles.to_setting(RouteSetting(route)) is not None
        )

    def _links_for(self, verb: str, start: str, end: str, path: int | None) -> Links:
        label = self.station.network.label_of
        if start in self.station.network.boundaries and not self._is_stood_on(start):
            raise Refusal(f"trains are let in from {label(start)} by themselves. Start the route at a signal")
        chain = self.chain_between(start, end, shunt=verb == "shunt")
        if chain is None:
            raise Refusal(
                f"no {'shunt ' if verb == 'shunt' else ''}route leads from {label(start)} to {label(end)}"
            )
        links = [self.paths_between(route) for route in chain]
        if path is None:
            return links
        if len(links) > 1 or not 1 <= path <= len(links[0]):
            count = 1 if len(links) > 1 else len(links[0])
            raise Refusal(f"there is no path {path} from {label(start)} to {label(end)}; the last is {count}")
        return [(links[0][path - 1],)]

    def _is_stood_on(self, start: str) -> bool:
        """Whether a standing train waits for the order for a route from there."""
        routes = (self.standing_routes.route_to_order(train) for train in self.trains.values())
        is_held = (beyond := self.standing_routes.standing_beyond(start)) is not None and beyond[1].put_back
        return is_held or any(route and route.start == start for route in routes)

    def paths_between(self, route: Route) -> tuple[Route, ...]:
        """All the routes with this one's start, end and kind, in the order that `route A B N` counts them."""
        from_start = self.station.routes_from[route.start]
        return tuple(other for other in from_start if (other.end, other.kind) == (route.end, route.kind))

    def _deadlock_warning(self, links: Links) -> str:
        train = self.authority.approaching(links[0][0].start)
        journey = self.itineraries.journey_ahead(train) if train else None
        if train is None or journey is None:
            return ""
        obstacles = self.interlocking.obstacles
        via = tuple(
            next((r for r in paths if not obstacles.to_setting(RouteSetting(r))), paths[0]).id
            for paths in links
        )
        moves = self.itineraries.best_way(journey._replace(via=via))
        if moves is None:
            return "" if links[0][0].kind == "shunt" else f"this leads {train.label} to a dead end"
        demand = self.itineraries.demand_with(train, moves)
        if self.interlocking.obstacles.to_setting(
            RouteSetting(self.station.routes[via[0]])
        ) and self._waits_out_the_jam(train, demand, moves):
            return ""
        left = self.jams.would_strand(train, demand.after(len(via)), thorough=True, way=moves)
        others = [number for number in left if number != train.number]
        return f"this would leave {train.label} and {', '.join(others)} blocking each other" if others else ""

    def _waits_out_the_jam(self, train: Train, demand: TrackDemand, way: tuple[Move, ...]) -> bool:
        """A request that queues behind another train is no jam, if all can get out while it waits."""
        others = (
            self.itineraries.demand_of(other)
            for other in self.trains.values()
            if other.legs and other is not train
        )
        in_the_way = [other for other in others if other.holds[0] & demand.needs[0]]
        return bool(in_the_way) and not self.jams.would_strand(train, demand, thorough=True, way=way)

    def _request(self, links: Links, *, call_on: bool = False) -> str:
        """A call-on applies to the last link, where the other train stands."""
        for paths in links if self.locks.reminders else ():
            reminders = [self.interlocking.obstacles.reminder_on(RouteSetting(route)) for route in paths]
            if reminders[0] and all(reminders):
                raise Refusal(reminders[0].reason, paths[0].id)
        said = []
        waiting = False
        for paths in links:
            wants_call_on = call_on and paths is links[-1]
            automatic = paths[0].start in self.railway.table.automatic and not wants_call_on
            if self.overrides.reinstate(paths[0].start, [route.id for route in paths]):
                said.append(f"{paths[0].label} is set again")
            elif train := self._start_train_on(paths):
                said.append(f"{paths[0].label} set for {train.label}")
            elif (not automatic or self.standing_routes.taking_up(paths)) and not self._is_asked_for(paths):
                entry = Request(tuple(route.id for route in paths), wants_call_on)
                if not (settings := self.standing_routes.settings_for(entry)):
                    raise Refusal(f"no train stands on {paths[0].label}", paths[0].id)
                is_set = self.route_queue.submit(entry, settings, wait_in_turn=waiting)
                waiting |= not is_set
                said.append(f"{paths[0].label} set" if is_set else f"{paths[0].label} waits: {entry.reason}")
        if not said:
            first = links[0][0]
            if first.start in self.railway.table.automatic:
                raise Refusal(f"{first.start_label} is an automatic signal, and clears by itself", first.id)
            lock = self.interlocking.lock_from(first.start)
            if lock and lock.train and call_on and not lock.clear:
                raise Refusal(
                    f"{first.label} is already set. Authorise {lock.train} past the signal", first.id
                )
            raise Refusal(f"{first.label} is already {'set' if lock else 'in the queue'}", first.id)
        return "; ".join(said)

    def _start_train_on(self, paths: tuple[Route, ...]) -> Train | None:
        """A train that holds one of these paths, and only waited for the order."""
        beyond = self.standing_routes.standing_beyond(paths[0].start)
        if beyond and beyond[1].put_back and self.station.routes[beyond[1].route] in paths:
            self.overrides.hold_train_on(beyond[1], False)
            if not beyond[0].awaits_order:
                self.movement.reconsider(beyond[0])
                return beyond[0]
        for train in self.trains.values():
            if train.awaits_order and self.standing_routes.route_to_order(train) in paths:
                train.awaits_order = False
                self.movement.reconsider(train)
                return train
        return None

    def _is_asked_for(self, paths: tuple[Route, ...]) -> bool:
        ids = {route.id for route in paths}
        return self.locks.set_from.get(paths[0].start) in ids or any(
            ids & set(entry.routes) for entry in self.locks.queue
        )

    def cancel(self, signal: str) -> str:
        """It also stops the route repeating, which would only set it again."""
        if signal not in self.repeats.boxes.repeats:
            return self._cancel(signal)
        self.repeats.switch_off(signal)
        said = f"the route from {self.station.network.label_of(signal)} no longer repeats"
        with suppress(Refusal):
            return f"{self._cancel(signal)}; {said}"
        return said

    def _cancel(self, signal: str) -> str:
        locks, label = self.locks, self.station.network.label_of(signal)
        lock = self.interlocking.lock_from(signal)
        for train in self.trains.values() if lock is None else ():
            if (route := self.standing_routes.route_yet_to_use(train)) and route.start == signal:
                self.authority.cancel_taken_up(train)
                return f"{route.label} cancelled" + self._hand_to_operator(train.number)
        if signal in self.station.network.boundaries:
            lock = None  # an entry route is the neighbour's
        if lock is None or lock.release_s is not None:
            for place, entry in enumerate(locks.queue, 1):
                if self.station.routes[entry.routes[0]].start == signal:
                    return self.edit_queue("delete", place)
            if lock is None and (beyond := self.standing_routes.standing_beyond(signal)):
                raise Refusal(f"{beyond[0].label} is already on the route. 'stop {label}' holds it there")
            raise Refusal(
                f"no route is set from {label}"
                if lock is None
                else f"the route from {label} is already cancelled"
            )
        if signal in self.railway.table.automatic and not lock.call_on:
            raise Refusal(f"{label} is an automatic signal. Use 'stop {label}' to hold it at stop")
        said = f"{self.station.routes[lock.route].label} cancelled"
        number = lock.train
        self.authority.cancel(lock)
        if lock.release_s is not None:
            said += (
                f"; it stays locked for {lock.release_s - self.clock.now_s:.0f} s, as a train is approaching"
            )
        return said + self._hand_to_operator(number)

    def _hand_to_operator(self, number: str | None) -> str:
        """Automatic route setting would only set a cancelled route again."""
        if not (number and self.roster.is_automatic(number)):
            return ""
        self.roster.hand_over(number, False)
        return "" if self.roster.is_automatic(number) else f"; {number} is now yours to route"

    def edit_queue(self, action: str, place: int, to_place: int | None = None) -> str:
        queue = self.locks.queue
        for asked in (place, to_place):
            if asked is not None and not 1 <= asked <= len(queue):
                raise Refusal(f"the queue has no entry {asked}" if queue else "the queue is empty")
        label = self.station.routes[queue[place - 1].routes[0]].label
        if action == "delete":
            self.route_queue.delete(place)
            return f"{label} taken off the queue"
        if action == "move":
            self.route_queue.move(place, to_place or 1)
            return f"{label} is now entry {to_place or 1}"
        self.route_queue.hold(place, action == "hold")
        return f"{label} {'is held' if action == 'hold' else 'takes its turn again'}"


def _route_verb(verb: str, help: str) -> Verb:
    act, warn = (partial(method, verb=verb) for method in (RouteCommands.ask, RouteCommands.warning))
    return Verb("START END [PATH]", help, ("signal or end", "signal or end", "number"), act, warn)


ROUTE_VERBS = {
    "route": _route_verb("route", "Set the route, or chain of routes, between two signals"),
    "cancel": Verb(
        "START", "Cancel the route or request from a signal", ("signal or end",), RouteCommands.cancel
    ),
    "shunt": _route_verb("shunt", "Set a shunt route"),
    "call-on": _route_verb("call-on", "Let a train into an occupied track, on sight"),
}
QUEUE_VERBS = {
    "queue": Verb(
        f"{'|'.join(QUEUE_ACTIONS)} ENTRY [TO]",
        "Edit the queue",
        ("queue action", "number", "number"),
        RouteCommands.edit_queue,
    ),
}
