from sim import load_scene, run_scene
from sim.studies.stress import rough_scene


def test_stress_pushes_also_when_the_scenes_own_human_is_switched_off():
    scene = load_scene("playground", {"human.enabled": False, "stress.duration": 0.1})
    assert run_scene(rough_scene(scene, 0, 1)).peak_force > 0
