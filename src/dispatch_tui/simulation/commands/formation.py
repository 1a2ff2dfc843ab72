"""Commands that couple and divide trains, or send them shunting. Each is a change to the plan."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import count

from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.interlocking.station import Station
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.clock import Clock
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.commands.verb import Verb
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.simulation.trains.amendments import Amendments
from dispatch_tui.simulation.trains.itineraries import first_unrouted_call
from dispatch_tui.timetable.changes import SHORTEST_PORTION_M, length_after_m
from dispatch_tui.timetable.coupling import LOCOMOTIVE_M, has_way_round, round_trip
from dispatch_tui.timetable.services import Call, HostCall, Portion, Service, Timetable
from dispatch_tui.timetable.timing import RECOVERY_S, why_unrunnable, with_times

_LOCOMOTIVE_KMH = 100.0


@dataclass(slots=True)
class FormationCommands:
    """Carries out the commands that change a train's formation at the stop that it is making, or its next."""

    railway: Railway
    station: Station
    clock: Clock
    roster: Roster
    amendments: Amendments

    def _stop_of(self, number: str) -> tuple[int, Call]:
        if not self.roster.is_to_finish(number):
            raise Refusal(f"train {number} has left")
        train, calls = self.roster.trains.get(number), self.roster.service(number).calls
        if calls and self.roster.service(number).splits_from and not (train and train.in_area):
            raise Refusal(f"train {number} has not been split off yet")
        if train and train.standing_at and not train.is_wholly_inside:
            raise Refusal(f"train {number} is not wholly inside the area")
        first = 0 if train is None else train.standing_at.call if train.standing_at else train.next_call
        index = next((index for index in range(first, len(calls)) if calls[index].stops), None)
        if index is None:
            raise Refusal(f"train {number} makes no further stop")
        return index, calls[index]

    def _label(self, call: Call) -> str:
        return self.station.tracks[call.track].label

    def _new_part(self, number: str, call: int, length_m: float, portion: Portion) -> Service:
        left_m = self.roster.length_m(number)
        for change in self.roster.changes_at(number, call):
            if change.host == number and not change.joins:
                left_m = length_after_m(left_m, change, self.roster.plan.services)
        if not SHORTEST_PORTION_M <= length_m <= left_m - SHORTEST_PORTION_M:
            raise Refusal(f"{length_m:g} m cannot be taken from train {number}, which is {left_m:g} m long")
        taken = {
            name.casefold() for service in self.roster.plan.services.values() for name in service.numbers
        }
        name = next(name for n in count(2) if (name := f"{number}/{n}").casefold() not in taken)
        is_loco = portion == "locomotive"
        consist = Consist(length_m, _LOCOMOTIVE_KMH) if is_loco else Consist(length_m)
        passenger = self.roster.service(number).passenger and not is_loco
        return Service(
            name, None, None, (), consist, passenger, splits_from=HostCall(number, call), portion=portion
        )

    def _add(self, part: Service) -> None:
        if cause := why_unrunnable(self.railway, part):
            raise Refusal(cause)
        self._refuse_jam(self.amendments.add_part(with_times(self.railway, Timetable((part,))).services[0]))

    def _refuse_jam(self, stranded: tuple[str, ...]) -> None:
        if stranded:
            raise Refusal(f"that would leave {' and '.join(stranded)} unable to get out")

    def split(self, number: str, metres: int, end: str | None, *, portion: Portion) -> str:
        index, call = self._stop_of(number)
        boundary = self.station.network.boundaries.get(end or "")
        if end and not (boundary and boundary.kind == "open_end"):
            raise Refusal(f"{self.station.network.label_of(end)} is not a line to leave by")
        departure_s = max(call.departure_s if end else call.arrival_s, self.clock.now_s)
        if portion == "locomotive":
            reliefs = [
                one for one in self.roster.changes_at(number, index) if one.joins and one.host == number
            ]
            if not reliefs:
                raise Refusal(f"train {number} would have no locomotive. Order another to couple to it first")
            departure_s = min(call.arrival_s, reliefs[0].at_s)
        part = self._new_part(number, index, float(metres), portion)
        stay = Call(call.track, min(call.arrival_s, departure_s), departure_s, 0.0)
        self._add(replace(part, exit=end, calls=(stay,)))
        onward = f"goes to {boundary.label}" if boundary else "ends its run there"
        return f"{part.number} is split from {number} on track {self._label(call)}, and {onward}"

    def run_round(self, number: str, metres: int | None) -> str:
        index, call = self._stop_of(number)
        if self.roster.changes_at(number, index):
            raise Refusal(f"train {number} already changes its formation on track {self._label(call)}")
        part = round_trip(self._new_part(number, index, float(metres or LOCOMOTIVE_M), "locomotive"), call)
        part = replace(part, joins=part.splits_from)
        if not has_way_round(self.railway, part, self.amendments.heading_at(number, index)):
            raise Refusal(f"there is no way round a train on track {self._label(call)}")
        self._add(part)
        return f"the locomotive of {number} runs round on track {self._label(call)}, as {part.number}"

    def couple(self, number: str, other: str) -> str:
        (own_index, own), (index, call) = self._stop_of(number), self._stop_of(other)
        part, host, ends = (
            self.roster.service(number),
            self.roster.service(other),
            self.station.network.boundaries,
        )
        if number == other:
            raise Refusal("a train cannot be coupled to itself")
        if self.roster.next_change(number):
            raise Refusal(f"train {number} is already to be coupled or divided")
        if self.station.tracks[own.track].place != self.station.tracks[call.track].place:
            raise Refusal(f"trains {number} and {other} do not stop next at the same place")
        lines = {end and (ends[end].line or end) for end in (part.exit, host.exit)}
        if part.exit and len(lines) > 1:
            raise Refusal(f"train {number} is bound for {ends[part.exit].label}, and {other} is not")
        train, calls = self.roster.trains.get(number), part.calls[:own_index]
        if train and not train.standing_at and first_unrouted_call(train) > own_index + 1:
            raise Refusal(f"train {number} has its routes beyond track {self._label(own)}. Cancel them first")
        if train and own.track != call.track and first_unrouted_call(train) > own_index:
            if not train.standing_at:
                raise Refusal(
                    f"train {number} has its route into track {self._label(own)}. Let it stop there first"
                )
            calls += (replace(own, departure_s=own.arrival_s, min_dwell_s=0.0),)
        done_s = max(own.departure_s, call.departure_s)
        calls += (replace(own, track=call.track, departure_s=done_s),)
        part = replace(part, exit=None, calls=calls, exit_s=done_s + RECOVERY_S, joins=HostCall(other, index))
        if cause := why_unrunnable(self.railway, part):
            raise Refusal(cause)
        self._refuse_jam(self.amendments.redirect(part, own_index))
        return f"{number} will be coupled to {other} on track {self._label(call)}"

    def stable(self, number: str, siding: str, back: str | None) -> str:
        index, call = self._stop_of(number)
        train, service, tracks = (
            self.roster.trains.get(number),
            self.roster.service(number),
            self.station.tracks,
        )
        if train is None or train.standing_at is None:
            raise Refusal(f"train {number} is not standing at a platform")
        if self.roster.next_change(number):
            raise Refusal(f"train {number} is to be coupled or divided first")
        back = back or call.track
        if siding in (call.track, back) or {tracks[id].place for id in (siding, back)} != {
            tracks[call.track].place
        }:
            raise Refusal(f"name another track of {tracks[call.track].place} for {number} to wait on")
        if train.length_m > tracks[siding].length_m:
            raise Refusal(f"train {number} is too long for track {tracks[siding].label}")
        stabled = self.amendments.by_way_of(replace(service, consist=train.consist), index, siding, back)
        if cause := why_unrunnable(self.railway, stabled):
            raise Refusal(cause)
        self._refuse_jam(self.amendments.redirect(replace(stabled, consist=service.consist), index))
        ends_there = stabled.calls[-1].track == siding
        onward = "ends its run there" if ends_there else f"comes back to track {tracks[back].label}"
        return f"{number} goes empty to track {tracks[siding].label}, and {onward}"

    def go_without(self, number: str, other: str | None) -> str:
        joins = (one for one in self.roster.changes_ahead(number) if one.joins)
        change = next((one for one in joins if other in (None, one.other_than(number))), None)
        if change is None:
            raise Refusal(f"train {number} is not waiting to be coupled" + (f" to {other}" if other else ""))
        if cause := self.amendments.why_inseparable(change, number):
            raise Refusal(cause)
        self._refuse_jam(self.amendments.separate(change, number))
        if number == change.host:
            return f"{number} will go without {change.part}, which ends its run here"
        return f"{number} will go on alone, and {change.host} follows when it comes"


FORMATION_VERBS = {
    "split": Verb(
        "TRAIN METRES [END]",
        "Split off the rear of a train, to leave by a line or end here",
        ("train", "number", "signal or end"),
        partial(FormationCommands.split, portion="rear"),
    ),
    "couple": Verb(
        "TRAIN OTHER", "Have a train couple to another", ("train", "train"), FormationCommands.couple
    ),
    "go-without": Verb(
        "TRAIN [OTHER]",
        "Let a train go without its late portion",
        ("train", "train"),
        FormationCommands.go_without,
    ),
    "run-round": Verb(
        "TRAIN [METRES]",
        "Have a train's locomotive run round it",
        ("train", "number"),
        FormationCommands.run_round,
    ),
    "detach": Verb(
        "TRAIN METRES [END]",
        "Take off a locomotive that another is to relieve",
        ("train", "number", "signal or end"),
        partial(FormationCommands.split, portion="locomotive"),
    ),
    "stable": Verb(
        "TRAIN TRACK [BACK]",
        "Send empty stock to a siding until it is due out",
        ("train", "track or siding", "track"),
        FormationCommands.stable,
    ),
}
