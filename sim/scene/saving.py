"""Writes scenes, and gathers the files that they name."""

import os
import shutil
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import tomli_w

from controllers import ModelError
from controllers.models.urdf_file import UrdfFile
from sim.scene.library import is_packaged
from sim.scene.loading import change_scene, map_files, scene_data
from sim.scene.schema import Scene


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
    """Copy the force file and the user's robot into `folder`; the scene that names the copies."""
    changes = {}
    if scene.force:
        source = Path(scene.force.file)
        changes["force.file"] = str(shutil.copyfile(source, folder / f"force{source.suffix}"))
    if not is_packaged(scene.robot.urdf):
        changes["robot.urdf"] = str(_copy_robot(Path(scene.robot.urdf), folder / "robot"))
    return change_scene(scene, changes) if changes else scene


def _copy_robot(urdf: Path, folder: Path) -> Path:
    file = UrdfFile(urdf)
    folder.mkdir(exist_ok=True)
    homes: dict[Path, Path] = {}  # one folder for each source folder keeps equal names apart
    for element in (*file.root.findall("link/visual"), *file.root.findall("link/collision")):
        with suppress(ModelError):  # a missing visual mesh has had its warning
            mesh = file.part("", element).file
            if mesh is not None:
                home = homes.setdefault(mesh.parent, Path(f"meshes{len(homes)}"))
                (folder / home).mkdir(exist_ok=True)
                for source in filter(Path.is_file, (mesh, mesh.with_suffix(".mtl"))):
                    shutil.copyfile(source, folder / home / source.name)
                element.findall("geometry/mesh")[0].set("filename", (home / mesh.name).as_posix())
    ElementTree.ElementTree(file.root).write(folder / urdf.name, encoding="utf-8")
    return folder / urdf.name
