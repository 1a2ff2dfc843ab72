"""How the interlocking and the simulation tell the outside what happens, and each other to try again."""

from __future__ import annotations

from typing import Protocol

from dispatch_tui.interlocking.event import Event, Listener


class TimeSource(Protocol):
    """Tells the simulated time."""

    now_s: float


class Journal:
    """Stamps each event and hands it to the listeners. It keeps none."""

    def __init__(self, clock: TimeSource) -> None:
        self._clock = clock
        self.listeners: list[Listener] = []
        """The commonest events, those of the interlocking, are made only if there are some."""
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
