"""Reads the named points of a BVH or C3D file, and nothing more."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from controllers.isolation import LimitError, read_isolated
from controllers.vectors import Array
from sim.errors import InputError

_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}


class Tracks(NamedTuple):
    """In the file's own axes and unit."""

    names: list[str]  # of its joints or markers
    points: Array  # (frames, names, 3), NaN where one was not seen
    rate: float  # Hz
    unit: float | None = None  # m, if the file states it


def read_tracks(path: Path) -> Tracks:
    """Raises InputError, whose message lacks the file's name."""
    readers = {".bvh": ("bvhio", _read_bvh), ".c3d": ("ezc3d", _read_c3d)}
    if (suffix := path.suffix.lower()) not in readers:
        raise InputError("a capture must be a .bvh or .c3d file. Export it as one of those.")
    if not path.is_file():
        raise InputError("there is no such file.")
    library, read = readers[suffix]
    for name in (library, "scipy.spatial.transform"):
        import_module(name)  # once, and not in each reading process
    try:
        tracks = read_isolated(partial(read, path), path.stat().st_size)
    except LimitError as error:
        kind = suffix[1:].upper()
        raise InputError(f"it cannot be read as {kind}: {error}. Export it again.") from None
    if not (tracks.points.size and 0 < tracks.rate < np.inf):
        raise InputError("it has no frames of points, or no frame rate. Export it again.")
    return tracks


def _read_bvh(path: Path) -> Tracks:
    import bvhio

    # bvhio waits for ever at the end of a file that is cut short, and skips surplus values.
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    rows = [line.split() for line in text.partition("Frame Time")[2].splitlines()[1:]]
    widths = [len(row) for row in rows if row]
    if not widths:
        raise InputError("it is no BVH file, or it ends before its first frame. Export it again.")
    try:
        header = bvhio.readAsBvh(str(path), loadKeyFrames=False)
        channels = sum(len(joint.Channels) for joint, _, _ in header.Root.layout())
        if len(widths) != header.FrameCount or set(widths) != {channels}:
            raise InputError(
                f"it declares {header.FrameCount} frames of {channels} values, but has "
                f"{widths.count(channels)} such lines among {len(widths)}. Export it again."
            )
        root = bvhio.readAsBvh(str(path)).Root
    except SyntaxError as error:
        raise InputError(f"it is not valid BVH: {error.msg}. Export it again.") from None
    names, points = zip(*_joints(root, np.zeros(3), np.eye(3)[None]))
    rate = 1 / header.FrameTime if header.FrameTime else 0.0
    return Tracks(list(names), np.stack(points, axis=1), rate)


def _joints(joint: Any, origin: Array, axes: Array) -> Iterator[tuple[str, Array]]:
    """The joint and all beyond it in every frame, given its parent's origin and axes."""
    from scipy.spatial.transform import Rotation

    offsets = np.array([key.Position.to_list() for key in joint.Keyframes])
    turns = np.array([key.Rotation.to_list() for key in joint.Keyframes])  # w, x, y, z
    origin = origin + (axes @ offsets[:, :, None])[:, :, 0]
    axes = axes @ Rotation.from_quat(np.roll(turns, -1, axis=1)).as_matrix()
    yield joint.Name, origin
    for child in joint.Children:
        yield from _joints(child, origin, axes)
    if not joint.Children and joint.EndSite.to_list() != [0, 1, 0]:  # bvhio's stand-in for none
        yield f"{joint.Name}_end", origin + axes @ joint.EndSite.to_list()


def _read_c3d(path: Path) -> Tracks:
    import ezc3d

    file = ezc3d.c3d(str(path))
    points, labelling = file["data"]["points"][:3].T, file["parameters"]["POINT"]
    # ezc3d takes a file that is cut short for a shorter one. Some writers count one too many.
    first, last = np.fromfile(path, "<u2", 2, offset=6).tolist()
    if len(points) < last - first < 0xFFFE:
        raise InputError(
            f"it ends after {len(points)} of its {last - first + 1} frames. Export it again."
        )
    names = [label.strip() for label in labelling["LABELS"]["value"]][: points.shape[1]]
    points = points[:, : len(names)].copy()
    points[~points.any(axis=2)] = np.nan  # some systems write an unseen marker as zeros
    unit = _UNITS.get("".join(labelling["UNITS"]["value"][:1]).strip().lower())
    return Tracks(names, points, file["header"]["points"]["frame_rate"], unit)
