"""Each control of the live window, without a display."""

import math
import re

import numpy as np
import pygame
import pytest
from scipy.ndimage import binary_opening

from sim import InputError, Run, load_scene, run_scene
from sim.cli.verdict import report
from sim.humans import RANDOM_HUMANS
from sim.view.render import palette
from sim.view.render.frame import RecordedFrames
from sim.view.render.gauges import gauges
from sim.view.window import picking, sliders
from sim.view.window.sliders import PRESETS, SLIDERS, admittance

BALL, BOX, CAPSULE = (-0.17, 0.1, 0.0), (0.18, 0.09, 0.0), (-0.2, -0.06, 0.0)
BEYOND_THE_TOP = (0.0, 0.28, 0.0)


@pytest.fixture
def user(playing):
    return playing()


def test_a_drag_stops_at_the_safe_distance_and_lights_the_wall(user):
    band = user.viewer.renderer.camera.project((-0.2, 0.228, 0.0)).astype(int)
    unlit = user.look()[tuple(band)]
    user.press(user.sample.tool)
    user.move(BEYOND_THE_TOP)
    user.wait(1.0)
    assert 0 <= user.viewer.frame.least_clearance <= user.sample.clearance < 1e-3
    assert user.sample.ghost[1] > 0.24
    assert user.look()[tuple(band)][0] < unlit[0] - 30


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        (pygame.MOUSEBUTTONUP, {"pos": (-50, 2000), "button": 1}),
        (pygame.MOUSEMOTION, {"pos": (400, 300), "buttons": (0, 0, 0)}),
        (pygame.WINDOWFOCUSLOST, {}),
    ],
    ids=["released outside", "release never reported", "focus lost"],
)
def test_the_hand_lets_go(user, kind, fields):
    user.press(user.sample.tool)
    user.wait(0.04)
    assert user.sample.grip
    user.send(kind, **fields)
    user.wait(0.04)
    assert not user.sample.grip


def test_the_mouse_adds_to_a_scripted_force(playing):
    steps = {"human.kind": "steps", "human.peak": 5.0}
    user = playing(overrides=steps)
    user.type(pygame.K_f)
    user.press((0.05, 0.0, 0.0))
    user.wait(0.1)
    scripted = np.subtract(user.sample.wrench[:3], user.sample.grip.force)
    assert 0.5 < np.linalg.norm(scripted) < 5.001


@pytest.mark.parametrize("kind", RANDOM_HUMANS)
def test_a_random_human_waits_for_its_key_and_the_run_repeats_exactly(playing, tmp_path, kind):
    user = playing(overrides={"human.kind": kind, "human.peak": 5.0})
    assert "F starts" in user.viewer.hint
    for seconds in (0.3, 0.3, 0.1):
        user.wait(seconds)
        user.type(pygame.K_f)
    user.runner.finish()
    log = Run(tmp_path / "run").log()
    pushed = log["t"][log.vectors("force_").any(axis=1)]
    assert 0.3 < pushed.min() < pushed.max() < 0.601
    run_scene(load_scene(tmp_path / "run"), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "run/log.csv").read_bytes()


def test_a_saved_scene_keeps_the_random_human_that_was_waiting(playing):
    user = playing(overrides={"human.kind": "shoves", "human.peak": 5.0})
    user.type(pygame.K_r, pygame.K_w)
    assert not user.scene.human.enabled
    assert load_scene(user.viewer.folder / "edited.toml").human.enabled


def test_the_papers_force_needs_no_key(playing):
    assert playing("paper_both").scene.human.enabled


def test_a_force_file_needs_no_key(playing, tmp_path):
    (tmp_path / "push.csv").write_text("t,fx,fy\n0,3,0\n1,3,0\n")
    logged = {"human.kind": "shoves", "human.peak": 5.0, "force.file": str(tmp_path / "push.csv")}
    user = playing(overrides=logged)
    user.wait(0.1)
    assert user.sample.wrench[0] == 3.0


@pytest.mark.parametrize("place", range(len(PRESETS)), ids=list(PRESETS))
@pytest.mark.slow
def test_the_hand_settles_against_every_preset(user, place):
    user.type(pygame.K_1 + place)
    assert admittance(user.scene) == list(PRESETS.values())[place]
    user.wait(0.5)
    user.press((0.04, 0.0, 0.0))
    user.wait(2.5)
    assert np.ptp(user.viewer.frame.history.until(-1, 0.3).tool, axis=0).max() < 5e-4


