import re

import pytest

from controllers import ModelError
from tests.controllers.models.meshes import DAE, DAE_CORNERS, points, read

INPUT = '<input semantic="VERTEX" source="#v" offset="0"/>'
GEOMETRY = re.search("<geometry .*</geometry>", DAE, re.DOTALL)[0]


def primitive(kind, count, content):
    """The tetrahedron's first face, and then this."""
    first = f'<triangles count="1" material="m">{INPUT}<p>0 2 1</p></triangles>'
    second = f'<{kind} count="{count}" material="m">{INPUT}{content}</{kind}>'
    return re.sub("<triangles.*</triangles>", first + second, DAE, flags=re.DOTALL)


@pytest.mark.parametrize(
    ("text", "triangles"),
    [
        (primitive("lines", 1, "<p>0 3</p>"), 1),
        (primitive("linestrips", 1, "<p>0 1 3</p>"), 1),
        (primitive("tristrips", 2, "<p>0 1 2</p><p>0 1 2 3</p>"), 4),
        (primitive("trifans", 1, "<p>0 1 2 3</p>"), 3),
        (primitive("polylist", 2, "<vcount>3 4</vcount><p>0 1 2 0 1 2 3</p>"), 4),
        (primitive("polylist", 2, "<vcount>3 2</vcount><p>0 1 2 0 3</p>"), 2),
        (primitive("polygons", 2, "<p>0 1 2</p><ph><p>0 1 3</p><h>0 1 2</h></ph>"), 3),
        (DAE.replace('"g"', '"world"').replace('"#g"', '"#world"'), 4),
        (DAE.replace(GEOMETRY, GEOMETRY * 2), 4),
        (DAE.replace(" 2000", " 0,2e4").replace(">500", ">500,00"), 4),
    ],
    ids=range(10),
)
def test_every_kind_of_primitive_is_read(tmp_path, text, triangles):
    (surface,) = read(tmp_path, "a.dae", text).surfaces
    assert (points(surface.vertices), len(surface.triangles)) == (points(DAE_CORNERS), triangles)


def test_an_instance_of_a_node_is_placed_anew(tmp_path):
    text = DAE.replace("<node>", '<node id="n">', 1).replace(
        "</visual_scene>",
        '<node><translate>0 0 9000</translate><instance_node url="#n"/></node></visual_scene>',
    )
    raised = [[x, y, z + 9] for x, y, z in DAE_CORNERS]
    assert points(read(tmp_path, "a.dae", text).surfaces[0].vertices) == points(
        DAE_CORNERS + raised
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (primitive("triangles", 2, "<p>0 1 3</p>"), "declares 2 faces, but holds 1"),
        (primitive("triangles", 2, "<p>0 1 2</p><p>0 1 3</p>"), "3 triangles, but 2 could"),
        (primitive("polylist", 1, "<vcount>3</vcount><p>0 1 2 0 1 3</p>"), "declares 3 corners"),
        (primitive("patches", 1, "<p>0 1 3</p>"), "patches"),
        (DAE.replace('count="4" stride="3"', 'count="3" stride="4"'), "among other numbers"),
        (DAE.replace('count="4" stride', 'count="5" stride'), "declares 5 vertices, but holds 4"),
        (DAE.replace("mesh>", "convex_mesh>"), "convex_mesh"),
        (DAE.replace("<node>", "<node><skew>45 0 1 0 1 0 0</skew>"), "skew"),
        (DAE.replace("<node>", '<node><instance_node url="b.dae#n"/>'), "'b.dae#n', which is not"),
        (DAE.replace("<mesh>", '<asset><unit meter="1"/></asset><mesh>'), "a unit of its own"),
        (DAE.replace(GEOMETRY, GEOMETRY + GEOMETRY.replace("4000", "1")), "several of the geo"),
        (DAE.replace("0 0 0 1000", "0,0 0,1000"), "declares 4 vertices, but holds 3"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_whole_is_refused(tmp_path, text, message):
    with pytest.raises(ModelError, match=message):
        _ = read(tmp_path, "a.dae", text).surfaces
