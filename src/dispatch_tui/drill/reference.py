"""The run that a trainee is measured against: the re-planner's, on the same trains and disturbances.

It knows only what has been announced, as the trainee does. Its work is counted in events simulated, so its
orders are the same on any machine.
"""

from __future__ import annotations

from collections.abc import Callable
from threading import Lock

from dispatch_tui.drill.record import Order
from dispatch_tui.interlocking.event import Event
from dispatch_tui.simulation.clock import DelayNotice, FailureStart
from dispatch_tui.simulation.engine import REVIEW_EVERY_S, Simulation
lazy from dispatch_tui.advice.replan.search import BUDGET_AT_NEWS, BUDGET_BETWEEN, Replanner

WORK = 240_000
"""For a whole run, however long. The last search may overrun it."""
_NEWS = ("delay_announced", "failure", "repaired")


class ReferenceSearch:
    """Works out the re-planner's orders for one run, once. Any thread may ask for them."""

    def __init__(self) -> None:
        self._orders: tuple[Order, ...] | None = None
        self._working = Lock()

    def __reduce__(self) -> tuple[type[ReferenceSearch], tuple[()]]:
        """A shift is opened in another process, and a lock cannot be sent back."""
        return ReferenceSearch, ()

    @property
    def is_done(self) -> bool:
        return self._orders is not None

    def adopt(self, orders: tuple[Order, ...]) -> None:
        """Takes what a search of the same run has found elsewhere."""
        self._orders = orders

    def orders(
        self, start: Callable[[], Simulation], ends_s: float, pause: Callable[[], None] = lambda: None
    ) -> tuple[Order, ...]:
        """`pause` is called often, so that a worker thread can give way, or raise to stop."""
        with self._working:
            if self._orders is None:
                self._orders = replanner_orders(start(), ends_s, pause)
            return self._orders


def replanner_orders(
    sim: Simulation, ends_s: float, pause: Callable[[], None], work: float = WORK
) -> tuple[Order, ...]:
    """Runs the simulation, and reviews its plan at each piece of news, and between them as work allows."""
    orders: list[Order] = []
    heard: list[Event] = []
    sim.listen_to_trains(lambda event: heard.append(event) if event.kind in _NEWS else None)
    review_s = sim.now_s
    while work > 0 and not sim.finished and (next_s := sim.next_event_s) is not None and next_s < ends_s:
        pause()
        sim.advance(next_s)
        if not heard and sim.now_s < review_s:
            continue
        to_come = sum(isinstance(timer.due, DelayNotice | FailureStart) for timer in sim.clock.timers)
        spare = work - to_come * BUDGET_AT_NEWS
        budget = min(BUDGET_AT_NEWS, work / (to_come + 1)) if heard else min(BUDGET_BETWEEN, spare)
        heard.clear()
        review_s = sim.now_s + REVIEW_EVERY_S
        if budget > 0:
            search = Replanner(budget, pause=pause)
            for command in [move.command for found in search.proposals(sim) for move in found.moves]:
                if _is_accepted(sim, command):
                    sim.do(command)
                    orders.append(Order(sim.now_s, command))
            work -= search.spent
    return tuple(orders)


def _is_accepted(sim: Simulation, command: str) -> bool:
    return sim.copy().do(command, ask_first=True).ok