def test_pause_and_single_steps(user):
    user.type(pygame.K_SPACE)
    user.wait(0.1)
    assert (user.sample.time, user.viewer.frame.speed_text, user.runner.wait()) == (
        0.0,
        "paused",
        None,
    )
    user.type(pygame.K_RIGHT, pygame.K_RIGHT)
    assert user.sample.time == pytest.approx(0.002)
    user.type(pygame.K_SPACE, pygame.K_DOWN, pygame.K_DOWN)
    assert user.viewer.frame.speed_text == "0.25×"
    user.type(*[pygame.K_UP] * 5)
    assert user.viewer.frame.speed_text == "1.00×"


def test_a_held_key_toggles_once(user):
    for _ in range(2):
        user.send(pygame.KEYDOWN, key=pygame.K_s)
    assert not user.scene.safety.enabled


def test_safety_switched_on_outside_brings_the_tool_back_gently(user):
    user.type(pygame.K_s)
    user.press(user.sample.tool)
    user.move(BEYOND_THE_TOP)
    user.wait(0.8)
    assert user.sample.clearance < -0.02
    user.type(pygame.K_s)
    user.wait(1.0)
    back = user.viewer.frame.history.until(-1, 1.0)
    speeds = np.linalg.norm(np.diff(back.tool, axis=0), axis=1) / user.scene.timestep
    assert user.sample.clearance >= 0
    assert speeds.max() < 1.1 * user.scene.safety.recovery_speed


def test_obstacles_are_added_moved_resized_and_deleted(user):
    for key, place in ((pygame.K_a, (0.1, -0.08, 0.0)), (pygame.K_b, (0.28, -0.08, 0.0))):
        user.move(place)
        user.type(key)
    assert [each.shape for each in user.scene.obstacles[3:]] == ["sphere", "box"]
    user.drag((0.11, -0.08, 0.0), (0.06, -0.05, 0.0))
    assert user.scene.obstacles[3].center == pytest.approx([0.05, -0.05])

    for place in (BALL, BOX, CAPSULE):
        user.move(place)
        user.scroll(1, shift=True)
    ball, box, capsule = user.scene.obstacles[:3]
    assert (ball.radius, *box.size, capsule.length) == pytest.approx((0.0385, 0.088, 0.066, 0.099))
    user.move(BOX)
    user.type(pygame.K_DELETE)
    assert [each.shape for each in user.scene.obstacles] == ["sphere", "capsule", "sphere", "box"]
    user.type(pygame.K_DELETE)
    assert len(user.scene.obstacles) == 4
    assert "Point at" in user.viewer.note


def test_a_wall_moves_until_the_room_would_be_empty(user):
    user.press((0.36, 0.0, 0.0))
    user.move((0.3, 0.05, 0.0))
    assert user.scene.workspace.max == pytest.approx([0.3, 0.24])
    user.move((-0.35, 0.0, 0.0))
    assert user.scene.workspace.max == pytest.approx([0.3, 0.24])
    assert "empty" in user.viewer.note
    user.look()


def test_a_polygons_wall_slides_along_its_neighbours(playing):
    user = playing(overrides={"workspace.polygon": [[-0.4, -0.15], [0.4, -0.15], [0.0, 0.25]]})
    user.drag((0.1, -0.15, 0.0), (0.1, -0.1, 0.0))
    np.testing.assert_allclose(
        user.scene.workspace.polygon, [[-0.35, -0.1], [0.35, -0.1], [0, 0.25]]
    )


@pytest.mark.parametrize("row", range(len(SLIDERS)), ids=[each.label for each in SLIDERS])
def test_a_slider_is_valid_from_end_to_end(user, row):
    slider, track = SLIDERS[row], sliders.tracks(user.viewer.layout.sliders)[row]
    user.press(track.center)
    for x, value in ((track.left - 50, slider.low), (track.right + 50, slider.high)):
        user.move((x, 0.0))
        assert (slider.read(user.scene), user.viewer.note) == (value, "")


