import re
import sys

import pytest

from controllers import ModelError, isolation
from controllers.models.urdf_file import UrdfFile
from tests.controllers.models.urdfs import put, write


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


def refusal(file):
    with pytest.raises(ModelError) as error:
        UrdfFile(file)
    return str(error.value)


PAINT = '<xacro:arg name="paint" default="red"/><xacro:property name="c" value="$(arg paint)"/>'


def test_an_undefined_property_is_named_and_the_advice_mends_it(tmp_path):
    message = refusal(xacro(tmp_path / "arm.xacro", PAINT + '<link name="${stand}"/>'))
    assert "The property 'stand'" in message
    assert "xacro_args" not in message
    added = re.search("Add (<.*/>)", message)[1].replace("…", "base")
    assert links(xacro(tmp_path / "arm.xacro", PAINT + added + '<link name="${stand}"/>')) == [
        "base"
    ]


def test_an_argument_that_is_used_as_a_property_is_spelt_out(tmp_path):
    message = refusal(xacro(tmp_path / "arm.xacro", PAINT + '<link name="${paint}"/>'))
    advised = re.search(r"write (.*)\.", message)[1]
    assert links(xacro(tmp_path / "arm.xacro", f'{PAINT}<link name="{advised}"/>')) == ["red"]


def test_only_the_argument_at_fault_is_blamed(tmp_path):
    xacro(tmp_path / "big.xacro", '<link name="big"/>')
    body = '<xacro:arg name="size" default="odd"/><xacro:include filename="$(arg size).xacro"/>'
    assert refusal(arm := xacro(tmp_path / "arm.xacro", PAINT + body)).endswith("sets: size=odd.")
    assert links(arm, size="big") == ["big"]


@pytest.mark.parametrize(
    "tag", ['<xacro:property name="a" value="7"/>', '<xacro:macro name="m"><link/></xacro:macro>']
)
def test_a_urdf_may_hold_a_definition_that_nothing_uses(tmp_path, tag):
    file = UrdfFile(write(tmp_path, "</robot>", tag + "</robot>"))
    assert file.root.find("link[@name='tip']") is not None


@pytest.mark.parametrize(
    "body",
    [
        '<xacro:property name="a" value="red"/><link name="${a}"/>',
        '<xacro:arg name="a" default="red"/><link name="$(arg a)"/>',
        '<xacro:macro name="m"><link name="red"/></xacro:macro><xacro:m/>',
    ],
)
def test_a_urdf_that_needs_expanding_is_read_once_renamed(tmp_path, body):
    urdf = put(tmp_path / "arm.urdf", f"<robot>{body}</robot>")
    assert "end its name with .xacro" in refusal(urdf)
    assert links(urdf.rename(tmp_path / "arm.urdf.xacro")) == ["red"]


def test_macros_that_double_without_end_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "BASE_SECONDS", 1)
    macros = "".join(
        f'<xacro:macro name="m{n + 1}"><xacro:m{n}/><xacro:m{n}/></xacro:macro>' for n in range(30)
    )
    arm = xacro(tmp_path / "arm.xacro", f'<xacro:macro name="m0"/>{macros}<xacro:m30/>')
    assert re.search(r"arm\.xacro: .*more than the limit of 1 s", refusal(arm))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_an_expression_that_fills_the_memory_is_refused(tmp_path):
    arm = xacro(tmp_path / "arm.xacro", """<link name="${'a' * 2 * 10**9}"/>""")
    assert "more than the limit of 1 GB" in refusal(arm)
