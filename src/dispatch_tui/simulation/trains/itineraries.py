"""Keeps each train's itinerary true to where it is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field

from dispatch_tui.interlocking.route import Lie
from dispatch_tui.interlocking.state import LockState
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.claims import EndOfAuthority, TrackDemand
from dispatch_tui.pathing.geometry import head_of, rest_m
from dispatch_tui.pathing.moves import Move
from dispatch_tui.pathing.planner import ANY_EXIT, Goal, Itinerary, Journey, StartPosition
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.state import Train
from dispatch_tui.timetable.timing import journey_of


@dataclass(slots=True)
class Itineraries:
    """Plans the routes that each train means to take, and what track it will need for them."""

    railway: Railway
    station: Station
    locks: LockState
    roster: Roster
    demands: dict[str, TrackDemand] = field(default_factory=dict)
    """Worked out from each train when first needed, and dropped when its itinerary changes."""

    def standing_of(self, train: Train) -> StartPosition:
        """For a train that has just reversed."""
        junctions = (id for reach in train.reaches for id in self.station.sections[reach.section].junctions)
        lies = tuple(Lie(id, self.locks.positions[id]) for id in junctions if id in self.locks.positions)
        return StartPosition(head_of(train.legs[-1].spans), lies)

    def journey_ahead(self, train: Train) -> Journey | None:
        """What is left after the train's last leg; None where that leg finishes its run."""
        whole = journey_of(train.service)._replace(length_m=train.length_m, last_heading=train.last_heading)
        if not train.legs:
            return whole
        last = train.legs[-1]
        if last.then == "end" or self.railway.leaves_by(last):
            return None
        origin: str | StartPosition | None
        if last.turnback:
            origin = last.turnback.signal
        elif last.route is None:
            origin = self.standing_of(train)
        elif last.then == "reverse":
            route = self.station.routes[last.route]
            origin = self.railway.planner.reversed_at(
                route, rest_m(last) - last.to_m + route.length_m, whole.length_m
            )
        else:
            origin = self.station.routes[last.route].end
        return whole._replace(origin=origin, goals=whole.goals[first_unrouted_call(train) :])

    def best_way(self, journey: Journey) -> tuple[Move, ...] | None:
        """As planned if that can be; else by another track, else without a call, else to another exit."""
        for choices in self._concessions(journey):
            ways: list[Itinerary] = list(filter(None, map(self.railway.planner.plan, choices)))
            if ways:
                return min(ways, key=lambda way: way.cost_m).moves
        return None

    def _concessions(self, journey: Journey) -> Iterator[list[Journey]]:
        for exit in (journey.exit, ANY_EXIT):
            goals: tuple[Goal, ...] = journey.goals
            while True:
                wanted = journey._replace(goals=goals, exit=exit)
                yield [wanted]
                if not goals:
                    break
                yield [with_track(wanted, track) for track in self.railway.beside(goals[0].track)]
                goals = goals[1:]

    def closed_routes(self) -> frozenset[str]:
        """Under degraded working, those that works have closed. Every train is planned round them."""
        if not (self.railway.rules.degraded_working and self.locks.blocked_sections):
            return frozenset()
        return self.railway.routes_out_of_use(
            frozenset(self.locks.blocked_sections), frozenset(), frozenset()
        )

    def replan(self, train: Train, via: tuple[str, ...] = ()) -> None:
        journey = self.journey_ahead(train)
        self.adopt(train, () if journey is None else self.best_way(journey._replace(via=via)))

    def adopt(self, train: Train, moves: tuple[Move, ...] | None) -> None:
        train.plan = moves
        self.demands.pop(train.number, None)
        for halt in (halt for move in moves or () for halt in move.halts):
            self.roster.record_track(train.number, halt.call, halt.track)

    def note_route_given(self, train: Train) -> None:
        """The first move of its plan has become a leg."""
        demand = self.demands.pop(train.number, None)
        if train.plan:
            train.plan = train.plan[1:]
            if demand:
                self.demands[train.number] = demand.after(1)

    def forget(self, train: Train) -> None:
        """The train has changed in a way that its demand does not show."""
        self.demands.pop(train.number, None)

    def end_of_authority(self, train: Train) -> EndOfAuthority:
        if not train.legs:
            return EndOfAuthority()
        last = train.legs[-1]
        at_rest_m = train.length_m if last.route is None else rest_m(last)
        leaves = self.railway.leaves_by(last) is not None
        return EndOfAuthority(train.reaches, last.to_m, at_rest_m, last.then, leaves)

    def demand_with(self, train: Train, moves: tuple[Move, ...] | None) -> TrackDemand:
        return self.railway.planner.claims.demand(self.end_of_authority(train), moves, train.length_m)

    def way_of(self, number: str) -> tuple[tuple[Move, ...], TrackDemand]:
        """The routes that a train, here or still to come, has yet to be given, and what they need."""
        if train := self.roster.trains.get(number):
            return train.plan or (), self.demand_of(train)
        journey, planner = journey_of(self.roster.service(number)), self.railway.planner
        moves = way.moves if (way := planner.plan(journey)) else ()
        return moves, planner.claims.demand(EndOfAuthority(), moves, journey.length_m)

    def demand_of(self, train: Train) -> TrackDemand:
        if train.number not in self.demands:
            self.demands[train.number] = self.demand_with(train, train.plan)
        return self.demands[train.number]


def first_unrouted_call(train: Train) -> int:
    return max([train.next_call, *(halt.call + 1 for leg in train.legs for halt in leg.halts)])


def with_track(journey: Journey, track: str) -> Journey:
    return journey._replace(goals=(journey.goals[0]._replace(track=track), *journey.goals[1:]))
