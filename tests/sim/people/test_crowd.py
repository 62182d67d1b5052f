import numpy as np
import pytest

from sim import load_scene
from sim.assembly import Stage
from sim.people import POINTS, Crowd, standing_place
from sim.people.body import ENDS, PARTS, assumed_speed

TOOL, STEP = (0.4, 0.0, 0.45), 0.01


def play(seconds, tool=lambda time: TOOL, **person):
    scene = load_scene("shared_bench", {"people": [person]})
    crowd, obstacles = Crowd(scene, tool(0.0)), Stage.of(scene).boundaries
    times = np.arange(0, seconds, STEP).tolist()
    return scene, np.array([crowd.poses(time, tool(time), obstacles)[0] for time in times])


def circling(time):
    return 0.4 + 0.15 * np.cos(3 * time), 0.15 * np.sin(3 * time), 0.3


@pytest.mark.parametrize("motion", ["walk_past", "reach_in", "lean_over", "guide", "intrude"])
def test_people_move_within_their_assumed_speeds_and_keep_their_shape(motion):
    scene, poses = play(3.0, circling, motion=motion)
    speeds = np.linalg.norm(np.diff(poses[:, ENDS], axis=0), axis=-1).max(axis=(0, 2)) / STEP
    shares = speeds / [assumed_speed(scene.people[0], part) for part in PARTS]
    assert (0.95 if motion == "intrude" else 0.1) < shares.max() <= 1 + 1e-9
    lengths = np.linalg.norm(np.diff(poses[:, ENDS], axis=2), axis=-1)
    assert np.ptp(lengths, axis=0).max() < 0.005


@pytest.mark.parametrize(
    ("motion", "point"), [("reach_in", "right_fingers"), ("lean_over", "chin")]
)
def test_they_get_to_the_target_and_back(motion, point):
    _, poses = play(4.5, motion=motion, target=[0.5, 0.2, 0.35])
    assert poses[250, POINTS.index(point)] == pytest.approx([0.5, 0.2, 0.35], abs=0.03)
    assert poses[-1] == pytest.approx(poses[0])


def test_a_guides_hand_stays_at_the_tool():
    _, poses = play(2.0, circling, motion="guide")
    tools = np.array([circling(step * STEP) for step in range(len(poses))])
    assert np.linalg.norm(poses[:, POINTS.index("right_fingers")] - tools, axis=1).max() < 0.13


def test_by_default_people_stand_clear_of_the_bench_or_on_the_floor():
    assert standing_place(load_scene("panda", {"people": [{}]}), 0) == (0.4, 0.85, -0.85)
    floor = {"shape": "half_space", "center": [0, 0, -0.1], "normal": [0, 0, 1]}
    scene = load_scene("panda", {"people": [{}, {}], "obstacles": [floor]})
    assert standing_place(scene, 1) == (0.4, -0.8, -0.1)
