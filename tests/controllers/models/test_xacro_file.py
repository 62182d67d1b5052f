import pytest

from controllers import ModelError
from controllers.models.urdf_file import UrdfFile
from tests.controllers.models.urdfs import put


def xacro(file, body):
    return put(file, f'\n<robot xmlns:xacro="http://www.ros.org/wiki/xacro">{body}</robot>')


def links(file, **arguments):
    return [link.get("name") for link in UrdfFile(file, arguments).root]


def test_macros_arguments_yaml_and_relative_includes_are_expanded(tmp_path):
    put(tmp_path / "sizes.yaml", "long: 21")
    xacro(
        tmp_path / "parts/macros.xacro",
        '<xacro:macro name="part" params="n"><link name="l${2 * n}"/></xacro:macro>',
    )
    arm = xacro(
        tmp_path / "arm.urdf.xacro",
        '<xacro:include filename="parts/macros.xacro"/><xacro:arg name="hand" default="false"/>'
        """<xacro:part n="${xacro.load_yaml('sizes.yaml')['long']}"/><xacro:part n="$(arg n)"/>"""
        '<xacro:if value="$(arg hand)"><link name="$(arg hand)"/></xacro:if>',
    )
    assert links(arm, n=3) == ["l42", "l6"]
    assert links(arm, n=1, hand=True) == ["l42", "l2", "true"]
    assert UrdfFile(arm, {"n": 1, "hand": True}).warnings == []
    (warning,) = UrdfFile(arm, {"n": 1, "hnad": True}).warnings
    assert "no argument 'hnad'" in warning
    assert "It takes: hand, n." in warning
    with pytest.raises(ModelError, match=r"needs the argument 'n'. Set robot.xacro_args.n\."):
        links(arm)


@pytest.mark.parametrize(
    ("folder", "manifest"),
    [
        ("a/b/c/src/repo/arm", True),
        ("a/b/c/src/repo/kit", False),
        ("a/b/c/src/repo/kit-main", True),
        ("a/b/c/src/other/kit", True),
        ("listed/kit", False),
        ("listed/repo/kit", True),
    ],
)
def test_packages_are_found_and_not_remembered(tmp_path, monkeypatch, folder, manifest):
    monkeypatch.setenv("ROS_PACKAGE_PATH", str(tmp_path / "listed"))
    xacro(tmp_path / folder / "part.xacro", f'<link name="{folder}"/>')
    if manifest:
        put(tmp_path / folder / "package.xml", "<package><name>kit</name></package>")
    include = '<xacro:include filename="$(find kit)/part.xacro"/>'
    assert links(xacro(tmp_path / "a/b/c/src/repo/arm/urdf/arm.xacro", include)) == [folder]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<xacro:include filename="$(find gone)/a.xacro"/>', "package 'gone'.*ROS_PACKAGE_PATH"),
        ('<xacro:include filename="gone.xacro"/>', "No such file.*gone.xacro"),
        ('<xacro:include filename="arm.xacro"/>', "recursion"),
        ('<link name="${1 / 0}"/>', "division by zero"),
        ('<xacro:arg name="a" default=""/><xacro:gone/>', "unknown macro.*robot.xacro_args.* a="),
        ("<link>", "mismatched tag: line 2"),
    ],
)
def test_a_flawed_file_gets_a_message(tmp_path, body, message):
    with pytest.raises(ModelError, match=f"arm.xacro: .*{message}"):
        UrdfFile(xacro(tmp_path / "arm.xacro", body))
