"""What the simulation reports, besides the interlocking's own events. Objects go by their ids."""

from __future__ import annotations

from typing import Any

from dispatch_tui.interlocking import events as _  # noqa: F401 - so that EVENT_KINDS has those too
from dispatch_tui.interlocking.event import Event
from dispatch_tui.interlocking.failures import label_of
from dispatch_tui.interlocking.state import Aspect
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.equipment import noun_for
from dispatch_tui.simulation import box_events as _boxes  # noqa: F401 - likewise
from dispatch_tui.words import duration

_NOTICEABLE_S = 30
_REFUSED_BY_EVENT = ("route", "shunt", "call-on")
_TOLD_BY_REPLY = (
    "wind",
    "lock",
    "unlock",
    "block",
    "unblock",
    "stop",
    "auto",
    "manual",
    "auto-area",
    "manual-area",
    "assign",
    "repeat",
    "repeat-off",
)
"""Commands that bring no event of their own with words for the log."""


def _late(late_s: float) -> str:
    return f", {duration(late_s)} late" if late_s >= _NOTICEABLE_S else ""


class TrainOffered(Event, kind="train_offered"):
    train: str
    entry: str | None


class TrainEntered(Event, kind="train_entered"):
    train: str
    entry: str | None
    late_s: float

    def in_words(self, station: Station) -> str | None:
        if self.entry is None:
            return None
        return f"{self.train} comes in from {station.network.label_of(self.entry)}{_late(self.late_s)}"


class SignalPassed(Event, kind="signal_passed"):
    signal: str
    train: str
    aspect: Aspect
    authorised: bool


class TrainStopped(Event, kind="train_stopped"):
    train: str
    track: str | None
    signal: str | None

    def in_words(self, station: Station) -> str | None:
        return f"{self.train} stands at {station.network.label_of(self.signal)}" if self.signal else None


class TrainArrived(Event, kind="train_arrived"):
    train: str
    call: int
    track: str
    late_s: float

    def in_words(self, station: Station) -> str:
        return f"{self.train} arrives at track {station.tracks[self.track].label}{_late(self.late_s)}"


class TrainDeparted(Event, kind="train_departed"):
    train: str
    track: str | None

    def in_words(self, station: Station) -> str | None:
        return f"{self.train} leaves track {station.tracks[self.track].label}" if self.track else None


class TrainReversed(Event, kind="train_reversed"):
    train: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} changes ends"


class TrainJoined(Event, kind="train_joined"):
    train: str
    part: str
    length_m: float

    def in_words(self, station: Station) -> str:
        return f"{self.part} is coupled to {self.train}, which is now {self.length_m:g} m long"


class TrainSplit(Event, kind="train_split"):
    train: str
    part: str
    part_length_m: float
    length_m: float

    def in_words(self, station: Station) -> str:
        return f"{self.part}, {self.part_length_m:g} m long, is split from {self.train}"


class TrainAuthorised(Event, kind="train_authorised"):
    train: str
    signal: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} may pass {station.network.label_of(self.signal)} at stop"


class OrderWritten(Event, kind="order_written"):
    train: str
    signal: str
    order: str
    crossings: list[str]
    """The failed level crossings that it lets the train pass."""

    def in_words(self, station: Station) -> str:
        return f"{self.train} takes a written {self.order} order at {station.network.label_of(self.signal)}"


class OrderRejected(Event, kind="order_rejected"):
    train: str
    signal: str
    order: str
    reason: str


class TrainLeft(Event, kind="train_left"):
    train: str
    exit: str | None
    late_s: float
    added_s: float
    removed: bool

    def in_words(self, station: Station) -> str:
        if self.removed:
            return f"{self.train} taken out of service"
        what = f"has gone to {station.network.label_of(self.exit)}" if self.exit else "ends its run"
        return f"{self.train} {what}{_late(self.late_s)}"


class DelayAnnounced(Event, kind="delay_announced"):
    train: str
    delay_s: float

    def in_words(self, station: Station) -> str:
        return f"{self.train} reported +{self.delay_s / 60:.0f} min"


class TrackChanged(Event, kind="track_changed"):
    train: str
    call: int
    track: str
    was: str
    planned: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} now goes to track {station.tracks[self.track].label}"


class TrainHeld(Event, kind="train_held"):
    train: str
    other: str
    at: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} is to wait at {station.network.label_of(self.at)} for {self.other}"


class HoldLifted(Event, kind="hold_lifted"):
    train: str
    other: str
    reason: str
    """Empty where it has done its job, or was lifted by order."""

    def in_words(self, station: Station) -> str | None:
        return f"{self.train} waits no longer: {self.reason}" if self.reason else None


class ConnectionDecided(Event, kind="connection_decided"):
    train: str
    feeder: str
    keep: bool

    def in_words(self, station: Station) -> str:
        return f"{self.train} is {'to' if self.keep else 'not to'} wait for {self.feeder}"


class TimetableChanged(Event, kind="timetable_changed"):
    pass


class CallMissed(Event, kind="call_missed"):
    train: str
    track: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} has missed its call at track {station.tracks[self.track].label}"


class ConnectionMissed(Event, kind="connection_missed"):
    train: str
    feeder: str

    def in_words(self, station: Station) -> str:
        return f"{self.train} leaves without the passengers from {self.feeder}"


class _AboutFailure:
    """The log's key "kind" is the kind of thing that failed, which an event cannot have as a field."""

    @property
    def data(self) -> dict[str, Any]:
        return {"kind" if name == "of" else name: value for name, value in vars(self).items() if name != "t"}


class Failed(_AboutFailure, Event, kind="failure"):
    of: str
    id: str
    repair_s: float | None


class Repaired(_AboutFailure, Event, kind="repaired"):
    of: str
    id: str

    def in_words(self, station: Station) -> str:
        return f"{noun_for(self.of)} {label_of(station, self.of, self.id)} works again"


class AlarmRaised(Event, kind="alarm"):
    message: str
    at: str | None
    """The object or section to show."""
    train: str | None

    def in_words(self, station: Station) -> str:
        return self.message


class TooCloseToStop(Event, kind="incident"):
    train: str
    signal: str
    by_operator: bool


class Deadlocked(Event, kind="deadlock"):
    trains: list[str]


class RouteRefused(Event, kind="route_refused"):
    route: str | None
    reason: str

    def in_words(self, station: Station) -> str:
        return f"Refused: {self.reason}"


class WarningOverruled(Event, kind="warning"):
    message: str

    def in_words(self, station: Station) -> str:
        return f"Warning: {self.message}"


class CommandGiven(Event, kind="command"):
    text: str
    understood: bool
    ok: bool
    message: str
    by: str | None
    """Who gave it. None for a lone operator or a script, and then the log leaves it out."""

    def in_words(self, station: Station) -> str | None:
        verb = self.text.lower().partition(" ")[0]
        if self.ok:
            return self.message if verb in _TOLD_BY_REPLY else None
        is_untold = self.understood and verb not in _REFUSED_BY_EVENT
        return f"Refused '{self.text}': {self.message}" if is_untold else None

    @property
    def data(self) -> dict[str, Any]:
        return {name: value for name, value in super().data.items() if value is not None}


EVENT_KINDS = tuple(event.kind for event in Event.__subclasses__())
