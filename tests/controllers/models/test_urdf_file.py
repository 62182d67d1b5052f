import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from controllers import ModelError
from controllers.models.description import read_urdf
from controllers.models.urdf_file import UrdfFile, add_origin
from tests.controllers.models.urdfs import BOX, GANTRY, TETRAHEDRON, put, write
from tests.support import DATA


@pytest.mark.parametrize(
    "content",
    [
        ("\n  \n" + GANTRY).encode(),
        ("<!-- Licence -- none -->\n" + GANTRY).encode(),
        GANTRY.replace("Every", "Société").encode("latin-1"),
        GANTRY.encode("utf-8-sig"),
        GANTRY.encode("utf-16"),
        GANTRY.replace("\n", "").encode(),
        GANTRY.replace("<robot", '<robot xmlns="http://www.ros.org"').encode(),
        GANTRY.replace("</robot>", '<gazebo><sensor:ray a="${b}"/></gazebo></robot>').encode(),
    ],
    ids=["blank", "dashes", "latin-1", "bom", "utf-16", "one line", "namespace", "prefix"],
)
def test_files_that_ros_takes_are_taken(tmp_path, content):
    (tmp_path / "arm.urdf").write_bytes(content)
    plain, odd = (read_urdf(file, "tip") for file in (DATA / "gantry.urdf", tmp_path / "arm.urdf"))
    assert (odd.joints, len(odd.collisions)) == (plain.joints, 5)


def test_an_error_names_the_line_as_the_file_counts_it(tmp_path):
    with pytest.raises(ModelError, match="line 5"):
        UrdfFile(put(tmp_path / "a.urdf", '\n<?xml version="1.0"?><!--\n\n-->\n<robot name=a/>'))


@pytest.mark.parametrize(
    ("urdf_folder", "name"),
    [
        ("kit/urdf", "package://kit/meshes/a.obj"),
        ("kit/urdf", "package://renamed/meshes/a.obj"),
        ("kit/urdf", "../meshes/a.obj"),
        ("kit/urdf", "file:///home/someone/ws/install/kit/share/kit/meshes/a.obj"),
        ("elsewhere/a/b", "/opt/ros/humble/share/kit/meshes/a.obj"),
        ("elsewhere/a/b", "package://kit/meshes/a.obj"),
        ("elsewhere/a/b", "file://$(find kit)/meshes/a.obj"),
    ],
)
def test_meshes_are_found(tmp_path, urdf_folder, name):
    mesh = put(tmp_path / "kit/meshes/a.obj", TETRAHEDRON)
    urdf = write(tmp_path / urdf_folder, BOX, f'<mesh filename="{name}" scale="2 2 2"/>')
    part = next(part for part in read_urdf(urdf, "tip").collisions if part.link == "carriage")
    assert part.file == mesh
    assert part.mesh()[0].max() == pytest.approx(0.2)


@pytest.mark.parametrize("name", ["x" * 5000, f"package://{'x' * 5000}/a.stl"], ids=["file", "ros"])
def test_a_name_too_long_for_any_file_is_not_found(tmp_path, name):
    with pytest.raises(ModelError, match="cannot find the mesh"):
        read_urdf(write(tmp_path, BOX, f'<mesh filename="{name}"/>'), "tip")


@pytest.mark.parametrize("pitch", [0.3, -2.0, np.pi / 2, -np.pi / 2, np.pi / 2 - 1e-9])
def test_a_written_origin_reads_back_even_in_gimbal_lock(pitch):
    file, pose = UrdfFile(DATA / "gantry.urdf"), np.eye(4)
    pose[:3] = np.c_[Rotation.from_euler("xyz", [0.7, pitch, -2.1]).as_matrix(), [1, 2, 3]]
    add_origin(file.root, pose)
    assert file.pose(file.root) == pytest.approx(pose, abs=1e-14)
