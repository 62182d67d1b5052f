"""A run folder may come from anyone, so it reads nothing outside itself and evaluates nothing."""

import os
import shlex
from collections.abc import Iterator
from pathlib import Path

from sim.errors import InputError
from sim.forces.formats.bags import METADATA
from sim.scene.library import builtin_scenes, is_packaged

SCENE_FILE, LOG_FILE, SUMMARY_FILE = "scene.toml", "log.csv", "summary.json"


def was_recorded(scene_file: Path) -> bool:
    """Whether this is the scene of a run, rather than one that a person wrote."""
    beside = (scene_file.with_name(name) for name in (LOG_FILE, SUMMARY_FILE))
    return scene_file.name == SCENE_FILE and any(map(os.path.lexists, beside))


def refuse_link_out(folder: Path, path: Path) -> None:
    """Raise InputError if `path`, which is named as if it were in `folder`, is not."""
    if not _holds(folder, path):
        raise InputError(
            f"{path} is a link that leads out of its run folder, which may read nothing outside "
            "itself. If you trust it, put a copy of the file in the link's place."
        )


def check_named_file(folder: Path, key: str, name: str) -> None:
    """Raise InputError unless the scene of the run `folder` may have the file `name` as `key`."""
    path = Path(name)
    if key == "robot.urdf" and path.suffix.lower() == ".xacro":
        problem = "is a xacro file, which is a program, and pushsafe writes only URDF there"
    elif key == "robot.urdf" and is_packaged(name):
        return
    elif not _holds(folder, path):
        problem = "lies outside the run folder, which may read nothing but itself"
    else:
        for file in _companions(key, path):
            refuse_link_out(folder, file)
        return
    file = folder / SCENE_FILE
    own = [str(folder), "--set", f"{key}={name}"] if was_recorded(file) else [str(file)]
    raise InputError(
        f"{file}: {key} {problem}. If you trust that file, name it yourself: "
        f"`pushsafe run {shlex.join(own)}`."
    )


def check_parent(folder: Path, parent: str) -> None:
    """Raise InputError unless the scene of the run `folder` may extend `parent`."""
    if parent not in builtin_scenes():
        raise InputError(
            f"{folder / SCENE_FILE}: extends = {parent!r}: a run folder may extend only a built-in "
            "scene. If you trust this one, copy it to another name, and run that file."
        )


def _holds(folder: Path, path: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def _companions(key: str, path: Path) -> Iterator[Path]:
    """What may be read along with a file: an arm's meshes and materials, or the parts of a bag."""
    if key == "robot.urdf":
        path = path.resolve().parent
    elif path.name == METADATA:
        path = path.parent
    for parent, folders, files in os.walk(path):
        yield from (Path(parent, name) for name in (*folders, *files))
