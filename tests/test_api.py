import copy
import json
import runpy

import numpy as np
import pytest

import dispatch_tui
from tests.support import ROOT, cli_json

EXAMPLE = ROOT / "docs" / "examples" / "own_policy.py"


def test_the_documented_example_prints_what_the_page_says(capsys):
    runpy.run_path(EXAMPLE)
    page = (ROOT / "docs" / "python.md").read_text()
    assert EXAMPLE.read_text() in page and capsys.readouterr().out in page


def test_the_public_names():
    assert all(getattr(dispatch_tui, name) for name in dispatch_tui.__all__)
    assert dispatch_tui.__all__ == ["Advice", "InputError", "Reply", "Simulation", "Station", "load_station"]


def test_a_run_equals_that_of_the_command():
    simulation = dispatch_tui.Simulation(
        dispatch_tui.load_station("terminus"), seed=3, trains=9, policy="saaty"
    )
    simulation.run()
    printed = cli_json("simulate", "terminus", "--seed", 3, "--trains", 9, "--platforms", "saaty")
    assert simulation.summary() | {"unfinished": [], "jams": []} == printed


def test_commands_go_in_and_events_come_out_once():
    simulation = dispatch_tui.Simulation("passing-loop", trains=0, automatic=False)
    assert simulation.send("route L L2").ok and not simulation.send("route L W").ok
    simulation.run(simulation.time_s + 10)
    changes = [event for event in simulation.take_events() if event["event"] == "signal_changed"]
    assert changes == [{"t": 25_204, "event": "signal_changed", "signal": "L", "aspect": "caution"}]
    assert simulation.take_events() == []


@pytest.mark.parametrize(("track", "cause"), [("99", "chose track '99'"), (6, "as a string")])
def test_a_policy_that_names_an_impossible_track_is_told_so(track, cause):
    with pytest.raises(dispatch_tui.InputError, match=cause):
        dispatch_tui.Simulation("late-arrivals", policy=lambda advice: track).run()


def test_the_re_planners_advice_can_be_sent_and_saves_what_it_says():
    left, advised = (dispatch_tui.Simulation("late-arrivals", undisturbed=True) for _ in range(2))
    assert advised.replan() == []
    for simulation in (left, advised):
        simulation.send("delay 702 12")
    plan = advised.replan()
    assert plan and all(advised.send(line).ok for advice in plan for line in advice["commands"])
    left.run()
    advised.run()
    saved_s = left.summary()["added_delay_s"] - advised.summary()["added_delay_s"]
    assert saved_s == pytest.approx(sum(advice["saves_s"] for advice in plan), abs=2) and saved_s > 60


def test_a_review_of_ones_own_holds_a_train():
    moves = ["hold 701 703"]
    simulation = dispatch_tui.Simulation("late-arrivals", review=lambda _: [moves.pop()] if moves else None)
    simulation.run()
    entered = [event["train"] for event in simulation.take_events() if event["event"] == "train_entered"]
    assert entered.index("703") < entered.index("701")


@pytest.mark.parametrize(
    ("review", "cause"),
    [
        (lambda _: ["hold 701"], "write it as"),
        (lambda _: ["remove 701"], "its commands are"),
        (lambda simulation: simulation.run(), "cannot run"),
        ("replan", "must be a function"),
    ],
)
def test_a_faulty_review_is_told_so(review, cause):
    with pytest.raises(dispatch_tui.InputError, match=cause):
        dispatch_tui.Simulation("late-arrivals", review=review).run()


def test_a_station_with_no_signals_lists_no_routes(tmp_path):
    source = '[tracks]\na = { from = "W", to = "E", length = 900 }\n[ends]\nW = {}\nE = {}\n'
    (path := tmp_path / "plain.toml").write_text(source)
    assert dispatch_tui.load_station(path).routes == ()


def test_a_deep_copy_goes_its_own_way_with_its_own_events_and_review():
    reviewed = []
    simulation = dispatch_tui.Simulation(
        "late-arrivals", policy="saaty", review=lambda run: reviewed.append(run)
    )
    simulation.run("07:05")
    twin = copy.deepcopy(simulation)
    reviewed.clear()
    twin.run()
    assert simulation.time_s == 7 * 3600 + 300 and set(reviewed) == {twin}
    simulation.run()
    assert twin.take_events() == simulation.take_events() != [] and twin.time_s == simulation.time_s


def test_numpy_numbers_are_taken_as_plain_ones():
    texts = []
    for whole, real in ((int, float), (np.int64, np.float32)):
        simulation = dispatch_tui.Simulation("passing-loop", seed=whole(3), trains=whole(3))
        simulation.run(real(25800))
        simulation.send("manual")
        texts.append(json.dumps([simulation.take_events(), simulation.summary(), simulation.time_s]))
    assert texts[0] == texts[1]


@pytest.mark.parametrize("options", [{"trains": 2.5}, {"timetable": ["a.csv", "b.csv"]}])
def test_an_argument_of_the_wrong_kind_is_an_input_error(options):
    with pytest.raises(dispatch_tui.InputError):
        dispatch_tui.Simulation("passing-loop", **options)
