import numpy as np
import pytest
import trimesh

from controllers import ModelError, isolation
from controllers.models import mesh_file
from controllers.models.mesh_file import MeshFile, hull_vertices
from tests.controllers.models.meshes import CORNERS, DAE, DAE_CORNERS, FACES, export, points, read


def volume(surface):
    return np.linalg.det(surface.vertices[surface.triangles]).sum() / 6


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.stl", export("stl")),
        ("a.STL", b"solid" + export("stl")[5:] + b"\0\0"),
        ("a.stl", export("stl_ascii")),
        ("a.stl", export("stl_ascii").replace(b"solid", b"solid normal vertex \xe9")),
        ("a.obj", b"# \xe9\n" + export("obj").replace(b"\n", b"\r\n  ").replace(b"v ", b"v\t")),
        ("a.glb", export("glb")),
        ("a.ply", export("ply")),
    ],
    ids=range(7),
)
def test_every_format_gives_the_same_solid(tmp_path, name, data):
    mesh = read(tmp_path, name, data)
    (surface,) = mesh.surfaces
    assert points(mesh.hull_vertices) == points(surface.vertices) == points(CORNERS)
    assert volume(surface) == pytest.approx(8 / 6)
    assert surface.color is None


def test_a_dae_has_its_unit_nodes_and_colour_but_not_its_up_axis(tmp_path):
    (surface,) = read(tmp_path, "a.dae", DAE).surfaces
    assert points(surface.vertices) == points(DAE_CORNERS)
    assert surface.color == (1, 0, 0, 1)


def test_a_dae_with_a_broken_material_keeps_its_shape(tmp_path):
    mesh = read(tmp_path, "a.dae", DAE.replace('url="#e"', 'url="#gone"'))
    assert points(mesh.hull_vertices) == points(DAE_CORNERS)


def test_a_glb_has_its_colour_and_a_mirroring_node_keeps_it_outward(tmp_path):
    solid = trimesh.Trimesh(CORNERS, FACES)
    material = trimesh.visual.material.PBRMaterial(baseColorFactor=[0, 0, 255, 255])
    solid.visual = trimesh.visual.TextureVisuals(material=material)
    scene = trimesh.Scene()
    scene.add_geometry(solid, transform=np.diag([-2.0, 1, 1, 1]))
    (surface,) = read(tmp_path, "a.glb", scene.export(file_type="glb")).surfaces
    assert surface.vertices[:, 0].min() == -2
    assert volume(surface) == pytest.approx(16 / 6)
    assert surface.color == (0, 0, 1, 1)


def test_an_obj_has_a_surface_for_each_material_and_follows_edits_to_them(tmp_path):
    triangle = "usemtl {}\nv 0 0 {z}\nv 1 0 {z}\nv 0 1 {z}\nf -3 -2 -1\n"
    text = "mtllib my paint.mtl\n" + triangle.format("a", z=1) + triangle.format("b", z=2)
    for green in (0, 1):
        (tmp_path / "my paint.mtl").write_text(f"newmtl a\nKd 1 {green} 0\nnewmtl b\nKd 0 0 1\n")
        found = {s.color: s.vertices[0, 2] for s in read(tmp_path, "a.obj", text).surfaces}
        assert found == {(1, green, 0, 1): 1, (0, 0, 1, 1): 2}


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.stl", b"", "cut short"),
        ("a.stl", bytes(84), "no triangles"),
        ("a.stl", export("stl")[:-10], "cut short"),
        ("a.stl", export("stl_ascii") + export("stl_ascii")[:200], "cut short"),
        ("a.stl", export("stl_ascii").replace(b"4.0", b"nan"), "NaN"),
        ("a.stl", "version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n", "no triangles"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 inf\nf 1 2 3\n", "infinite"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 9\n", "out of bounds"),
        ("a.dae", DAE.replace("4000", "NaN"), "NaN"),
        ("a.dae", DAE.replace("<node>", '<node><instance_geometry url="#gone"/>', 1), "gone"),
        ("a.glb", export("glb")[:-20], ""),
        ("a.step", "ISO-10303-21;", "its name"),
    ],
    ids=range(13),
)
def test_an_unsound_mesh_is_an_error(tmp_path, name, data, message):
    with pytest.raises(ModelError, match=f"{name}: cannot read this mesh .*{message}.*Export"):
        _ = read(tmp_path, name, data).hull_vertices


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
def test_the_hull_of_a_box_of_any_dimension_is_its_corners(dimensions):
    random = np.random.default_rng(dimensions)
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0] * (np.arange(3) < dimensions)[:, None]
    corners = np.indices((2, 2, 2)).reshape(3, -1).T @ axes
    cloud = np.vstack([random.uniform(0.1, 0.9, (30, 3)) @ axes, corners])
    assert points(hull_vertices(cloud)) == points(np.unique(corners, axis=0))


@pytest.mark.parametrize("corners", [[[1, 2, 3]] * 4, [[0, 0, n] for n in range(4)]])
def test_a_mesh_that_is_a_point_or_a_line_is_an_error(tmp_path, corners):
    with pytest.raises(ModelError, match="no triangles with any area"):
        _ = read(tmp_path, "a.stl", export("stl", corners)).hull_vertices


def test_a_mesh_that_really_is_flat_is_read(tmp_path):
    square = [[0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1]]
    assert points(read(tmp_path, "a.glb", export("glb", square)).hull_vertices) == points(square)


def test_what_another_reader_cached_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with monkeypatch.context() as old:
        old.setattr(mesh_file, "_reader_version", lambda: "1")
        point = {"vertices0": np.zeros((1, 3)), "triangles0": [], "color0": np.zeros(0)}
        old.setattr(MeshFile, "_parse", lambda *_: point)
        assert len(read(tmp_path, "a.stl", export("stl")).hull_vertices) == 1
    assert points(MeshFile(tmp_path / "a.stl").hull_vertices) == points(CORNERS)
    assert trimesh.__version__ in mesh_file._reader_version()


def test_a_mesh_whose_nodes_double_without_end_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "BASE_SECONDS", 1)
    use = '<instance_node url="#n{}"/>'.format
    nodes = "".join(f'<node id="n{n + 1}">{use(n) * 2}</node>' for n in range(40))
    library = f'<library_nodes><node id="n0"><instance_geometry url="#g"/></node>{nodes}'
    text = DAE.replace("<library_vis", f"{library}</library_nodes><library_vis")
    with pytest.raises(ModelError, match=r"a\.dae: .*more than the limit of 1 s"):
        _ = read(tmp_path, "a.dae", text.replace("<node>", f"<node>{use(40)}", 1)).surfaces
