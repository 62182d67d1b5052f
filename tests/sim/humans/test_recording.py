import pytest

from sim import Run, load_scene, run_scene
from tests.sim.record.support import interactive_run
from tests.support import column


def test_an_override_replays_the_same_push_and_wins_over_a_recorded_edit(tmp_path):
    samples = interactive_run(tmp_path / "first")
    run_scene(load_scene(tmp_path / "first", {"admittance.mass": 40}), tmp_path / "heavy")
    heavy = Run(tmp_path / "heavy")
    assert heavy.log().vectors("force_") == pytest.approx(column(samples, "wrench")[:, :2])
    assert heavy.log()["x"][300] < 0.7 * samples[300].tool[0]
    last = heavy.stage_at(2.0).scene
    assert (last.admittance.mass, last.obstacles[0].center) == ([40], [0.0, -0.06])
