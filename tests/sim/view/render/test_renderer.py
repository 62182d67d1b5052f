import re
from dataclasses import replace

import numpy as np
import pytest

from controllers.collision import TOOL
from sim import load_scene
from sim.scene import builtin_scenes
from sim.scene.library import urdf_path
from sim.view.render import Layout, Renderer, palette
from sim.view.render.frame import RecordedFrames
from tests.sim.view.support import first_frame, render, unpainted


@pytest.mark.parametrize("name", [name for name in builtin_scenes() if "paper_" not in name])
def test_a_scene_starts_with_its_tool_in_view(name):
    scene = load_scene(name)
    renderer, frame = Renderer(scene, name), first_frame(scene)
    assert not unpainted(render(renderer, frame))
    assert renderer.camera.area.collidepoint(*renderer.camera.project(frame.sample.tool))


def test_a_bare_scene_with_an_arm_that_has_no_geometry(tmp_path):
    urdf = urdf_path(load_scene("playground").robot.urdf).read_text()
    (tmp_path / "arm.urdf").write_text(
        re.sub(r"<(visual|collision)>.*?</\1>", "", urdf, flags=re.S)
    )
    bare = {"workspace": False, "obstacles": [], "description": "a\0b"}
    scene = load_scene(
        "playground", {"robot.urdf": str(tmp_path / "arm.urdf"), "robot.planar": True, **bare}
    )
    renderer = Renderer(scene, "x" * 300)
    pixels = render(renderer, first_frame(scene))
    upper_arm = renderer.camera.project(renderer.robot.start.joints.mean(axis=0))
    assert pixels[tuple((upper_arm * Layout.fit((640, 360)).scale).astype(int))].max() < 230


def test_a_reused_layer_is_what_would_be_drawn(paper_run):
    playback, renderer = RecordedFrames(paper_run), Renderer(paper_run.scene, "")
    for time in (0.1, 1.0, 1.5, 1.5):
        again = render(renderer, playback.frame(time))
        fresh = render(Renderer(paper_run.scene, ""), playback.frame(time))
        # pygame itself varies a few antialiased pixels between identical calls.
        assert (again != fresh).any(axis=2).sum() < 40


@pytest.mark.parametrize(("name", "raised"), [("playground", True), ("two_link_whole_arm", False)])
def test_only_links_that_pass_over_the_scenery_are_raised(name, raised, written):
    scene = load_scene(name)
    renderer = Renderer(scene, name)
    pixels = render(renderer, first_frame(scene), (1280, 720))
    upper_arm = pixels[
        tuple(renderer.camera.project(renderer.robot.start.joints.mean(axis=0)).astype(int))
    ]
    assert (tuple(upper_arm) != palette.LINK) == raised  # then its shadow is there instead
    assert ("links pass above the scenery" in dict(written)) == raised


@pytest.mark.parametrize(
    ("name", "link"), [("two_link_whole_arm", "forearm"), ("panda", "panda_link3")]
)
def test_a_held_link_turns_green_and_no_other(name, link):
    scene = load_scene(name)
    renderer, free = Renderer(scene, name), first_frame(scene)
    held = replace(free, sample=free.sample._replace(held_links=(link, TOOL)))
    before, after = (render(renderer, frame, (1280, 720)) for frame in (free, held))
    greener = np.argwhere(((after - before) @ (-1, 1, 0)) > 60)
    parts = [part for part in renderer.robot.visuals if part.link == link]
    corners = renderer.camera.project(
        np.vstack([renderer.robot.start.place(part.body, part.vertices) for part in parts])
    )
    assert len(greener) > 500
    assert (greener >= corners.min(axis=0) - 3).all()
    assert (greener <= corners.max(axis=0) + 3).all()
