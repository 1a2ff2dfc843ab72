"""Loads the timetables for one station and one day: reads them, fits them, and finds their conflicts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from dispatch_tui.activity import doing
from dispatch_tui.errors import InputError
from dispatch_tui.formats.gtfs.archive import is_feed
from dispatch_tui.formats.tables.reader import read_table, split_sheet
from dispatch_tui.formats.timetables.columns import COLUMNS
from dispatch_tui.formats.timetables.from_table import connections_in, rows_of_the_day, trains_in
from dispatch_tui.formats.timetables.line_table import read_line_table
from dispatch_tui.formats.timetables.reader import read_published, read_timetable_bytes, train_types
from dispatch_tui.interlocking.station import Station
from dispatch_tui.network.model import Finding
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.timetable.assembly import assemble_services
from dispatch_tui.timetable.far_times import far_times
from dispatch_tui.timetable.fitting import Fitter, Report
from dispatch_tui.timetable.hours import Hours, only_trains, stays_s, within_hours
from dispatch_tui.timetable.names import StationNames
from dispatch_tui.timetable.numbering import KnownTrains, joined
from dispatch_tui.timetable.services import Timetable
from dispatch_tui.words import clock
lazy from dispatch_tui.application.feeds import FeedTrains
lazy from dispatch_tui.simulation.rehearsal import lateness_s, on_a_clear_line
lazy from dispatch_tui.timetable.conflicts import PlanConflict, find_conflicts
lazy from dispatch_tui.timetable.published.extraction import StationExtractor


@doing("Reading and checking the timetable")
def load_timetables(
    paths: Sequence[Path],
    station: Station,
    *,
    columns: Mapping[str, str] | None = None,
    day: str | None = None,
    hours: Hours | None = None,
    point: str | None = None,
    renames: Mapping[str, str] | None = None,
    stock: Sequence[Path] = (),
    encoding: str | None = None,
    report: Callable[[Path, Finding], None] | None = None,
) -> Timetable:
    """The trains of all the files, each once. `report` is told what was assumed, and then the conflicts."""
    fitter, names = Fitter(station), StationNames(station, renames)
    note = report or (lambda _, __: None)
    feeds = None
    if feed_paths := [path for path in paths if is_feed(path)]:
        feeds = FeedTrains(feed_paths, names, day, point, note)
        day = str(feeds.day)
    timetable = Timetable()
    for path in (path for path in paths if path not in feed_paths):
        fitter.booked = timetable.services
        found = _in_file(
            path,
            fitter,
            names,
            partial(note, path),
            columns,
            day,
            point,
            stock,
            encoding,
            alone=not paths[1:],
        )
        timetable = joined(timetable, _without_repeats(found, timetable, partial(note, path)))
    if hours:
        whole, timetable = timetable, within_hours(timetable, hours)
        if whole.services and not timetable.services and not feeds:
            raise _no_train_in(hours, whole, paths[0])
    for finding in far_times(timetable.services):
        note(paths[0], finding)
    if feeds:
        planned = feeds.services(hours or Hours(), fitter, timetable.services)
        timetable = joined(timetable, Timetable(tuple(planned)))
    for conflict in plan_conflicts(timetable, fitter.railway) if report else ():
        note(paths[0], conflict.finding)
    return timetable


def _in_file(
    path: Path,
    fitter: Fitter,
    names: StationNames,
    note: Report,
    columns: Mapping[str, str] | None,
    day: str | None,
    point: str | None,
    stock: Sequence[Path],
    encoding: str | None,
    *,
    alone: bool,
) -> Timetable:
    """The day's trains in a table or a railML file."""
    data = read_timetable_bytes(split_sheet(path)[0])
    try:
        published = read_published(data, path) or (None if columns else read_line_table(data, path, encoding))
        if published:
            return StationExtractor(published, fitter, names, note, train_types(stock)).timetable(day, point)
        if point and alone:
            raise InputError("is a table, and has no operating points", advice="Leave out --point.")
        table = read_table(path, COLUMNS, names=columns, encoding=encoding, data=data)
        rows = rows_of_the_day(table, day, note)
        services = assemble_services(trains_in(table, rows, names, train_types(stock), note), fitter, note)
        return Timetable(tuple(services), connections_in(table, rows, services, names, note))
    except InputError as error:
        error.file = error.file or path
        raise


def _without_repeats(timetable: Timetable, earlier: Timetable, note: Report) -> Timetable:
    known = KnownTrains(earlier.services)
    new = {one.number for one in timetable.services if not known.include_train(one)}
    if repeated := len(timetable.services) - len(new):
        note(
            Finding(
                "note", "timetable-repeated", f"Trains that an earlier timetable has already: {repeated}."
            )
        )
    return only_trains(timetable, new) if repeated else timetable


def _no_train_in(hours: Hours, timetable: Timetable, path: Path) -> InputError:
    times_s = [time_s for service in timetable.services for stay in stays_s(service) for time_s in stay]
    advice = f"Its calls are from {clock(min(times_s))} to {clock(max(times_s))}. Try other --hours."
    return InputError(f"has no train {hours}", file=path, advice=advice)


def plan_conflicts(timetable: Timetable, railway: Railway) -> list[PlanConflict]:
    return find_conflicts(timetable, railway, on_a_clear_line, lateness_s)
