"""Automatic route setting: asks for each train's next route once it is wanted, free and safe.

Moves that no signal governs (coming in, and drawing up to a signal after a reversal) are set here for
every train, as the neighbouring signaller and the driver would arrange them.
"""

from __future__ import annotations

from dataclasses import field

from dispatch_tui.interlocking.events import RouteRequested
from dispatch_tui.interlocking.journal import Journal
from dispatch_tui.interlocking.locks import Interlocking
from dispatch_tui.interlocking.obstacles import RouteSetting
from dispatch_tui.interlocking.state import LockState
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.geometry import step_at
from dispatch_tui.pathing.moves import EPSILON_M, Move
from dispatch_tui.pathing.planner import Journey
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.routing.authority import Authority
from dispatch_tui.simulation.routing.holds import Holds
from dispatch_tui.simulation.routing.offers import Offers
from dispatch_tui.simulation.routing.platforms import unsuitable
from dispatch_tui.simulation.routing.precedence import WaitingTrain, first_before, turn_s, way_to_next_track
from dispatch_tui.simulation.routing.repeats import Repeats
from dispatch_tui.simulation.routing.taking_up import RoutesUnderTrains
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.itineraries import Itineraries, with_track
from dispatch_tui.simulation.trains.jams import JamWatch
from dispatch_tui.simulation.trains.meetings import calls_on
from dispatch_tui.simulation.trains.movement import Movement


