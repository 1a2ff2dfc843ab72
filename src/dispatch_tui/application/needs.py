"""What each train needs from the operator next."""

from __future__ import annotations

from typing import NamedTuple

from dispatch_tui.interlocking.route import Route
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.state import Train
from dispatch_tui.simulation.trains.driving import READY_AHEAD_S
from dispatch_tui.simulation.trains.meetings import calls_on


class Need(NamedTuple):
    """A route that a train needs from the operator."""

    train: Train
    route: Route
    urgent: bool
    """Without the route, the train will soon lose time."""
    queued: bool

    @property
    def verb(self) -> str:
        """The command that asks for it."""
        moves = (move for move in self.train.plan or () if move.route == self.route.id)
        return "call-on" if any(calls_on(self.train, move) for move in moves) else "route"

    @property
    def label(self) -> str:
        return f"call-on {self.route.label}" if self.verb == "call-on" else self.route.label


def need_of(sim: Simulation, train: Train) -> Need | None:
    """The first route on its way that only the operator can set. None from where it is held."""
    is_automatic = sim.roster.is_automatic(train.number)
    if is_automatic and not sim.staffing.is_divided:
        return None
    locks = sim.locks
    starts = [sim.station.routes[entry.routes[0]].start for entry in locks.queue]
    if not is_automatic and (under_it := sim.standing_routes.route_to_order(train)):
        is_due = train.in_area and (train.ready_s or 0.0) - READY_AHEAD_S <= sim.now_s
        return Need(train, under_it, is_due, under_it.start in starts)
    for index, move in enumerate(train.plan or ()):
        route = sim.station.routes[move.route]
        by_itself = (
            route.start in sim.railway.table.automatic or route.start not in sim.station.network.signals
        )
        lock = locks.routes.get(locks.set_from.get(route.start, ""))
        by_itself |= sim.repeats.covers(route) and route.id not in sim.route_setter.barred_routes()
        is_ready = lock is not None and lock.train is None and lock.release_s is None
        if any((order.train, order.at) == (train.number, route.start) for order in sim.state.holds):
            return None
        if move.from_m is None and not by_itself and not is_ready:
            if sim.roster.is_automatic(train.number, route.start):
                return None
            urgent = index == 0 and train.ask_s is not None and train.ask_s <= sim.now_s
            return Need(train, route, urgent, route.start in starts)
    return None


def hold_in_words(sim: Simulation, number: str) -> str:
    """Where the train is held, and for which trains. Empty where it is not."""
    orders = [order for order in sim.state.holds if order.train == number]
    label = sim.station.network.label_of
    return "held " + ", ".join(f"at {label(one.at)} for {one.other}" for one in orders) if orders else ""


def formation_in_words(sim: Simulation, number: str) -> str:
    """The change of formation that the train makes next. Empty where it makes none."""
    change, train = sim.roster.next_change(number), sim.trains.get(number)
    if change is None:
        return ""
    other = change.other_than(number)
    if train and train.changes_formation:
        return f"waits for {other}"
    if number == change.part:
        return f"{'joins' if change.joins else 'splits from'} {other}"
    return f"{other} {'joins it' if change.joins else 'splits off'}"


def open_needs(sim: Simulation) -> list[Need]:
    """Those not yet asked for, the most pressing first."""
    needs = (need_of(sim, train) for train in sim.trains.values())
    return sorted((need for need in needs if need and not need.queued), key=_pressure)


def _pressure(need: Need) -> tuple[bool, float]:
    train = need.train
    return not need.urgent, train.ask_s or train.ready_s or (train.run.end_s if train.run else train.enter_s)
