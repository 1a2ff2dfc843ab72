"""What the changes of formation that are still to come ask of each train's routes."""

from __future__ import annotations

from dispatch_tui.interlocking.state import LockState
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.geometry import shared_stretches
from dispatch_tui.pathing.moves import Leg, Move
from dispatch_tui.pathing.planner import TAIL_CLEARANCE_M, Itinerary, StartPosition
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.bodies import spans_under
from dispatch_tui.simulation.trains.itineraries import Itineraries, first_unrouted_call
from dispatch_tui.timetable.changes import FormationChange
from dispatch_tui.timetable.timing import journey_of

_TOUCHING_M = 0.001


@dataclass(slots=True)
class Meetings:
    """Answers for trains that are to couple or divide: who may come in first, and which way each leaves."""

    railway: Railway
    station: Station
    clock: Clock
    locks: LockState
    roster: Roster
    itineraries: Itineraries

    def why_not_yet(self, train: Train, move: Move) -> tuple[str, str] | None:
        """What keeps a train that changes formation from a route which the interlocking might allow."""
        if train.number not in self.roster.plan.changes:
            return None
        is_meeting = (change := self.roster.next_change(train.number)) and any(
            halt.call == change.call_of(train.number) for halt in move.halts
        )
        if change and is_meeting and not train.draws_up_to and not self.may_lead(change, train.number):
            return f"{change.host} is not ready for it", change.host
        if (train.legs and move.from_m is not None) or calls_on(train, move):
            ahead = self._first_in_the_way(train, move)
            if ahead and not (calls_on(train, move) and ahead == train.draws_up_to):
                return f"{ahead} stands in front of it", ahead
        return None

    def may_lead(self, change: FormationChange, number: str) -> bool:
        """A part may wait in the platform for its host, unless that has something else to do there first."""
        if not change.joins or number == change.host:
            return True
        starts_there = change.call == 0 and self.roster.service(change.host).entry is None
        return not starts_there and self.roster.changes_at(change.host, change.call)[:1] == [change]

    def _first_in_the_way(self, train: Train, move: Move) -> str | None:
        route = self.station.routes[move.route]
        others = {number for step in route.steps for number in self.locks.occupants.get(step.section, ())}
        found = (
            (near_m, number)
            for number in others - {train.number}
            for near_m, far_m in shared_stretches(
                route.path, spans_under(self.roster.trains[number], self.clock.now_s)
            )
            if far_m > (move.from_m or 0.0) + _TOUCHING_M
        )
        return min(found, default=(0.0, None))[1]

    def is_shunting(self, train: Train) -> bool:
        """Whether it is on its way from one track of a place to another."""
        call = first_unrouted_call(train)
        goals = journey_of(train.service).goals if 0 < call < len(train.service.calls) else ()
        return bool(goals) and self.railway.planner.is_shunted_to(goals[call])

    def with_room_left(self, train: Train, leg: Leg) -> Leg:
        """The first train in stops short, so that a portion from the other end fits in front of it."""
        change = self.roster.next_change(train.number)
        if not (change and change.joins and leg.halts and train.legs) or train.draws_up_to:
            return leg
        halt, other = leg.halts[-1], change.other_than(train.number)
        places = self.railway.planner.shunting
        theirs = places.heading_into(self.itineraries.way_of(other)[0], change.call_of(other))
        if halt.call != change.call_of(train.number) or theirs != -places.heading(leg.spans, halt.track):
            return leg
        inside = shared_stretches(leg.spans, self.station.tracks[halt.track].spans)
        first_m = leg.from_m + min(inside, default=(halt.at_m, 0.0))[0] + train.length_m + TAIL_CLEARANCE_M
        at_m = min(max(halt.at_m - self.roster.length_m(other), first_m), halt.at_m)
        return leg._replace(halts=(*leg.halts[:-1], halt._replace(at_m=at_m)))

    def way_on(
        self, number: str, call: int, track: str, length_m: float, heading_in: int
    ) -> tuple[int, Itinerary] | None:
        """The heading on which a train best leaves a call, and its way from the usual stopping point.

        A part that is due out before its host leaves by its own end of the track, if it can.
        """
        service, planner = self.roster.service(number), self.railway.planner
        whole, away = journey_of(service), 0
        journey = whole._replace(goals=whole.goals[call + 1 :], length_m=length_m)
        if call == 0 and (host := service.splits_from) and host.train in self.roster.plan.services:
            host_s = self.roster.plan.services[host.train].calls[host.call].departure_s
            away = (-heading_in if service.portion == "rear" else heading_in) * (
                service.calls[0].departure_s <= host_s
            )
            journey = journey._replace(last_heading=heading_in * service.runs_round)
        ways = [
            (heading, way)
            for heading in (1, -1)
            if (spot := planner.shunting.stop_spots.get((track, heading)))
            and (way := planner.plan(journey._replace(origin=StartPosition(spot))))
        ]
        return min(ways, key=lambda way: (way[0] == -away, way[1].cost_m), default=None)


def calls_on(train: Train, move: Move) -> bool:
    """Whether the move takes the train up to one that waits to be coupled to it."""
    is_placed = not train.legs and move.from_m is not None
    return train.draws_up_to is not None and not is_placed and any(halt.stops for halt in move.halts)
