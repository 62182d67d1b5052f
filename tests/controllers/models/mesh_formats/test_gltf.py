import json
import struct

import numpy as np
import pytest

from controllers import ModelError
from tests.controllers.models.meshes import CORNERS, points, read

RAISED = [[x, y, z + 9] for x, y, z in CORNERS]
CAMERA = {"type": "perspective", "perspective": {"yfov": 1, "znear": 1, "aspectRatio": 1}}


def glb(node=(), primitive=(), accessor=(), corners=CORNERS, **top):
    """A strip over the tetrahedron's corners, and a raised second one that takes the changes."""
    data = np.array([CORNERS, corners], "<f4").tobytes()
    plain = {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4}
    second = plain | {"byteOffset": 48} | dict(accessor)
    header = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, 1]}],
        "nodes": [{"mesh": 0, "name": "a"}, {"mesh": 1, "translation": [0, 0, 9], **dict(node)}],
        "meshes": [
            {"primitives": [{"attributes": {"POSITION": 0}, "mode": 5}]},
            {"primitives": [{"attributes": {"POSITION": 1}, "mode": 5, **dict(primitive)}]},
        ],
        "accessors": [plain, {key: value for key, value in second.items() if value is not None}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}],
    }
    text = json.dumps(header | top).encode()
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", 96, b"BIN") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


@pytest.mark.parametrize(
    "data",
    [
        *(glb(primitive={"mode": mode}) for mode in (0, 1, 2, 3, 5)),
        glb(node={"camera": 0}, cameras=[CAMERA]),
        glb(node={"name": "world"}),
        glb(node={"name": "a"}),
        glb(node={"weights": [0]}, primitive={"targets": [{"POSITION": 0}]}),
        glb(extensionsRequired=["KHR_materials_unlit"]),
    ],
    ids=range(10),
)
def test_every_mode_and_node_is_read(tmp_path, data):
    (surface,) = read(tmp_path, "a.glb", data).surfaces
    assert points(surface.vertices) == points(CORNERS + RAISED)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (glb(primitive={"mode": 6}), "triangle fans"),
        (glb(extensionsRequired=["EXT_meshopt_compression"]), "EXT_meshopt_compression"),
        (glb(accessor={"bufferView": None}), "compressed"),
        (glb(accessor={"sparse": {"count": 1}}), "sparse"),
        (glb(accessor={"normalized": True}), "quantised"),
        (glb(node={"skin": 0}), "skinned"),
        (glb(node={"weights": [1]}), "morphed"),
        (glb(node={"extensions": {"EXT_mesh_gpu_instancing": {}}}), "gpu_instancing"),
        (glb(node={"children": [0]}), "declares 6 triangles, but 4"),
        (glb(node={"children": [1]}), "below itself"),
        (glb(accessor={"min": [0, 0, 0], "max": [1, 1, 1]}, corners=np.zeros((4, 3))), "not span"),
        (glb()[:-4], "cut short"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_whole_is_refused(tmp_path, data, message):
    with pytest.raises(ModelError, match=message):
        _ = read(tmp_path, "a.glb", data).surfaces
