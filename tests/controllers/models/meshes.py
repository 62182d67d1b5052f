"""One tetrahedron in every format, for the tests of reading meshes."""

import numpy as np
import trimesh

from controllers.models.mesh_file import MeshFile

CORNERS = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 4]]
FACES = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
DAE = """<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.001" name="millimeter"/><up_axis>Y_UP</up_axis></asset>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><phong>
<diffuse><color>1 0 0 1</color></diffuse></phong></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="red"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="12">0 0 0 1000 0 0 0 2000 0 0 0 4000</float_array>
<technique_common><accessor source="#a" count="4" stride="3"><param name="X" type="float"/>
<param name="Y" type="float"/><param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="4" material="m"><input semantic="VERTEX" source="#v" offset="0"/>
<p>0 2 1 0 1 3 0 3 2 1 2 3</p></triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node><translate>500 0 0</translate>
<node><rotate>0 0 1 90</rotate><instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="m" target="#red"/></technique_common></bind_material>
</instance_geometry></node></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>"""
DAE_CORNERS = [[0.5, 0, 0], [0.5, 1, 0], [-1.5, 0, 0], [0.5, 0, 4]]


def export(kind, corners=CORNERS):
    data = trimesh.Trimesh(corners, FACES, process=False).export(file_type=kind)
    return data.encode() if isinstance(data, str) else data


def read(folder, name, data):
    (folder / name).write_bytes(data.encode("latin-1") if isinstance(data, str) else data)
    return MeshFile(folder / name)


def points(vertices):
    return sorted(np.round(vertices, 5).tolist())
