"""From a capture's landmarks to the poses of a body that stands at the origin, facing along x."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from controllers.vectors import Array, rotation_matrix
from sim.errors import InputError
from sim.people.body import POINTS, SIDES
from sim.people.capture_files import Tracks, read_tracks
from sim.people.landmarks import Landmark, Landmarks
from sim.people.posture import ANKLE, HALF_HIPS, HAND, SHIN, SPINE, THIGH
from sim.scene.people import Person

_NEEDED = ("pelvis", *(f"{s}_{p}" for s in SIDES for p in ("shoulder", "elbow", "wrist")))
_OPTIONAL = ("head", *(f"{s}_{p}" for s in SIDES for p in ("fingers", "hip", "knee", "ankle")))
# The last is that of Carnegie Mellon's skeletons. No two can both give a plausible arm.
_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "inches": 0.0254, "inches / 0.45": 0.0254 / 0.45}
_SHORTEST_ARM, _USUAL_ARM, _LONGEST_ARM = 0.38, 0.56, 0.7  # m, from the shoulder to the wrist
_UPRIGHT = math.cos(math.radians(35))  # a body this near to an axis may be standing along it
_AXES = ("x", "y", "z", "-x", "-y", "-z")
_LEAP = 0.25  # m; a first frame this far from the second is a pose for calibration
_UP = np.array([0.0, 0.0, 1.0])

Points = dict[str, Array]
"""(frames, 3) for each name."""


@dataclass(frozen=True, eq=False)
class Capture:
    poses: Array  # (frames, 18, 3) m
    rate: float  # Hz
    understood: dict[str, str]  # in words, by topic

    def pose(self, time: float) -> Array:
        """It holds its first pose before it begins, and its last after it ends."""
        last = len(self.poses) - 1
        frame, share = divmod(min(max(time * self.rate, 0.0), last), 1.0)
        before, after = self.poses[int(frame)], self.poses[min(int(frame) + 1, last)]
        return before + share * (after - before)


def read_capture(person: Person) -> Capture:
    """Raises InputError, with the cause and the key that would settle it."""
    path = Path(person.file or "")
    try:
        return _understand(read_tracks(path), person)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _understand(tracks: Tracks, person: Person) -> Capture:
    landmarks = Landmarks(tracks, person.subject)
    found = {name: landmarks.require(name) for name in _NEEDED}
    whole = np.isfinite(np.hstack([each.track for each in found.values()])).all(axis=1)
    if not whole.any():
        raise InputError("its pelvis and arms are never all seen at once. Fill the gaps.")
    for name in _OPTIONAL:
        if (each := landmarks.find(name)) and np.isfinite(each.track[whole]).all():
            found[name] = each
    points = {name: each.track[whole] for name, each in found.items()}
    (unit, unit_words), up = _unit(points, person, tracks), person.up or _up_axis(points)
    axes = _to_upright(up)
    poses = _centred(_complete({name: unit * each @ axes.T for name, each in points.items()}))
    frames = _frames(np.asarray(whole), tracks.rate, list(found.values()))
    leaps = np.linalg.norm(np.diff(poses[:3], axis=0), axis=2).max(axis=1)
    if len(leaps) == 2 and leaps[0] > _LEAP > 5 * leaps[1]:
        poses, frames = poses[1:], f"{frames}; the first is for calibration, and is left out"
    understood = {
        "frames": frames,
        "unit and axis": f"{unit_words}, with {up} up",
        "points": ", ".join(f"{n.replace('_', ' ')} = {e.source}" for n, e in found.items()),
    }
    if missing := [name.replace("_", " ") for name in _OPTIONAL if name not in found]:
        understood["estimated"] = ", ".join(missing)
    return Capture(poses, tracks.rate, understood)


def _frames(whole: np.ndarray, rate: float, used: list[Landmark]) -> str:
    words = f"{whole.sum()} at {rate:.4g} Hz, {whole.sum() / rate:.1f} s"
    if not whole.all():
        words += f"; {(~whole).sum()} at the ends lack a point, and are left out"
    if bridged := max(each.bridged for each in used):
        words += f"; up to {bridged} of a point are bridged"
    return words


def _length(points: Points, start: str, end: str) -> float:
    return float(np.median(np.linalg.norm(points[end] - points[start], axis=1)))


def _unit(points: Points, person: Person, tracks: Tracks) -> tuple[float, str]:
    """The unit [m] that gives the arms a human length, and how it was found."""
    bones = [
        _length(points, f"{side}_{a}", f"{side}_{b}")
        for side in SIDES
        for a, b in (("shoulder", "elbow"), ("elbow", "wrist"))
    ]
    if not max(bones) < 2 * min(bones):
        lengths = ", ".join(f"{bone:.3g}" for bone in bones)
        raise InputError(
            f"the bones of its arms are {lengths} units long, which is no human shape. Check the "
            "names of its shoulders, elbows and wrists."
        )
    arm = sum(bones) / 2
    if person.unit:
        return person.unit, f"in the given unit (an arm is {person.unit * arm:.2f} m)"
    for name, unit in _UNITS.items():
        if _SHORTEST_ARM < unit * arm < _LONGEST_ARM and tracks.unit in (None, unit):
            how = "as it states" if tracks.unit else "by the body's size"
            return unit, f"in {name}, {how} (an arm is {unit * arm:.2f} m)"
    which = "the unit that it states" if tracks.unit else "any usual unit"
    raise InputError(
        f"an arm is {arm:.4g} units long, which is not human in {which}. Give `unit` in metres; "
        f"{_USUAL_ARM / arm:.3g} makes it an average adult."
    )


def _up_axis(points: Points) -> str:
    """An axis that the body stands along at times. Somebody who stoops has two such, and then it
    is the one along which the pelvis clearly travels less."""
    ankles = [points[name] for name in ("left_ankle", "right_ankle") if name in points]
    body = _directions(_middle(points, "shoulder") - np.mean(ankles or [points["pelvis"]], axis=0))
    nearness = np.percentile(np.hstack([body, -body]), 95, axis=0)
    travel = np.tile(points["pelvis"].std(axis=0), 2)
    second, first = nearness.argsort()[-2:]
    if nearness[second] < _UPRIGHT <= nearness[first]:
        return _AXES[first]
    for one, other in ((first, second), (second, first)):
        if nearness[one] >= _UPRIGHT and 2 * travel[one] < travel[other]:
            return _AXES[one]
    raise InputError(
        f"the body leans between the axes {_AXES[first]} and {_AXES[second]}, so which is up is "
        "unclear. Give it as `up`."
    )


def _to_upright(up: str) -> Array:
    """The rotation that takes this axis to z."""
    axis, sign = _AXES.index(up[-1]), -1.0 if up[0] == "-" else 1.0
    return np.roll(np.eye(3), 2 - axis, axis=0) * [[1.0], [sign], [sign]]


def _complete(points: Points) -> Array:
    """(frames, 18, 3). A missing head follows the trunk, and missing legs hang straight."""
    neck = _middle(points, "shoulder")
    spine = _directions(neck - points["pelvis"])
    across = _directions(points["left_shoulder"] - points["right_shoulder"])
    to_head = _directions(points["head"] - neck) if "head" in points else spine
    chest, chin, crown = (SPINE[index] - SPINE[1] for index in (0, 2, 3))
    points |= {"chest": neck + chest * spine, "chin": neck + chin * to_head}
    points["crown"] = neck + crown * to_head
    if "head" in points:  # a long neck, or markers high on the head
        beyond = np.linalg.norm(points["head"] - neck, axis=1, keepdims=True) - crown
        points["crown"] += beyond.clip(0.0, HAND) * to_head
    for side, sign in zip(SIDES, (1.0, -1.0)):
        wrist = points[f"{side}_wrist"]
        hand = points.get(f"{side}_fingers", wrist) - wrist
        forearm = wrist - points[f"{side}_elbow"]
        points[f"{side}_fingers"] = wrist + HAND * _directions(hand + 1e-3 * forearm)
        hip = points.setdefault(f"{side}_hip", points["pelvis"] + sign * HALF_HIPS * across)
        knee = points.setdefault(f"{side}_knee", hip - THIGH * _UP)
        points.setdefault(f"{side}_ankle", knee - SHIN * _UP)
    return np.stack([points[name] for name in POINTS], axis=1)


def _centred(poses: Array) -> Array:
    """So that where they usually are is the origin, and how they usually face is along x."""
    points = dict(zip(POINTS, poses.swapaxes(0, 1)))
    x, y, _ = np.median(points["pelvis"], axis=0)
    floor = np.median(np.minimum(points["left_ankle"], points["right_ankle"])[:, 2]) - ANKLE
    left = np.median(_directions(points["left_shoulder"] - points["right_shoulder"]), axis=0)
    return (poses - (x, y, floor)) @ rotation_matrix(0.0, 0.0, math.atan2(-left[0], left[1]))


def _middle(points: Points, name: str) -> Array:
    return (points[f"left_{name}"] + points[f"right_{name}"]) / 2


def _directions(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
