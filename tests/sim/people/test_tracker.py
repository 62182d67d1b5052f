import numpy as np
import pytest

from sim import load_scene
from sim.people import Tracker, body_parts


def test_readings_come_at_the_rate_and_are_as_old_as_they_say():
    people = [{"enforce": False}, {"name": "a visitor", "rate": 20.0, "latency": 0.07}]
    scene = load_scene("shared_bench", {"people": people})
    parts = body_parts(scene)
    assert [parts[0].name, len(parts)] == ["a visitor's head", 12]
    tracker, readings = Tracker(scene, parts), {}
    for step in range(250):
        tracker.watch(step / 1000, np.full((2, 18, 3), step / 1000) * [[[0]], [[1]]])
        readings.setdefault(parts[0].reading.start[0], (step / 1000, parts[0].reading.age))
    wanted = [(0, 0.07), (0.12, 0.07), (0.17, 0.07), (0.22, 0.07)]
    assert list(readings) == pytest.approx([0, 0.05, 0.1, 0.15])
    assert np.array(list(readings.values())) == pytest.approx(np.array(wanted))
