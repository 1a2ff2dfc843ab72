"""A simulation that repeats what was once done to it."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from dispatch_tui.drill.policy import policy_for
from dispatch_tui.drill.record import Order
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.commands.language import Outcome
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import State
from dispatch_tui.timetable.plan import Plan


class Playback(Simulation):
    """Runs a shift again from its first moment, giving each recorded order at its time."""

    def __init__(self, railway: Railway, plan: Plan, state: State, orders: Sequence[Order]) -> None:
        super().__init__(railway, plan, state)
        self.orders = list(orders)
        self.carried_out = 0

    @property
    def next_event_s(self) -> float | None:
        times_s = [order.at_s for order in self.orders[self.carried_out : self.carried_out + 1]]
        own_s = super().next_event_s
        next_s = min([*times_s, inf if own_s is None else own_s])
        return None if next_s == inf else next_s

    def advance(self, until_s: float) -> None:
        while self.carried_out < len(self.orders) and self.orders[self.carried_out].at_s <= until_s:
            self._carry_out(self.orders[self.carried_out])
            self.carried_out += 1
        super().advance(until_s)

    def do(self, command: str, *, by: str | None = None, ask_first: bool = False) -> Outcome:
        return Outcome(False, "This is a replay. Play on from here to give commands")

    def twin(self) -> Playback:
        """An independent playback at the same moment."""
        twin = Playback(self.railway, self.plan, self.state.copy(), ())
        twin.orders, twin.carried_out, twin.policy = self.orders, self.carried_out, self.policy
        return twin

    def _carry_out(self, order: Order) -> None:
        # A policy that was chosen at the start was in force before the first event.
        if order.at_s > self.now_s or not order.policy:
            super().advance(order.at_s)
        if order.policy:
            self.policy = policy_for(order.policy)
        elif order.timetable:
            self.change_timetable(order.timetable)
        else:
            super().do(order.command, by=order.by)
