"""Markers to solids and back."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, Pose, Quaternion, Vector3
from rclpy.time import Time
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from controllers import Command, ParameterError, Status
from controllers.people import BodyPart
from controllers.shapes import Capsule, Shape
from controllers.streams import Solid
from controllers.vectors import ZERO, Floats, add, quaternion, quaternion_matrix
from sim.ros.topics import seconds

HOLDING = "holding"  # the text of the hand that holds the arm
GREY = ColorRGBA(r=0.5, g=0.5, b=0.55, a=0.6)
_GREEN, _AMBER = ColorRGBA(r=0.1, g=0.7, b=0.3, a=1.0), ColorRGBA(r=0.95, g=0.6, b=0.1, a=1.0)
_RED = ColorRGBA(r=0.9, g=0.15, b=0.15, a=1.0)
_WALL, _THICKNESS = 1.0, 0.005  # m: how far a half-space is drawn to each side, and how deep
_ARROW = 0.003  # m for each N


def solids_of(array: Any, now: float) -> tuple[dict[str, Solid | None], bool]:
    """Each by name, or None if it is deleted; and whether all others are. `now` [s] is the time of
    the joints. Raises ParameterError."""
    solids: dict[str, Solid | None] = {}
    whole = False
    for marker in array.markers:
        name = f"{marker.ns or 'marker'} {marker.id}"
        if marker.action == Marker.DELETEALL:
            solids, whole = {}, True
        elif marker.action == Marker.DELETE:
            solids[name] = None
        elif marker.type != Marker.TEXT_VIEW_FACING:  # a label is nothing to run into
            solids[name] = _solid(marker, name, now)
    return solids, whole


def _solid(marker: Any, name: str, now: float) -> Solid:
    at, turn, scale = marker.pose.position, marker.pose.orientation, marker.scale
    pose, stamp = np.eye(4), seconds(marker.header.stamp)
    pose[:3, :3] = quaternion_matrix(turn.x, turn.y, turn.z, turn.w)
    pose[:3, 3] = at.x, at.y, at.z
    if not all(0 < each < math.inf for each in (scale.x, scale.y, scale.z)):
        raise ParameterError(f"{name}: each axis of its scale must be above 0.")
    if marker.type == Marker.CUBE:
        size, radius = (scale.x, scale.y, scale.z), 0.0
    elif marker.type == Marker.CYLINDER:
        size, radius = (0.0, 0.0, scale.z), max(scale.x, scale.y) / 2
    elif marker.type == Marker.SPHERE:
        size, radius = (0.0, 0.0, 0.0), max(scale.x, scale.y, scale.z) / 2
    else:
        raise ParameterError(f"{name} has type {marker.type}. Use SPHERE, CYLINDER or CUBE.")
    age = max(now - stamp, 0.0) if stamp else 0.0
    frame, holding = marker.header.frame_id, marker.text == HOLDING
    return Solid(frame, pose, size, radius, age, marker.ns, holding)


def shape_markers(shape: Shape, moved: Floats) -> list[Any]:
    """One marker, and for a capsule also its two ends."""
    origin, axes, lower, upper, radius = shape.slab()
    if math.isinf(lower[2]):
        lower, upper = (-_WALL, -_WALL, -_THICKNESS), (_WALL, _WALL, 0.0)
    ends = np.add(origin, moved) + np.dot([lower, upper], axes)
    center, size, turn = ends.mean(axis=0), np.subtract(upper, lower), quaternion(axes.T)
    if size[0]:
        return [_marker(Marker.CUBE, center, size, GREY, turn)]
    width = max(2 * radius, _THICKNESS)
    balls = [_marker(Marker.SPHERE, end, [width] * 3, GREY) for end in ends]
    if not size[2]:
        return balls[:1]
    return [_marker(Marker.CYLINDER, center, (width, width, size[2]), GREY, turn), *balls]


def body_markers(parts: Iterable[BodyPart], frame: str, now: int) -> list[Any]:
    """As a tracker would publish them at that time [ns]."""
    found = []
    for number, part in enumerate(parts):
        if part.reading:
            found.append(marker := shape_markers(Capsule(*part.reading[:2], part.radius), ZERO)[0])
            taken = Time(nanoseconds=now - round(1e9 * part.reading.age))
            marker.header.frame_id, marker.header.stamp = frame, taken.to_msg()
            marker.ns, marker.id, marker.text = part.region, number, HOLDING * part.holding
    return found


def command_markers(command: Command) -> list[Any]:
    """The reference in the colour of the status, the barriers' force, and the status in words."""
    status, at = command.status, command.reference
    colour = _GREEN if status is Status.FREE else _AMBER if status < Status.CONFLICT else _RED
    arrow = _marker(Marker.ARROW, (0, 0, 0), (0.01, 0.02, 0.0), _AMBER)
    arrow.points = [_point(at), _point(add(at, command.setpoint.compensation, _ARROW))]
    arrow.action = Marker.ADD if any(command.setpoint.compensation) else Marker.DELETE
    words = _marker(Marker.TEXT_VIEW_FACING, add(at, (0.0, 0.0, 0.15)), [0.04] * 3, colour)
    words.text = f"{status.name} {command.cause}".strip()
    return [_marker(Marker.SPHERE, at, [0.04] * 3, colour), arrow, words]


def _marker(
    kind: int, at: Floats, scale: Floats, colour: Any, turn: Floats = (0.0, 0.0, 0.0, 1.0)
) -> Any:
    orientation = Quaternion(**dict(zip("xyzw", map(float, turn))))
    size = Vector3(**dict(zip("xyz", map(float, scale))))
    pose = Pose(position=_point(at), orientation=orientation)
    return Marker(type=kind, pose=pose, scale=size, color=colour)


def _point(at: Floats) -> Any:
    return Point(**dict(zip("xyz", map(float, at))))
