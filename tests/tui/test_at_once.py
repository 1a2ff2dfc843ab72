"""Cells that are sent past Textual's compositor land where it would have put them."""

import time

import pytest

from tests.room.hosting import Hosting
from tests.terminal import Terminal, product

WIDE_NAMES = """
name = "東京"
[ends]
W = {}
E = {}
[tracks]
1 = { from = "W", to = "E", length = 3000 }
[signals]
"場内" = { on = "1", at = 900, dir = ">" }
"出発" = { on = "1", at = 2000, dir = ">" }
[platforms]
"一番" = { on = "1", from = 1600, to = 1900 }
"""


def test_a_seat_that_has_followed_orders_looks_as_it_does_when_drawn_afresh(tmp_path):
    with Hosting("passing-loop", tmp_path / "room", trains=2) as host:
        anna = host.join("anna")
        host.join("boris")
        with Terminal(product("join", host.path, "--trainee", "clara"), size=(100, 30)) as clara:
            clara.wait_for("PAUSED")
            clara.press("l")
            for command in ("route L L1", "route S S2", "cancel S"):
                assert anna.session.order(command).ok
                clara.wait_for(f"anna: {command}")
            clara.settle(0.5)
            followed = [dict(row) for row in map(clara.screen.buffer.get, range(30))]
            clara.press("?")
            clara.wait_for(lambda text: "anna: cancel" not in text)
            clara.press("escape")
            clara.wait_for("anna: cancel")
            clara.settle(0.5)
            assert [dict(row) for row in map(clara.screen.buffer.get, range(30))] == followed


def draw_afresh(console):
    console.press("?")
    console.wait_for(lambda text: "PAUSED" not in text)
    console.press("escape")
    console.wait_for("PAUSED")
    console.settle(0.5)


def cells_of(terminal):
    screen = terminal.screen
    return [[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)]


@pytest.mark.parametrize(
    "env", [{}, {"COLORTERM": "truecolor"}, {"NO_COLOR": "1"}, {"LANG": "C"}], ids=lambda env: "".join(env)
)
def test_the_answers_to_keys_look_as_they_do_when_drawn_afresh(tmp_path, env):
    station = tmp_path / "wide.toml"
    station.write_text(WIDE_NAMES, encoding="utf-8")
    with Terminal(product(station, "--paused"), size=(90, 24), env=env) as console:
        console.wait_for("PAUSED")
        console.press("l", "r", "down", "enter", "down", "enter", "r", "down", "down", "escape", "tab")
        console.wait_for(" set")
        console.settle(1)
        answered = cells_of(console)
        draw_afresh(console)
        assert cells_of(console) == answered


def test_nothing_is_lost_or_mixed_up_when_the_terminal_takes_nothing_for_a_while():
    with Terminal(product("praha", "--paused"), size=(160, 45)) as console:
        console.wait_for("PAUSED")
        console.settle(1)
        console.press(*["r", "down", "escape"] * 40, ":zzz", "enter")
        time.sleep(1.5)  # Those answers are many times what a terminal holds.
        console.wait_for("no command 'zzz'")
        console.settle(0.5)
        answered = cells_of(console)[:-2]
        draw_afresh(console)
        assert cells_of(console)[:-2] == answered
