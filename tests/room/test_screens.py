"""What the people in a room see."""

import re
from math import inf

import pytest

from dispatch_tui.formats.room_messages import RoomNotice
from dispatch_tui.tui.screens.trainer.chooser import _room_item
from dispatch_tui.tui.screens.trainer.room.instructor_screen import telling
from tests.room.hosting import Hosting
from tests.terminal import Terminal, product
from tests.tui.pilot import line, screens, trainer


@pytest.mark.parametrize("answers_first", [True, False])
def test_the_kiosks_cursor_starts_on_an_open_room_however_soon_the_room_answers(tmp_path, answers_first):
    def find_room(app):
        chooser = app.screen
        chooser._has_been_shown = not answers_first
        chooser._list_rooms([_room_item(tmp_path, RoomNotice(title="Monday", is_class=False, present=0))])
        if answers_first:
            chooser.on_screen_resume()

    assert ">Monday" in screens(trainer(kiosk=True), find_room)[0]


@pytest.fixture
def host(tmp_path):
    with Hosting("branch-line", tmp_path / "room", trains=3) as hosting:
        yield hosting


def test_a_trainee_is_offered_only_what_is_in_their_own_area(host):
    host.join("anna")
    assert host.instructor.session.order("assign B anna").ok
    host.catch_up()
    routes, switches, automatic = screens(
        lambda: host.app_of("anna"), "r", "escape w", "escape u", size=(120, 40)
    )
    # The halt V lies on the line that leaves B.
    assert {start[0] for start in re.findall(r"([A-Z]+\d?) +to [A-Z]", routes)} == {"B", "V"}
    assert re.findall(r"([abc]\d) +normal", switches) == ["b1", "b2", "b3", "b4"]
    assert "area B" in automatic and "all trains" not in automatic


def test_a_narrow_header_still_says_who_one_is(host):
    host.join("anna")
    assert host.instructor.session.order("assign B anna").ok
    host.catch_up()
    assert "anna in B" in screens(lambda: host.app_of("anna"), "", size=(64, 24))[0].splitlines()[0]


def test_the_instructor_is_offered_only_trouble_that_can_happen_here(host):
    troubles, kinds, _, later = screens(
        lambda: host.app_of("instructor"), "%", "s", f"escape {line('fail switch b4')}", "%"
    )
    assert "repair" not in troubles and "repair" in later.partition("Trouble")[2]
    assert "switch" in kinds and "level_crossing" not in kinds


def test_stopped_screens_show_one_score_and_delay_whenever_each_was_last_drawn(host):
    """Anna's screen was drawn a few seconds before the clock stopped. Boris comes afterwards."""
    anna, truth = host.join("anna"), host.room.first.session
    host.room.save_every_s = inf  # so that the server leaves the run alone while the test moves it
    host.run_for(600)

    def move_on(app):
        truth.advance_to(truth.sim.now_s // 10 * 10 + 11)
        host.instructor.ask("pause")
        host.catch_up()
        app.screen.redraw()
        truth.advance_to(truth.sim.now_s + 8)
        host.instructor.ask("pause")
        host.catch_up()
        app.screen.redraw()

    (first,) = screens(lambda: host.app_of("anna"), move_on, size=(120, 40))
    host.join("boris")
    (second,) = screens(lambda: host.app_of("boris"), "", size=(120, 40))
    assert anna.session.sim.now_s == truth.sim.now_s
    assert re.search("score .*", first)[0] == re.search("score .*", second)[0]


@pytest.mark.parametrize("text", ['Say "stop", [b]not[/] it\'s', '"', '"" B', 'x" "B'])
def test_a_message_arrives_as_it_was_typed(host, text):
    anna = host.join("anna")
    assert host.instructor.session.order(telling(text)).ok
    host.catch_up()
    assert [(note.text, note.area) for note in anna.session.sim.state.boxes.notes] == [(text, None)]


def test_the_footer_says_how_to_get_back_from_a_trainees_console(tmp_path):
    with Hosting("passing-loop", tmp_path / "class", each=True, trains=2) as host:
        host.join("anna")
        host.catch_up()
        watching, table = screens(lambda: host.app_of("instructor"), "enter", "Q")
    assert "Q back to the class" in watching and "1 of 1 here" in table


def test_ctrl_q_leaves_the_room_open_and_a_seat_shows_when_it_is_closed(tmp_path):
    with Terminal(product("host", "crossing", "--socket", tmp_path / "room"), size=(120, 30)) as teacher:
        teacher.wait_for("Trainees join")
        teacher.press("\x11", ":zzz", "enter")
        teacher.wait_for("no command 'zzz'")
        with Terminal(product("join", tmp_path / "room", "--trainee", "anna"), size=(120, 30)) as anna:
            anna.wait_for("anna  score")
            teacher.press("ctrl+c")
            teacher.wait_for_exit()
            anna.wait_for("DISCONNECTED")
