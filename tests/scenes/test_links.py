"""Pushes on any link, under each kind of sensing."""

import numpy as np
import pytest

from sim import InputError, Run, Simulation, load_scene, run_scene
from sim.cli.verdict import headline
from sim.record import Recorder
from sim.studies.stress import rough_scene
from tests.support import Push, column, simulate

ELBOW = {"human.link": "panda_link4", "human.link_point": [0, 0, 0], "duration": 0.9}
UPPER_ARM = {"human.link": "upper_arm", "duration": 0.3}


class Ramp(Push):
    def wrench(self, time, tool, stage):
        return np.multiply(self.values, min(time / 0.2, 1))


def shift(samples):
    return np.subtract(samples[-1].by_human.point, samples[0].by_human.point)


def test_the_sensorless_elbow_stops_short_of_the_post_and_hits_it_with_safety_off():
    kept, broken = (
        simulate("panda_elbow", ELBOW | {"safety.enabled": on}, Ramp(0, 50)) for on in (True, False)
    )
    assert shift(kept)[1] > 0.1
    assert np.ptp(column(kept, "tool"), axis=0).max() < 0.03
    assert 0 < min(column(kept, "clearance")) < 0.02
    assert min(column(broken, "clearance")) < 0


@pytest.mark.parametrize("sensing", ["joint_torque", "observer"])
@pytest.mark.parametrize(
    "drive",
    [
        {},
        {"drive.gravity_compensated": True},
        {"drive.kind": "position", "drive.lag": 0.02},
        {"drive.kind": "velocity", "drive.lag": 0.02},
        {"drive.kind": "position", "drive.lag": 0.02, "drive.stiffness": 3000.0},
    ],
)
def test_a_link_yields_on_every_drive_and_rests_untouched(sensing, drive):
    keys = UPPER_ARM | drive | {"sensing.kind": sensing}
    assert shift(simulate("playground", keys, Ramp(-10, 17)))[1] > 0.005
    assert np.abs(shift(simulate("playground", keys | {"duration": 0.1}, Push()))).max() < 3e-4


def test_a_wrist_sensor_misses_a_push_on_a_link_and_the_verdict_says_so():
    scene = load_scene("playground", UPPER_ARM)
    assert np.abs(shift(simulate("playground", UPPER_ARM, Ramp(-10, 17)))).max() < 1e-4
    assert (
        "did not feel the push on upper_arm" in headline(run_scene(scene, human=Ramp(-10, 17)))[0]
    )


def test_a_wrist_sensor_feels_a_push_beyond_it_with_its_moment():
    keys = {"duration": 0.1, "robot.tool": "panda_hand", "limits.push": 50, "limits.push_torque": 1}
    on_hand = keys | {"human.link": "panda_hand", "human.link_point": [0, 0, 0.1]}  # it points down
    samples = simulate("panda", on_hand, Push(0, 10))
    same = simulate("panda", keys, Push(0, 10, 0, 1))
    assert samples[-1].position == pytest.approx(same[-1].position, abs=1e-4)
    assert same[-1].position != pytest.approx(
        simulate("panda", keys, Push(0, 10))[-1].position, abs=2e-3
    )


def test_a_force_file_acts_on_the_named_link(tmp_path):
    (tmp_path / "push.csv").write_text("t,fx,fy\n0,0,0\n0.1,-10,17\n1,-10,17\n")
    keys = {"force.file": str(tmp_path / "push.csv"), "sensing.kind": "joint_torque"}
    assert shift(simulate("playground", UPPER_ARM | keys))[1] > 0.005


def test_stress_goes_from_link_to_link_and_the_push_never_jumps():
    keys = {"human.link": "random", "sensing.kind": "joint_torque", "timestep": 0.004}
    scene = load_scene("playground", keys | {"stress": {"force": 20, "rise": 0.2, "duration": 14}})
    with Simulation(rough := rough_scene(scene, 0, 1)) as simulation:
        samples = [simulation.step() for _ in range(rough.steps)]
    links = [sample.by_human and sample.by_human.link for sample in samples if any(sample.wrench)]
    assert set(links) == {"upper_arm", "forearm", None}
    assert np.abs(np.diff(column(samples, "wrench"), axis=0)).max() < 3 * 20 * 0.004 / 0.2
    assert min(column(samples, "clearance")) > 0


def test_a_hand_on_a_link_is_recorded_repeats_exactly_and_serves_other_gains(tmp_path):
    with Simulation(load_scene("playground", {"sensing.kind": "observer"})) as simulation:
        recorder = Recorder(simulation, tmp_path / "first")
        for link, at in (("forearm", (0.1, 0, 0)), (None, (0, 0, 0)), ("upper_arm", (0.2, 0, 0))):
            simulation.hand.pull((0.1, 0.0), link, at)
            for _ in range(100):
                recorder.add(last := simulation.step())
        recorder.finish(1.0)
    run_scene(load_scene(tmp_path / "first"), tmp_path / "again")
    run_scene(load_scene(tmp_path / "first", {"admittance.mass": 50}), tmp_path / "heavy")
    first, again, heavy = (Run(tmp_path / name).log() for name in ("first", "again", "heavy"))
    assert np.array_equal(first.table, again.table)
    assert first.sample(-1).by_hand.point == pytest.approx(last.by_hand.point)
    assert [heavy.sample(row).by_hand.link for row in (50, 250)] == ["forearm", "upper_arm"]
    assert heavy.sample(150).by_hand is None
    assert 0 < np.ptp(heavy["q1"]) < np.ptp(first["q1"]) / 2
    with pytest.raises(InputError, match="recorded hand: the arm has no link 'forearm'"):
        run_scene(load_scene("iiwa", {"recording.hand": str(tmp_path / "first/hand.csv")}))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"human.link": "fore_arm"}, "human.link: the arm has no link 'fore_arm'. Did you mean"),
        ({"human.link": "base"}, "no joint moves the link 'base'"),
        ({"human.link_point": [0, 0]}, "'link_point' needs 'link'"),
        ({"human.link": "random", "human.link_point": [0, 0]}, "needs a link by name"),
        ({"sensing.kind": "observer", "sensor.mass": 0.1}, "sensor = false"),
        ({"sensing.dead_band": 1}, "for joint torques"),
        ({"sensing": {"kind": "observer", "dead_band": [1, 2, 3]}}, "sensing.dead_band"),
    ],
)
def test_what_cannot_work_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Simulation(load_scene("playground", keys))
