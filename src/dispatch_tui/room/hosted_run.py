"""One railway on a host, and the seats that follow it."""

from __future__ import annotations

from itertools import islice
from math import inf
from time import monotonic

from dispatch_tui.application.drill_session import DrillSession
from dispatch_tui.drill.room_record import INSTRUCTOR, MarkedMoment, Posting, RoomRecord
from dispatch_tui.formats.room_messages import (
    ClockReading,
    MomentMarked,
    OrderCarriedOut,
    PostingMade,
    RoomMessage,
    RunCopy,
)
from dispatch_tui.interlocking.event import Event
from dispatch_tui.room.agreement import checksum_of
from dispatch_tui.room.peer import Peer
from dispatch_tui.simulation.events import CommandGiven
from dispatch_tui.storage.transfer import run_as_text

_LOG_LINES_SENT = 200
_SLOWEST_READING_S = 1.0
_READING_PER_SEAT_S = 0.035
"""Each reading costs every seat a redraw, so a full room gets fewer."""


class HostedRun:
    """Keeps a run's clock, and tells its watchers each order and each move of the clock, in one sequence."""

    def __init__(self, session: DrillSession) -> None:
        self.session = session
        self.watchers: list[Peer] = []
        self.saved_at = monotonic()
        self.has_told_result = False
        """Whether the seats have been sent the result of the run as it now stands."""
        self._ticked_at = self._read_at = 0.0
        self._last_reading: ClockReading | None = None
        self._copy: tuple[object, str] = (None, "")
        session.shift.room = session.shift.room or RoomRecord()
        session.listeners.append(self._hear)

    @property
    def room(self) -> RoomRecord:
        return self.session.shift.room or RoomRecord()

    def add_watcher(self, peer: Peer) -> None:
        """Also for one that has fallen out of step."""
        if peer not in self.watchers:
            self.watchers.append(peer)
        peer.wire.send(self._whole().encode() + self._reading().encode())

    def tell_all(self, message: RoomMessage) -> None:
        data = message.encode()
        for peer in self.watchers:
            peer.wire.send(data)

    def send_afresh(self) -> None:
        """After what the seats cannot repeat for themselves: a rewind, or the settling of the result."""
        self.has_told_result = self.session.shift.result is not None
        self.tell_all(self._whole())
        self._last_reading = None
        self.tell_clock()

    def enter(self, entry: Posting | MarkedMoment) -> None:
        self.session.shift.room = self.room.with_entry(entry)
        self.tell_all(PostingMade(entry=entry) if isinstance(entry, Posting) else MomentMarked(entry=entry))

    def repost(self, person: str, **changes: object) -> None:
        """Changes those fields of a person's posting, from now on."""
        old = self.room.places().get(person, Posting(0.0, person, is_present=person == INSTRUCTOR))
        self.enter(old._replace(at_s=self.session.sim.now_s, **changes))  # type: ignore[arg-type]

    def keep_time(self, seats: int, phase: float = 0.0) -> float:
        """Moves the clock if that is due. Gives the real time at which to be called again.

        Runs with different phases, from 0 to 1, have their seats redraw at different moments.
        """
        pace, now = self.session.pace, monotonic()
        if (tick_s := pace.tick_s) is None:
            return inf
        reading_s = min(max(tick_s, seats * _READING_PER_SEAT_S), _SLOWEST_READING_S)
        step_s = tick_s if pace.skip_until or pace.speed > 30 else reading_s
        if now >= self._ticked_at + step_s:
            self._ticked_at = now - (now - phase * step_s) % step_s
            self.session.tick()
            if step_s == reading_s or now >= self._read_at + reading_s or pace.tick_s != tick_s:
                self._read_at = now
                self.tell_clock()
        return self._ticked_at + step_s

    def tell_clock(self) -> None:
        """Only if something in it has changed."""
        if (reading := self._reading()) != self._last_reading:
            self._last_reading = reading
            self.tell_all(reading)

    def _hear(self, event: Event) -> None:
        if isinstance(event, CommandGiven):
            self.tell_all(OrderCarriedOut(at_s=event.t, command=event.text, by=event.by))

    def _reading(self) -> ClockReading:
        shift, pace = self.session.shift, self.session.pace
        return ClockReading(
            at_s=shift.sim.now_s,
            checksum=checksum_of(shift),
            paused=pace.paused or (pace.tick_s is None),
            speed=pace.speed,
            skipping=pace.skip_until is not None,
            lesson_step=shift.lesson_step,
        )

    def _whole(self) -> RunCopy:
        session, shift = self.session, self.session.shift
        if (moment := (session.revision, shift.sim.now_s, shift.room, shift.result)) != self._copy[0]:
            self._copy = moment, run_as_text(shift)
        return RunCopy(
            run=self._copy[1],
            is_resumed=shift.is_resumed,
            log=[(*entry,) for entry in islice(session.log, _LOG_LINES_SENT)],
            alarms=[(*alarm,) for alarm in session.alarms],
        )
