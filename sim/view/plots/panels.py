"""The panels that figures are made of."""

import math
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from controllers.shapes import HalfSpace
from controllers.vectors import Array
from sim.assembly import Boundary, Stage
from sim.record import Log
from sim.view.plots.style import BAND, BLUE, DARK, GREEN, GREY, JOINT_COLORS, ORANGE, RED, SOLID

_FAR = 50.0  # m; stands for the endless extent of a half-space
_ANGLES = np.linspace(0, 2 * np.pi, 181)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def draw_stage(
    panel: Axes, stage: Stage, seen: Array, plane: str = "xy", time: float = 0.0
) -> None:
    """Walls and obstacles with their safe distances, framed around them and the points `seen`."""
    scene, pick = stage.scene, ["xyz".index(axis) for axis in plane]
    reach = scene.safety.safe_distance + scene.robot.tool_radius * (not scene.measures_arm)
    # Seen from the front, a half-space would hide everything.
    shown = [each for each in stage.boundaries if not _faces_the_viewer(each, pick)]
    outlines = [_outlines(each, time, pick, reach) for each in shown]
    bodies, bands = np.reshape(outlines, (-1, 2, *_CIRCLE.shape)).swapaxes(0, 1)
    if shown:  # one artist for all, since each costs milliseconds
        if scene.planar:
            _fill(panel, bands, color=BAND, zorder=0, label="safe distance")
        alpha = 1.0 if scene.planar else 0.45
        _fill(panel, bodies, color=SOLID, zorder=0.5, alpha=alpha, label="wall or obstacle")
    tiny = np.ptp(bodies, axis=1).max(axis=1) < 2e-3
    panel.plot(*bodies[tiny, 0].T, "o", color=GREY, markersize=3, zorder=0.6)
    framed = [
        seen,
        *(band for band, each in zip(bands, shown) if not isinstance(each.shape, HalfSpace)),
    ]
    if workspace := scene.workspace:
        corners = np.array(workspace.polygon or [workspace.min or [], workspace.max or []])
        framed += [corners[:, pick]] if max(pick) < corners.shape[1] else []
    points = np.vstack(framed)
    pad = max(0.07 * np.ptp(points, axis=0).max(), 0.01)
    (left, bottom), (right, top) = points.min(axis=0) - pad, points.max(axis=0) + pad
    panel.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    panel.set(xlabel=f"{plane[0]} [m]", ylabel=f"{plane[1]} [m]")


def _faces_the_viewer(boundary: Boundary, pick: list[int]) -> bool:
    shape = boundary.shape
    return isinstance(shape, HalfSpace) and np.hypot(*np.take(shape.normal, pick)) < 1 - 1e-9


def _outlines(
    boundary: Boundary, time: float, pick: list[int], grown: float
) -> tuple[Array, Array]:
    """The silhouette of a shape, as its farthest point in each direction, and the same `grown`."""
    origin, axes, lower, upper, radius = boundary.shape.slab()
    local = np.clip(list(product(*zip(lower, upper))), -_FAR, _FAR)
    corners = (local @ axes + origin + boundary.moved(time).position)[:, pick]
    outline = corners[(_CIRCLE @ corners.T).argmax(axis=1)]
    if isinstance(boundary.shape, HalfSpace):
        return outline, outline + grown * np.take(boundary.shape.normal, pick)
    return outline + radius * _CIRCLE, outline + (radius + grown) * _CIRCLE


def _fill(panel: Axes, polygons: Array, **style: Any) -> None:
    panel.add_collection(PolyCollection(list(polygons), linewidth=0, **style), autolim=False)


def draw_path(panel: Axes, log: Log, stage: Stage, plane: str = "xy") -> None:
    tool, desired = (np.column_stack([log[p + axis] for axis in plane]) for p in ("", "desired_"))
    draw_stage(panel, stage, np.vstack([tool, desired]), plane, log["t"][-1])
    panel.plot(*desired.T, "--", color=GREY, linewidth=0.9, label="desired")
    panel.plot(*tool.T, color=BLUE, label="tool")
    panel.plot(*tool[0], "o", color=BLUE, markersize=3.5, label="start")
    if (broken := log["clearance"] < -1e-6).any():
        unsafe = np.where(broken[:, None], tool, np.nan)
        panel.plot(*unsafe.T, color=RED, linewidth=1.6, label="safe distance broken")