@pytest.mark.parametrize(("mass", "ends"), [(200.0, [0.5, 800.0]), (0.2, [0.05, 50.0])])
def test_a_slider_reaches_beyond_the_scenes_own_value(playing, mass, ends):
    user = playing(overrides={"admittance.mass": mass, "admittance.damping": 10.0})
    track = sliders.tracks(user.viewer.layout.sliders)[0]
    for place, end in zip((track.midleft, track.midright), ends):
        user.click(place)
        assert admittance(user.scene)[0] == end


def test_a_slider_turns_a_damping_ratio_into_a_damping(playing):
    user = playing(overrides={"admittance.damping_ratio": 1.0})
    user.click(sliders.tracks(user.viewer.layout.sliders)[2].midleft)
    assert admittance(user.scene) == pytest.approx((2.0, 2 * math.sqrt(120), 0.0), abs=1e-3)
    user.click(sliders.buttons(user.viewer.layout.sliders)["Paper"].center)
    assert admittance(user.scene) == (20.0, 20.0, 100.0)


def test_reset_and_a_new_scene_each_get_a_folder_that_opens(user, tmp_path):
    user.type(pygame.K_2, pygame.K_r)
    assert (user.sample.time, admittance(user.scene)[0]) == (0.0, 20.0)
    user.type(pygame.K_TAB, pygame.K_DOWN, pygame.K_ESCAPE, pygame.K_TAB)
    user.look()
    menu = user.viewer.menu
    user.click(menu.rows[menu.names.index("moving_obstacle")].center)
    assert user.scene == load_scene("moving_obstacle", {"sensing.kind": "joint_torque"})
    user.runner.finish()
    assert user.viewer.session.folders == [tmp_path / name for name in ("run", "run-2", "run-3")]
    assert all(len(Run(folder).log()) == 1 for folder in tmp_path.iterdir())


def test_a_used_folder_is_refused(playing, tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "notes.txt").touch()
    with pytest.raises(InputError, match="--overwrite"):
        playing()


