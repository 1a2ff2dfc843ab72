"""Signals are proposed where an engineer would put them, and only where some are missing."""

from dataclasses import replace

import pytest

from dispatch_tui.application.targets import load_network
from dispatch_tui.interlocking.derive import build_station
from dispatch_tui.interlocking.rules import BRITISH, CZECH
from dispatch_tui.network.proposal.signals import propose_signals
from dispatch_tui.pathing.railway import Railway
from dispatch_tui.simulation.engine import Simulation
from dispatch_tui.simulation.traffic import generate_timetable
from tests.diagram.rules import check_drawing
from tests.layouts import PASSING_LOOP, TERMINUS, network_from
from tests.random_layouts import any_layout
from tests.safety.judge import Judge

#  W1 ------p--------- E1      a double line with a crossover
#  W2 --------q------- E2
DOUBLE_LINE = """
[tracks]
w1 = { from = "W1", to = "p toe", length = 5000 }
e1 = { from = "p straight", to = "E1", length = 1000, name = "1" }
x = { from = "p right", to = "q right", length = 60 }
w2 = { from = "W2", to = "q straight", length = 5060 }
e2 = { from = "q toe", to = "E2", length = 940, name = "2" }
[ends]
W1 = { flow = "in" }
W2 = { flow = "out" }
E1 = { flow = "out" }
E2 = { flow = "in" }
"""


def keeping(network, *ids):
    return replace(network, signals={id: network.signals[id] for id in ids})


def proposed(network):
    signals = propose_signals(network).signals.values()
    return {s.label: (s.track, s.pos_m, s.direction) for s in signals if s.proposed}


def test_a_passing_loop_gets_homes_an_overlap_from_its_switches_and_exits_at_the_fouling_points():
    assert proposed(keeping(network_from(PASSING_LOOP))) == {
        "L": ("west", 1000 - 10 - 200, 1),
        "S": ("east", 10 + 200, -1),
        "L1": ("t1", 400, 1),
        "L2": ("t2", 400, 1),
        "S1": ("t1", 100, -1),
        "S2": ("t2", 100, -1),
    }


def test_no_route_to_a_proposed_home_signal_has_a_switch_in_its_overlap():
    station = build_station(propose_signals(keeping(network_from(PASSING_LOOP))))
    overlaps = Railway(station, BRITISH).table.overlaps
    for id in ("W-L", "E-S"):
        assert overlaps[id][-1].to_m >= 180 and not any(step.switches for step in overlaps[id])


def test_a_terminus_gets_no_signal_toward_its_buffer_stops():
    assert proposed(keeping(network_from(TERMINUS))) == {
        "L": ("line", 790, 1),
        "S1": ("t1", 50, -1),
        "S2": ("t2", 50, -1),
    }


def test_only_the_gaps_are_filled():
    network = keeping(network_from(PASSING_LOOP), "A", "B1", "C", "D")
    assert proposed(network) == {"S": ("east", 210, -1), "L2": ("t2", 400, 1)}
    assert propose_signals(network).signals.items() >= network.signals.items()


@pytest.mark.parametrize("name", ["passing-loop", "senohraby", "praha", "terminus", "eight-platforms"])
def test_a_fully_signalled_station_is_left_as_it_is(name):
    network = load_network(name)
    assert propose_signals(network) is network


def test_a_label_that_is_taken_is_not_used_again():
    text = PASSING_LOOP.replace("A = {", "s = {").replace("C = {", "L2 = {")
    labels = proposed(keeping(network_from(text), "s", "L2"))
    assert labels["1S"] == ("east", 210, -1) and labels["L2.2"] == ("t2", 400, 1)


def test_a_double_line_is_signalled_for_its_usual_directions_with_blocks_on_the_long_stretches():
    network = propose_signals(network_from(DOUBLE_LINE))
    found = {(s.track, s.direction, s.role) for s in network.signals.values()}
    assert found == {("w1", 1, "block"), ("w1", 1, "main"), ("w2", -1, "block"), ("e2", -1, "main")}
    on_w1 = [0, *(signal.pos_m for signal in network.signals_on["w1"])]
    assert on_w1 == pytest.approx([0, 4790 / 3, 4790 * 2 / 3, 4790], abs=0.1)
    flows = {id: end.flow for id, end in network.boundaries.items()}
    assert flows == {"W1": "in", "E1": "out", "W2": "out", "E2": "in"}


def test_an_end_becomes_one_way_where_its_only_signal_faces_outward():
    text = DOUBLE_LINE.replace('W2 = { flow = "out" }', "W2 = {}")
    network = network_from(f'{text}[signals]\nB = {{ on = "w2", at = 2000, dir = "<" }}\n')
    assert network.boundaries["W2"].flow == "both"
    assert propose_signals(network).boundaries["W2"].flow == "out"


def test_a_usual_direction_that_would_shut_trains_in_is_not_followed():
    inward = TERMINUS.replace("[signals]", '[signals]\nB = { on = "line", at = 200, dir = ">" }')
    network = propose_signals(keeping(network_from(inward), "A", "B"))
    assert network.boundaries["W"].flow == "both"
    assert {"A-Z1", "S1-W"} <= build_station(network).routes.keys()


@pytest.mark.parametrize("seed", range(8))
def test_any_layout_stripped_of_its_signals_is_drawn_and_worked_safely(seed):
    network = propose_signals(replace(any_layout(seed), signals={}, stated_routes={}))
    assert propose_signals(network).signals == network.signals
    check_drawing(network)
    railway = Railway(build_station(network), (CZECH, BRITISH)[seed % 2])
    sim = Simulation.start(railway, generate_timetable(railway, seed, 5))
    Judge(sim).watch_to_the_end(every_s=60)
    assert (sim.totals.completed, sim.totals.deadlocks) == (5, 0)
