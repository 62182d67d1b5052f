import numpy as np
import pytest

from sim import load_scene
from sim.view.render.robot import Robot

MOMENTS = 'ixx="0.01" iyy="0.01" izz="0.01" ixy="0" ixz="0" iyz="0"'
INERTIA = f'<inertial><mass value="1"/><inertia {MOMENTS}/></inertial>'
BOX = (
    '<collision><origin xyz="0.1 0 0"/><geometry><box size="0.2 0.04 0.02"/></geometry></collision>'
)
BALL = '<visual><geometry><sphere radius="0.01"/></geometry></visual>'
CORNERS = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)


def visual(file, rgba=None):
    material = f'<material name="m"><color rgba="{rgba}"/></material>' if rgba else ""
    return f'<visual><geometry><mesh filename="{file}"/></geometry>{material}</visual>'


@pytest.fixture
def robot_with(tmp_path):
    """A one-joint arm, from the elements of its moving link and of a pad fixed to that."""
    (tmp_path / "paint.mtl").write_text(
        "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\nnewmtl grey\nKd 0.8 0.8 0.8\n"
    )
    red = f"mtllib paint.mtl\n{CORNERS}usemtl red\nf 1 2 3\n"
    (tmp_path / "red.obj").write_text(red)
    (tmp_path / "grey.obj").write_text(red.replace("usemtl red", "usemtl grey"))
    (tmp_path / "both.obj").write_text(f"{red}usemtl green\nf 1 2 4\n")
    (tmp_path / "damaged.stl").write_text("no mesh")

    def build(link, pad=""):
        (tmp_path / "arm.urdf").write_text(
            f"""<robot name="one"><link name="base"/>
            <link name="link">{INERTIA}{link}</link><link name="pad">{INERTIA}{pad}</link>
            <joint name="turn" type="continuous">
              <parent link="base"/><child link="link"/><axis xyz="0 0 1"/></joint>
            <joint name="mount" type="fixed">
              <parent link="link"/><child link="pad"/><origin xyz="0.3 0 0"/></joint></robot>"""
        )
        (tmp_path / "scene.toml").write_text('version = 1\n[robot]\nurdf = "arm.urdf"\nq0 = [0.0]')
        return Robot(load_scene(tmp_path / "scene.toml"))

    return build


@pytest.mark.parametrize(
    ("file", "rgba", "colours"),
    [
        ("red.obj", None, {RED}),
        ("red.obj", "0 0 1 1", {RED}),
        ("grey.obj", "1 1 1 1", {(204, 204, 204)}),
        ("grey.obj", "0 0 1 1", {BLUE}),
        ("both.obj", "0 0 1 1", {RED, GREEN}),
    ],
)
def test_the_urdf_colours_only_an_unpainted_mesh(robot_with, file, rgba, colours):
    (part,) = robot_with(visual(file, rgba)).visuals
    assert {colour for _, _, colour in part.surfaces} == colours


@pytest.mark.parametrize("file", ["gone.stl", "damaged.stl"])
def test_a_link_that_lost_its_visual_is_drawn_from_its_collision_geometry(robot_with, file):
    parts = {part.link: part for part in robot_with(visual(file) + BOX, pad=BALL).visuals}
    assert set(parts) == {"link", "pad"}
    assert np.ptp(parts["link"].vertices, axis=0) == pytest.approx([0.2, 0.04, 0.02])


def test_a_damaged_mesh_is_named(robot_with):
    (problem,) = robot_with(visual("damaged.stl")).problems
    assert "damaged.stl" in problem


def test_a_link_kept_only_for_collisions_does_not_hide_its_body(robot_with):
    assert [part.link for part in robot_with(BALL, pad=BOX).visuals] == ["link"]


def test_the_collision_hulls_are_where_the_urdf_puts_them(robot_with):
    robot = robot_with(BALL, pad=BOX)
    ((body, corners),) = robot.collision_hulls
    turned = robot.pose([np.pi / 2]).place(body, corners)
    assert len(turned) == 8
    assert turned.min(axis=0) == pytest.approx([-0.02, 0.3, -0.01])
    assert turned.max(axis=0) == pytest.approx([0.02, 0.5, 0.01])
