import struct

import pytest

from controllers import ModelError
from tests.controllers.models.meshes import CORNERS, export, points, read

FAR = [0, 0, 9]
VERTICES = "".join(f"{x} {y} {z}\n" for x, y, z in [*CORNERS, FAR])
OBJ = "".join(f"v {line}\n" for line in VERTICES.splitlines()) + "f 1 3 2\nf 1 2 4\n"


def ply(faces, count=None, form="ascii", more=""):
    header = (
        f"ply\nformat {form} 1.0\nelement vertex 5\n"
        + "".join(f"property float {axis}\n" for axis in "xyz")
        + f"element face {count or len(faces)}\nproperty list uchar int vertex_indices\n"
        + f"{more}end_header\n"
    )
    if form == "ascii":
        return header + VERTICES + "".join(f"{face}\n" for face in faces)
    rows = (struct.pack(f"<B{len(face) - 1}i", *face) for face in faces)
    return header.encode() + struct.pack("<15f", *map(float, VERTICES.split())) + b"".join(rows)


@pytest.mark.parametrize(
    ("name", "data", "triangles"),
    [
        ("a.obj", OBJ, 2),
        ("a.obj", OBJ + "l 4 5\np 5\nf 4 5\n", 2),
        ("a.obj", OBJ + "f 1 2 3 4 5\nf 2 3 4 5\n", 7),
        ("a.ply", ply(["3 0 1 2"]), 1),
        ("a.ply", ply(["3 0 1 2", "", "4 0 1 2 3", "2 3 4"], 3).replace("\n", "\r\n"), 3),
        ("a.ply", ply(["5 0 1 2 3 4"] * 2), 6),
        ("a.ply", ply([(4, 0, 1, 2, 3)] * 2, form="binary_little_endian"), 4),
    ],
    ids=range(7),
)
def test_polygons_lines_and_points_are_all_read(tmp_path, name, data, triangles):
    (surface,) = read(tmp_path, name, data).surfaces
    assert (points(surface.vertices), len(surface.triangles)) == (
        points([*CORNERS, FAR]),
        triangles,
    )


def test_every_solid_of_an_stl_is_read(tmp_path):
    both = export("stl_ascii") + b"\n" + export("stl_ascii", [*CORNERS[:3], FAR])
    assert len(read(tmp_path, "a.stl", both).surfaces[0].triangles) == 8


MIXED = [(4, 0, 1, 2, 3), (3, 0, 1, 2), (5, 0, 1, 2, 3, 4)]  # as long as three quadrilaterals
STRIPS = "element tristrips 1\nproperty list int int vertex_indices\n"


def weighted(declaration):
    """Each vertex has a 7 before its x."""
    text = ply(["3 0 1 2"]).replace("property float x", f"{declaration}\nproperty float x")
    return text.replace(VERTICES, "".join(f"7 {line}\n" for line in VERTICES.splitlines()))


def test_another_property_is_not_taken_for_a_coordinate(tmp_path):
    (surface,) = read(tmp_path, "a.ply", weighted("property float weight")).surfaces
    assert points(surface.vertices) == points([*CORNERS, FAR])


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.stl", export("stl_ascii").replace(b"endloop", b"vertex 0 0 9\nendloop"), "16 vert"),
        ("a.obj", OBJ + "cstype bezier\nsurf 0 1 0 1 1 2 3 5\n", "free-form"),
        ("a.obj", OBJ + "call other.obj\n", "another file"),
        ("a.obj", OBJ + "f 0 1 2\n", "out of bounds"),
        ("a.ply", ply(["3 0 1 2"], 2), "declares 2 of 'face', but holds 1"),
        ("a.ply", ply(["3 0 1 2", "3 2 3 4"], 1), "holds 7 rows, but declares 6"),
        ("a.ply", ply(["3 0 1 2", "3 2 3"]), "face 2 is cut short"),
        ("a.ply", ply(["3 0 1 -1"]), "negative index"),
        ("a.ply", ply(["3 0 1 2"], more=STRIPS), "strips"),
        ("a.ply", ply(MIXED, form="binary_little_endian"), "differ in their number of corners"),
        ("a.ply", export("ply")[:-13], "length"),
        ("a.ply", weighted("property float my weight"), "my weight' is not a type and a name"),
        ("a.ply", weighted("property float y"), "'y' twice"),
        ("a.ply", weighted(""), "vertex 1 has 4 values, but declares 3"),
        ("a.ply", ply(["3 0 1 2"]).replace("property list", "list"), "'face' has no property"),
    ],
    ids=range(15),
)
def test_what_cannot_be_read_whole_is_refused(tmp_path, name, data, message):
    with pytest.raises(ModelError, match=message):
        _ = read(tmp_path, name, data).surfaces


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_an_obj_may_be_in_utf_16(tmp_path, encoding):
    (surface,) = read(tmp_path, "a.obj", f"\ufeff{OBJ}".encode(encoding)).surfaces
    assert points(surface.vertices) == points([*CORNERS, FAR])
