"""Arguments, options and value types that several subcommands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from math import isnan
from pathlib import Path
from typing import Any
lazy from glob import escape, iglob

import click
lazy from click.shell_completion import CompletionItem

from dispatch_tui.application.targets import TargetSpec
from dispatch_tui.cli.progress import ProgressBar
from dispatch_tui.formats.bundled import bundled_targets
from dispatch_tui.formats.osm.choice import LARGEST_RADIUS_M, NO_CHOICE, SMALLEST_RADIUS_M, MapChoice
from dispatch_tui.formats.reading_progress import watched_by
from dispatch_tui.words import parse_clock, plain
lazy from dispatch_tui.formats.keymap import Keymap
lazy from dispatch_tui.formats.keymap_lookup import load_keymap
lazy from dispatch_tui.tui.actions import KEYMAP_ACTIONS

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

FILE = click.Path(path_type=Path, readable=False)
"""Its reader says why a file cannot be read, more helpfully than click would."""


def target_argument(*, required: bool = True) -> Decorator:
    """Hands the command `target: Target`. An option that says how to read any target belongs here."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_target(
            *args: Any, target: str | None, propose_signals: bool, part: MapChoice, **options: Any
        ) -> None:
            if target is None and propose_signals:
                raise click.UsageError("--propose-signals needs a TARGET.")
            if target is None and part != NO_CHOICE:
                raise click.UsageError("--station, --at and --radius need a map as the TARGET.")
            spec = None if target is None else TargetSpec(target, propose_signals, part)
            command(*args, target=spec, **options)

        return click.argument("target", required=required, shell_complete=complete_target)(
            map_options(_propose_signals_option(with_target))
        )

    return decorate


def map_options(command: Command) -> Command:
    """Hands the command `part: MapChoice`, and shows how far the reading of a large file has come."""

    @click.option("--station", metavar="NAME", help="The station to take from a map.")
    @click.option(
        "--at",
        metavar="LAT,LON",
        callback=_read_position,
        help="Where the station is.",
    )
    @click.option(
        "--radius",
        metavar="M",
        type=click.FloatRange(SMALLEST_RADIUS_M, LARGEST_RADIUS_M),
        help="Take the map's switches within so many metres. Default: the station and its throats.",
    )
    @wraps(command)
    def with_part(
        *args: Any, station: str | None, at: tuple[float, float] | None, radius: float | None, **options: Any
    ) -> None:
        if radius is not None and isnan(radius):
            raise click.BadParameter("it must be a number of metres.", param_hint="--radius")
        with watched_by(ProgressBar()):
            command(*args, part=MapChoice(station or None, at, radius), **options)

    return with_part


def _read_position(_: click.Context, __: click.Parameter, text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    with suppress(ValueError):
        latitude, longitude = map(float, re.split(r"\s*[,;/\s]\s*", plain(text).strip()))
        if abs(latitude) <= 90 and abs(longitude) <= 180:
            return latitude, longitude
    raise click.BadParameter(f"'{text}' is not a latitude and a longitude in degrees, as in 50.9430,6.9587.")


_propose_signals_option = click.option(
    "--propose-signals", is_flag=True, help="Add the signals that the station lacks, marked as proposed."
)


def complete_target(ctx: click.Context, param: click.Parameter | None, typed: str) -> list[CompletionItem]:
    """A shell offers either words or files, so bundled names come only where no file begins that way."""
    names = [CompletionItem(name) for name in bundled_targets() if name.startswith(typed)]
    is_file = next(iglob(f"{escape(typed)}*"), None) is not None
    return names if names and not is_file else [CompletionItem(typed, type="file")]


def ascii_option(help: str = "Use ASCII characters only.") -> Decorator:
    return click.option("--ascii", "ascii_only", is_flag=True, help=help)


def theme_option() -> Decorator:
    return click.option(
        "--theme",
        type=click.Choice(["dark", "light", "colour-blind"]),
        default="dark",
        help="The palette. Default: dark.",
    )


def colours_option() -> Decorator:
    return click.option(
        "--colours", type=click.Choice(["british", "czech"]), default="british", help="The panel's colours."
    )


def output_option(help: str, metavar: str = "FILE", **settings: Any) -> Decorator:
    return click.option(
        "-o", "--output", metavar=metavar, type=click.Path(path_type=Path), help=help, **settings
    )


def clock_option(*names: str, mistake: str, **settings: Any) -> Decorator:
    """A time of day, handed on in seconds. `mistake` may quote what was typed as {}."""

    def in_seconds(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
        time_s = None if text is None else parse_clock(text)
        if text is not None and time_s is None:
            raise click.BadParameter(mistake.format(text))
        return time_s

    return click.option(*names, metavar="HH:MM", callback=in_seconds, **settings)


def pairs_option(*names: str, metavar: str, help: str) -> Decorator:
    return click.option(*names, metavar=metavar, multiple=True, callback=read_pairs, help=help)


def read_pairs(_: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    """The callback of an option that is repeated as NAME=VALUE."""
    pairs = {}
    for value in values:
        name, _equals, meaning = value.partition("=")
        if not name.strip() or not meaning.strip():
            raise click.BadParameter(f"'{value}' is not of the form {parameter.metavar}.")
        pairs[name.strip()] = meaning.strip()
    return pairs


def chosen_keymap(name_or_file: str) -> Keymap:
    return load_keymap(name_or_file, KEYMAP_ACTIONS)


column_option = pairs_option(
    "--column",
    "columns",
    metavar="NAME=HEADER",
    help="Read column NAME from the table's own HEADER, letter or number. Repeat for each.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The table's encoding, such as cp1250, if it is guessed wrongly."
)
keymap_option = click.option(
    "--keymap", metavar="NAME_OR_FILE", default="default", help="default, vi, numpad, or your own."
)
mouse_option = click.option(
    "--mouse/--no-mouse", default=True, help="--no-mouse leaves the mouse to the terminal, to select text."
)
settings_option = click.option(
    "--settings",
    "settings_file",
    metavar="FILE",
    type=FILE,
    help="Weights and margins from this file. Default: those saved from the console.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")
events_option = click.option(
    "--events", type=click.Path(path_type=Path), help="Write each event as a line of JSON."
)