@dataclass(slots=True)
class RouteSetter:
    """Automatic route setting, which also lets trains in from their entries."""

    railway: Railway
    station: Station
    clock: Clock
    journal: Journal
    locks: LockState
    interlocking: Interlocking
    trains: dict[str, Train]
    roster: Roster
    itineraries: Itineraries
    jams: JamWatch
    movement: Movement
    authority: Authority
    standing_routes: RoutesUnderTrains
    holds: Holds
    offers: Offers
    repeats: Repeats
    _in_the_way: tuple[str, ...] = ()
    """The trains because of which the last route was refused."""
    _gave_way_to: dict[str, str] = field(default_factory=dict)
    """For each train that gave way when routes were last set, the train that it let go first."""

    def set_next_route(self) -> None:
        """Sets one route, for the first train in turn that can have it."""
        now_s = self.clock.now_s
        if self.holds.orders:
            self.holds.review()
        asking = [train for train in self.trains.values() if train.ask_s is not None and train.ask_s <= now_s]
        if not asking:
            return
        if len(asking) > 1:
            asking.sort(key=turn_s)
        barred = self.barred_routes()
        waiters: list[WaitingTrain] = []
        self._gave_way_to.clear()
        for train in asking:
            if not self._is_ours_to_set(train) or self._gives_way(train, waiters):
                continue
            if self._serve(train, barred):
                return
            behind = tuple(self.trains[number] for number in self._in_the_way)
            if train is not asking[-1] and behind and all(other.run for other in behind):
                wants = way_to_next_track(train, self.itineraries.demand_of(train))
                waiters.append(
                    WaitingTrain(train, turn_s(train), wants & self.railway.planner.claims.sections, behind)
                )

    def _gives_way(self, train: Train, waiters: list[WaitingTrain]) -> bool:
        first = (
            first_before(train, self.itineraries.demand_of(train), waiters, self.station) if waiters else None
        )
        if first:
            train.waits = f"{first.label} goes first"
            self._gave_way_to[train.number] = first.number
        return first is not None

    def in_the_way_of(self, train: Train) -> tuple[str, ...]:
        """The trains that keep it from its next route."""
        if not train.plan:
            return ()
        if order := self.holds.on(train):
            return (order.other,)
        if (
            not train.legs
            and not self._is_unaccepted(train)
            and (first := self._first_at_entry(train)) is not train
        ):
            return (first.number,)
        others = self._refusal(train, train.plan)[1]
        return (
            others if others or train.number not in self._gave_way_to else (self._gave_way_to[train.number],)
        )

    def _first_at_entry(self, train: Train) -> Train:
        """Trains come in as they were offered, but for any that is held outside or not accepted.

        One that is to couple or divide takes no place in that order, as its turn depends on its partner.
        """
        changes, has_change = self.roster.plan.changes, self.roster.next_change
        if changes and has_change(train.number):
            return train
        outside = (
            one
            for one in self.trains.values()
            if not one.in_area and (not changes or one.legs or not has_change(one.number))
        )
        return next(
            one
            for one in outside
            if one.service.entry == train.service.entry
            and (one.legs or not (self.holds.on(one) or self._is_unaccepted(one)))
        )

    def _is_unaccepted(self, train: Train) -> bool:
        return self.offers.are_in_use and bool(train.plan and self.offers.why_barred(train, train.plan[0]))

    def barred_routes(self) -> frozenset[str]:
        """Routes that failures, works or the operator have put out of use."""
        locks = self.locks
        sections = locks.failed_sections | locks.blocked_sections
        switches = locks.failed_switches | locks.locked_switches
        signals = locks.failed_signals
        if locks.reminders:
            section_of = self.station.section_of
            sections = sections | {section_of[id] for id in locks.reminders if id in section_of}
            signals = signals | locks.reminders.keys()
        # The wrong line is only for getting round track that cannot be used.
        unneeded = frozenset() if sections or switches else self.railway.table.wrong_line
        if not (sections or switches or signals):
            return unneeded
        key = (
            frozenset(sections),
            frozenset((id, locks.positions[id]) for id in switches),
            frozenset(signals),
        )
        return self.railway.routes_out_of_use(*key) | unneeded

    def is_kept_only_by_failures(self, train: Train) -> bool:
        """Whether it would be given its next route now, if no switch or section had failed."""
        assert train.plan
        setting, obstacles = self.setting_for(train, train.plan[0]), self.interlocking.obstacles
        found, start = obstacles.to_setting(setting, wants_clear_track=True), setting.route.start
        if not (found and found.is_failure):
            return False
        is_block = start in self.railway.table.automatic and self.authority.approaching(start) is train
        return (
            (is_block or self._is_ours_to_set(train))
            and obstacles.as_if_mended().to_setting(setting, wants_clear_track=True) is None
            and not self.jams.would_strand(train, self.itineraries.demand_of(train).after(1))
        )

    def _is_ours_to_set(self, train: Train) -> bool:
        if not train.plan:
            return False
        if order := self.holds.on(train):
            train.waits = f"held for {order.other}"
            return False
        move = train.plan[0]
        if move.from_m is not None:
            return (
                self.roster.is_automatic(train.number) or self.standing_routes.route_to_order(train) is None
            )
        if not train.legs:
            if self._is_unaccepted(train):
                return True  # it is refused, with the reason
            first = self._first_at_entry(train)
            train.waits = "" if first is train else f"behind {first.label}"
            return first is train
        start = self.station.routes[move.route].start
        if start in self.railway.table.automatic or start in self.locks.set_from:
            return False
        is_ours = self.roster.is_automatic(train.number) or self.repeats.covers(
            self.station.routes[move.route]
        )
        return is_ours and self.authority.approaching(start) is train

    def _serve(self, train: Train, barred: frozenset[str]) -> bool:
        assert train.plan
        if (
            barred
            and self.roster.is_automatic(train.number)
            and any(one.route in barred for one in train.plan)
        ):
            self._divert(train, barred)
        if not (self._may_make(train, train.plan) or self._take_parallel_path(train, barred)):
            return False
        move = train.plan[0]
        if self.journal.listeners:
            self.journal.emit(RouteRequested(move.route))
        lock = self.interlocking.set(self.setting_for(train, move))
        if move.from_m is not None and (train.standing_at or not train.legs):
            train.awaits_order = not self.roster.is_automatic(train.number)
        self.authority.give(train, lock)
        self.movement.reconsider(train)
        return True

    def setting_for(self, train: Train, move: Move) -> RouteSetting:
        route = self.station.routes[move.route]
        if move.from_m is None:
            return RouteSetting(route, calls_on(train, move))
        from_m = move.from_m if train.legs else move.from_m - train.length_m + 2 * EPSILON_M
        return RouteSetting(route, calls_on(train, move), step_at(route, from_m), train.number, move.from_m)

    def _may_make(self, train: Train, plan: tuple[Move, ...]) -> bool:
        reason, others = self._refusal(train, plan)
        if reason and plan is train.plan:
            train.waits, self._in_the_way = reason, others
        return not reason

    def _refusal(self, train: Train, plan: tuple[Move, ...]) -> tuple[str, tuple[str, ...]]:
        """Why the plan's first route cannot be set, and the trains to blame. Empty where it can."""
        if self.offers.are_in_use and (why := self.offers.why_barred(train, plan[0])):
            other = self.offers.line_holder(train.number, self.railway.handovers[plan[0].route])
            return why, (other,) if other and other in self.trains else ()
        setting = self.setting_for(train, plan[0])
        if obstacle := self.interlocking.obstacles.to_setting(setting, wants_clear_track=True):
            return obstacle.reason, (obstacle.train,) if obstacle.train else ()
        if found := self.authority.meetings.why_not_yet(train, plan[0]):
            return found[0], found[1:] if found[1] in self.trains else ()
        itineraries = self.itineraries
        demand = itineraries.demand_of(train) if plan is train.plan else itineraries.demand_with(train, plan)
        left = self.jams.would_strand(train, demand.after(1), way=plan)
        if others := tuple(number for number in left if number != train.number):
            return f"it would jam with {', '.join(others[:3])}", others
        return "it would have no way out" if left else "", ()

    def _take_parallel_path(self, train: Train, barred: frozenset[str]) -> bool:
        assert train.plan
        move = train.plan[0]
        others = self.railway.parallel_to(move.route) if move.from_m is None and not move.turnback else ()
        for route in others:
            if route.id in barred or self.interlocking.obstacles.to_setting(RouteSetting(route)):
                continue
            plan = (move._replace(route=route.id), *train.plan[1:])
            if move.halts:
                journey = self.itineraries.journey_ahead(train)
                way = (
                    self.railway.planner.plan(journey._replace(via=(route.id,), avoid=barred))
                    if journey
                    else None
                )
                plan = way.moves if way and way.moves[0].halts else ()
            if (
                plan
                and not self.itineraries.demand_with(train, plan).blocks_itself()
                and self._may_make(train, plan)
            ):
                self.itineraries.adopt(train, plan)
                return True
        return False

    def _divert(self, train: Train, barred: frozenset[str]) -> None:
        """Goes round what is out of use: to the same track if it can, else to the nearest that suits."""
        journey = self.itineraries.journey_ahead(train)
        if journey is None:
            return
        choices: list[Journey] = [journey]
        if journey.goals and journey.origin is not None and not self.roster.next_change(train.number):
            beside = (self.station.tracks[id] for id in self.railway.beside(journey.goals[0].track))
            choices += [
                with_track(journey, track.id) for track in beside if not unsuitable(train.service, track)
            ]
        for choice in choices:
            way = self.railway.planner.plan(choice._replace(avoid=barred))
            if way and not (
                train.legs
                and self.jams.would_strand(
                    train, self.itineraries.demand_with(train, way.moves), way=way.moves
                )
            ):
                self.itineraries.adopt(train, way.moves)
                return
