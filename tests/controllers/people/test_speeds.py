import math

import numpy as np
import pytest

from controllers.people.speeds import approach_speed


@pytest.mark.parametrize("gap", [0.2, 0.5, 2.0])
def test_with_no_touch_allowed_it_is_the_rule_of_separation(gap):
    person, braking, reaction = 1.6, 3.0, 0.1
    root = math.sqrt(person**2 + (braking * reaction) ** 2 + 2 * braking * gap)
    wanted = root - braking * reaction - person
    assert approach_speed(gap, 0.0, person, braking, reaction) == pytest.approx(wanted)


@pytest.mark.parametrize("heading", [1.0, 0.4, 0.0, -0.5])
def test_braking_from_it_reaches_the_final_speed_just_as_the_gap_closes(heading):
    speed = approach_speed(0.6, 0.2, 2.0, 4.0, 0.08, heading)
    times = np.arange(0, 1, 1e-5)
    speeds = speed - 4.0 * np.maximum(times - 0.08, 0)
    closed = np.cumsum(2.0 + heading * speeds) * 1e-5
    assert speeds[np.argmax(closed >= 0.6)] == pytest.approx(0.2, abs=1e-3)


def test_it_never_asks_for_less_than_the_final_speed():
    assert [approach_speed(gap, 0.2, 1.6, 3.0, 0.1) for gap in (-1, 0, 0.1)] == [0.2] * 3


def test_a_link_that_outruns_the_person_is_not_limited():
    assert approach_speed(2.0, 0.2, 1.6, 3.0, 0.1, heading=-1.0) == math.inf
