"""Words a controller as a scene, so that its run folder opens like any other."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from controllers import Admittance, JointCompensator, Obstacle, ParameterError, SafeController
from controllers.models import TwoLinkArm, UrdfArm
from controllers.shapes import Box, Capsule, HalfSpace, Shape, Sphere
from controllers.vectors import Vec3, roll_pitch_yaw, subtract
from sim.scene import Scene, change_scene
from sim.scene.loading import make_scene, scene_data
from sim.scene.tables import DriveTable

_LARGEST = 1e3  # stands for an endless size or limit, which a scene cannot hold


def scene_of(controller: SafeController, scene: Scene | None) -> Scene:
    """With one step for each control cycle, and without what only a simulation has."""
    period = controller.drive.period
    data = scene_data(scene) if scene else _tables(controller)
    for table in ("human", "people", "force", "recording"):
        data.pop(table, None)
    if scene and not _walls(controller.obstacles, scene):
        data.pop("workspace", None)
    timing = {
        "timestep": period,
        "drive.period": period,
        "plant.delay": round(controller.drive.delay / period) * period,
    }
    scene = make_scene(data, timing | {"human.kind": "none"})
    return change_scene(scene, live_keys(controller, scene))


def live_keys(controller: SafeController, scene: Scene) -> dict[str, Any]:
    """Those that may change between steps."""
    axes, obstacles = len(scene.axes), controller.obstacles
    enabled = controller.safety.enabled or controller.field is not None
    others = obstacles[_walls(obstacles, scene) :]
    keys = {
        "obstacles": [_obstacle(each, axes, enabled) for each in others],
        "safety.enabled": enabled,
        "safety.safe_distance": controller.safety.safe_distance,
        **_gains("admittance", controller.reference.translation.target, axes),
    }
    if isinstance(controller.reference, JointCompensator):
        keys |= _gains("admittance.rotation", controller.reference.rotation, 3)
    return keys


def capsule_keys(start: Vec3, end: Vec3, radius: float, axes: int) -> dict[str, Any]:
    """Of an obstacle in a scene with that many `axes`."""
    x, y, z = subtract(end, start)
    keys = {"center": np.mean([start, end], axis=0)[:axes].tolist(), "radius": radius}
    if (length := math.hypot(*(x, y, z)[:axes])) < 1e-6:
        return keys
    rotation = [0.0, -math.atan2(z, math.hypot(x, y)), math.atan2(y, x)]
    return keys | {"shape": "capsule", "length": length, "rotation": _turn(rotation, axes)}


def _tables(controller: SafeController) -> dict[str, Any]:
    safety, drive = asdict(controller.safety), asdict(controller.drive)
    robot = _robot(controller.model) | {"q0": controller.start.tolist()}
    robot["tool_radius"] = safety.pop("tool_radius")
    tables = {
        "description": "A recording of a control loop",
        "robot": robot,
        "safety": safety | {"margin": controller.margin},
        "limits": asdict(controller.limits),
        "drive": {key: drive[key] for key in DriveTable.model_fields},
    }
    return _plain(tables)


def _robot(model: object) -> dict[str, Any]:
    if isinstance(model, UrdfArm):
        file = model.description
        return {
            "urdf": str(file.path.absolute()),
            "tool": file.tool,
            "xacro_args": dict(file.xacro_args) if file.xacro_args else None,
            "planar": bool(model.gravity[1]),
        }
    papers = TwoLinkArm()
    if isinstance(model, TwoLinkArm) and (model.lengths, model.base) == (
        papers.lengths,
        papers.base,
    ):
        return {}
    raise ParameterError("only an arm with a URDF can be recorded. Give it as a planar UrdfArm.")


def _plain(value: Any) -> Any:
    """As a scene's file would have it."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return _LARGEST if value == math.inf else value


def _walls(obstacles: Sequence[Obstacle], scene: Scene) -> int:
    """How many of the first obstacles are the walls of the scene's workspace."""
    names = list(scene.workspace.build()) if scene.workspace else []
    return len(names) * (names == [each.name for each in obstacles[: len(names)]])


def _gains(table: str, gains: Admittance, axes: int) -> dict[str, Any]:
    values = {name: list(getattr(gains, name)[:axes]) for name in ("mass", "damping", "stiffness")}
    return {f"{table}.{key}": each for key, each in (values | {"axes": list(gains.axes)}).items()}


def _obstacle(obstacle: Obstacle, axes: int, enabled: bool) -> dict[str, Any]:
    """A scene enforces nothing while safety is not `enabled`, but should once it is."""
    keys = _shape(obstacle.shape, axes) | {"name": obstacle.name, "gains": list(obstacle.gains)}
    keys |= {"enforce": obstacle.enforced or not enabled, "exempt": list(obstacle.exempt)}
    return keys | {"motion": {"kind": "hold"}} if obstacle.motion else keys


def _shape(shape: Shape, axes: int) -> dict[str, Any]:
    if isinstance(shape, Sphere):
        return {"center": list(shape.center[:axes]), "radius": shape.radius}
    if isinstance(shape, Capsule):
        return capsule_keys(shape.start, shape.end, shape.radius, axes)
    if isinstance(shape, HalfSpace):
        point, normal = list(shape.point[:axes]), list(shape.normal[:axes])
        return {"shape": "half_space", "center": point, "normal": normal}
    box = shape if isinstance(shape, Box) else _box_around(shape)
    center, size, rotation = box.center[:axes], box.size[:axes], _turn(box.rotation, axes)
    return {"shape": "box", "center": list(center), "size": list(size), "rotation": rotation}


def _box_around(shape: Shape) -> Box:
    if not hasattr(shape, "slab"):
        raise ParameterError(f"{shape!r} cannot be recorded, as it has no method `slab`")
    origin, axes, *bounds, radius = shape.slab()
    lower, upper = np.clip(bounds, -_LARGEST, _LARGEST)
    center = origin + (lower + upper).dot(axes) / 2
    return Box(center, upper - lower + 2 * radius + 1e-9, roll_pitch_yaw(axes.T))


def _turn(rotation: Sequence[float], axes: int) -> list[float]:
    return list(rotation if axes == 3 else rotation[2:])
