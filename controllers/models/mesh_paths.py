"""Finds the mesh that a URDF names, also where the name is from another machine."""

import os
import re
from contextlib import suppress
from pathlib import Path

from controllers.errors import ModelError
from controllers.models.mesh_file import FORMATS
from controllers.models.ros_packages import declared_name, package_folders

_PACKAGED = re.compile(r"(?:(?:package|model)://|(?:file://)?\$\(find )([^/)]+)\)?/+(.*)")
_INSTALLED = re.compile(r".*/share/([^/]+)/+(.*)")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")


def find_mesh(name: str, urdf: Path, *, confined: bool = False) -> Path:
    """The file that `name` in `urdf` means. Raises ModelError, which says only how to mend it.

    If `confined`, nothing outside the folder of `urdf` is looked at.
    """
    name, urdf = name.replace("\\", "/"), urdf.resolve()
    plain = name.removeprefix("file://")
    packaged, place = _PACKAGED.fullmatch(name), urdf.parent / plain
    if confined and (packaged or not Path(os.path.realpath(place)).is_relative_to(urdf.parent)):
        raise ModelError(
            "The arm of a run folder (robot.confined) may use only meshes in or below its own "
            "folder. Copy the mesh there, and name it by a relative path."
        )
    if packaged:
        return _in_package(packaged[1], packaged[2], urdf)
    if found := _existing(place):
        return found
    if confined or not _ABSOLUTE.match(plain):
        raise ModelError(f"A relative path starts from this file's folder.{_likely(place)}")
    # Expanding xacro leaves the paths of the machine on which that was done.
    if installed := _INSTALLED.fullmatch(plain):
        return _in_package(installed[1], installed[2], urdf)
    for folder in urdf.parents:
        if (package := declared_name(folder)) and f"/{package}/" in plain:
            return _in_package(package, plain.rpartition(f"/{package}/")[2], urdf)
    raise ModelError(
        "This machine has no such file. Name it by its path from this file's folder, or as "
        f"package://PACKAGE/PATH.{_likely(place)}"
    )


def _in_package(package: str, inside: str, urdf: Path) -> Path:
    folders = []
    for folder in package_folders(package, urdf):
        if found := _existing(folder / inside):
            return found
        folders.append(folder)
    # The package's folder may be a parent under another name, with nothing that says so.
    for folder in urdf.parents[:3]:
        if found := _existing(folder / inside):
            return found
    if not folders:
        raise ModelError(
            f"Put its package '{package}' beside this file's, or add the folder that holds it to "
            "ROS_PACKAGE_PATH."
        )
    raise ModelError(
        f"Its package is at {folders[0]}, but lacks '{inside}'. Put the file there, or correct "
        f"its name.{_likely(folders[0] / inside)}"
    )


def _existing(place: Path) -> Path | None:
    if not os.path.isfile(place):  # noqa: PTH113 (Path.is_file raises on a name too long)
        return None
    return place.parent.resolve() / place.name  # a link's target may lack the suffix


def _likely(place: Path) -> str:
    """Offers the same name in another case or format. A merely similar one is another link's."""
    with suppress(OSError):
        for file in sorted(place.parent.iterdir()):
            same = file.stem.lower() == place.stem.lower() and file.suffix.lower() in FORMATS
            if same and file.is_file():
                return f" Did you mean '{file.name}'?"
    return ""
