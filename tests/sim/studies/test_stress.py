from collections import Counter

from sim import load_scene, run_scene
from sim.studies.stress import rough_scene


def test_stress_pushes_also_when_the_scenes_own_human_is_switched_off():
    scene = load_scene("playground", {"human.enabled": False, "stress.duration": 0.1})
    assert run_scene(rough_scene(scene, 0, 1)).peak_force > 0


def test_all_humans_take_turns_and_weak_spot_has_a_third_of_a_whole_arms():
    for name, weak_spots in (("playground", 5), ("panda", 10)):
        kinds = Counter(rough_scene(load_scene(name), 0, run).human.kind for run in range(30))
        assert kinds.pop("weak_spot") == weak_spots
        assert list(kinds.values()) == [(30 - weak_spots) / 5] * 5
