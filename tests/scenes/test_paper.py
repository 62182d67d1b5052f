"""The paper's six scenes, on the simulated arm's true state."""

from functools import cache

import numpy as np
import pytest

from sim import load_scene, run_scene
from tests.support import DATA, column, mostly_slow, simulate

ENFORCED = [
    "paper_workspace",
    "paper_workspace_force",
    "paper_obstacle",
    "paper_obstacle_force",
    "paper_both",
]


@cache
def summary(name):
    return run_scene(load_scene(name))


def deviation(name, overrides):
    reference = np.loadtxt(DATA / "reference" / f"{name}.csv", delimiter=",", skiprows=1)
    samples = simulate(name, {"safety.margin": 0, "duration": 16.001, **overrides})[::20]
    return np.linalg.norm(column(samples, "tool")[:, :2] - reference[:, 1:3], axis=1).max()


@pytest.mark.parametrize("name", mostly_slow(["paper_admittance", *ENFORCED], [1]))
def test_the_true_path_follows_the_continuous_reference(name):
    assert deviation(name, {}) < 0.3e-3


@pytest.mark.slow
def test_the_joint_space_form_follows_it_too():
    assert deviation("paper_workspace_force", {"tracker.coordinates": "joint"}) < 0.5e-3


@pytest.mark.parametrize("name", ENFORCED)
def test_as_shipped_every_safe_distance_is_kept(name):
    assert load_scene(name).safety.margin <= 0.2e-3
    assert 0 <= summary(name).min_clearance < 1e-3
    assert (summary(name).contacts, summary(name).fallback_steps) == (0, 0)


@pytest.mark.parametrize("name", ["paper_workspace", "paper_workspace_force", "paper_obstacle"])
def test_with_the_barrier_off_the_same_scenes_break_it(name):
    assert (
        run_scene(load_scene(name, {"safety.enabled": False, "duration": 6})).min_clearance < -1e-3
    )


def test_plain_admittance_breaks_it_by_86_mm_and_is_never_compensated():
    assert summary("paper_admittance").min_clearance == pytest.approx(-0.086, abs=5e-4)
    assert summary("paper_admittance").peak_compensation == 0
    assert summary("paper_obstacle_force").peak_compensation == 0  # it clears by itself


def test_the_compensation_peaks_as_in_the_reference():
    assert summary("paper_workspace").peak_compensation == pytest.approx(28, abs=0.5)
    assert summary("paper_obstacle").peak_compensation == pytest.approx(5, abs=0.3)


def test_tracking_is_tight_and_smooth():
    both = summary("paper_both")
    assert both.max_tracking_error <= 0.05e-3
    assert both.peak_torque <= 20
    assert both.rms_torque_change <= 0.3


def test_the_sliding_part_is_what_rejects_the_disturbance():
    nominal = {"tracker.bound": 0, "duration": 3}
    assert run_scene(load_scene("paper_both", nominal)).max_tracking_error > 2e-3
    undisturbed = load_scene("paper_both", nominal | {"plant.disturbance": False})
    assert run_scene(undisturbed).max_tracking_error < 0.02e-3


@pytest.mark.parametrize(("solver", "duration"), [("clarabel", 16), ("cvxpy", 4)])
@pytest.mark.slow
def test_the_solvers_give_the_same_path(solver, duration):
    runs = [
        simulate("paper_both", {"solver": name, "duration": duration}) for name in ("daqp", solver)
    ]
    assert np.abs(column(runs[0], "tool") - column(runs[1], "tool")).max() < 0.05e-3
    assert column(runs[1], "status").max() == 1