def test_a_session_with_edits_repeats_exactly(user, tmp_path):
    user.press(user.sample.tool)
    user.move(BALL)
    user.wait(0.3)
    user.type(pygame.K_4, pygame.K_SPACE, pygame.K_s, pygame.K_s, pygame.K_a, pygame.K_SPACE)
    user.wait(0.1)
    user.release()
    user.drag(BOX, (0.1, 0.0, 0.0))
    user.wait(0.1)
    user.runner.finish()
    run_scene(load_scene(tmp_path / "run"), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (tmp_path / "run/log.csv").read_bytes()


def test_saved_scenes_and_screenshots_get_free_names(user):
    user.drag(BALL, (-0.1, 0.15, 0.0))
    for _ in range(2):
        user.type(pygame.K_w, pygame.K_p)
        user.look()
    folder = user.viewer.folder
    assert load_scene(folder / "edited.toml") == load_scene(folder / "edited-2.toml")
    assert load_scene(folder / "edited.toml", {"sensing.kind": "joint_torque"}) == user.scene
    for name in ("screenshot.png", "screenshot-2.png"):
        assert pygame.image.load(folder / name).size == (1280, 720)


def test_zoom_pan_and_back(user):
    camera = user.viewer.renderer.camera
    at, scale = camera.project(BALL), camera.scale
    user.move(BALL)
    user.scroll(3)
    assert camera.scale > 1.5 * scale
    np.testing.assert_allclose(camera.project(BALL), at)
    user.drag((300, 300), (340, 280), button=3)
    np.testing.assert_allclose(camera.project(BALL) - at, (40, -20))
    user.type(pygame.K_MINUS, pygame.K_0)
    assert (*camera.project(BALL), camera.scale) == pytest.approx((*at, scale))


@pytest.mark.parametrize("key", [pygame.K_h, pygame.K_c], ids=["help", "hulls"])
def test_an_overlay_comes_and_goes(user, key):
    user.viewer.hint = ""
    plain = user.look()
    user.type(key)
    assert (user.look() != plain).any()
    user.type(key)
    assert (user.look() == plain).all()


def test_escape_closes_the_help_before_the_window(user):
    user.type(pygame.K_F1, pygame.K_ESCAPE)
    assert user.viewer.is_open
    user.type(pygame.K_ESCAPE)
    assert not user.viewer.is_open


def test_the_mouse_in_three_dimensions(playing):
    room = {"workspace.min": [-0.5, -0.7, -0.1], "workspace.max": [0.9, 0.7, 1.2]}
    user = playing("iiwa", {"human.kind": "none", **room})
    camera, tool = user.viewer.renderer.camera, np.array(user.sample.tool)
    user.press(tool)
    user.move(tool + 0.1 * camera.axes[1])
    user.scroll(2)
    user.wait(0.2)
    right, up, nearer = camera.axes @ (user.sample.grip.point - tool)
    assert (abs(right) < 0.01, 0.09 < up < 0.11, nearer < -0.03) == (True, True, True)
    user.release()

    ball = np.array(user.scene.obstacles[1].center)
    user.drag(ball, ball + 0.1 * camera.axes[0])
    np.testing.assert_allclose(
        user.scene.obstacles[1].center, ball + 0.1 * camera.axes[0], atol=1e-4
    )
    ceiling = picking.handles(camera, user.viewer.frame)[5]
    user.drag(ceiling, ceiling - [0.0, 0.0, 0.1])
    assert user.scene.workspace.max[2] == pytest.approx(1.1, abs=0.02)
    axes = camera.axes
    user.drag((20, 100), (120, 140))
    assert not np.allclose(camera.axes, axes)
    user.look()


@pytest.mark.parametrize("name", ["playground", "panda"])
@pytest.mark.parametrize("size", [(800, 560), (1280, 720)])
def test_the_opening_hint_covers_only_background(playing, name, size):
    user = playing(name)
    user.surface = pygame.Surface(size, 0, 32)
    hinted = user.look()
    user.viewer.hint = ""
    plain = user.look()
    covered = binary_opening((hinted.max(axis=2) < 100) & (hinted != plain).any(axis=2))
    assert covered.sum() > 5000
    assert plain[covered].min() > 220


def test_keys_grip_harder_and_switch_adaptation_and_a_limit_is_told(playing):
    user = playing(overrides={"timestep": 0.004, "admittance.mass": 2.0, "hand.stiffness": 2000})
    user.type(pygame.K_g, pygame.K_d)
    assert (user.scene.hand.stiffness, user.scene.admittance.adaptive) == (4000, True)
    assert "limited" not in user.viewer.note
    user.type(pygame.K_g)
    assert "limited to 5000 N/m" in user.viewer.note
    user.press(user.sample.tool)
    user.wait(0.04)
    shown = {gauge.label: gauge.value for gauge in gauges(user.viewer.frame)}
    assert shown["Grip"] == "5000 N/m"
    assert "Damping, adaptive" in shown


def test_a_drag_with_t_held_twists_about_the_screens_axes(playing):
    user = playing("panda")
    user.send(pygame.KEYDOWN, key=pygame.K_t)
    user.press((300, 300))
    user.move((375, 300))
    user.wait(0.3)
    up = user.viewer.renderer.camera.axes[1]
    assert user.sample.wrench == pytest.approx([0, 0, 0, *(1.5 * up)], abs=0.02)
    user.look()
    user.release()
    user.wait(0.5)
    assert not user.sample.grip


def test_a_stop_shows_its_cause_holds_until_the_reset_and_repeats(user, tmp_path, capsys):
    def red():
        return (user.look()[:, 40:120] == palette.VIOLATION).all(axis=2).sum()

    unlit = red()
    user.type(pygame.K_e)
    user.press(user.sample.tool)
    user.move(BEYOND_THE_TOP)
    user.wait(0.2)
    held = user.sample
    assert (held.status.name, held.cause) == ("STOPPED", "The operator asked for a stop.")
    assert held.tool == pytest.approx(held.desired, abs=1e-4)
    assert red() > unlit + 2000
    assert "Enter" in user.viewer.advice
    user.type(pygame.K_RETURN)
    user.wait(0.2)
    assert not user.sample.cause
    assert math.dist(user.sample.tool, held.tool) > 0.02
    user.runner.finish()

    run = Run(tmp_path / "run")
    replay = RecordedFrames(run)
    assert [replay.frame(time).sample.cause for time in (0, 0.1, 0.3)] == ["", held.cause, ""]
    report(run.summary, run.folder)
    assert re.match(
        r"(?s)CAUTION.* in a stop.*t = 0\.0\d+ s\. The operator", capsys.readouterr().out
    )
    run_scene(load_scene(run.folder), tmp_path / "again")
    assert (tmp_path / "again/log.csv").read_bytes() == (run.folder / "log.csv").read_bytes()
