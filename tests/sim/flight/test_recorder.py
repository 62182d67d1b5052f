import copy
import math
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from controllers import Drive, Limits, Noise, Obstacle, ParameterError, SafeController, Status
from controllers.paths import Measured
from controllers.people import BodyPart
from controllers.shapes import Box, Capsule, HalfSpace, Sphere
from sim import FlightRecorder, InputError, Run, RunError, Simulation, load_scene, run_scene
from sim.cli.verdict import headline
from sim.flight.scene import scene_of
from tests.support import ROOT, Push, column

SCARA, START = ROOT / "examples/scara.urdf", [-0.7, 1.5, 0.12]


@pytest.fixture(autouse=True)
def _as_in_the_minimal_install(tmp_path, monkeypatch):
    """For the writing process, which then also spends no time on figures."""
    for name in ("pybullet", "matplotlib"):
        (tmp_path / f"{name}.py").write_text(f"raise ModuleNotFoundError(name={name!r})")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


def scara(*obstacles, **settings):
    drive, limits = Drive("position", 0.004), Limits(tool_speed=0.3)
    return SafeController(
        SCARA, "spindle", START, obstacles, drive=drive, limits=limits, **settings
    )


def test_its_clearance_is_pybullets_and_its_push_can_be_run_again(tmp_path):
    scene = load_scene("iiwa", {"safety.enabled": False, "duration": 0.5})
    with (
        Simulation(scene, Push(0, 0, -110)) as simulation,
        FlightRecorder(simulation._controller, tmp_path / "run", scene=scene) as recorder,
    ):
        truth = [simulation.step() for _ in range(scene.steps)]
    log, summary = Run(tmp_path / "run").log(), recorder.summary
    apart = column(truth, "clearance") > -0.03  # the two estimate a deep overlap differently
    assert log["clearance"][apart] == pytest.approx(column(truth, "clearance")[apart], abs=1.5e-3)
    assert log["clearance"][~apart].max() < -0.028
    assert log["self_clearance"] == pytest.approx(column(truth, "self_clearance"), abs=2.5e-3)
    assert log.vectors() == pytest.approx(column(truth, "tool"), abs=1e-6)
    assert summary.complete and summary.distance_broken
    assert headline(summary)[0].startswith("UNSAFE")
    assert headline(summary)[0].endswith("This rests on the measured joints.")

    again = run_scene(load_scene(tmp_path / "run"))
    assert not again.measured
    assert again.min_clearance == pytest.approx(column(truth, "clearance").min(), abs=1e-4)
    assert run_scene(load_scene(tmp_path / "run", {"safety.enabled": True})).min_clearance > 0


def test_a_labs_own_loop_with_all_that_may_happen_in_it(tmp_path):
    cart, hand = Measured((1.0, 1.0, 0.3), timeout=0.1), BodyPart("Ann's hand", "hand", 0.05)
    obstacle = Obstacle(Sphere((0, 0, 0), 0.05), "the cart", motion=cart)
    controller = scara(obstacle, people=[hand], noise=Noise(position=1e-4))
    position, noise = START, np.random.default_rng(0)
    recorder = FlightRecorder(controller, tmp_path / "run")
    os.kill(recorder._writer.pid, signal.SIGSTOP)  # no cycle may wait for it
    for step in range(400):
        if step in (300, 301):  # missed
            continue
        time = 0.004 * step
        hand.update((1, -1, 0.3), (1.1, -1, 0.3 + 0.1 * time))
        if time < 1:
            cart.update((1 - 0.2 * time, 1.0, 0.3), (-0.2, 0, 0))
        if step == 50:
            controller.protect([*controller.obstacles, HalfSpace((0, 0, -0.5), (0, 0, 1))])
            controller.carry(Sphere((0, 0, 0), 0.01))
        read = [math.nan] * 3 if step == 390 else position + noise.normal(0, 1e-4, 3)
        position = controller.step(read, None, (0, 40, 0), 77 + time).output
    assert recorder._waiting  # the pipe was full
    os.kill(recorder._writer.pid, signal.SIGCONT)
    summary, run = recorder.close(), Run(tmp_path / "run")

    log = run.log()
    assert summary == run.summary and summary.steps == len(log) == 400
    assert np.flatnonzero(log["sent"] == 0).tolist() == [300, 301]
    assert np.isfinite(log.joints("q")).all()
    assert 0.1 < summary.max_tool_speed < 0.3 and "tool_speed" not in summary.broken_limits
    [stop] = summary.stops
    assert "the cart has fallen silent" in stop.cause and stop.time == pytest.approx(1.1, abs=0.01)
    assert log.sample(399).cause == stop.cause and log.sample(399).status is Status.STOPPED
    shown = {each.name: each for each in run.stage_at(0.8).boundaries}
    assert list(shown) == ["the cart", "obstacle 1", "Ann's hand"]
    assert shown["the cart"].measure(0.8, (0.84, 1.0, 0.3))[0] < -0.035
    assert shown["Ann's hand"].measure(0.8, (1.1, -1, 0.38))[0] < -0.04
    assert not np.allclose(log["clearance"][0], log["clearance"][45])


def test_a_killed_loop_leaves_a_folder_that_tells_of_its_stop(tmp_path):
    code = f"""
import os, signal, sim
scene = sim.load_scene("paper_both")
controller = sim.make_controller(scene)
recorder = sim.FlightRecorder(controller, {str(tmp_path / "run")!r}, scene=scene)
controller.step((0.5236, 2.0944), (0, 0), (0, 0))
controller.stop("The door opened.")
controller.step((0.5236, 2.0944), (0, 0), (0, 0))
os.kill(os.getpid(), signal.SIGKILL)
"""
    # The writer shares this pipe, which ends only when that has finished too.
    ended = subprocess.run([sys.executable, "-c", code], cwd=ROOT, stderr=subprocess.PIPE)
    summary = Run(tmp_path / "run").summary
    assert ended.stderr == b"" and not summary.complete
    assert [stop.cause for stop in summary.stops] == ["The door opened."]


def test_it_overwrites_nothing_and_its_failure_does_not_reach_the_loop(tmp_path):
    controller = scara()
    with pytest.raises(InputError, match="is not empty"):
        FlightRecorder(controller, tmp_path)
    recorder = FlightRecorder(controller, tmp_path / "run")
    with pytest.raises(ParameterError, match="being recorded already"):
        FlightRecorder(controller, tmp_path / "other")
    assert copy.copy(controller).on_step is None
    recorder._writer.kill()
    recorder._writer.wait()
    assert {controller.step(START, None, (0, 0, 0)).status for _ in range(100)} == {Status.FREE}
    with pytest.raises(RunError, match="ended early"):
        recorder.close()


class Own:
    def __init__(self, shape):
        self.probe, self.slab = shape.probe, shape.slab


def test_the_scene_has_the_controllers_shapes():
    boxes = [Box((1, 1, 0), (0.1, 0.2, 0.3), (0.3, pitch, -2)) for pitch in (0.5, math.pi / 2)]
    shapes = [Capsule((1, 0, 0), (1.2, -0.3, 0.4), 0.1), HalfSpace((0, 0, -1), (0, 1, 2)), *boxes]
    shapes += map(Own, boxes)
    for shape, table in zip(shapes, scene_of(scara(*shapes), None).obstacles, strict=True):
        for point in np.random.default_rng(0).uniform(-2, 2, (20, 3)).tolist():
            assert table.build().probe(point)[0] == pytest.approx(shape.probe(point)[0], abs=1e-6)
