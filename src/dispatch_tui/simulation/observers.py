"""Lets several observers watch one simulation."""

from __future__ import annotations

from dispatch_tui.records import dataclass
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.hooks import Observer


@dataclass(frozen=True, slots=True)
class _ObserverGroup:
    members: tuple[Observer, ...]

    def before_command(self, command: str) -> None:
        for observer in self.members:
            observer.before_command(command)

    def after_change(self) -> None:
        for observer in self.members:
            observer.after_change()


def add_observer(sim: Simulation, observer: Observer) -> None:
    sim.observer = _ObserverGroup((*_observers_of(sim), observer)) if sim.observer else observer


def remove_observer(sim: Simulation, observer: Observer) -> None:
    others = tuple(other for other in _observers_of(sim) if other is not observer)
    sim.observer = _ObserverGroup(others) if others else None


def _observers_of(sim: Simulation) -> tuple[Observer, ...]:
    if isinstance(sim.observer, _ObserverGroup):
        return sim.observer.members
    return (sim.observer,) if sim.observer else ()
