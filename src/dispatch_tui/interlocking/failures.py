"""The kinds of equipment failure. Drill files, random failures and alarms all follow from this table."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from dispatch_tui.interlocking.route import Route
from dispatch_tui.interlocking.state import LockState
from dispatch_tui.interlocking.station import Station

FailingEquipment = Literal["switch", "signal", "section", "level_crossing"]


class EquipmentFailure(NamedTuple):
    """One kind of failure. Its key is also the kind of name by which a drill gives the object."""

    alarm: str
    """With {} for the object's label, and {lie} for a switch's position."""
    remedy: str
    degraded_remedy: str
    """Under degraded working."""
    failed: Callable[[LockState], set[str]]
    """Where the interlocking keeps the objects that have failed."""
    used_by: Callable[[Station, Route], Iterable[str]]
    """The objects of this kind that a route needs."""


_WRITE_ORDERS = "Set the route, and give each train a written order"

EQUIPMENT_FAILURES: dict[FailingEquipment, EquipmentFailure] = {
    "switch": EquipmentFailure(
        "switch {} will not move, and lies {lie}",
        "Use the routes that it lies for",
        "Use the routes that it lies for, or have it wound",
        lambda state: state.failed_switches,
        lambda _, route: (lie.switch for step in route.steps for lie in step.switches),
    ),
    "signal": EquipmentFailure(
        "signal {} will not clear",
        "Set its route, then authorise trains past it",
        _WRITE_ORDERS,
        lambda state: state.failed_signals,
        lambda station, route: [route.start] if route.start in station.network.signals else [],
    ),
    "section": EquipmentFailure(
        "section {} shows occupied with no train in it",
        "Go round it, or use a call-on or an authority",
        "Go round it, or ask for the route and give each train a written order",
        lambda state: state.failed_sections,
        lambda _, route: (step.section for step in route.steps),
    ),
    "level_crossing": EquipmentFailure(
        "level crossing {} will not close",
        _WRITE_ORDERS,
        _WRITE_ORDERS,
        lambda state: state.failed_crossings,
        lambda station, route: station.crossings_over(route.steps),
    ),
}


def all_failed(state: LockState) -> frozenset[tuple[str, str]]:
    """The kind and id of everything that has failed."""
    return frozenset(
        (kind, id) for kind, failure in EQUIPMENT_FAILURES.items() for id in failure.failed(state)
    )


def label_of(station: Station, kind: str, target: str) -> str:
    """What the operator calls the thing that has failed."""
    return station.sections[target].label if kind == "section" else station.network.label_of(target)
