"""Finds the ROS packages that a robot's description names, with no ROS installed."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

_WORKSPACE_DEPTH = 5  # parents of workspace/repository/package/urdf/robots/arm.urdf


def package_folders(name: str, description: Path) -> Iterator[Path]:
    """The folders that may be the package `name`, the likeliest first.

    They are the parents of the file `description`, their siblings, what ROS_PACKAGE_PATH and
    AMENT_PREFIX_PATH hold, and last the packages of repositories that lie beside the file's.
    """
    parents = list(description.resolve().parents)
    listed = _listed("ROS_PACKAGE_PATH")
    installed = [prefix / "share" for prefix in _listed("AMENT_PREFIX_PATH")]
    for root in (*parents, *listed, *installed):
        if root.name == name or declared_name(root) == name:
            yield root
        if os.path.isdir(root / name):  # noqa: PTH112 (Path.is_dir raises on a name too long)
            yield root / name
    workspaces = [parent for parent in parents[:_WORKSPACE_DEPTH] if parent != parent.parent]
    for root in (*listed, *workspaces):
        for pattern in ("*/package.xml", "*/*/package.xml"):
            with suppress(OSError):
                folders = sorted(manifest.parent for manifest in root.glob(pattern))
                yield from (folder for folder in folders if declared_name(folder) == name)


def _listed(variable: str) -> list[Path]:
    return [Path(entry).absolute() for entry in os.getenv(variable, "").split(os.pathsep) if entry]


def declared_name(folder: Path) -> str | None:
    """A package's name, which its folder need not share."""
    with suppress(OSError, ElementTree.ParseError, ValueError, LookupError):
        if (manifest := folder / "package.xml").is_file():
            return ElementTree.parse(manifest).findtext("name", "").strip()
    return None
