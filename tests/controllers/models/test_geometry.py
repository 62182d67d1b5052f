import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from controllers.models.geometry import Part
from tests.controllers.models.urdfs import TETRAHEDRON, put
from tests.support import ROOT

POSE = np.array([[0, -1, 0, 1], [1, 0, 0, 2], [0, 0, 1, 3], [0, 0, 0, 1.0]])


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


def test_a_mesh_is_scaled_then_placed_and_stays_outward_when_mirrored(tmp_path):
    part = Part("", POSE, "mesh", (10, -20, 30), put(tmp_path / "a.obj", TETRAHEDRON))
    corners = [[1, 2, 3], [1, 2, 6], [1, 3, 3], [3, 2, 3]]
    assert sorted(part.hull_vertices().tolist()) == sorted(part.mesh()[0].tolist()) == corners
    assert volume(*part.mesh()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("kind", "size", "exact"),
    [
        ("box", (1, 2, 3), 6),
        ("sphere", (1,), 4 / 3 * np.pi),
        ("cylinder", (1, 2), 2 * np.pi),
        ("capsule", (1, 2), 10 / 3 * np.pi),
    ],
)
def test_a_primitives_mesh_and_hull_are_one_solid_just_larger_than_it(kind, size, exact):
    part = Part("", POSE, kind, size)
    hull = ConvexHull(part.hull_vertices())
    assert len(hull.vertices) == len(hull.points)
    assert hull.volume == pytest.approx(volume(*part.mesh()))
    assert exact - 1e-9 <= hull.volume < 1.03 * exact


def test_a_second_start_imports_neither_trimesh_nor_qhull(tmp_path):
    file = put(tmp_path / "a.obj", TETRAHEDRON)
    Part("", POSE, "mesh", (1, 1, 1), file).hull_vertices()
    code = (
        "import sys, pathlib, numpy; from controllers.models.geometry import Part\n"
        "part = Part('', numpy.eye(4), 'mesh', (1, 1, 1), pathlib.Path(sys.argv[1]))\n"
        "print(len(part.hull_vertices()), len(part.surfaces()))\n"
        "print({'trimesh', 'scipy.spatial'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code, file], cwd=ROOT, text=True)
    assert printed.split() == ["4", "1", "set()"]
