"""The promise to people, on the plant's true state."""

import numpy as np
import pytest

from controllers import Status
from controllers.people import REGIONS
from sim import InputError, Run, Simulation, load_scene, run_scene
from sim.assembly import Arm
from sim.people import POINTS, part_names
from sim.studies.stress import rough_scene
from tests.sim.people import captures
from tests.support import Push, column, simulate

AT_THE_BENCH = {"position": [0.35, 0.78, -0.85], "rule": "force"}


def peering(**keys):
    """Somebody whose face is at the tool's height, 0.3 m beside it, from t = 1 s."""
    return AT_THE_BENCH | {"motion": "lean_over", "target": [0.36, 0.3, 0.52]} | keys


class LatePush(Push):
    def wrench(self, time, tool, stage):
        return np.multiply(self.values, np.clip((time - 0.7) / 0.2, 0, 1))


def pushed_at(person, duration=1.5, **keys):
    changes = {"people": [person], "duration": duration} | keys
    samples = simulate("shared_bench", changes, LatePush(0, 40, 0))
    return samples, [touch for sample in samples for touch in sample.people.touches]


def test_a_face_is_touched_gently_and_the_arm_is_slowed_smoothly():
    samples, touches = pushed_at(peering())
    assert 0.5 < max(touch.share for touch in touches) <= 1
    assert max(column(samples, "status")) == Status.CONSTRAINED
    assert samples[1000].people.slowing == 0  # the head
    jerk = np.diff(column(samples, "reference"), 3, axis=0) / 1e-9
    assert np.sqrt(np.square(jerk).sum(axis=1).mean()) < 40


def test_unprotected_the_same_push_hits_it_and_the_witness_agrees_with_pinocchio():
    keys = {"robot.tool_radius": 0.15, "robot.armature": 0.1, "plant.mass_error": 0.0}
    samples, (touch, *_) = pushed_at(peering(enforce=False), 1.05, **keys)
    assert (touch.link, touch.region, touch.clamped) == ("the tool", "face", False)
    assert touch.share > 1.5

    sample = samples[round(touch.time * 1000)]
    chin, crown = sample.people.poses[0, [POINTS.index("chin"), POINTS.index("crown")]]
    lines = np.linspace(chin, crown, 1000) - sample.tool
    line = min(lines, key=np.linalg.norm)
    assert np.linalg.norm(line) == pytest.approx(0.15 + 0.09, abs=0.0015)
    arm = Arm(load_scene("shared_bench", keys)).model.at_rest(sample.position)
    row = line @ arm.tool_jacobian[:3] / np.linalg.norm(line)
    mass = 1 / (row @ np.linalg.solve(arm.mass_matrix, row))
    assert touch.speed == pytest.approx(row @ sample.velocity, rel=0.01)
    assert touch.permitted == pytest.approx(REGIONS["face"].permitted_speed(mass), rel=0.01)


def test_under_separation_the_arm_is_at_rest_when_somebody_walks_into_it():
    person = peering(rule="separation", target=[0.36, 0.1, 0.52], start=0.5)
    samples, touches = pushed_at(person)
    assert max(column(samples, "tool")[:, 1]) > 0.01
    assert touches
    assert max(touch.speed for touch in touches) < 0.02 == touches[0].permitted


def test_a_capture_plays_repeats_from_its_folder_and_is_reported_if_too_fast(tmp_path):
    (file := tmp_path / "take.bvh").write_text(captures.bvh())
    scene = load_scene("iiwa", {"people": [{"file": str(file), "speed": 0.3}], "duration": 0.2})
    summary = run_scene(scene, tmp_path / "first")
    assert "right" in summary.too_fast[0]
    assert not (summary.safe or summary.violations)
    file.unlink()
    run_scene(load_scene(tmp_path / "first"), tmp_path / "again")
    first, again = (Run(tmp_path / name).log() for name in ("first", "again"))
    assert np.ptp(first["person0_right_wrist_z"]) > 0.02
    assert np.array_equal(first.sample(199).people.poses, again.sample(199).people.poses)


def test_somebody_who_is_dragged_walks_there():
    with Simulation(load_scene("iiwa", {"people": [{"position": [0.4, 1.5, -0.85]}]})) as run:
        run.edit({"people.0.position": [0.4, 1.4, -0.85]})
        pelvis = [run.step().people.poses[0, 0, 1] for _ in range(150)]
        with pytest.raises(InputError, match="cannot change during a run"):
            run.edit({"people.0.rule": "separation"})
    assert (pelvis[0], pelvis[-1]) == pytest.approx((1.5, 1.4))
    assert np.abs(np.diff(pelvis)).max() < 1e-3


def test_stress_has_everybody_but_the_guide_intrude():
    for people in ([{"motion": "guide"}, peering()], [{"motion": "guide"}]):
        scene = rough_scene(load_scene("shared_bench", {"people": people}), 0, 0)
        assert [person.motion for person in scene.people] == ["guide", "intrude"]
        assert len(part_names(scene)) == 24


@pytest.mark.parametrize(
    ("scene", "people", "message"),
    [
        ("playground", [{}], "three-dimensional"),
        ("panda", [{"name": "a"}, {"name": "a"}], r"people\.1\.name.* is taken"),
        ("panda", [{"motion": "stand", "file": "a.bvh"}], "either 'motion' or 'file'"),
        ("panda", [{"motion": "guide", "rule": "separation"}], "a guide stays in touch"),
        ("panda", {"motion": "stand"}, r"\[\[people\]\]"),
    ],
)
def test_a_person_who_cannot_be_is_refused(scene, people, message):
    with pytest.raises(InputError, match=message):
        load_scene(scene, {"people": people})
