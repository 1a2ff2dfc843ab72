"""Turns the names that people type into ids."""

from __future__ import annotations

from dataclasses import field
from typing import Literal

from dispatch_tui.interlocking.state import LockState
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.equipment import noun_for
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.records import dataclass
from dispatch_tui.simulation.roster import Roster
from dispatch_tui.words import suggestion

NameKind = Literal[
    "signal",
    "signal or end",
    "signal or switch",
    "switch",
    "section",
    "section or track",
    "track or siding",
    "track",
    "level_crossing",
    "train",
    "area",
]


class Refusal(Exception):
    """A command that cannot be carried out, and why."""

    def __init__(self, reason: str, route: str | None = None) -> None:
        super().__init__(reason)
        self.route = route


@dataclass(slots=True)
class NameIndex:
    """Finds signals, switches, tracks and trains by the names that people type."""

    station: Station
    locks: LockState
    roster: Roster
    railway: Railway
    _ids: dict[NameKind, dict[str, str]] = field(default_factory=dict)
    """By exact label, for the kinds that never change."""

    def labels(self, kind: NameKind) -> dict[str, str]:
        """The label of each object of that kind, by id."""
        station, network = self.station, self.station.network
        match kind:
            case "signal":
                return {id: signal.label for id, signal in network.signals.items() if signal.can_show_stop}
            case "signal or end":
                return self.labels("signal") | {id: end.label for id, end in network.boundaries.items()}
            case "signal or switch":
                return self.labels("switch") | self.labels("signal")
            case "switch":
                return {id: network.label_of(id) for id in self.locks.positions}
            case "section":
                return {id: section.label for id, section in station.sections.items()}
            case "level_crossing":
                return {id: crossing.label for id, crossing in station.level_crossings.items()}
            case "track":
                return {id: track.label for id, track in station.tracks.items()}
            case "track or siding":
                return self.labels("track") | {id: siding.label for id, siding in station.sidings.items()}
            case "section or track":
                return self.labels("track") | self.labels("section")
            case "area":
                return {name: name for name in self.railway.areas.names}
            case "train":
                return {
                    number: service.leaves_as or number
                    for number, service in self.roster.plan.services.items()
                }

    def resolve(self, kind: NameKind, name: str) -> str:
        """What is on the screen wins over an id of the file's, and the exact spelling over another case."""
        if kind != "train" and kind not in self._ids:
            self._ids[kind] = {label: id for id, label in self.labels(kind).items()}
        if name in (ids := self._ids.get(kind, {})):
            return ids[name]
        known = self.labels(kind)
        if kind == "train" and name in known:
            return name
        for fold in (str, str.casefold):
            for by_name in ({fold(label): id for id, label in known.items()}, {fold(id): id for id in known}):
                if fold(name) in by_name:
                    return by_name[fold(name)]
        for service in self.roster.plan.services.values() if kind == "train" else ():
            if name.casefold() in map(str.casefold, service.numbers):
                return service.number
        for crossing in self.station.level_crossings.values() if kind == "level_crossing" else ():
            if any(name in (id, self.station.network.label_of(id)) for id in crossing.markers):
                return crossing.id
        offered = known if kind == "train" else known.values()
        raise Refusal(f"there is no {noun_for(kind)} '{name}'. {suggestion(name, offered)}".strip())
