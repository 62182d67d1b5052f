"""Writes scenes, and gathers the files that they name."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import tomli_w

from controllers import ModelError
from controllers.models.urdf_file import UrdfFile
from sim.forces import bag_files
from sim.scene.library import is_packaged
from sim.scene.loading import change_scene, map_files, scene_data
from sim.scene.schema import Scene
from sim.scene.tables import Robot


def save_scene(scene: Scene, path: str | Path) -> None:
    """Write `scene` whole, in one piece. Files beside or below `path` get relative names."""
    path = Path(path)
    folder = path.absolute().parent

    def relative(name: str) -> str:
        file = Path(name)
        return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()

    write_whole(path, tomli_w.dumps(map_files(scene_data(scene), relative)))


def write_whole(path: Path, text: str) -> None:
    """Replace the file in one step, so that a kill or a full disk leaves the old one."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.unlink(missing_ok=True)  # a link of this name must not be followed
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def gather_files(scene: Scene, folder: Path) -> Scene:
    """Copy the force file, captures and user's robot into `folder`; the scene that names those."""
    changes: dict[str, str | None] = {}
    if scene.force:
        changes["force.file"] = str(_copy_force(Path(scene.force.file), folder))
    for index, person in enumerate(scene.people):
        if person.file:
            copy = folder / f"person{index}{Path(person.file).suffix}"
            changes[f"people.{index}.file"] = str(shutil.copyfile(person.file, copy))
    if not is_packaged(scene.robot.urdf):
        changes["robot.urdf"] = str(_copy_robot(scene.robot, folder / "robot"))
        changes["robot.xacro_args"] = None
    return change_scene(scene, changes) if changes else scene


def _copy_force(source: Path, folder: Path) -> Path:
    if not (files := bag_files(source)):
        return shutil.copyfile(source, folder / f"force{source.suffix}")
    (bag := folder / "force.rosbag2").mkdir(exist_ok=True)
    for file in files:
        shutil.copyfile(file, bag / file.name)
    return bag


def _copy_robot(robot: Robot, folder: Path) -> Path:
    """Write the URDF, expanded if it is xacro, with its meshes beside it."""
    file = UrdfFile(Path(robot.urdf), robot.xacro_args, confined=bool(robot.confined))
    folder.mkdir(exist_ok=True)
    homes: dict[Path, Path] = {}  # one folder for each source folder keeps equal names apart
    for element in (*file.root.findall("link/visual"), *file.root.findall("link/collision")):
        if sources := _mesh_files(file, element):
            home = homes.setdefault(sources[0].parent, Path(f"meshes{len(homes)}"))
            (folder / home).mkdir(exist_ok=True)
            for source in sources:
                shutil.copyfile(source, folder / home / source.name)
            element.findall("geometry/mesh")[0].set("filename", (home / sources[0].name).as_posix())
    name = file.path.name
    copy = folder / (f"{name.partition('.')[0]}.urdf" if file.is_xacro else name)
    ElementTree.indent(file.root)
    ElementTree.ElementTree(file.root).write(copy, encoding="utf-8")
    return copy


def _mesh_files(file: UrdfFile, element: ElementTree.Element) -> list[Path]:
    """The element's mesh and then its material files, but only if it really reads as a mesh.

    A <mesh> can name any file, and run folders are shared.
    """
    with suppress(ModelError):
        mesh = file.part("", element).source
        if mesh is not None and mesh.surfaces:
            return [mesh.path, *mesh.materials]
    return []
