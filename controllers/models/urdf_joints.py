"""Reads a URDF's joints, and writes them in a form that Pinocchio and PyBullet read alike."""

import math
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from controllers.models.link_tree import end
from controllers.models.urdf_file import UrdfFile, add_origin, as_text
from controllers.vectors import Array

_MOVING = ("revolute", "continuous", "prismatic")
_ENDLESS = 1e9  # rad; the travel of a continuous joint once it is written as a revolute one


class Joint(NamedTuple):
    """A joint of the chain, in SI units. A limit that does not apply is infinite."""

    name: str
    lower: float
    upper: float
    speed: float
    torque: float
    damping: float
    armature: float  # kg·m², the rotor's inertia as the joint feels it; 0 if it is not given


def read_joint(file: UrdfFile, joint: Element) -> Joint:
    """A joint of the chain. Its travel ends at the soft limits, if it has any."""
    name, kind, limit = joint.get("name", ""), joint.get("type"), joint.find("limit")
    if kind not in _MOVING or joint.find("mimic") is not None:
        raise file.error(
            f"joint '{name}' is {kind if kind not in _MOVING else 'a mimic joint'}. Between the "
            f"base and the tool, use only independent {', '.join(_MOVING)} or fixed joints."
        )
    lower, upper = _travel(file, joint)
    if not lower < upper:
        raise file.error(
            f"joint '{name}' has no travel. Give it <limit lower=… upper=…/> with lower below "
            "upper, or make it continuous or fixed."
        )
    soft = joint.find("safety_controller")
    soft_lower = file.number(soft, "soft_lower_limit", lower)
    soft_upper = file.number(soft, "soft_upper_limit", upper)
    if kind != "continuous" and (soft_lower or soft_upper):  # exporters write 0 for "none"
        if max(lower, soft_lower) < min(upper, soft_upper):
            lower, upper = max(lower, soft_lower), min(upper, soft_upper)
        else:
            file.warn(f"the soft limits of joint '{name}' leave it no travel, and are ignored.")
    given = (file.number(limit, key, 0.0) for key in ("velocity", "effort"))
    speed, torque = (value if value > 0 else math.inf for value in given)
    damping = file.number(joint.find("dynamics"), "damping", 0.0)
    if damping < 0:
        raise file.error(f"joint '{name}' has a negative damping. Correct its <dynamics>.")
    return Joint(name, lower, upper, speed, torque, damping, _armature(file, joint))


def moving_joint(file: UrdfFile, joint: Element) -> Element:
    """The joint with its hard stops. The limits on speed and torque are not the engines' job."""
    # Pinocchio would give a continuous joint two coordinates, a cosine and a sine.
    plain = _bare(joint, "prismatic" if joint.get("type") == "prismatic" else "revolute")
    _copy_origin(file, joint, plain)
    SubElement(plain, "axis", xyz=as_text(_axis(file, joint)))
    lower, upper = np.clip(_travel(file, joint), -_ENDLESS, _ENDLESS).tolist()
    SubElement(plain, "limit", lower=repr(lower), upper=repr(upper), effort="1", velocity="1")
    SubElement(plain, "dynamics", damping=repr(file.number(joint.find("dynamics"), "damping", 0.0)))
    return plain


def held_joint(file: UrdfFile, joint: Element) -> Element:
    """The joint made fixed, as near to zero as its travel allows. A mimic follows its leader."""
    plain = _bare(joint, "fixed")
    if not (position := _held_position(file, joint)):
        _copy_origin(file, joint, plain)
        return plain
    axis, motion = _axis(file, joint), np.eye(4)
    if joint.get("type") == "prismatic":
        motion[:3, 3] = position * axis
    else:
        cross = np.cross(np.eye(3), axis)
        motion[:3, :3] += math.sin(position) * cross + (1 - math.cos(position)) * cross @ cross
    add_origin(plain, file.pose(joint) @ motion)
    return plain


def _armature(file: UrdfFile, joint: Element) -> float:
    """The rotor's inertia times the square of the gear ratio, as Franka or Drake writes them."""
    name, dynamics = joint.get("name"), joint.find("dynamics")
    inertia, ratio = file.number(dynamics, "motor_inertia", 0.0), 1.0
    if inertia:
        ratio = file.number(dynamics, "gear_ratio", 1.0)
    for transmission in file.root.findall("transmission"):
        if [each.get("name") for each in transmission.findall("joint")] == [name]:
            tags = {each.tag: each for each in transmission.findall("actuator/*")}
            if "drake:rotor_inertia" in tags:
                inertia = file.number(tags["drake:rotor_inertia"], "value")
                ratio = file.number(tags.get("drake:gear_ratio"), "value", 1.0)
    if inertia < 0:
        raise file.error(f"joint '{name}' has a negative rotor inertia. Correct it.")
    return inertia * ratio**2


def _held_position(file: UrdfFile, joint: Element, followers: tuple[Element, ...] = ()) -> float:
    if joint.get("type") not in _MOVING:
        return 0.0
    mimic = joint.find("mimic")
    if mimic is not None and joint not in followers:
        for leader in file.root.findall("joint"):
            if leader.get("name") == mimic.get("joint"):
                led = _held_position(file, leader, (*followers, joint))
                return file.number(mimic, "multiplier", 1.0) * led + file.number(
                    mimic, "offset", 0.0
                )
    lower, upper = _travel(file, joint)
    return min(max(0.0, lower), upper) if lower <= upper else 0.0


def _travel(file: UrdfFile, joint: Element) -> tuple[float, float]:
    if joint.get("type") == "continuous":
        return -math.inf, math.inf
    limit = joint.find("limit")
    return file.number(limit, "lower", 0.0), file.number(limit, "upper", 0.0)


def _axis(file: UrdfFile, joint: Element) -> Array:
    axis = joint.find("axis")
    direction = (1.0, 0.0, 0.0) if axis is None else file.numbers(axis, "xyz", 3)
    if not (length := math.hypot(*direction)):
        raise file.error(f"joint '{joint.get('name')}' has an <axis> of zero. Give it a direction.")
    return np.array(direction) / length


def _bare(joint: Element, kind: str) -> Element:
    plain = Element("joint", name=joint.get("name", ""), type=kind)
    for which in ("parent", "child"):
        SubElement(plain, which, link=end(joint, which))
    return plain


def _copy_origin(file: UrdfFile, joint: Element, plain: Element) -> None:
    position, angles = file.pose(joint)[:3, 3], file.numbers(joint.find("origin"), "rpy", 3, 0.0)
    SubElement(plain, "origin", xyz=as_text(position), rpy=as_text(angles))
