"""Every body that can collide is measured, or is named as one that is not."""

import re

import pytest

from sim import Simulation, change_scene, load_scene, run_scene
from sim.cli.overview import say_overview
from sim.cli.verdict import headline
from sim.scene.loading import make_scene
from tests.made_up_arms import on_a_rail, two_on_one_base
from tests.support import Push

FLOOR = {"name": "the floor", "shape": "half_space", "normal": [0, 0, 1]}


@pytest.fixture
def two_arms(tmp_path):
    return two_on_one_base(tmp_path)


def scene_of(urdf, tool, q0, **keys):
    robot = {"urdf": str(urdf), "tool": tool, "q0": q0, "planar": False}
    safety = {"protect": "arm", "safe_distance": 0.03, "margin": 0.005}
    return make_scene({"robot": robot, "safety": safety, "duration": 0.01}, keys)


def rail_with_the_cabinet_in_its_own_link(folder):
    """And with the carriage resting on it, so that the two links always touch."""
    text = re.sub('(?s)<link name="cabinet">.*?</joint>', "", on_a_rail(folder).read_text())
    box = '<origin xyz="0.5 0 0.17"/><geometry><box size="0.1 0.3 0.1"/></geometry>'
    text = text.replace("</link>", f"<collision>{box}</collision></link>", 1)
    (folder / "arm.urdf").write_text(text.replace('xyz="0 0 0.11"', 'xyz="0 0 0.1"'))
    return folder / "arm.urdf"


@pytest.mark.parametrize("holder", ["cabinet", "rail"])
@pytest.mark.parametrize("enabled", [True, False])
def test_a_carriage_stops_short_of_a_cabinet_on_its_rail(tmp_path, holder, enabled):
    """Their faces meet with the slide at 0.3 m."""
    urdf = (on_a_rail if holder == "cabinet" else rail_with_the_cabinet_in_its_own_link)(tmp_path)
    keys = {"safety.enabled": enabled, "admittance.mass": 3, "admittance.stiffness": 40}
    scene = scene_of(urdf, "tool0", [0.25, 0, 0.7, 1.5], **keys)
    with Simulation(scene, Push(40)) as simulation:
        samples = [simulation.step() for _ in range(700)]
    before_its_middle = (sample for sample in samples if sample.position[0] < 0.35)
    farthest = max(before_its_middle, key=lambda sample: sample.position[0])
    gap = 0.3 - farthest.position[0]
    assert farthest.nearest_pair == (holder, "carriage")
    assert farthest.self_clearance == pytest.approx(gap - 0.005, abs=0.002)
    assert 0.005 < gap < 0.015 if enabled else gap < 0


def test_a_carriage_that_starts_in_the_cabinet_is_not_exempt(tmp_path):
    assert run_scene(scene_of(on_a_rail(tmp_path), "tool0", [0.4, 0, 0.7, 1.5])).distance_broken


@pytest.mark.parametrize("name", ["panda", "iiwa"])
def test_neighbours_that_touch_by_design_or_never_meet_get_no_barrier(name):
    with Simulation(load_scene(name)) as simulation:
        assert not simulation.exemptions.hulls.neighbours


@pytest.mark.parametrize(("y", "clearance"), [(0.5, -0.15), (0.63, -0.02), (0.7, 0.05)])
def test_an_idle_arm_is_measured_also_when_its_folder_runs_again(two_arms, tmp_path, y, clearance):
    ball = {"name": "ball", "center": [0, y, 0.9], "radius": 0.1}
    run_scene(scene_of(two_arms, "a_tool0", [0, 0.5, 1.7], obstacles=[ball]), tmp_path / "run")
    summary = run_scene(load_scene(tmp_path / "run"))
    assert summary.min_clearance == pytest.approx(clearance, abs=0.002)
    assert (summary.min_clearance_link, summary.status_steps) == ("b_fore", {"free": 10})


def test_an_idle_link_may_be_near_the_floor_but_not_in_it(two_arms):
    def floor_at(height):
        keys = {"obstacles": [FLOOR | {"center": [0, 0, height]}]}
        keys["obstacles"][0]["exempt"] = ["a_turret"]
        return run_scene(scene_of(two_arms, "a_tool0", [0, 0.5, 1.7], **keys))

    near, sunk = floor_at(0.1), floor_at(0.14)
    assert near.safe and "b_turret is exempt from the floor" in near.exemptions[-1]
    assert (sunk.distance_broken, sunk.min_clearance_link) == (True, "b_turret")


def test_check_names_every_link_that_is_not_measured(two_arms, capsys, tmp_path):
    bare = re.sub(r'(?s)(name="b_fore".*?)<collision>.*?</collision>', r"\1", two_arms.read_text())
    (tmp_path / "arm.urdf").write_text(bare)
    scene = scene_of(tmp_path / "arm.urdf", "a_tool0", [0, 0.5, 1.7])
    say_overview(scene)
    printed = capsys.readouterr().out
    assert "nor measured against them: base.\n" in printed
    assert "unable to avoid them: b_turret, b_upper.\n" in printed
    assert "for lack of a <collision>: b_fore.\n" in printed
    assert "no geometry to protect: a_tool0, b_tool0.\n" in printed
    say_overview(change_scene(scene, {"safety.protect": "tool"}))
    links = "base, a_turret, a_upper, a_fore, b_turret, b_upper, b_fore"
    assert re.search(f"not measured +{links}\n", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("keys", "tool_only"),
    [
        ({}, False),
        ({"safety.protect": "tool"}, True),
        ({"safety.measure": "tool"}, True),
        ({"safety.protect": "tool", "safety.measure": "arm"}, False),
        ({"safety.exempt_links": ["a_turret", "a_upper", "a_fore"]}, True),
    ],
)
def test_the_headline_says_when_only_the_tool_was_measured(two_arms, keys, tool_only):
    floor = FLOOR | {"center": [0, 0, 0]}
    scene = scene_of(two_arms, "a_tool0", [0, 0.5, 1.7], obstacles=[floor], **keys)
    words = headline(run_scene(scene))[0]
    assert words.startswith("Safe")
    assert words.endswith("Only the tool was measured.") == tool_only
