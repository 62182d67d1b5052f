"""Finds the points of a body among a capture's joints or markers, by their common names."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from controllers.vectors import Array
from sim.errors import InputError, shorten, suggest
from sim.people.body import SIDES
from sim.people.capture_files import Tracks

LONGEST_GAP = 0.5  # s, that is bridged

# The first name that a file has counts, and a+b is the middle of two. The order tells skeletons
# apart: a "shoulder" is the collarbone where there is an "arm", and a "hand" the wrist.
_CENTRAL = {
    "pelvis": "hips hip pelvis lasi+rasi+lpsi+rpsi lasi+rasi+sacr lias+rias+lips+rips "
    "lfwt+rfwt+lbwt+rbwt lasis+rasis+lpsis+rpsis asisl+asisr+psisl+psisr lasi+rasi lasis+rasis "
    "sacrum sacr",
    "head": "lfhd+rfhd+lbhd+rbhd lhdf+rhdf+lhdb+rhdb head+headend lfhd+rfhd head forehead",
}
_PAIRED = {
    "shoulder": "upperarm uparm arm shldr humerus shoulder sho sae saj acromion acr should",
    "elbow": "elbow forearm lowerarm lowarm radius hle+hme elb hle lateralepicondyle",
    "wrist": "wrist wra+wrb rsp+usp rsp+uhe hand wra wrb wri wr",
    "fingers": "handmiddle1 middle1 hm2+hm5 fin finger handend wristend handindex1",
    "hip": "upleg upperleg thigh femur hip ftc",
    "knee": "knee lowerleg lowleg shin calf tibia leg fle+fme kne fle",
    "ankle": "ankle foot fal+tam ank fal",
}


class Landmark(NamedTuple):
    source: str  # the file's own names
    track: Array  # (frames, 3); NaN before it is first seen, and after it is last seen
    bridged: int  # frames


class Landmarks:
    """Those of one subject. Raises InputError if there are several, and none is chosen."""

    def __init__(self, tracks: Tracks, subject: str | None) -> None:
        self._tracks = tracks
        subjects: dict[str, dict[int, str]] = defaultdict(dict)
        for column, name in enumerate(tracks.names):
            owner, _, own = name.rpartition(":")
            subjects[owner][column] = own
        columns = {owner: _by_plain_name(names) for owner, names in subjects.items()}
        bodies = [
            owner
            for owner, own in columns.items()
            if _matches("pelvis", own) or _matches("left_elbow", own)
        ]
        if subject is not None and subject not in columns:
            raise InputError(f"it has no subject '{subject}'. {suggest(subject, bodies)}")
        if subject is None and len(bodies) > 1:
            raise InputError(f"it holds {' and '.join(bodies)}. Choose one as `subject`.")
        self._columns = columns[next(iter(bodies or columns)) if subject is None else subject]

    def find(self, point: str) -> Landmark | None:
        """Such as "head" or "left_knee"; None if it is missing or has a long gap."""
        try:
            return self.require(point)
        except InputError:
            return None

    def require(self, point: str) -> Landmark:
        problems = []
        for columns in _matches(point, self._columns):
            try:
                return self._middle(columns)
            except InputError as error:
                problems.append(error)
        if problems:
            raise problems[0]
        wanted = " or ".join(" + ".join(group) for group in _spellings(point)[:12:4])
        names = ", ".join(self._tracks.names[same[0]] for same in self._columns.values())
        raise InputError(
            f"it has no {point.replace('_', ' ')} among {shorten(names)}. "
            f"A body needs its pelvis and both arms. Name that point like {wanted}."
        )

    def _middle(self, columns: list[list[int]]) -> Landmark:
        names = [self._tracks.names[same[0]] for same in columns]
        for name, same in zip(names, columns):
            if len(same) > 1:
                raise InputError(f"it has {len(same)} points called '{name}'. Rename all but one.")
        filled, counts = zip(*(self._bridged(same[0]) for same in columns))
        return Landmark(" + ".join(names), np.mean(filled, axis=0), max(counts))

    def _bridged(self, column: int) -> tuple[Array, int]:
        names, points, rate, _ = self._tracks
        seen = np.flatnonzero(np.isfinite(points[:, column]).all(axis=1))
        if not len(seen):
            raise InputError(f"'{names[column]}' is never seen. Label it, and export it again.")
        gaps = np.diff(seen) - 1
        if gaps.max(initial=0) > LONGEST_GAP * rate:
            raise InputError(
                f"'{names[column]}' is lost for {gaps.max() / rate:.2f} s from t = "
                f"{seen[gaps.argmax()] / rate:.2f} s, and only {LONGEST_GAP:g} s is bridged. Fill "
                "that gap, or cut the capture there."
            )
        frames = np.arange(len(points))
        axes = [np.interp(frames, seen, axis, np.nan, np.nan) for axis in points[seen, column].T]
        return np.column_stack(axes), int(gaps.sum())


def _by_plain_name(names: dict[int, str]) -> dict[str, list[int]]:
    """Without case, punctuation, or a prefix that all share, such as "Bip01_"."""
    prefixes = {re.split(r"[\W_]", name)[0] for name in list(names.values())[1:]}  # but the root
    shared = prefixes.pop() if len(prefixes) == 1 else ""
    columns = defaultdict(list)
    for column, name in names.items():
        columns[re.sub(r"[\W_]", "", name.removeprefix(shared)).lower()].append(column)
    return dict(columns)


def _matches(point: str, columns: dict[str, list[int]]) -> list[list[list[int]]]:
    present = (group for group in _spellings(point) if all(name in columns for name in group))
    return [[columns[name] for name in group] for group in present]


def _spellings(point: str) -> list[list[str]]:
    side, _, name = point.partition("_")
    if side not in SIDES:
        return [group.split("+") for group in _CENTRAL[point].split()]
    return [
        [form.format(each) for each in group.split("+")]
        for group in _PAIRED[name].split()
        for form in (side + "{}", side[0] + "{}", "{}" + side, "{}" + side[0])
    ]
