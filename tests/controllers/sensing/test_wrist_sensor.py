import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from controllers import ParameterError, WristSensor

MOUNTING = {"rotation": (0.3, -0.8, 2.0), "position": (0.01, 0.0, -0.03)}
MASS, CENTER, OFFSET = 1.2, np.array([0.02, -0.04, 0.09]), np.array([3, -2, 7, 0.1, -0.3, 0.2])


def reading(pose, force=(0, 0, 0), torque=(0, 0, 0)):
    """From first principles, for a push at the tool point."""
    weight, origin = np.array([0, 0, -9.81 * MASS]), pose.apply(MOUNTING["position"])
    moment = torque + np.cross(pose.apply(CENTER) - origin, weight) + np.cross(-origin, force)
    into = (pose * Rotation.from_euler("xyz", MOUNTING["rotation"])).inv()
    return np.concatenate([into.apply(weight + force), into.apply(moment)]) + OFFSET


def fit(poses, noise=0.0, sign=1):
    errors = np.random.default_rng(0).normal(0, noise, (len(poses), 6))
    readings = [sign * reading(pose) for pose in poses] + errors
    return WristSensor(**MOUNTING).fitted(poses.as_matrix(), readings)


def test_a_reading_gives_back_the_persons_push():
    sensor = WristSensor(**MOUNTING, mass=MASS, center=CENTER, offset=OFFSET)
    for pose in Rotation.random(5, random_state=1):
        turn, read = pose.as_matrix(), reading(pose, (4, 5, 6), (1, 2, 3))
        assert sensor.load(turn, read) - sensor.weight(turn) == pytest.approx([4, 5, 6, 1, 2, 3])


@pytest.mark.parametrize(("count", "noise", "within"), [(3, 0.0, 1e-9), (12, 0.002, 0.005)])
def test_the_fit_finds_mass_centre_and_offset(count, noise, within):
    found = fit(Rotation.random(count, random_state=2), noise)
    assert [found.mass, *found.center, *found.offset] == pytest.approx(
        [MASS, *CENTER, *OFFSET], abs=within
    )


@pytest.mark.parametrize(
    "poses",
    [
        Rotation.from_euler("z", [[0], [1], [2], [3]]),
        Rotation.from_euler("xy", [[0, 0], [0.05, 0], [0, 0.05], [0.05, 0.05]]),
        Rotation.from_euler("x", [[0], [1.5]]),
        Rotation.from_euler("x", [[0], [1.5], [0], [1.5]]),
    ],
    ids=["about the vertical", "small tilts", "two", "two repeated"],
)
def test_poses_that_are_too_alike_are_refused(poses):
    with pytest.raises(ParameterError, match="too alike"):
        fit(poses)


def test_bad_readings_are_refused():
    with pytest.raises(ParameterError, match="not the opposite"):
        fit(Rotation.random(5, random_state=2), sign=-1)
    with pytest.raises(ParameterError, match="1 orientations but 0 readings"):
        WristSensor().fitted([np.eye(3)], [])
    with pytest.raises(ParameterError, match="rotation matrix"):
        WristSensor().tared(np.ones((3, 3)), [0] * 6)


def test_taring_finds_the_offset_of_a_known_tool():
    pose = Rotation.random(random_state=3)
    known = WristSensor(**MOUNTING, mass=MASS, center=CENTER, offset=[1] * 6)
    assert known.tared(pose.as_matrix(), reading(pose)).offset == pytest.approx(OFFSET)
