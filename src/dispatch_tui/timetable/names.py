"""Finds the station's tracks and lines by the names that a timetable uses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Literal

from dispatch_tui.errors import InputError
from dispatch_tui.interlocking.station import Station, StationTrack
from dispatch_tui.words import folded, suggestion

Way = Literal["in", "out"]


def _loosely(name: str) -> str:
    """Without case, accents and punctuation, except that 1/2 does not become 12."""
    return "/".join(map(folded, re.split(r"(?<=\d)\W+(?=\d)", name)))


_SPELLINGS: tuple[Callable[[str], str], ...] = (str, str.casefold, _loosely)


def matching(name: str, known: Iterable[tuple[str, str]]) -> list[str]:
    """The ids whose names match most closely, from pairs of (name, id)."""
    pairs = list(known)
    for spelt in _SPELLINGS:
        wanted = spelt(name)
        if wanted and (ids := [id for text, id in pairs if spelt(text) == wanted]):
            return list(dict.fromkeys(ids))
    return []


class StationNames:
    """Looks up lines, tracks and places by name. Its errors have no place: the caller knows the line."""

    def __init__(self, station: Station, renames: Mapping[str, str] | None = None) -> None:
        self.station = station
        self.open_ends = [end for end in station.network.boundaries.values() if end.kind == "open_end"]
        self.places = list(dict.fromkeys(track.place for track in station.tracks.values()))
        self._renames = {folded(name): ours for name, ours in (renames or {}).items()}
        self.ends = cache(self._find_ends)
        self.track = cache(self._find_track)

    def renamed(self, *names: str) -> str | None:
        """What the user said that something with these names is called in the station."""
        return next((self._renames[folded(name)] for name in names if folded(name) in self._renames), None)

    def _find_ends(self, name: str, way: Way) -> list[str]:
        """The open end of that label, or those of that line, that trains may cross this way."""
        usable = [end for end in self.open_ends if end.flow in ("both", way)]
        found = matching(name, [(text, end.id) for end in usable for text in (end.label, end.id)])
        if found := found or matching(name, [(end.line, end.id) for end in usable]):
            return found
        choices = list(dict.fromkeys(end.line or end.label for end in usable))
        if matching(name, [(text, end.id) for end in self.open_ends for text in (end.label, end.line)]):
            verb = "enter" if way == "in" else "leave"
            raise InputError(
                f"trains cannot {verb} by '{name}', which is one-way",
                advice=f"They can {verb} by: {', '.join(choices) or 'no line'}.",
            )
        raise InputError(f"the station has no line '{name}'", advice=_offer(name, choices, "lines"))

    def any_end(self, way: Way) -> Sequence[str | None]:
        """The choices of a train that may come or go by any line: None alone where there is none."""
        return [end.id for end in self.open_ends if end.flow in ("both", way)] or [None]

    def ours(self, name: str) -> str:
        return self.renamed(name) or name

    def _find_track(self, name: str, place: str | None = None) -> str:
        tracks = self.tracks_at(place)
        found = matching(name, [(track.label, track.id) for track in tracks])
        found = found or matching(name, [(text, track.id) for track in tracks for text in self._names(track)])
        found = found or matching(name, [(one.label, one.id) for one in self.station.sidings.values()])
        if len(found) > 1:
            labels = ", ".join(self.station.tracks[id].label for id in found)
            raise InputError(f"several tracks are called '{name}'", advice=f"Name one of {labels}.")
        if not found:
            advice = _offer(name, [track.label for track in tracks], "tracks")
            raise InputError(f"the station has no track '{name}' for trains to call at", advice=advice)
        return found[0]

    def tracks_at(self, place: str | None) -> list[StationTrack]:
        return [track for track in self.station.tracks.values() if place in (None, track.place)]

    def places_called(self, name: str) -> list[str]:
        known = [(place, place) for place in self.places]
        for point in self.station.network.operating_points.values():
            spellings = (point.id, point.label, point.name)
            known += [(text, place) for place in self.places if place in spellings for text in spellings]
        return matching(name, known)

    def place(self, name: str) -> str:
        if not (found := self.places_called(name)):
            raise InputError(f"the station has no place '{name}'", advice=_offer(name, self.places, "places"))
        return found[0]

    def _names(self, track: StationTrack) -> list[str]:
        return [track.id, *(self.station.network.tracks[span.track].name for span in track.spans)]


def _offer(name: str, known: list[str], kind: str) -> str:
    if not known:
        return f"It has no {kind}."
    return (
        f"{suggestion(name, known)} Its {kind} are {', '.join(known[:20])}{' and more' * (len(known) > 20)}."
    )
