"""Chooses a whole scene for an arm's file, from the arm's size and motors alone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from controllers.models import UrdfArm
from controllers.models.description import guess_tool
from controllers.vectors import Array
from sim.assembly.arm import Arm
from sim.assembly.controller import largest_push
from sim.assembly.pose import natural_pose
from sim.scene import Scene
from sim.scene.keys import Data, as_layer, merge
from sim.scene.library import is_packaged, urdf_path
from sim.scene.loading import make_scene

# Lengths are shares of the reach. docs/own-arm.md states these rules.
_AHEAD, _ABOVE = 0.55, 0.3  # the tool's first place, from the first joint and the floor
_SAFE_DISTANCE, _SAFE_DISTANCES = 0.03, (0.005, 0.05)  # and its least and most [m]
_MARGIN, _MARGINS = 0.005, (0.002, 0.005)
_FASTEST = 1.0  # m/s; a smaller arm moves by its reach in a second
_STRENGTH = 0.5  # the share of the largest push that the first pose allows
_FORCE_PER_REACH, _FORCES = 100.0, (0.1, 150.0)  # N/m, and the least and most force [N]
_STRETCH = 2.0  # of the spring under that force, in heights of the tool above the floor
_ACCELERATION = 10.0  # m/s², that the force gives the admittance's mass
_GYRATION = 0.25  # the radius that turns the admittance into the rotational one
_DRAG = 0.1  # the cursor's distance from the tool at which the mouse hand pulls with that force
_LEAST_INERTIA = 1e-6  # kg·m², the least that a scene takes


def choose_scene(source: str, overrides: Mapping[str, Any]) -> Data:
    """The data of a scene around the URDF or xacro file `source`, for `make_scene`.

    Each choice is made in the light of `overrides` and of the choices before it. The overrides are
    not part of the result. Raises InputError or ModelError.
    """
    file = Path(source)
    urdf = source if is_packaged(source) else str(file.parent.resolve() / file.name)
    data: Data = {"description": f"{file.name} over a floor", "robot": {"urdf": urdf}}

    def choose(choices: Data) -> Scene:
        nonlocal data
        data = merge(data, as_layer(choices))
        return make_scene(data, overrides)

    given = as_layer(dict(overrides)).get("robot")
    axes = 2 if isinstance(given, dict) and given.get("planar") is True else 3
    # The floor has no height yet, but an override may name it by its index.
    robot = choose({"robot.planar": axes == 2, "obstacles": [_floor(0.0, axes)]}).robot
    tool = robot.tool or guess_tool(urdf_path(robot.urdf), xacro_args=robot.xacro_args)
    model = Arm(choose({"robot.tool": tool}), dynamics=False).model

    places = np.array([model.at_rest(pose).tool_position for pose in model.sample_poses(1000)])
    reach = _reach(model, places)
    floor = _floor_height(model, places, reach, axes - 1)
    scene = choose({"obstacles": [_floor(floor, axes)], **_protection(model, reach)})

    pose = scene.robot.q0
    if pose is None:
        target = _tool_target(model, reach, floor, axes - 1)
        pose = (natural_pose(scene, model, target, reach).round(4) + 0.0).tolist()
    arm = model.at_rest(pose)
    force, torque = (
        _STRENGTH * largest_push(scene, model, arm.position, torque=each).size
        for each in (False, True)
    )
    force = float(np.clip(min(force, _FORCE_PER_REACH * reach), *_FORCES))
    torque = float(np.clip(torque, _FORCES[0] * _GYRATION * reach, force * _GYRATION * reach))
    height = max(arm.tool_position[axes - 1] - floor, _ABOVE * reach)
    choose({"robot.q0": pose, **_compliance(force, height, reach), **_push(model, force, torque)})
    return data


def _floor(height: float, axes: int) -> Data:
    level = [0.0] * (axes - 1)
    center, normal = [*level, height], [*level, 1.0]
    return {"name": "the floor", "shape": "half_space", "center": center, "normal": normal}


def _first_joint(model: UrdfArm) -> Array:
    """(3,) its position [m]."""
    return model.at_rest(model.sample_poses(1, 0.0)[0]).frames[:3, 7]


def _reach(model: UrdfArm, places: Array) -> float:
    """[m] from the first joint to the farthest of the tool's (k, 3) sampled `places`."""
    return max(float(np.linalg.norm(places - _first_joint(model), axis=1).max()), 0.01)


def _has_solid_links(model: UrdfArm) -> bool:
    return any(model.link_placement(part.link)[0] for part in model.description.collisions)


def _floor_height(model: UrdfArm, places: Array, reach: float, up: int) -> float:
    """[m]: under the base, unless the tool hardly rises above that, as when the arm hangs."""
    base = [part for part in model.hulls.parts if not part.body] if _has_solid_links(model) else []
    undersides = [part.vertices[:, up].min() - part.radius for part in base]
    height = min(undersides or [0.0, _first_joint(model)[up]])
    low, high = np.quantile(places[:, up], [0.25, 0.9])
    if high < height + 0.1 * reach:
        height = low - _ABOVE * reach
    return round(float(height), 3) + 0.0


def _tool_target(model: UrdfArm, reach: float, floor: float, up: int) -> Array:
    """(3,) [m]. The front is the axis along which the arm points in mid-travel, or else x."""
    first = _first_joint(model)
    pointing = model.at_rest(model.sample_poses(1, 0.0)[0]).tool_position - first
    axis = int(np.abs(pointing[:up]).argmax())
    target = first.copy()
    if abs(pointing[axis]) > 0.3 * reach:
        target[axis] += np.sign(pointing[axis]) * _AHEAD * reach
    else:
        target[0] += _AHEAD * reach
    target[up] = floor + _ABOVE * reach
    return target


def _protection(model: UrdfArm, reach: float) -> Data:
    return {
        "safety.protect": "arm" if _has_solid_links(model) else "tool",
        "safety.safe_distance": _tidy(np.clip(_SAFE_DISTANCE * reach, *_SAFE_DISTANCES)),
        "safety.margin": _tidy(np.clip(_MARGIN * reach, *_MARGINS)),
        "limits.tool_speed": _tidy(min(reach, _FASTEST)),
    }


def _compliance(force: float, height: float, reach: float) -> Data:
    """For pushes of up to `force` [N], on a tool that starts `height` [m] above the floor."""
    mass, stiffness = force / _ACCELERATION, force / (_STRETCH * height)
    radius = _GYRATION * reach
    values = {
        "admittance.mass": mass,
        "admittance.stiffness": stiffness,
        "admittance.rotation.mass": max(mass * radius**2, _LEAST_INERTIA),
        "admittance.rotation.stiffness": stiffness * reach**2,
        "hand.stiffness": force / (_DRAG * reach),
    }
    return {key: _tidy(value) for key, value in values.items()}


def _push(model: UrdfArm, force: float, torque: float) -> Data:
    """The hands stay within what is stated. Motors with no limits hold any push."""
    values = {"hand.max_force": force, "stress.force": force}
    stated = {"limits.push": force}
    if model.axes == 6:
        values["hand.max_torque"] = stated["limits.push_torque"] = torque
    if np.isfinite(model.torque_limits).any():
        values |= stated
    return {key: _tidy(value) for key, value in values.items()}


def _tidy(value: float) -> float:
    """To two significant digits, as a person would write it."""
    return float(f"{value:.2g}")
