"""A push that leads the arm outwards, and then turns to where it is weak."""

import numpy as np
import pytest

from sim import Run, load_scene, run_scene
from sim.cli.verdict import headline
from sim.scene.library import builtin_scenes
from tests.support import Push, attacked


class OutThenDown:
    def wrench(self, time, tool, stage):
        angle = np.interp(time, [1.5, 1.8], [0.1, -1.5])
        return 50 * min(time / 0.2, 1) * np.array([np.cos(angle), 0, np.sin(angle)])


def out_then_down(folder, overrides):
    scene = load_scene("panda_imperfect", {"duration": 3} | overrides)
    return run_scene(scene, folder, human=OutThenDown()), Run(folder).log()


def test_the_arm_goes_only_where_it_can_hold_the_push(tmp_path):
    summary, log = out_then_down(tmp_path, {})
    assert headline(summary)[0] == "Safe: every safe distance was kept."
    farthest = log.sample(int(np.hypot(log["x"], log["y"]).argmax()))
    assert farthest.tool[0] > 0.68
    assert log["push_limited"].sum() > 300


def test_without_a_stated_push_the_same_person_overpowers_it(tmp_path):
    summary, log = out_then_down(tmp_path, {"limits.push": False, "limits.push_torque": False})
    assert summary.violations
    assert summary.overpowered_joint == "panda_joint2"
    assert (summary.max_push_share, log["push_limited"].any()) == (None, False)


@pytest.mark.parametrize("wrench", [(0, 0, 108), (0, 0, 0, 0, 0, 3.6)])
def test_a_push_above_the_stated_one_is_named(wrench):
    summary = run_scene(load_scene("panda", {"duration": 0.01}), human=Push(*wrench))
    assert "The push reached 120% of the stated one" in headline(summary)[0]


@pytest.mark.parametrize("name", builtin_scenes())
def test_whole_arm_scenes_state_a_push_and_keep_within_it(name):
    scene = load_scene(name)
    limits = scene.limits
    if scene.safety.protect == "arm":
        assert max(scene.hand.max_force, scene.stress.force, scene.human.peak or 0) <= limits.push
        assert scene.planar or scene.hand.max_torque <= limits.push_torque
        assert scene.stress.duration == 30


def test_a_push_that_keeps_turning_round_is_not_taken_for_a_hard_surface(monkeypatch):
    scene = attacked(
        load_scene("iiwa", {"stress": {"force": 300, "duration": 1}}), 24, 1, "weak_spot"
    )
    assert run_scene(scene).stops == []
    monkeypatch.setattr("controllers.sensing.contact._SAME_SIZE", 0)
    assert "struck something hard" in run_scene(scene).stops[0].cause


@pytest.mark.slow
def test_a_wrist_that_is_swung_from_one_torque_limit_to_the_other_keeps_its_tube():
    summary = run_scene(attacked(load_scene("panda_imperfect"), 103, 2, "weak_spot"))
    assert (summary.violations, summary.stops) == ([], [])


@pytest.mark.slow
@pytest.mark.parametrize("slows", [True, False])
def test_a_fast_wrist_brakes_before_the_gap_between_its_links_curves_shut(slows, monkeypatch):
    if not slows:
        monkeypatch.setattr("controllers.supervision.supervisor._SLOWING_TIME", 0)
    scene = load_scene("panda_imperfect", {"stress.duration": 11.5})
    summary = run_scene(attacked(scene, 402, 167, "weak_spot"))
    assert summary.violations == ([] if slows else ["safe_distance"])


@pytest.mark.slow
def test_friction_that_helps_a_wrist_and_then_turns_takes_no_torque_beyond_its_limit():
    scene = load_scene("panda_imperfect", {"stress.duration": 5.3})
    assert run_scene(attacked(scene, 402, 125, "weak_spot")).violations == []
