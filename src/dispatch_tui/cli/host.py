"""`host`: opens a room, with the instructor's console."""

from __future__ import annotations

import os
import shlex
import socket
from dataclasses import replace
from pathlib import Path

import click

from dispatch_tui.application.run_options import RunOptions
from dispatch_tui.application.targets import TargetSpec
from dispatch_tui.cli.console_options import (
    DEMONSTRATION_SPEED,
    ViewerChoices,
    playing_options,
    viewer_options,
)
from dispatch_tui.cli.help_sections import SectionedCommand
from dispatch_tui.cli.options import FILE, target_argument
from dispatch_tui.cli.run_options import pass_run_options
from dispatch_tui.errors import InputError
from dispatch_tui.words import clock, printable
lazy from dispatch_tui.application.opening import open_shift
lazy from dispatch_tui.formats.targets import find_target
lazy from dispatch_tui.room.event_logs import EventLogs
lazy from dispatch_tui.room.opening import CLASS_START, RoomOptions, open_class, open_room
lazy from dispatch_tui.room.process import start_server
lazy from dispatch_tui.room.room_socket import RoomSocket, account_id
lazy from dispatch_tui.room.seat import Seat
lazy from dispatch_tui.room.server import RoomServer
lazy from dispatch_tui.storage.store import SaveStore
lazy from dispatch_tui.tui.actions import ACTIONS
lazy from dispatch_tui.tui.screens.trainer.room.class_screen import ClassScreen
lazy from dispatch_tui.tui.screens.trainer.room.instructor_screen import InstructorScreen
lazy from dispatch_tui.tui.screens.trainer.run import OpenedRun, TrainerOptions, first_run
lazy from dispatch_tui.tui.terminal.app import TerminalApp, require_terminal

_LONGEST_CLOSING_S = 120.0


@click.command("host", cls=SectionedCommand)
@target_argument()
@click.option("--socket", "path", metavar="PATH", type=FILE, required=True, help="Where trainees join.")
@click.option("--each", is_flag=True, help="A class: every trainee works their own copy.")
@click.option(
    "--shared-account",
    "shared_accounts",
    metavar="ACCOUNT",
    multiple=True,
    help="An account, such as the kiosk's, whose --trainee is believed. Others join under their login name.",
)
@playing_options
@viewer_options
@pass_run_options
def command(
    target: TargetSpec,
    path: Path,
    each: bool,
    shared_accounts: tuple[str, ...],
    choices: RunOptions,
    viewer: ViewerChoices,
    speed: float | None,
    paused: bool,
    auto: bool,
    events: Path | None,
    drills: Path | None,
    trainee: str | None,
) -> None:
    """Open a room for trainees to join, and be its instructor.

    TARGET may also be a saved room, or the folder of a saved class.

    \b
    Examples:
      dispatch-tui host branch-line --socket /srv/rooms/monday --paused
      dispatch-tui host crossing --each --socket /srv/rooms/monday --shared-account drill
    """
    if os.path.isfile(start := Path(target, CLASS_START)):
        target, each = replace(target, name=str(start)), True
    elif drills and os.path.isfile(own := drills / f"{target}.toml"):
        target = replace(target, name=str(own))
    believed = [account_id(name) for name in shared_accounts]
    choices, speed = (
        replace(choices, automatic=auto or None),
        speed or (DEMONSTRATION_SPEED if auto else None),
    )
    setup = TrainerOptions(viewer.console(), SaveStore(trainee).of_rooms(), choices, speed, paused=paused)
    run = first_run(setup, open_shift(target, choices, ACTIONS), find_target(target))
    require_terminal()
    listener = RoomSocket(path)
    try:
        logs = EventLogs(events)
        options = RoomOptions(setup.store, run.hints, speed, run.paused, logs.listeners_for)
        room = (open_class if each else open_room)(run.shift, run.source, options)
    except InputError:
        listener.close()
        raise

    def make_server(instructor: socket.socket) -> RoomServer:
        server = RoomServer(room, listener, instructor, believed, follows_advice=auto and not each)
        logs.warn = server.warn
        return server

    server_id, connection = start_server(make_server)
    listener.socket.close()
    seat = Seat(connection)
    try:
        seat.wait_for_the_run()
        _instruct(seat, viewer, _opening_words(path, run, each=each, kiosk=viewer.kiosk))
    finally:
        seat.leave(_LONGEST_CLOSING_S)
        if seat.farewell:
            os.waitpid(server_id, 0)
        if seat.farewell and seat.farewell.reason and not seat.farewell.is_fault:
            click.echo("\n".join(map(printable, seat.farewell.reason.splitlines())))
    if seat.farewell and seat.farewell.is_fault:
        raise InputError(seat.farewell.reason, advice=f"The saves are in {setup.store.folder}.")


def _opening_words(path: Path, run: OpenedRun, *, each: bool, kiosk: bool) -> str:
    if kiosk:
        return "The room is open."
    words = f"Trainees join with: dispatch-tui join {shlex.quote(str(path.absolute()))} --trainee NAME"
    if not each and run.earlier and run.earlier.summary:
        words += (
            f"\nA room was left at {clock(run.earlier.summary.time_s)}. To go on, host {run.earlier.path}"
        )
    return words


def _instruct(seat: Seat, viewer: ViewerChoices, opening: str) -> None:
    console, is_class = viewer.console(), seat.welcome.is_class
    screen = (
        ClassScreen(seat, console, opening) if is_class else InstructorScreen(seat, console, opening=opening)
    )
    app = TerminalApp(screen, ascii_only=viewer.ascii_only, keymap=console.keymap, theme=viewer.theme)
    app.is_shared = True
    app.run_in_terminal(mouse=viewer.mouse)
