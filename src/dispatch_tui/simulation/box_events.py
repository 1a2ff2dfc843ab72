"""What is said between signal boxes, and to them. Boxes go by the names of their areas or lines."""

from __future__ import annotations

from dispatch_tui.interlocking.event import Event
from dispatch_tui.interlocking.station import Station


class OfferMade(Event, kind="offer_made"):
    """One box asks the next to take a train."""

    train: str
    sender: str
    receiver: str

    def in_words(self, station: Station) -> str:
        return f"{self.sender} offers {self.train} to {self.receiver}"


class OfferAccepted(Event, kind="offer_accepted"):
    """The train may be sent."""

    train: str
    sender: str
    receiver: str

    def in_words(self, station: Station) -> str:
        return f"{self.receiver} accepts {self.train} from {self.sender}"


class OfferRefused(Event, kind="offer_refused"):
    """The train must wait. It will be offered again."""

    train: str
    sender: str
    receiver: str
    reason: str

    def in_words(self, station: Station) -> str:
        return f"{self.receiver} refuses {self.train}" + (f": {self.reason}" if self.reason else "")


class OfferWithdrawn(Event, kind="offer_withdrawn"):
    """The sender no longer asks, or no longer needs the line."""

    train: str
    sender: str
    receiver: str

    def in_words(self, station: Station) -> str:
        return f"{self.sender} takes back its offer of {self.train}"


class DriverCalled(Event, kind="driver_called"):
    """A driver who is held at a signal rings the signaller."""

    train: str
    signal: str

    def in_words(self, station: Station) -> str:
        return f"The driver of {self.train} calls from {station.network.label_of(self.signal)}"


class NoteSent(Event, kind="note_sent"):
    """The instructor has sent a text."""

    text: str
    area: str | None

    def in_words(self, station: Station) -> str:
        return f"Instructor{f' to {self.area}' if self.area else ''}: {self.text}"


class MessageOverdue(Event, kind="message_overdue"):
    """An offer or a call has waited too long for its answer."""

    train: str
    area: str

    def in_words(self, station: Station) -> str:
        return f"{self.area} has left the message about {self.train} unanswered"
