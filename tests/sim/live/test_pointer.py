import numpy as np
import pytest

from sim import Simulation, load_scene
from sim.live import LiveRunner
from sim.live.pointer import PointerPath


@pytest.mark.parametrize("steps_a_frame", [17, 50, 125])
def test_a_steady_drag_has_a_steady_speed(steps_a_frame):
    path, places = PointerPath(0.0, (0, 0, 0)), []
    for step in range(3000):
        if step % steps_a_frame < 2:  # each frame hands over two positions
            path.move(step / 1000, (0.2 * step / 1000, 0, 0))
        places.append(path.at(step / 1000)[0])
    assert np.diff(places[2000:]) * 1000 == pytest.approx(0.2, rel=0.1)


def test_it_arrives_and_a_pause_does_not_slow_the_next_move():
    path = PointerPath(0.0, (0, 0, 0))
    path.move(0.02, (1, 0, 0))
    path.move(5.0, (2, 0, 0))
    assert path.at(5.0) == (1, 0, 0)
    assert path.at(5.04) == (2, 0, 0)


def test_a_drag_at_a_low_frame_rate_is_no_oscillation(tmp_path):
    scene, runner = load_scene("playground"), LiveRunner()
    points = [(0.0, 0.08 - 0.012 * frame, 0.0) for frame in range(14)]
    runner.start(scene, tmp_path)
    with Simulation(scene) as jumping:
        for point in points:
            runner.pull(point)
            runner.step(60)
            jumping.hand.pull(point)
            shaken = [jumping.step() for _ in range(60)][-1]
    glided = runner.report().sample
    runner.finish()
    assert glided.oscillation == 0 < shaken.oscillation
    assert glided.tool == pytest.approx(shaken.tool, abs=0.02)
