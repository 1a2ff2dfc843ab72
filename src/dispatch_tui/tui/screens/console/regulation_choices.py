"""What it makes sense to hold, release, keep or break just now, for the pickers and the `:` line."""

from __future__ import annotations

from collections.abc import Sequence

from dispatch_tui.simulation.engine import Simulation
lazy from dispatch_tui.advice.replan.search import HORIZON_S

NOTHING_TO_OFFER = {
    "hold": "No train of the next half hour can be held for another",
    "hold-behind": "No train of the next half hour can follow another that goes in to reverse",
    "release": "No train is held",
    "keep": "No connection is left to keep",
    "break": "No connection is left to break",
    "go-without": "No train can go without its portion",
}
"""By command."""


def regulation_words(sim: Simulation, verb: str, given: Sequence[str]) -> list[str]:
    """What can follow the trains that have been given, by their numbers."""
    if verb in ("hold", "hold-behind"):
        return _hold_words(sim, given, only_way_in=verb == "hold-behind")
    if verb == "go-without":
        pairs = _portions(sim)
    elif verb == "release":
        pairs = [(order.train, order.other) for order in sim.state.holds]
    else:
        pairs = _connections(sim, keep=verb == "keep")
    at = len(given)
    return list(dict.fromkeys(pair[at] for pair in pairs if at < 2 and pair[:at] == tuple(given)))


def _hold_words(sim: Simulation, given: Sequence[str], *, only_way_in: bool) -> list[str]:
    due = (number for number in sim.state.expected if sim.roster.due_in_s(number) <= sim.now_s + HORIZON_S)
    near = [*sim.trains, *sorted(due, key=sim.roster.due_in_s)]

    def places(number: str, other: str) -> list[str]:
        call = sim.holds.reversing_call(other) if only_way_in else None
        return (
            [] if number == other or (only_way_in and call is None) else sim.holds.places(number, other, call)
        )

    if not all(map(sim.roster.is_to_finish, given[:2])):
        return []
    match given:
        case []:
            return [number for number in near if any(places(number, other) for other in near)]
        case [number]:
            return [other for other in near if places(number, other)]
        case [number, other]:
            return [sim.station.network.label_of(at) for at in places(number, other)]
    return []


def _connections(sim: Simulation, *, keep: bool) -> list[tuple[str, str]]:
    """The onward train and the feeder of each that is still to be made, and not already so decided."""
    return [
        (one.onward, one.feeder)
        for number in (*sim.trains, *sim.state.expected)
        for one in sim.plan.feeders_of.get(number, ())
        if (made := sim.connections.made_at(one))
        and sim.state.kept.get(f"{one.onward} {one.feeder}") is not keep
        and not _has_left_call(sim, number, made.onward_call)
    ]


def _portions(sim: Simulation) -> list[tuple[str, str]]:
    """Each train that could go without the one that it is to be coupled to, and that one."""
    return [
        (number, change.other_than(number))
        for number in (*sim.trains, *sim.state.expected)
        for change in sim.roster.changes_ahead(number)
        if change.joins and not sim.amendments.why_inseparable(change, number)
    ]


def _has_left_call(sim: Simulation, number: str, call: int) -> bool:
    train = sim.trains.get(number)
    return train is not None and (train.standing_at.call if train.standing_at else train.next_call) > call
