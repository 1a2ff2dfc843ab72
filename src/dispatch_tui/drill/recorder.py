"""Keeps the record of a simulation as it runs."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from zlib import crc32

from dispatch_tui.advice.settings import DEFAULTS, Settings
from dispatch_tui.drill.distances import Distances
from dispatch_tui.drill.record import AdviceGiven, CallMade, Incident, IncidentKind, Order, Record, advice_key
from dispatch_tui.drill.waits import wait_of
from dispatch_tui.interlocking.event import Event
from dispatch_tui.interlocking.events import SectionOccupied
from dispatch_tui.pathing.geometry import head_of, spans_between
from dispatch_tui.simulation.box_events import MessageOverdue
from dispatch_tui.simulation.commands.language import VERBS, verb_name
from dispatch_tui.simulation.commands.names import Refusal
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.events import (
    CallMissed,
    CommandGiven,
    ConnectionMissed,
    OrderRejected,
    TimetableChanged,
    TooCloseToStop,
    TrainArrived,
    TrainDeparted,
    TrainLeft,
    TrainOffered,
    TrainStopped,
    WarningOverruled,
)
from dispatch_tui.simulation.observers import add_observer, remove_observer
lazy from dispatch_tui.advice.adviser import advise

_DIGESTED = {
    *("route_queued", "route_set", "route_cancelled", "route_released", "overlap_locked", "overlap_released"),
    *("section_locked", "section_released", "section_occupied", "section_cleared"),
    *("signal_changed", "switch_moved", "failure", "repaired", "delay_announced", "track_changed"),
    *("train_entered", "train_stopped", "train_arrived", "train_departed", "train_reversed", "train_left"),
    *("train_joined", "train_split"),
}
_DIGESTED_KEYS = ("train", "route", "section", "signal", "aspect", "switch", "position", "track", "id")


def _digest(event: Event) -> int:
    """Saves hold sums of these, so the recipe is part of the format. It rests on the event log's names."""
    facts = (f"{event.t:.1f}", event.kind, *(getattr(event, key, None) or "" for key in _DIGESTED_KEYS))
    return crc32(" ".join(facts).encode(errors="replace"))


def changes_problem(command: str) -> bool:
    verb = VERBS.get(verb_name(command))
    return verb is not None and verb.changes_problem


def hands_over(command: str, by: str | None) -> bool:
    """Whether it leaves work to automatic route setting. In a room, `assign` only shares it among people."""
    name = verb_name(command)
    return name in ("auto", "auto-area") or (name == "assign" and by is None)


