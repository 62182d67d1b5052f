"""Dragging a link in the window."""

from dataclasses import replace

import numpy as np
import pygame
import pytest

from sim import Run, load_scene, run_scene
from sim.assembly import Stage
from sim.view.render import Renderer, palette
from sim.view.render.frame import RecordedFrames
from sim.view.window.holds import _first_hit, hold_at


def drawn(user, share):
    """The point that is that far from the two-link arm's shoulder to its elbow, as it is seen."""
    renderer = user.viewer.renderer
    shoulder, elbow = renderer.robot.pose(user.sample.position).joints
    return shoulder + share * (elbow - shoulder) + renderer.lift


def test_a_link_follows_the_mouse_and_the_replay_shows_where_it_was_held(playing, tmp_path):
    user = playing()
    start = drawn(user, 0.7)
    user.press(start)
    user.move(start + np.array([-0.03, 0.03, 0]))
    user.wait(0.3)
    held, renderer = user.sample.by_hand, user.viewer.renderer
    assert held.link == "upper_arm"
    assert held.point + renderer.lift == pytest.approx(drawn(user, 0.7), abs=1e-3)
    assert drawn(user, 0.7)[1] - start[1] > 0.015
    assert not user.viewer.note
    user.type(pygame.K_w)
    assert not load_scene(tmp_path / "run/edited.toml").senses_links
    user.runner.finish()

    run_scene(load_scene(tmp_path / "run"), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "run/log.csv").read_bytes()
    run, tail = Run(tmp_path / "again"), drawn(user, 0.7)
    replay = Renderer(run.scene, "")
    replay.draw(user.surface, user.viewer.layout, RecordedFrames(run).frame(user.sample.time))
    pixel = replay.camera.project(tail) * user.viewer.layout.scale
    assert user.surface.get_at(pixel.astype(int))[:3] == palette.HUMAN


def test_with_a_wrist_sensor_the_link_stays_and_the_window_says_why(playing):
    user = playing(overrides={"sensing.kind": "wrench"})
    user.press(start := drawn(user, 0.7))
    user.move(start + np.array([-0.03, 0.03, 0]))
    user.wait(0.1)
    assert np.linalg.norm(user.sample.by_hand.force) > 5
    assert drawn(user, 0.7) == pytest.approx(start, abs=0.004)
    assert "does not feel a push on upper_arm" in user.viewer.note


def test_the_elbow_is_held_on_its_surface_unless_an_obstacle_hides_it(playing):
    user = playing("panda_elbow")
    renderer, camera = user.viewer.renderer, user.viewer.renderer.camera
    elbow = renderer.robot.start.joints[3]
    user.press(elbow)
    user.wait(0.02)
    held = user.sample.by_hand
    assert held.link in ("panda_link3", "panda_link4")
    assert camera.project(held.point) == pytest.approx(camera.project(elbow), abs=0.5)
    assert 0.03 < camera.axes[2] @ (held.point - elbow) < 0.12
    user.release()
    at = tuple(camera.project(elbow))
    for nearer in (-0.4, 0.4):
        ball = {"center": (elbow + nearer * camera.axes[2]).tolist(), "radius": 0.1}
        frame = user.viewer.frame
        stage = Stage.of(load_scene("panda_elbow", {"obstacles": [ball]}))
        assert bool(hold_at(renderer, replace(frame, stage=stage), at)) == (nearer < 0)
    assert not hold_at(renderer, frame, tuple(camera.project((0.03, 0, 0.03))))  # the base


def test_a_ray_meets_the_nearest_triangle_ahead():
    corners = np.array([[1.0, 0, 0], [0, 1, 0], [0, 0, 1]])
    vertices, triangles = np.vstack([2 * corners, corners, -corners]), np.arange(9).reshape(3, 3)
    ray = np.array([1, 2, 2]) / 3
    assert _first_hit(vertices, triangles, ray) == pytest.approx(3 / 5)
    assert _first_hit(vertices, triangles, ray * (-1, 1, 1)) == np.inf
