"""Walls, and the sets that bend round them, against shortest ways found by brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import floyd_warshall

from ra_core import Ball, Box, Map, Robot, Scenario, play
from ra_core.scenario.state import opening_state
from ra_viz import palette
from ra_viz.markers import Kind, Painter
from ra_viz.picture import Renderer
from ra_viz.plots import clearances_from
from ra_viz.recording import Recorder, read_recording
from ra_viz.replay import write_replay
from ra_viz.stage import Score, Stage

BLOCKS = [((4.98, 0), (5.02, 7)), ((1, 5), (3, 6)), ((6.5, 6), (10, 6.2))]
FLOOR = shapely.box(0, 0, 10, 10) - shapely.union_all([shapely.box(*a, *b) for a, b in BLOCKS])


def room(defenders, attacker, ratio=1.0, shift=0.0):
    def moved(point):
        return tuple(np.add(point, shift).tolist())

    team = (Robot(f"d{i}", moved(at), ratio, 0.5) for i, at in enumerate(defenders))
    domain, *walls = (Box(moved(low), moved(high)) for low, high in [((0, 0), (10, 10)), *BLOCKS])
    attackers = (Robot("a", moved(attacker), 1.0),)
    return Scenario(domain, Ball(moved((9, 9)), 0), tuple(team), attackers, obstacles=tuple(walls))


def ways(start, ends):
    """From the start to each end, by every line between the start, the vertices and the ends."""

    def straight(pairs):
        lines = shapely.linestrings(pairs)
        return np.where(shapely.covers(FLOOR.buffer(1e-6), lines), shapely.length(lines), np.inf)

    nodes = np.unique(np.vstack([start, shapely.get_coordinates(FLOOR)]), axis=0)
    graph = np.zeros((len(nodes), len(nodes)))
    graph[np.triu_indices(len(nodes), 1)] = straight(list(combinations(nodes, 2)))
    first = floyd_warshall(graph, directed=False)[(nodes == start).all(axis=1).argmax()]
    last = straight(np.stack(np.broadcast_arrays(nodes[:, None], ends), axis=2))
    return (first[:, None] + last).min(axis=0)


def area_of(marker):
    return shapely.union_all(shapely.polygons(marker.points.reshape(-1, 3, 3)[..., :2]))


def faces(markers, namespace):
    return [m for m in markers if (m.namespace, m.kind) == (namespace, Kind.TRIANGLE_LIST)]


@pytest.mark.parametrize(
    ("defenders", "attacker", "ratio", "shift"),
    [
        ([(5.6, 1)], (4.5, 2), 1.0, 0),
        ([(9, 9), (0.5, 9)], (4, 6), 1.0, 0),
        ([(9, 1)], (4, 6.5), 1.6, 5e6),
    ],
)
def test_the_set_holds_the_points_that_the_attacker_gets_to_first(
    defenders, attacker, ratio, shift
):
    scenario = room(defenders, attacker, ratio, shift)
    stage = Stage(scenario)
    drawn = stage.srs(opening_state(scenario), 0, range(len(defenders)), rays=360)
    area = shapely.union_all(shapely.polygons(drawn.triangles[..., :2] + stage.origin - shift))
    points = np.random.default_rng(0).uniform(0, 10, (600, 2))
    points = points[shapely.contains_xy(FLOOR, *points.T)]
    spare = np.min([ways(at, points) for at in defenders], 0) - 0.5 - ratio * ways(attacker, points)
    inside, plain = shapely.contains_xy(area, *points.T), np.abs(spare) > 0.05
    assert np.array_equal(inside[plain], spare[plain] > 0)
    assert (area - FLOOR).area < 0.02
    round_a_corner = ways(attacker, points) > np.linalg.norm(points - attacker, axis=1) + 1e-3
    assert (inside & round_a_corner).sum() > 10


def test_a_faster_attackers_set_stops_at_a_door_that_is_filled():
    blocked = replace(room([(5, 8.5)], (2, 2), 0.2).defenders[0], capture_radius=1.8)
    scenario = replace(room([], (2, 2)), defenders=(blocked,))
    assert Stage(scenario).srs(opening_state(scenario), 0, [0], 360).corners[:, 0].max() < 5


def test_a_capture_region_does_not_reach_through_a_wall():
    scenario = room([(4.8, 3)], (1, 1))
    (rim,) = Stage(scenario).capture_outlines(opening_state(scenario), 40)
    assert (rim[:, 0].min(), rim[:, 0].max()) == pytest.approx((4.3, 4.98), abs=1e-5)


def test_the_map_of_starts_is_the_race_round_the_walls():
    starts = np.random.default_rng(1).uniform(0, 10, (200, 2))
    starts = starts[shapely.contains_xy(FLOOR, *starts.T)]
    lead = ways((9, 9), starts) + 0.5 - ways((9, 9), [(9, 5)])
    assert clearances_from(room([(9, 5)], (1, 1)), starts, 1.0) == pytest.approx(
        lead.clip(0), abs=1e-4
    )


def test_markers_show_holes_obstacles_and_each_piece_of_a_target(scenario_of, frames_of):
    markers = Painter(Stage(scenario_of("rooms")))(frames_of("rooms")[0])
    (walls,), (target,) = (map(area_of, faces(markers, name)) for name in ("walls", "target"))
    assert walls.area == pytest.approx(1 + 0.12 + np.pi * 0.16, rel=0.01)
    assert target.area == pytest.approx(1.2 - 0.28 + 0.24 - 0.06)
    lines = {m.namespace: m.points for m in markers if m.kind is Kind.LINE_LIST}
    assert np.abs(lines["walls"][:, :2] - (0.5, -1)).max(axis=1).min() < 1e-4  # The flat one's end.
    assert lines["target"][:, :2].tolist() == [[-3, 0.4], [-3, 0.9]]


def test_buildings_are_closed_solids_of_the_right_size(scenario_of):
    walls = Stage(scenario_of("town")).walls
    x, y, z = np.moveaxis(walls.sides, -1, 0)
    volume = ((x[:, 0] * y[:, 1] - x[:, 1] * y[:, 0]) / 2 * (z[:, 2] - z[:, 1])).sum()
    assert volume == pytest.approx(4.5 + 1.2 + np.pi * 0.25 * 2.6, rel=0.01)
    assert sorted(ring[0, 2] for ring in walls.lids) == pytest.approx([1.2, 2.6, 3], abs=1e-6)


def test_a_picture_shows_a_hole_as_a_wall_and_the_notch_as_nothing(scenario_of, frames_of):
    renderer = Renderer(scenario_of("rooms"))
    pixels = renderer(frames_of("rooms")[0])
    to_pixel = renderer.figure(frames_of("rooms")[0]).axes[0].transData.transform
    for point, colour in {(-1.2, -0.2): palette.WALL_TINT, (-2, 2): palette.PAPER}.items():
        column, row = to_pixel(point).astype(int)
        assert "#" + bytes(pixels[-row, column]).hex() == colour


def test_an_attacker_that_walls_shut_out_counts_as_stopped(run_of):
    recording = read_recording(run_of("cell"))
    first = recording.frames[0]
    assert first.decision.assignment.shut_out == (0,)
    assert Score.of(first).guaranteed == 2
    assert all(region.winning for region in Stage(recording.scenario).regions(first, 100))


@pytest.mark.parametrize("heights", [None, (0, 1)])
def test_a_speckled_map_is_recorded_whole_and_drawn(heights, tmp_path):
    cells = np.random.default_rng(2).random((16, 20)) > 0.15
    cells[:3, :3] = cells[-3:, -3:] = cells[8] = True
    domain = Map.of(cells, 0.25, (1, 2, 0.3), heights)
    turn = np.array([[np.cos(0.3), np.sin(0.3)], [-np.sin(0.3), np.cos(0.3)]])
    a, b, c = (
        (*((1, 2) + np.array(at) @ turn), *([0.5] if heights else []))
        for at in [(0.4, 0.4), (4.6, 3.6), (2.5, 2.1)]
    )
    scenario = Scenario(
        domain, Ball(b, 0.1), (Robot("d", c, 1, 0.2),), (Robot("a", a, 1),), time_limit=0.1
    )
    with Recorder(tmp_path, scenario) as record:
        play(scenario, observe=record)
    recording = read_recording(tmp_path)
    assert recording.scenario == scenario
    (walls,) = faces(Painter(Stage(recording.scenario))(recording.frames[0]), "walls")
    hull = domain.outline.convex_hull
    assert area_of(walls).area == pytest.approx(hull.area - cells.sum() / 16, rel=0.01)
    assert write_replay(tmp_path).stat().st_size < 1e6
