import random
from dataclasses import replace
from typing import get_args

import networkx as nx
import pytest

from dispatch_tui.application.targets import load_network
from dispatch_tui.diagram.glyphs import ASCII, BLOCKS, LINES, PLAIN_BLOCKS
from dispatch_tui.diagram.ink import Ink
from dispatch_tui.diagram.layout import lay_out
from dispatch_tui.diagram.overlay import MOVING, Mark, Overlay, TrackState, TrainMark
from dispatch_tui.diagram.paint import Painter
from dispatch_tui.interlocking.derive import build_station
from tests.diagram.shapes import pieces
from tests.diagram.tangles import tangle
from tests.layouts import PASSING_LOOP, network_from
from tests.random_layouts import FLAT, random_network

SETS = {"blocks": BLOCKS, "lines": LINES, "ascii": ASCII}
each_set = pytest.mark.parametrize("glyphs", SETS.values(), ids=SETS)
each_layout = pytest.mark.parametrize("layout", ["senohraby", "terminus", "praha", *range(8)])


def painter_of(layout, glyphs):
    network = load_network(layout) if isinstance(layout, str) else random_network(layout, features=FLAT)
    return Painter(lay_out(network, 80, ascii_only=glyphs is ASCII), glyphs)


def separate_railways(network):
    graph = nx.empty_graph(network.tracks)
    for junction in network.junctions.values():
        nx.add_path(graph, (end.track for end in junction.a + junction.b))
    return nx.number_connected_components(graph)


def track_under(painter, overlay):
    return painter.track.base | painter.track.changes(overlay)


def text_of(painter, overlay):
    return {point: ink.text for point, ink in (painter.base | painter.changes(overlay)).items()}


def test_the_measure_finds_a_slope_that_meets_its_tracks_only_at_corners():
    for level, slope in ("─╲", "▀█"):
        cells = {(0, 0): level, (1, 1): slope, (2, 2): level}
        assert len(pieces({point: Ink(char, "free") for point, char in cells.items()}, {"free"})) > 1


@each_layout
@pytest.mark.parametrize("glyphs", [*SETS.values(), PLAIN_BLOCKS], ids=[*SETS, "pipe"])
def test_track_is_one_piece_with_and_without_the_lie_of_its_switches(layout, glyphs):
    painter = painter_of(layout, glyphs)
    for positions in ({}, painter.diagram.network.rest_positions()):
        found = pieces(track_under(painter, Overlay(positions=positions)), {"free", "set", "unset"})
        assert len(found) == separate_railways(painter.diagram.network)
        assert set().union(*found) >= {
            point for points in painter.diagram.tracks.values() for point in points
        }