class Recorder:
    """Listens to a simulation and writes its record."""

    def __init__(self, sim: Simulation, record: Record, *, notes_advice: bool = True) -> None:
        self.sim = sim
        self.record = record
        self.settings: Callable[[], Settings] = lambda: DEFAULTS
        """The advice settings in force."""
        self._notes_advice = notes_advice
        self._offered: list[str] = []
        self._author: str | None = None
        self._incidents_before_order = len(record.incidents)
        add_observer(sim, self)
        sim.listen(self._hear)

    def stop(self) -> None:
        remove_observer(self.sim, self)
        self.sim.journal.listeners.remove(self._hear)

    def before_command(self, command: str) -> None:
        self._incidents_before_order = len(self.record.incidents)
        try:
            verb, values = self.sim.interpreter.parse(command)
        except Refusal:
            return
        if verb is VERBS["platform"]:
            self._note_advice(values[0], ordered=True)
        elif (
            verb is VERBS["route"]
            and (train := self.sim.authority.approaching(values[0]))
            and train.given_delay_s
        ):
            self._note_advice(train.number)

    def after_change(self) -> None:
        sim, waiting = self.sim, self.record.waiting
        while self._offered:
            self._note_advice(self._offered.pop())
        now = {number: wait for number, train in sim.trains.items() if (wait := wait_of(sim, train))}
        for number, wait in list(waiting.items()):
            goes_on = number in now and (now[number].kind, now[number].other) == (wait.kind, wait.other)
            if not goes_on:
                del waiting[number]
                if sim.now_s > wait.from_s:
                    self.record.waits.append(wait._replace(until_s=sim.now_s))
        for number, wait in now.items():
            waiting.setdefault(number, wait)

    def _note_advice(self, number: str, *, ordered: bool = False) -> None:
        advice = advise(self.sim, number, self.settings()) if self._notes_advice else None
        if advice is None or (ranking := advice.rankings["saaty"]).best is None:
            return
        key = advice_key(number, advice.call)
        if ordered or key not in self.record.advice_given or not self.record.advice_given[key].ordered:
            self.record.advice_given[key] = AdviceGiven(
                number,
                advice.call,
                self.sim.now_s,
                advice.arrival.delay_s,
                ranking.best,
                ranking.scores,
                dict(advice.matrix),
                tuple(advice.barred),
                ordered,
            )

    def _hear(self, event: Event) -> None:
        record = self.record
        if event.kind in _DIGESTED:
            minute = int(event.t // 60)
            record.digests[minute] = (record.digests.get(minute, 0) + _digest(event)) % 2**32
        if isinstance(event, SectionOccupied | TrainStopped | TrainDeparted | TrainLeft):
            self._trace(event.train)
        match event:
            case TrainOffered(train) if self.sim.trains[train].given_delay_s:
                self._offered.append(train)
            case TrainArrived(train, call, track):
                record.standing[train] = CallMade(train, call, track, event.t)
            case TrainDeparted(train) | TrainLeft(train) if train in record.standing:
                record.visits.append(record.standing.pop(train)._replace(departure_s=event.t))
            case CommandGiven(understood=True):
                record.orders.append(Order(event.t, event.text, by=event.by))
            case TimetableChanged():
                record.orders.append(Order(event.t, timetable=self.sim.timetable))
        is_an_order = isinstance(event, CommandGiven | WarningOverruled)
        is_after_the_end = is_an_order and self.sim.finished and self.sim.totals.trains
        if not is_after_the_end and (found := self._incident_in(event)):
            by = self._author if isinstance(event, TooCloseToStop) else None
            record.incidents.append(Incident(event.t, *found, by))
        if isinstance(event, CommandGiven):  # An order names its author only after what it has caused.
            self._author, first = event.by, self._incidents_before_order
            record.incidents[first:] = [one._replace(by=event.by) for one in record.incidents[first:]]

    def _incident_in(self, event: Event) -> tuple[IncidentKind, str] | None:
        label = self.sim.station.network.label_of
        match event:
            case TrainStopped(train, signal=str(signal)) if not self.sim.trains[train].broken_down:
                return "held", f"{train} stopped at {label(signal)}"
            case TrainLeft(train, removed=True):
                return "removed", f"{train} was taken out of service"
            case TrainLeft(train, exit) if not self._is_its_line(train, exit):
                return "wrong_exit", f"{train} was sent the wrong way, to {exit and label(exit)}"
            case CommandGiven(text, understood=True, ok=False):
                return "refused", f"'{text}' was refused: {event.message}"
            case CommandGiven(text, ok=True) if hands_over(text, event.by):
                return "handover", event.message
            case CommandGiven(text, ok=True) if changes_problem(text):
                return "altered", f"'{text}' changed the problem"
            case TimetableChanged():
                return "altered", "the timetable was edited"
            case OrderRejected(train, signal, order, reason):
                return (
                    "bad_order",
                    f"The {order} order for {train} at {label(signal)} was not taken: {reason}",
                )
            case WarningOverruled(message):
                return "unsafe", f"A warning was overruled: {message}"
            case TooCloseToStop(train, signal, by_operator=True):
                return "unsafe", f"{label(signal)} was put back with {train} too close to stop"
            case MessageOverdue():
                return "unanswered", event.in_words(self.sim.station)
            case ConnectionMissed():
                return "missed_connection", event.in_words(self.sim.station)
            case CallMissed():
                return "missed_call", event.in_words(self.sim.station)
        return None

    def _is_its_line(self, number: str, exit: str | None) -> bool:
        ends, planned = self.sim.station.network.boundaries, self.sim.plan.services[number].exit
        if exit is None or planned is None:
            return exit is None
        return (ends[exit].line or exit) == (ends[planned].line or planned)

    def _trace(self, number: str) -> None:
        train, now_s = self.sim.trains[number], self.sim.now_s
        head_m = train.head_at(now_s)
        if body := spans_between(train.legs, head_m - train.length_m - 1, head_m + 0.01):
            track, pos_m, _ = head_of(body)
            point = (round(now_s, 1), round(self._distances.at(track, pos_m), 1))
            self.record.paths[number] = (*self.record.paths.get(number, ()), point)

    @cached_property
    def _distances(self) -> Distances:
        return Distances(self.sim.station.network)
