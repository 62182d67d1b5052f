"""The columns that the log of a scene with people has besides the others."""

import math
from collections.abc import Mapping

import numpy as np

from sim.people import POINTS
from sim.sample import People

_SCALARS = ("slowing_part", "fast_part", "contact_speed", "permitted_speed")


def people_columns(count: int) -> list[str]:
    points = (
        f"person{n}_{point}_{axis}" for n in range(count) for point in POINTS for axis in "xyz"
    )
    return [*_SCALARS, *points] if count else []


def people_row(people: People) -> list[float]:
    places = people.poses.round(4).ravel().tolist()  # to 0.1 mm, which keeps the file small
    return [people.slowing, people.too_fast, people.speed, people.permitted, *places]


def read_people(row: Mapping[str, float]) -> People | None:
    """It lists no touches; those are in the summary."""
    if _SCALARS[0] not in row:
        return None
    names = people_columns(sum(name.endswith(f"_{POINTS[0]}_x") for name in row))
    slowing, too_fast, speed, permitted, *places = (row.get(name, math.nan) for name in names)
    poses = np.reshape(places, (-1, len(POINTS), 3))
    return People(poses, int(slowing), int(too_fast), speed, permitted)