@each_layout
@each_set
def test_a_route_and_a_train_are_each_one_band_from_end_to_end(layout, glyphs):
    painter = painter_of(layout, glyphs)
    diagram = painter.diagram
    routes = list(build_station(diagram.network).routes.values())
    assert routes
    for number, route in enumerate(routes[:: len(routes) // 16 + 1]):
        state = ("locked", "occupied")[number % 2]
        lies = diagram.network.rest_positions() | dict(lie for step in route.steps for lie in step.switches)
        picture = track_under(painter, Overlay({state: route.path}, lies))
        (band,) = pieces({point: ink for point, ink in picture.items() if state in ink}, {state})
        assert band >= {point for span in route.path for point in diagram.points_of(span)}, route.id


@each_set
def test_what_was_shown_before_leaves_no_trace(glyphs):
    used, fresh = painter_of("praha", glyphs), painter_of("praha", glyphs)
    network = used.diagram.network
    for route in list(build_station(network).routes.values())[::9]:
        lies = network.rest_positions() | dict(lie for step in route.steps for lie in step.switches)
        shown = used.changes(overlay := Overlay({"locked": route.path}, lies))
    assert shown == fresh.changes(overlay)


@pytest.mark.parametrize("glyphs", [LINES, ASCII], ids=["lines", "ascii"])
def test_without_colour_every_state_of_track_and_switch_has_its_own_text(glyphs):
    painter = Painter(lay_out(network := network_from(PASSING_LOOP), ascii_only=glyphs is ASCII), glyphs)
    switch, *_ = rest = network.rest_positions()
    overlays = [Overlay({state: painter.diagram.spans_of("t2")}, rest) for state in get_args(TrackState)]
    overlays += [Overlay(positions=rest | {switch: position}) for position in ("reverse", MOVING)]
    for position in ("normal", "reverse"):
        lying = Overlay(positions=rest | {switch: position})
        overlays += [replace(lying, failed=[switch]), replace(lying, held=[switch])]
    assert len({frozenset(text_of(painter, overlay).items()) for overlay in overlays}) == len(overlays)


def test_the_leg_that_a_switch_does_not_lie_for_is_the_faint_one():
    painter = Painter(diagram := lay_out(network_from(PASSING_LOOP)), BLOCKS)
    for position, faint, lying in (("normal", "t2", "t1"), ("reverse", "t1", "t2")):
        picture = track_under(
            painter, Overlay(positions=dict.fromkeys(diagram.network.rest_positions(), position))
        )
        assert "unset" in picture[diagram.tracks[faint][1]]
        assert "unset" not in picture[diagram.tracks[lying][1]]


@each_set
def test_each_kind_of_crossing_has_a_look_of_its_own(glyphs):
    kinds_by_look = {}
    networks = [random_network(seed, features=("slip", "crossing", "scissors")) for seed in range(6)]
    for network in (*networks, *map(tangle, range(12))):
        painter = Painter(diagram := lay_out(network, ascii_only=glyphs is ASCII), glyphs)
        for each in diagram.junctions.values():
            if each.kind in ("slip", "crossing", "flyover"):
                near = [(each.x + x, each.y + y) for y in (-1, 0, 1) for x in (-1, 0, 1)]
                look = tuple(painter.track.base.get(point) for point in near)
                ways = 0 if each.kind == "flyover" else len(network.junctions[each.id].passages)
                kinds_by_look.setdefault(look, set()).add((each.kind, ways))
    assert all(len(kinds) == 1 for kinds in kinds_by_look.values())
    assert {kind for ((kind, _),) in kinds_by_look.values()} == {"slip", "crossing", "flyover"}


@each_set
def test_a_border_shows_on_free_track_and_not_through_a_route(glyphs):
    diagram = lay_out(network_from(PASSING_LOOP), 120)
    (whole,) = diagram.spans_of("t2")
    middle_m = whole.to_m / 2
    sections = [("A", [whole._replace(to_m=middle_m)]), ("B", [whole._replace(from_m=middle_m)])]
    painter, point = Painter(diagram, glyphs, sections), diagram.point_at("t2", middle_m - 0.01)
    unmarked = Painter(diagram, glyphs).base
    assert [at for at, ink in painter.base.items() if ink != unmarked[at]] == [point]
    assert painter.changes(Overlay({"locked": [whole]}))[point].text == glyphs.level("locked")


def test_a_mark_is_written_whole_beside_any_object():
    painter = painter_of("senohraby", BLOCKS)
    for id in (*painter.diagram.signals, *painter.diagram.network.rest_positions()):
        shown = painter.changes(Overlay(marks={id: Mark("90s", "countdown")}))
        cells = sorted(point for point, ink in shown.items() if ink.tone == "countdown")
        assert "".join(shown[point].text for point in cells) == "90s"
        x, y = painter.diagram.point_of(id)
        assert all(abs(across - x) <= 8 and abs(down - y) <= 1 for across, down in cells)


def scissors_rows(diagram):
    (centre,) = (each for each in diagram.junctions.values() if each.kind == "crossing")
    arms = [diagram.tracks[end.track] for end, _ in centre.legs]
    return len({y for points in arms for _, y in points})


def test_a_scissors_has_rows_enough_for_an_x_unless_the_station_fits_only_without():
    network = load_network("terminus")
    assert scissors_rows(lay_out(network, 80)) == 5
    narrowest = next(drawn for width in range(40, 80) if (drawn := lay_out(network, width)).width <= width)
    assert scissors_rows(narrowest) == 3


def named_loop(glyphs):
    diagram = lay_out(network_from(PASSING_LOOP), 120)
    return Painter(diagram, glyphs, [("T25", diagram.spans_of("t2"))]), diagram.spans_of("t2")[0]


@each_set
def test_a_section_name_stays_whole_and_apart_from_a_passing_train(glyphs):
    painter, whole = named_loop(glyphs)
    for cell in painter.diagram.reach("t2"):
        train = TrainMark("9102", "t2", cell.to_m, 1)
        shown = painter.changes(Overlay({"occupied": [whole]}, trains=[train], named_sections=("T25",)))
        name = sorted(point for point, ink in shown.items() if ink.text in "T25" and ink.tone != "train")
        assert "".join(shown[point].text for point in name) == "T25"
        assert all(shown.get((x + n, y), Ink("", "")).tone != "train" for x, y in name for n in (-1, 1))


def test_a_section_name_does_not_break_a_route():
    painter, whole = named_loop(BLOCKS)
    shown = painter.changes(Overlay({"locked": [whole]}, named_sections=("T25",)))
    points = painter.diagram.points_of(whole)
    assert "T25" in "".join(shown[point].text for point in points)
    assert all("locked" in shown[point] for point in points)


@pytest.mark.parametrize("station", ["passing-loop", "branch-line", "praha"])
def test_the_name_of_a_platform_cuts_no_notch_in_it(station):
    painter = Painter(diagram := lay_out(load_network(station), 160), BLOCKS)
    names = [label for label in diagram.labels if label.kind == "platform"]
    assert names and all(painter.base[label.x, label.y].back == "platform" for label in names)


@each_set
@pytest.mark.parametrize("layout", ["senohraby", "praha", 3])
def test_track_that_has_followed_many_changes_looks_as_if_painted_afresh(layout, glyphs):
    painter, dice = painter_of(layout, glyphs), random.Random(1)
    network = painter.diagram.network
    routes = list(build_station(network).routes.values())
    positions, followed = network.rest_positions(), {}
    for step in range(40):
        chosen = {state: dice.choice(routes) for state in dice.sample(get_args(TrackState), 3)}
        positions = positions | {
            id: position for part in dice.choice(routes).steps for id, position in part.switches
        }
        overlay = Overlay({state: route.path for state, route in chosen.items()}, positions)
        before, followed = followed, painter.changes(overlay)
        assert {point for point, _ in before.items() ^ followed.items()} <= painter.repainted
        if step % 8 == 7:
            assert followed == Painter(painter.diagram, glyphs).changes(overlay) != {}
