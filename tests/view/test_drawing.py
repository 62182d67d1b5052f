import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from controllers import Status
from controllers.models.geometry import Part
from sim import Simulation, load_scene
from sim.scene import builtin_scenes
from sim.scene.library import urdf_path
from sim.view.drawing import Camera, Canvas, Layout, Picture
from sim.view.drawing.space.raster import paint
from sim.view.drawing.status import verdict
from sim.view.drawing.wavefront import read_coloured
from sim.view.frame import Frame, History
from sim.view.sdl import pygame
from sim.view.tape import Tape

SIZES = [(120, 120), (640, 360), (640, 720), (800, 560), (1280, 720), (700, 1200), (3840, 2160)]


def first_frame(scene):
    with Simulation(scene) as simulation:
        sample = simulation.step()
        return Frame(sample, simulation.stage, History.of_samples([sample]), sample.clearance, 10.0)


def render(picture, frame, size=(640, 360)):
    surface = pygame.Surface(size, 0, 32)
    surface.fill((255, 0, 255))
    picture.draw(surface, Layout.fit(size), frame)
    return pygame.surfarray.array3d(surface).astype(int)


def unpainted(pixels):
    return (pixels == (255, 0, 255)).all(axis=2).any()


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("controls", [{}, {"drawer": 180.0}, {"footer": 60.0}])
def test_the_layout_tiles_the_picture(size, controls):
    layout = Layout.fit(size, **controls)
    parts = [layout.header, layout.view, layout.legend, layout.panel, layout.drawer, layout.footer]
    assert sum(part.w * part.h for part in parts) == pytest.approx(layout.whole.w * layout.whole.h)
    assert all(min(a.clip(b).size) < 1e-2 for a, b in combinations(parts, 2))
    assert min(layout.view.size) > 250


@pytest.mark.parametrize("size", [(800, 560), (1280, 720), (1920, 1080)])
def test_no_words_overlap_or_leave_the_window(playing, monkeypatch, size):
    user, written, text = playing("paper_both"), [], Canvas.text

    def note(canvas, words, at, *args, **options):
        width = text(canvas, words, at, *args, **options)
        left = at[0] - options.get("align", 0.0) * width
        written.append((words, pygame.FRect(left, at[1] - 5, width, 10)))
        return width

    monkeypatch.setattr(Canvas, "text", note)
    user.surface = pygame.Surface((size[0], size[1] + 1), 0, 32)  # a new size draws all anew
    user.look()
    assert len(written) > 40
    assert [(a, b) for (a, one), (b, two) in combinations(written, 2) if one.colliderect(two)] == []
    user.type(pygame.K_h)
    user.look()
    assert [words for words, box in written if not user.viewer.layout.whole.contains(box)] == []


@pytest.mark.parametrize("name", [name for name in builtin_scenes() if "paper_" not in name])
def test_a_scene_starts_with_its_tool_in_view(name):
    scene = load_scene(name)
    picture, frame = Picture(scene, name), first_frame(scene)
    assert not unpainted(render(picture, frame))
    assert picture.camera.area.collidepoint(*picture.camera.project(frame.sample.tool))


def test_the_simplified_robot_looks_like_the_real_one():
    scene = load_scene("iiwa")
    frame = first_frame(scene)
    coarse, fine = (render(Picture(scene, "", fine=fine), frame) for fine in (False, True))
    orange = [
        (each[..., 0] > 150) & (each[..., 2] < 60) & (each[..., 1] < 130) for each in (coarse, fine)
    ]
    assert (orange[0] & orange[1]).sum() > 0.8 * (orange[0] | orange[1]).sum() > 300


def test_a_bare_scene_with_an_arm_that_has_no_geometry(tmp_path):
    urdf = urdf_path(load_scene("playground").robot.urdf).read_text()
    (tmp_path / "arm.urdf").write_text(
        re.sub(r"<(visual|collision)>.*?</\1>", "", urdf, flags=re.S)
    )
    bare = {"workspace": False, "obstacles": [], "description": "a\0b"}
    scene = load_scene(
        "playground", {"robot.urdf": str(tmp_path / "arm.urdf"), "robot.planar": True, **bare}
    )
    picture = Picture(scene, "x" * 300)
    pixels = render(picture, first_frame(scene))
    upper_arm = picture.camera.project(picture.robot.start.joints.mean(axis=0))
    assert pixels[*(upper_arm * Layout.fit((640, 360)).scale).astype(int)].max() < 230


def test_a_reused_layer_is_what_would_be_drawn(paper_run):
    tape, picture = Tape(paper_run), Picture(paper_run.scene, "")
    for time in (0.1, 1.0, 1.5, 1.5):
        again = render(picture, tape.frame(time))
        fresh = render(Picture(paper_run.scene, ""), tape.frame(time))
        # pygame itself varies a few antialiased pixels between identical calls.
        assert (again != fresh).any(axis=2).sum() < 40


@pytest.mark.parametrize("status", Status)
def test_every_status_is_named_unless_a_violation_outranks_it(paper_run, status):
    frame = Tape(paper_run).frame(1.0)
    frame = replace(frame, sample=frame.sample._replace(status=status))
    assert verdict(frame).word == status.name.capitalize()
    violated = verdict(replace(frame, sample=frame.sample._replace(clearance=-1e-6)))
    assert (violated.word, violated.detail[-10:]) == ("Violated", "wall x max")


@pytest.mark.parametrize("planar", [True, False])
def test_unproject_undoes_project(planar):
    points = np.random.default_rng(0).normal(size=(20, 3))
    camera = Camera(points, planar)
    camera.orbit((80, 30))
    camera.zoom(2.0, (10, 10))
    for point in points:
        np.testing.assert_allclose(camera.unproject(camera.project(point), point), point)


def test_the_rasteriser_shades_and_lets_triangles_pass_through_each_other():
    x, y = [-50, 250, -50], [-50, -50, 250]
    rising, level = [x, y, [0.0, 0.9, 0.0], [0.0, 1.0, 0.0]], [x, y, [0.3] * 3, [1.0] * 3]
    surface = pygame.Surface((100, 80), 0, 32)
    paint(surface, np.dstack([rising, level]), np.array([0, 1]), [(255, 0, 0), (0, 0, 255)])
    row = pygame.surfarray.array3d(surface)[:, 40].astype(int)
    assert (row[:49, 2] > 250).all()
    assert not row[51:, 2].any()
    np.testing.assert_allclose(row[52:, 0], 255 * (np.arange(52, 100) + 50.5) / 300, atol=3)


def test_an_obj_file_gives_its_colours_or_nothing(tmp_path):
    file = tmp_path / "square.obj"
    file.write_text("v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nusemtl red\nf 1//1 2//1 3//1 -1//1\n")
    part = Part("link", np.eye(4), "mesh", (2.0, 2.0, 2.0), file)
    assert read_coloured(part) is None
    file.with_suffix(".mtl").write_text("newmtl red\nKd 1 0 0\n")
    vertices, triangles, colours = read_coloured(part)
    assert (vertices.max(), triangles.tolist()) == (2.0, [[0, 1, 2], [0, 2, 3]])
    assert colours.tolist() == [[255, 0, 0]] * 2
