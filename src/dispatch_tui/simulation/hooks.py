"""What can be plugged into a run: a policy that decides for the operator, and an observer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol, runtime_checkable


class PlatformPolicy[Run](Protocol):
    """Chooses tracks for trains without the operator. `Run` is `Simulation`, which imports this."""

    def choose(self, simulation: Run, train: str) -> str | None:
        """The id of the station track for a train's next open call, or None to leave it as it is.

        Asked when a delay is announced, when a late train is offered at its entry, and for every
        automatic train just before it is given its route into a station track.
        """


@runtime_checkable
class PlanPolicy[Run](PlatformPolicy[Run], Protocol):
    """A policy that also looks over the whole plan."""

    def review(self, simulation: Run, *, has_news: bool) -> Iterable[str]:
        """The commands to give now. Asked at each delay, failure and repair, and every few minutes."""


class Observer(Protocol):
    """Watches a run between changes, when the state can be asked anything. A listener cannot."""

    def before_command(self, command: str) -> None: ...

    def after_change(self) -> None: ...
