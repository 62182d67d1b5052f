import re
from pathlib import Path

import pytest

from controllers import ModelError
from controllers.models.mesh_paths import find_mesh
from tests.controllers.models.urdfs import TETRAHEDRON, put


@pytest.fixture
def kit(tmp_path):
    kit = tmp_path / "a/b/c/kit"  # too deep to be found from another test's folder
    put(kit / "package.xml", "<package><name>kit</name></package>")
    put(kit / "meshes/foot.obj", TETRAHEDRON)
    put(kit / "urdf/arm.urdf", "")
    return kit


def find(kit, name):
    return find_mesh(name, kit / "urdf/arm.urdf")


def advice(kit, name):
    with pytest.raises(ModelError) as error:
        find(kit, name)
    return str(error.value)


@pytest.mark.parametrize("name", ["/home/a/src/kit/meshes/foot.obj", r"C:\ws\kit\meshes\foot.obj"])
def test_a_path_into_the_arms_package_on_another_machine_is_followed(kit, name):
    assert find(kit, name) == kit / "meshes/foot.obj"


@pytest.mark.parametrize("start", ["package://", "file:///ws/install/share/"])
def test_a_package_that_is_found_is_told_which_file_it_lacks(kit, start):
    message = advice(kit, name := f"{start}kit/meshes/gone.obj")
    assert "ROS_PACKAGE_PATH" not in message
    mesh = put(Path(*re.search("is at (.*), but lacks '(.*?)'", message).groups()), TETRAHEDRON)
    assert find(kit, name) == mesh


def test_a_package_that_is_not_found_is_asked_for(kit):
    assert "Put its package 'hand' beside" in advice(kit, "package://hand/meshes/a.obj")
    mesh = put(kit.parent / "hand/meshes/a.obj", TETRAHEDRON)
    assert find(kit, "package://hand/meshes/a.obj") == mesh


def test_another_case_or_format_is_offered_but_no_other_name(kit):
    assert advice(kit, "../meshes/Foot.STL").endswith("Did you mean 'foot.obj'?")
    assert "Did you mean" not in advice(kit, "../meshes/foot2.obj")


def test_an_absolute_path_is_not_called_relative(kit):
    assert "Name it by its path from this file's folder" in advice(kit, "/cad/meshes/foot.obj")
    assert find(kit, "../meshes/foot.obj") == kit / "meshes/foot.obj"
