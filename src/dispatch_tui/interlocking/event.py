"""What all events have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, dataclass_transform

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
        return {"t": round(float(self.t), 3), "event": self.kind, **self.data}

    def in_words(self, station: Station) -> str | None:
        """Its line in the console's log. None for what the diagram shows anyway, or an alarm repeats."""
        return None


Listener = Callable[[Event], None]
