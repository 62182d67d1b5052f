from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from sim import Run, load_scene, run_scene
from sim.scene.library import urdf_path
from sim.view.plots import draw_run


@pytest.fixture
def figures_of(tmp_path, monkeypatch):
    """The log of ten steps of a scene, and its figures by name. They are not rendered."""

    def draw(name, overrides=None):
        figures = {}
        monkeypatch.setattr(
            Figure, "savefig", lambda fig, path, **_: figures.update({path.stem: fig})
        )
        run_scene(
            load_scene(name, {"duration": 0.01, **(overrides or {})}),
            tmp_path / "run",
            overwrite=True,
        )
        draw_run(run := Run(tmp_path / "run"))
        return run.log(), figures

    return draw


def joint_lines(figure, unit):
    (panel,) = (each for each in figure.axes if each.get_ylabel() == f"joint torque [{unit}]")
    lines, labels = panel.get_legend_handles_labels()
    return dict(zip(labels, lines))


def test_torques_are_shares_of_their_limits_in_distinct_colours(figures_of):
    log, figures = figures_of("panda")
    lines = joint_lines(figures["signals"], "% of limit")
    for joint, limit in zip("1234567", [87, 87, 87, 87, 12, 12, 12]):
        np.testing.assert_allclose(lines[joint].get_ydata(), 100 * log[f"tau{joint}"] / limit)
    colours = [np.array(to_rgb(line.get_color())) for line in lines.values()]
    assert min(np.abs(a - b).max() for a, b in combinations(colours, 2)) > 0.2


def test_a_joint_without_a_limit_is_in_newton_metres(figures_of, tmp_path):
    urdf = urdf_path(load_scene("playground").robot.urdf).read_text()
    limited = urdf.replace("<axis", '<limit effort="40" velocity="9"/><axis', 1)
    (tmp_path / "arm.urdf").write_text(limited)
    arm = {"robot.urdf": str(tmp_path / "arm.urdf"), "robot.planar": True}
    log, figures = figures_of("playground", arm)
    shares, plain = (joint_lines(figures["signals"], unit) for unit in ("% of limit", "N·m"))
    assert (list(shares), list(plain)) == (["1"], ["2"])
    np.testing.assert_allclose(shares["1"].get_ydata(), 2.5 * log["tau1"])
    np.testing.assert_allclose(plain["2"].get_ydata(), log["tau2"])


def test_more_obstacles_are_all_drawn_with_no_more_artists(figures_of):
    artists = []
    for count in (1, 50):
        balls = [{"center": [1.0 + index, 1.0], "radius": 0.1} for index in range(count)]
        _, figures = figures_of("playground", {"workspace": False, "obstacles": balls})
        (panel,) = figures["path"].axes
        artists.append(len(panel.get_children()))
        (bodies,) = (each for each in panel.collections if each.get_label() == "wall or obstacle")
        extents = [path.get_extents().extents for path in bodies.get_paths()]
        np.testing.assert_allclose(extents, [[n + 0.9, 0.9, n + 1.1, 1.1] for n in range(count)])
    assert artists[0] == artists[1]
