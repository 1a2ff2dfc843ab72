"""What can be plugged into a run: a policy that decides for the operator, and an observer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, runtime_checkable

if TYPE_CHECKING:
    from dispatch_tui.simulation.engine import Simulation


class PlatformPolicy(Protocol):
    """Chooses tracks for trains without the operator."""

    def choose(self, simulation: Simulation, train: str) -> str | None:
        """The id of the station track for a train's next open call, or None to leave it as it is.

        Asked when a delay is announced, when a late train is offered at its entry, and for every
        automatic train just before it is given its route into a station track.
        """


@runtime_checkable
class PlanPolicy(PlatformPolicy, Protocol):
    """A policy that also looks over the whole plan."""

    def review(self, simulation: Simulation, *, has_news: bool) -> Iterable[str]:
        """The commands to give now. Asked at each delay, failure and repair, and every few minutes."""


class Observer(Protocol):
    """Watches a run between changes, when the state can be asked anything. A listener cannot."""

    def before_command(self, command: str) -> None: ...

    def after_change(self) -> None: ...
