"""Makes one train from its rows in a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

from dispatch_tui.dynamics.composition import TrainType
from dispatch_tui.dynamics.consist import Consist
from dispatch_tui.errors import InputError
from dispatch_tui.formats.tables.table import TableRow
from dispatch_tui.formats.tables.values import parse_number
from dispatch_tui.timetable.coupling import LOCOMOTIVE_M
from dispatch_tui.timetable.fitting import LONGEST_NIGHT_S, STANDING_S, ServiceDraft
from dispatch_tui.timetable.names import StationNames, Way, matching
from dispatch_tui.timetable.services import Call, HostCall, Portion, Service
from dispatch_tui.timetable.workings import train_number, with_numbers
from dispatch_tui.words import DAY_S, clock, folded

CAR_LENGTH_M = 26.4

_LONGEST_APPROACH_S = 6 * 3600
_PASSING = re.compile(r"[|│↓I]|pass(es)?|non-?stop|pr[ůu]j(ezd|\.)?|projíždí|durch(fahrt)?", re.IGNORECASE)
NO_LINE = re.compile(
    r"(starts|ends|terminates|beginnt|endet)( here| hier)?|výchozí|končící|končí", re.IGNORECASE
)
_EQUALS = re.compile(r"\s*=\s*")
_DURATION = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_STROKED = re.compile(r"\d\d/\d\d½?")
"""British working timetables write a passing time as 07/45."""
_TRACK_WORD = re.compile(r"^(track|platform|kolej|kol\.|gleis|gl\.) ?|\.? ?(kolej|kol\.|SK)$", re.IGNORECASE)
_WITHOUT_PASSENGERS = re.compile(
    "freight|goods|ecs|empty|lightengine|nakladni.*|nex|pn|mn|vlec|lv|sv|sluz|guterzug|gz|dgs|lz|lr|leerzug|tfzf"
)
_PORTIONS: dict[str, Portion] = {
    "rear": "rear",
    "front": "front",
    "locomotive": "locomotive",
    "loco": "locomotive",
}
FIGURE_COLUMNS = {
    "max_speed": ("max_speed_kmh", 1, 600),
    "accel": ("accel_ms2", 0.01, 5),
    "brake": ("brake_ms2", 0.01, 5),
    "mass": ("mass_t", 0, 100_000),
}
"""For each column, its field of a consist and its range."""

TrainTypes = Callable[[str], TrainType]


def minutes_in(row: TableRow, name: str) -> float | None:
    """A length of time in seconds, from minutes or from 2:30."""
    if not row.has(name):
        return None
    if match := _DURATION.fullmatch(row.text(name)):
        return float(sum(int(part) * 60**power for power, part in enumerate(match[0].split(":")[::-1])))
    return round(row.number(name, low=0, high=1440) * 60, 6)


def is_passing(row: TableRow) -> bool:
    """Whether the train runs through. The usual sign of that stands in place of one of its times."""
    times = row.text("arrival"), row.text("departure")
    if any(map(_PASSING.fullmatch, times)) or row.time("passes") or row.flag("passes"):
        return True
    return any(map(_STROKED.fullmatch, times)) or not row.flag("stops", True)


@contextmanager
def placed_at(row: TableRow, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.file is not None:
            raise
        raise row.error(error.cause, name, error.advice) from None


class TrainRows:
    """Reads one train from a row for each call. What holds for the whole train may stand in any of them."""

    def __init__(self, rows: Sequence[TableRow], names: StationNames, train_types: TrainTypes) -> None:
        self.rows = rows
        self.names = names
        self.train_types = train_types
        self.number = train_number(rows[0].label("train"))
        # A train with an entry time alone runs through, on whichever track is free.
        calling = len(rows) > 1 or any(
            rows[0].has(name) for name in ("arrival", "departure", "passes", "track")
        )
        self._call_rows = rows if calling or not rows[0].has("entry_time") else ()

    def draft(self) -> ServiceDraft:
        entries, exits = self._ends("from", "in"), self._ends("to", "out")
        splits_from, joins = self._host("splits_from", "from", entries), self._host("joins", "to", exits)
        entries, exits = [None] if splits_from else entries, [None] if joins else exits
        tracks = [self._tracks(row) for row in self._call_rows]
        for index in range(1, len(tracks)):
            if tracks[index] == tracks[index - 1] and not (joins and splits_from):
                raise self._twice(self.rows[index], self.rows[index - 1], "train")
        calls = self._calls(starts_here=entries == [None], ends_here=exits == [None])
        train_type = self._train_type()
        is_freight = (
            _WITHOUT_PASSENGERS.fullmatch(folded(self._row_with("category").text("category")))
            or self._portion() == "locomotive"
        )
        service = Service(
            self.number,
            None,
            None,
            calls,
            train_type.consist,
            passenger=self._row_with("passenger").flag("passenger", train_type.passenger and not is_freight),
            preferences=self._preferences(),
            days=self._row_with("days").label("days"),
            joins=joins,
            splits_from=splits_from,
            portion=self._portion(),
        )
        taken = [train_number(row.label("leaves_as")) or None for row in self.rows]
        service = self._with_border_times(service)
        service = with_numbers(service, taken) if any(taken) else service
        table = self.rows[0].table
        return ServiceDraft(service, entries, exits, tracks, "from" not in table, "to" not in table)

    def _row_with(self, name: str) -> TableRow:
        if len(self.rows) == 1:
            return self.rows[0]
        giving = [row for row in self.rows if row.has(name)] or self.rows
        for row in giving[1:]:
            if row.text(name).casefold() != giving[0].text(name).casefold():
                raise self._twice(row, giving[0], name)
        return giving[0]

    def _host(self, name: str, line: str, ends: Sequence[str | None]) -> HostCall | None:
        """The train that it joins or is split from. The call is found once all trains are read."""
        row = self._row_with(name)
        if row.has(name) and line in row.table and ends != [None]:
            what = "ends" if name == "joins" else "starts"
            raise row.error(
                f"train {self.number} {what} here, and so has no '{line}'",
                name,
                "Leave one of the two empty.",
            )
        return HostCall(train_number(row.label(name))) if row.has(name) else None

    def _portion(self) -> Portion:
        row = self._row_with("portion")
        if not row.has("portion"):
            joins, splits_from = (self._row_with(name).text(name) for name in ("joins", "splits_from"))
            return "locomotive" if joins and joins == splits_from and len(self.rows) == 1 else "rear"
        if (portion := _PORTIONS.get(folded(row.text("portion")))) is None:
            raise row.error("is not a portion", "portion", "Write rear, front or locomotive.")
        return portion

    def _twice(self, row: TableRow, earlier: TableRow, name: str) -> InputError:
        return row.error(
            f"train {self.number} is also in line {earlier.line}, and this is not its next call",
            name,
            "Give each run a number of its own, or other days.",
        )

    def _ends(self, name: str, way: Way) -> Sequence[str | None]:
        row = self._row_with(name)
        if name not in row.table:
            return self.names.any_end(way)
        if not row.has(name):
            return [None]
        if NO_LINE.fullmatch(row.text(name)):
            with suppress(InputError):
                return self.names.ends(self.names.ours(row.label(name)), way)
            return [None]
        with placed_at(row, name):
            return self.names.ends(self.names.ours(row.label(name)), way)

    def _tracks(self, row: TableRow) -> list[str]:
        with placed_at(row, "place"):
            place = self.names.place(self.names.ours(row.label("place"))) if row.has("place") else None
        if row.has("track"):
            with placed_at(row, "track"):
                return [self._track(row.label("track"), place)]
        tracks = self.names.tracks_at(place)
        if row.has("platform"):
            name = self.names.ours(row.label("platform"))
            with placed_at(row, "platform"):
                # In Britain, "platform 3" means what others call track 3.
                at_platform = matching(name, [(track.platform or "", track.id) for track in tracks])
                return at_platform or [self.names.track(name, place)]
        if len({track.place for track in tracks}) != 1:
            raise row.error("no track is given", "track", "Name a track, or a place in a column 'place'.")
        return [track.id for track in tracks]

    def _track(self, text: str, place: str | None) -> str:
        name = self.names.ours(text)
        with suppress(InputError):
            return self.names.track(name, place)
        return self.names.track(_TRACK_WORD.sub("", name).lstrip("0") or name, place)

    def _calls(self, *, starts_here: bool, ends_here: bool) -> tuple[Call, ...]:
        calls: list[Call] = []
        for row in self._call_rows:
            starts, ends = starts_here and row is self.rows[0], ends_here and row is self.rows[-1]
            last_s = calls[-1].departure_s if calls else 0.0
            arrival_s = _time_after(row, "arrival", last_s)
            departure_s = _time_after(row, "departure", arrival_s or last_s)
            if arrival_s is None and row.time("passes"):
                arrival_s = _time_after(row, "passes", last_s)
            if (dwell_s := minutes_in(row, "dwell")) is not None:
                if departure_s is None and arrival_s is not None:
                    departure_s = arrival_s + dwell_s
                elif arrival_s is None and departure_s is not None:
                    arrival_s = max(last_s, departure_s - dwell_s)
            if arrival_s is None and departure_s is not None:
                arrival_s = max(last_s, departure_s - STANDING_S * starts)
            if arrival_s is None:
                raise row.error(
                    f"train {self.number} has no time", "arrival", "Give its arrival or departure."
                )
            if departure_s is None:
                departure_s = arrival_s + STANDING_S * ends
            stops = not is_passing(row)
            if not stops and (starts or ends):
                raise row.error("a train must stop where it starts or ends", "stops", "Name both its lines.")
            calls.append(Call("", arrival_s, departure_s, minutes_in(row, "min_dwell"), stops))
        return tuple(calls)

    def _with_border_times(self, service: Service) -> Service:
        row, calls = self._row_with("entry_time"), service.calls
        entry_s = row.clock("entry_time")
        if entry_s is not None and calls and entry_s > calls[0].arrival_s:
            entry_s -= DAY_S  # it enters before midnight, and arrives after
            if not 0 <= calls[0].arrival_s - entry_s <= _LONGEST_APPROACH_S:
                raise row.error("is after the arrival", "entry_time", "Write 00:10 of the next day as 24:10.")
        last_s = calls[-1].departure_s if calls else entry_s or 0.0
        exit_s = _time_after(self._row_with("exit_time"), "exit_time", last_s)
        return service if entry_s is exit_s is None else replace(service, entry_s=entry_s, exit_s=exit_s)

    def _train_type(self) -> TrainType:
        figures = {
            field: value
            for name, (field, low, high) in FIGURE_COLUMNS.items()
            if (value := self._row_with(name).optional_number(name, low=low, high=high)) is not None
        }
        if (length_m := self._length_m()) is not None:
            figures["length_m"] = length_m
        row = self._row_with("type")
        if self._portion() == "locomotive" and not row.has("type"):
            figures.setdefault("length_m", LOCOMOTIVE_M)
        kind = TrainType(Consist(name=row.label("type")))
        # With every figure given, as in a saved timetable, the type is only a name.
        if row.has("type") and len(figures) <= len(FIGURE_COLUMNS):
            with placed_at(row, "type"):
                kind = self.train_types(self.names.ours(row.label("type")))
        if "mass_t" in figures:
            if (loaded := kind.hauling(figures["mass_t"])) is None:
                raise row.error(
                    f"is more than a '{kind.consist.name}' can haul", "mass", "Choose another type."
                )
            kind = loaded
        sustain_kmh = self._sustain_kmh() or kind.consist.sustain_kmh
        return replace(
            kind, consist=replace(kind.consist, **figures, sustain_kmh=sustain_kmh, name=kind.consist.name)
        )

    def _length_m(self) -> float | None:
        length_m = self._row_with("length").optional_number("length", low=2, high=10_000)
        cars = self._row_with("cars").optional_number("cars", low=1, high=300)
        if length_m is not None or cars is None:
            return length_m
        car_m = self._row_with("car_length").optional_number("car_length", low=2, high=100)
        return round(cars * (car_m or CAR_LENGTH_M), 6)

    def _sustain_kmh(self) -> tuple[float, ...]:
        row = self._row_with("sustain")
        speeds = [parse_number(word) for word in row.label("sustain").split()]
        if not all(speed and speed.value >= 0 for speed in speeds):
            raise row.error("is not a list of speeds", "sustain", "Write it like 100 90 60 0.")
        return tuple(speed.value for speed in speeds if speed)

    def _preferences(self) -> tuple[tuple[str, float], ...]:
        row = self._row_with("preferences")
        preferences = []
        for pair in _EQUALS.sub("=", row.label("preferences")).split():
            track, _, text = pair.rstrip(",;").rpartition("=")
            value = parse_number(text)
            if not track or value is None or not 0 <= value.value <= 1:
                advice = "Write tracks with values from 0 to 1, like 9=0.8 7=1."
                raise row.error(f"'{pair}' is not a preference", "preferences", advice)
            with placed_at(row, "preferences"):
                preferences.append((self.names.track(self.names.ours(track)), value.value))
        return tuple(preferences)


def _time_after(row: TableRow, name: str, earlier_s: float) -> float | None:
    """A time of day before the one it follows lies past midnight."""
    time_s = None if _PASSING.fullmatch(row.text(name)) else row.clock(name)
    if time_s is None or time_s >= earlier_s:
        return time_s
    later_s = time_s - (time_s - earlier_s) // DAY_S * DAY_S
    if later_s - earlier_s > LONGEST_NIGHT_S:
        raise row.error(
            f"{clock(time_s)} is before {clock(earlier_s)}, which it should follow",
            name,
            f"If the next day is meant, write {clock(time_s)}+1.",
        )
    return later_s
