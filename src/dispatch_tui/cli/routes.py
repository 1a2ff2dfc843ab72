"""`routes`: the route table, and the conflicts of a route."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import click

from dispatch_tui.activity import doing
from dispatch_tui.application.targets import TargetSpec
from dispatch_tui.cli.options import (
    json_option,
    target_argument,
)
from dispatch_tui.cli.output import listing_console, print_json, table_of
from dispatch_tui.cli.run_options import (
    rules_option,
)
from dispatch_tui.interlocking.rules import RULE_SETS
from dispatch_tui.words import printable
lazy from dispatch_tui.interlocking.control_table import ControlTable
lazy from dispatch_tui.interlocking.route import Lie, Route
lazy from dispatch_tui.interlocking.station import Station
lazy from dispatch_tui.interlocking.table.conflicts import RouteConflict, conflicts_of
lazy from dispatch_tui.reports.routes import Overlaps, route_json, routes_named

_TITLES = ("Route", "From", "To", "Kind", ">m", ">km/h", "Switches", "Flank", "Sections", "Overlap", "Source")
_POSITION_MARKS = {"normal": "+", "reverse": "-"}
_CAUSES = {"section": "both run over", "overlap": "an overlap lies on", "switch": "opposite positions of"}


@click.command("routes")
@target_argument()
@click.option("--derive", is_flag=True, help="Ignore the routes that the file states.")
@click.option(
    "--conflicts", metavar="ROUTE", help='List what excludes a route, given as its id or as "START END".'
)
@rules_option("The rule set that gives the length of overlaps.", default="czech", show_default=True)
@json_option
def command(target: TargetSpec, derive: bool, conflicts: str | None, rules: str, as_json: bool) -> None:
    """Print the route table.

    A switch is marked + for normal and - for reverse; a derailer + for on the rail and - for off it.

    \b
    Examples:
      dispatch-tui routes passing-loop
      dispatch-tui routes senohraby.railml --derive --json
      dispatch-tui routes passing-loop --conflicts "L L2" --rules british
    """
    station = target.station(derive=derive)
    overlaps = ControlTable(station, RULE_SETS[rules]).overlaps
    routes = (
        list(station.settable_routes.values())
        if conflicts is None
        else routes_named(station, conflicts, target.name)
    )
    excluded = (
        {} if conflicts is None else {route.id: conflicts_of(station, route, overlaps) for route in routes}
    )
    if as_json:
        print_json({"routes": [route_json(route, overlaps, excluded.get(route.id)) for route in routes]})
        return
    _print_routes(station, routes, overlaps)
    for id, found in excluded.items():
        _print_conflicts(station, id, found)
    if conflicts is None:
        for finding in station.findings:
            click.echo(printable(f"{finding.severity}: {finding.message}"))


@doing("Setting out the route table")
def _print_routes(station: Station, routes: list[Route], overlaps: Overlaps) -> None:
    if not routes:
        click.echo(printable(f"{station.network.name} has no routes."))
        return
    rows = [
        (
            route.id,
            route.start_label,
            route.end_label,
            route.kind,
            f"{route.length_m:.0f}",
            f"{route.diverging_kmh:.0f}" if route.diverging_kmh else "",
            _lies_text(station, (lie for step in route.steps for lie in step.switches)),
            _lies_text(station, (lie for step in route.steps for lie in step.flank)),
            " ".join(station.sections[step.section].label for step in route.steps),
            " ".join(station.sections[step.section].label for step in overlaps[route.id]),
            route.source,
        )
        for route in routes
    ]
    _print_table(_TITLES, rows)


def _print_conflicts(station: Station, id: str, conflicts: list[RouteConflict]) -> None:
    click.echo(printable(f"{id} excludes {len(conflicts)} of the {len(station.routes) - 1} other routes."))
    rows = []
    for other, cause, objects in conflicts:
        labels = (
            station.network.label_of(id) if cause == "switch" else station.sections[id].label
            for id in objects
        )
        rows.append((other.id, other.start_label, other.end_label, f"{_CAUSES[cause]} {' '.join(labels)}"))
    if rows:
        _print_table(("Route", "From", "To", "Because"), rows)


def _lies_text(station: Station, lies: Iterable[Lie]) -> str:
    marked = (station.network.label_of(id) + _POSITION_MARKS.get(lie, f":{lie}") for id, lie in lies)
    return " ".join(dict.fromkeys(marked))


def _print_table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    console = listing_console()
    console.print(table_of(titles, rows, box=None, padding=(0, 1)))
    console.print()
