"""How the interlocking and the simulation tell the outside what happens, and each other to try again."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, Protocol, dataclass_transform

from dispatch_tui.interlocking.station import Station
from dispatch_tui.records import dataclass


@dataclass_transform()
class Event:
    """Something that has happened. A subclass's kind and fields are its line in the event log."""

    kind: ClassVar[str]
    t: float
    """Seconds since midnight of the first day. The journal stamps it."""

    def __init_subclass__(cls, kind: str) -> None:
        cls.kind = kind
        dataclass(cls, eq=False)

    def __eq__(self, other: object) -> bool:
        return type(self) is type(other) and vars(self) == vars(other)

    @property
    def data(self) -> dict[str, Any]:
        """Its fields by name, for what treats all kinds alike."""
        return {name: value for name, value in vars(self).items() if name != "t"}

    def as_json(self) -> dict[str, Any]:
        return {"t": round(self.t, 3), "event": self.kind, **self.data}

    def in_words(self, station: Station) -> str | None:
        """Its line in the console's log. None for what the diagram shows anyway, or an alarm repeats."""
        return None


Listener = Callable[[Event], None]


class TimeSource(Protocol):
    """Tells the simulated time."""

    now_s: float


class Journal:
    """Stamps each event and hands it to the listeners. It keeps none."""

    def __init__(self, clock: TimeSource) -> None:
        self._clock = clock
        self.listeners: list[Listener] = []
        """The commonest events, those of routes, sections and signals, are made only if there are some."""
        self.train_listeners: list[Listener] = []
        """These can do without such events."""

    def emit(self, event: Event) -> None:
        event.t = self._clock.now_s
        for listener in self.listeners:
            listener(event)
        for listener in self.train_listeners:
            listener(event)


class Retry:
    """Notes that something was set, freed or asked for, so that whatever waits is tried again."""

    def __init__(self) -> None:
        self.is_pending = False

    def request(self) -> None:
        self.is_pending = True
