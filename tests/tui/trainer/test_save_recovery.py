"""The console on a disk that takes nothing."""

import os
from pathlib import Path

import pytest

from dispatch_tui.application.opening import open_shift
from dispatch_tui.application.run_options import RunOptions
from tests.layouts import PASSING_LOOP
from tests.terminal import Terminal, product
from tests.tui.pilot import line, screens, trainer, until

WORK = (until("07:02"), line("auto"), "y")


@pytest.fixture(autouse=True)
def state_folder(tmp_path, private_home, monkeypatch):
    """A file stands where the folder should be, which stops root too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(private_home))
    (blocked := Path(os.environ["XDG_STATE_HOME"])).touch()
    return blocked


def saved_times(folder):
    return [open_shift(path, RunOptions()).sim.now_s for path in folder.glob("*.save")]


def test_the_console_stays_open_and_saves_elsewhere(tmp_path):
    *_, asked, _ = screens(trainer("turnround"), *WORK, "Q y", "down enter")
    assert "Not saved" in asked and "Save elsewhere" in asked
    assert saved_times(tmp_path) == [7 * 3600 + 120]


def test_a_bad_name_is_asked_for_again(tmp_path):
    as_named = "down down enter '{} enter"
    seen = screens(trainer("turnround"), *WORK, "Q y", as_named.format("no/where"), as_named.format("mine"))
    assert "Not saved" in seen[-2] and (tmp_path / "mine.save").exists()


def test_a_kiosk_names_no_path_and_returns_to_the_chooser_once_saved(state_folder, tmp_path):
    def mend(app):
        state_folder.unlink()

    *_, asked, _, chooser = screens(
        trainer(kiosk=True), "down enter", line("auto"), "y", "Q y", mend, "enter"
    )
    assert "Try again" in asked and "Leave unsaved" in asked
    assert "elsewhere" not in asked and "xdg" not in asked and ".save" not in asked
    assert "Unfinished" in chooser and not list(tmp_path.iterdir())


def test_a_result_that_cannot_be_kept_is_offered_another_place_before_its_debrief(tmp_path):
    *_, asked, debrief = screens(trainer("turnround"), *WORK, until("09:00"), "down enter")
    assert "Go on unsaved" in asked and "points" in debrief and len(saved_times(tmp_path)) == 1


def test_a_hang_up_falls_back_to_the_current_folder(tmp_path):
    with Terminal(product("turnround", "--paused"), cwd=tmp_path) as terminal:
        terminal.wait_for("score")
        terminal.hang_up()
        terminal.process.wait(30)
    assert len(saved_times(tmp_path)) == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_the_console_outlives_its_event_log():
    with Terminal(product("turnround", "--speed", 60, "--events", "/dev/full"), size=(130, 40)) as terminal:
        terminal.wait_for("The event log has stopped")
        terminal.wait_for("07:02")


def test_the_console_mentions_an_implausible_figure(tmp_path):
    (tmp_path / "s.toml").write_text(PASSING_LOOP.replace('to = "p1 toe",', 'to = "p1 toe", gradient = 120,'))
    assert "gradient of 120" in screens(trainer("s.toml"), "")[0]


def test_a_save_never_replaces_the_consoles_own_event_log(tmp_path):
    command = product("passing-loop", "--paused", "--events", "log.jsonl")
    with Terminal(command, size=(130, 40), cwd=tmp_path) as terminal:
        terminal.wait_for("PAUSED")
        terminal.press(":save log.jsonl", "enter")
        terminal.wait_for("Choose another name")
    assert "sha256" not in (tmp_path / "log.jsonl").read_text()
