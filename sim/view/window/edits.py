"""The changes to a scene that the mouse and the keys ask for, as dotted keys."""

from typing import Any, TypeAlias

import numpy as np

from controllers.vectors import Floats
from sim.people import standing_place
from sim.scene import Scene

Changes: TypeAlias = dict[str, Any]

_SMALLEST = 0.002  # m; a ball that shrinks below this becomes a point


def added_obstacle(scene: Scene, shape: str, center: Floats, radius: float) -> Changes:
    """A sphere or a box, with the gains of the obstacles before it."""
    axes = len(scene.axes)
    new: Changes = {"shape": shape, "center": _rounded(center[:axes])}
    new |= (
        {"size": _rounded([2 * radius] * axes)} if shape == "box" else {"radius": round(radius, 3)}
    )
    if scene.obstacles:
        new["gains"] = scene.obstacles[-1].gains
    return {"obstacles": [*_obstacles(scene), new]}


def removed_obstacle(scene: Scene, index: int) -> Changes:
    return {"obstacles": [each for n, each in enumerate(_obstacles(scene)) if n != index]}


def moved_obstacle(scene: Scene, index: int, shift: Floats) -> Changes:
    center = scene.obstacles[index].center
    return {f"obstacles.{index}.center": _rounded(np.add(center, shift[: len(center)]))}


def moved_person(scene: Scene, index: int, shift: Floats) -> Changes:
    """They stay on the floor."""
    place = np.add(standing_place(scene, index), (shift[0], shift[1], 0.0))
    return {f"people.{index}.position": _rounded(place)}


def resized_obstacle(scene: Scene, index: int, factor: float) -> Changes:
    obstacle, sizes = scene.obstacles[index], dict[str, Any]()
    if obstacle.shape == "sphere":
        radius = (obstacle.radius or 0.0) * factor
        sizes["radius"] = round(radius, 5) if radius >= _SMALLEST else 2 * _SMALLEST * (factor > 1)
    elif obstacle.size:
        sizes["size"] = _rounded(np.multiply(obstacle.size, factor))
    elif obstacle.length:
        sizes["length"], sizes["radius"] = _rounded(
            [obstacle.length * factor, (obstacle.radius or 0.0) * factor]
        )
    return {f"obstacles.{index}.{name}": value for name, value in sizes.items()}


def moved_wall(scene: Scene, index: int, inwards: float) -> Changes:
    """The wall with that index among the boundaries, moved along its normal [m]."""
    assert scene.workspace
    if not scene.workspace.polygon:
        axis, is_upper = divmod(index, 2)
        corner = np.array(scene.workspace.max if is_upper else scene.workspace.min)
        corner[axis] += -inwards if is_upper else inwards
        return {"workspace.max" if is_upper else "workspace.min": _rounded(corner)}
    corners = np.array(scene.workspace.polygon)
    normal = np.array(list(scene.workspace.build().values())[index].normal[:2])
    moved, count = corners.copy(), len(corners)
    for end, neighbour in ((index, index - 1), ((index + 1) % count, (index + 2) % count)):
        side = corners[neighbour] - corners[end]  # each end slides along the next wall
        rise = side @ normal
        moved[end] += inwards * (side / rise if abs(rise) > 1e-9 else normal)
    return {"workspace.polygon": [_rounded(corner) for corner in moved]}


def _obstacles(scene: Scene) -> list[Changes]:
    return [each.model_dump(mode="json", exclude_none=True) for each in scene.obstacles]


def _rounded(values: Floats) -> list[float]:
    """To 0.01 mm, so that a saved scene is fit to read."""
    return [round(float(value), 5) + 0.0 for value in values]
