"""Where the built-in scenes and robots are."""

import os
import re
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent  # wheel, or clone
_PACKAGED = re.compile(r"package://(pushsafe|pybullet_data)(/[^/\\:]+)+")


def builtin_scenes() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_DATA / "scenes").glob("*.toml"))}


def is_arm_file(name: str) -> bool:
    """Whether `name` is that of a robot's description, rather than of a scene or a run folder."""
    return name.lower().endswith((".urdf", ".xacro", ".xml")) and not os.path.isdir(name)  # noqa: PTH112


def is_packaged(urdf: str) -> bool:
    """Whether it names a file of our own data. A name that climbs out of that does not."""
    return _PACKAGED.fullmatch(urdf) is not None and ".." not in urdf.split("/")


def urdf_path(urdf: str) -> Path:
    """The file that a scene's `robot.urdf` names."""
    if not is_packaged(urdf):
        return Path(urdf)
    package, inside = urdf.removeprefix("package://").split("/", 1)
    if package == "pushsafe":
        return _DATA / "assets" / inside
    import pybullet_data

    return Path(pybullet_data.getDataPath()) / inside