def draw_position(panel: Axes, log: Log, stage: Stage, axis: str) -> None:
    scene, time = stage.scene, log["t"]
    panel.plot(time, log[f"desired_{axis}"], "--", color=GREY, linewidth=0.9, label="desired")
    panel.plot(time, log[axis], color=BLUE, label="tool")
    if (workspace := scene.workspace) and workspace.min and workspace.max:
        index, reach = "xyz".index(axis), scene.safety.safe_distance + scene.robot.tool_radius
        for wall, inward in ((workspace.min[index], reach), (workspace.max[index], -reach)):
            panel.axhspan(wall, wall + inward, color=BAND, linewidth=0, zorder=0)
    panel.set(ylabel=f"{axis} [m]", xmargin=0)


def draw_forces(panel: Axes, log: Log, axis: str) -> None:
    time, human, added = log["t"], log[f"force_{axis}"], log[f"comp_{axis}"]
    panel.plot(time, human, color=ORANGE, label="human force")
    panel.plot(time, added, color=GREEN, label="compensating force")
    panel.plot(time, human + added, color=DARK, linewidth=0.7, zorder=1.9, label="total force")
    panel.set(ylabel=f"force, {axis} [N]", xmargin=0)


def draw_clearance(panel: Axes, log: Log, color: str = BLUE, label: str | None = None) -> None:
    panel.axhline(0.0, color=RED, linewidth=0.7)
    finite = np.where(np.isfinite(log["clearance"]), log["clearance"], np.nan)
    panel.plot(log["t"], 1e3 * finite, color=color, label=label)
    panel.set(ylabel="clearance [mm]", xmargin=0)


def draw_torques(panel: Axes, log: Log, joints: np.ndarray, limits: Array) -> None:
    """The joints with these indices, as shares of their `limits`, or in N·m if they have none."""
    torques, limited = log.joints("tau"), np.isfinite(limits[joints]).all()
    for joint in joints.tolist():
        lap, color = divmod(joint, len(JOINT_COLORS))
        values = 100 * torques[:, joint] / limits[joint] if limited else torques[:, joint]
        style: Any = {"color": JOINT_COLORS[color], "linestyle": ("-", "--", ":")[lap % 3]}
        panel.plot(log["t"], values, label=str(joint + 1), linewidth=0.9, **style)
    for limit in (-100, 100) if limited else ():
        panel.axhline(limit, color=GREY, linewidth=0.7, linestyle="--")
    panel.set(ylabel=f"joint torque [{'% of limit' if limited else 'N·m'}]", xmargin=0)
    panel.legend(
        title="joint",
        loc="center left",
        bbox_to_anchor=(1.0, 0.5),
        ncols=math.ceil(len(joints) / 8),
        handlelength=1.4,
        labelspacing=0.15,
    )


def draw_grip(panel: Axes, log: Log) -> None:
    panel.plot(log["t"], log["grip_stiffness"], color=ORANGE)
    panel.set(ylabel="grip [N/m]", xmargin=0)


def draw_damping(panel: Axes, log: Log, color: str = BLUE) -> None:
    panel.plot(log["t"], log["damping"], color=color)
    panel.set(ylabel="damping [N·s/m]", xmargin=0)


def draw_tube(panel: Axes, log: Log) -> None:
    panel.plot(log["t"], 100 * log["tube"], color=GREEN)
    panel.axhline(100, color=GREY, linewidth=0.7, linestyle="--")
    panel.set(ylabel="tube used [%]", xmargin=0)


def shade_oscillation(panel: Axes, log: Log, color: str = RED, label: str = "oscillation") -> None:
    if "oscillation" in log.names and (where := log["oscillation"] > 0).any():
        style: Any = {"color": color, "alpha": 0.12, "linewidth": 0, "label": label}
        panel.fill_between(log["t"], 0, 1, where, transform=panel.get_xaxis_transform(), **style)
