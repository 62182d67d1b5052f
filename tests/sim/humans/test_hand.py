import numpy as np
import pytest

from sim import Run, Simulation, load_scene, run_scene
from sim.record import Recorder
from tests.support import DATA


@pytest.mark.parametrize(("timestep", "used"), [(0.001, 10_000), (0.004, 5000)])
def test_the_stiffness_changes_during_a_run_and_a_limit_shows(timestep, used):
    keys = {"timestep": timestep, "hand.max_force": 1000}
    with Simulation(load_scene("hand_guiding", keys)) as simulation:
        simulation.edit({"hand.stiffness": 10_000})
        simulation.hand.pull((0.0, 0.25))
        last = [simulation.step() for _ in range(round(1.5 / timestep))][-1]
    assert last.grip.stiffness == last.grip_stiffness == pytest.approx(used)
    assert last.wrench[1] == pytest.approx(used * (0.25 - last.tool[1]), rel=0.01)


def test_a_twist_turns_the_tool_within_its_limit_and_the_run_repeats(tmp_path):
    scene = load_scene("panda", {"human.kind": "none", "duration": 0.4})
    with Simulation(scene) as simulation:
        recorder = Recorder(simulation, tmp_path / "run")
        simulation.hand.twist((0, 0, 50))
        for step in range(scene.steps):
            if step == 300:
                simulation.hand.release()
            recorder.add(simulation.step())
        recorder.finish(1.0)
    log = Run(tmp_path / "run").log()
    assert log["torque_z"].max() == pytest.approx(3, rel=0.01)
    assert np.ptp(log["q7"]) > 0.1
    assert not log.vectors("force_").any()
    run_scene(load_scene(tmp_path / "run"), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "run/log.csv").read_bytes()


def test_a_recording_without_a_stiffness_repeats_under_its_own_limit(tmp_path):
    kept = Run(DATA / "run_format_1")
    run_scene(kept.scene, tmp_path)
    log = Run(tmp_path).log()
    assert 0 < log["grip_stiffness"][0] < kept.scene.hand.stiffness
    assert log.vectors("ghost_") == pytest.approx(kept.log().vectors("ghost_"), abs=1e-8)
