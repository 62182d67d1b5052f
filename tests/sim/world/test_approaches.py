import pytest

from sim import load_scene, run_scene
from tests.support import DATA, Push


@pytest.mark.parametrize("enabled", [True, False])
def test_only_the_wall_that_the_tool_is_pushed_at_is_approached(enabled):
    scene = load_scene("playground", {"obstacles": [], "duration": 1, "safety.enabled": enabled})
    summary = run_scene(scene, human=Push(60, 0))
    assert summary.approached == [summary.min_clearance_to]


def test_a_turret_that_only_turns_above_the_floor_does_not_approach_it():
    keys = {"obstacles.0.center": [0, 0, -0.025], "duration": 0.3}
    summary = run_scene(load_scene(DATA / "arms/turret_near_floor", keys), human=Push(0, 10))
    assert summary.min_clearance_link == "turret"
    assert 0 < summary.min_clearance < summary.margin + 0.02
    assert summary.approached == []
