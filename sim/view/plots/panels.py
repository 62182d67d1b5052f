"""The panels that figures are made of."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes

from controllers.shapes import HalfSpace
from controllers.vectors import Array
from sim.assembly import Boundary, Stage
from sim.record import Log
from sim.view.plots.style import BAND, BLUE, DARK, GREEN, GREY, ORANGE, RED, SOLID

_FAR = 50.0  # m; stands for the endless extent of a half-space
_ANGLES = np.linspace(0, 2 * np.pi, 181)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def draw_stage(
    panel: Axes, stage: Stage, seen: Array, plane: str = "xy", time: float = 0.0
) -> None:
    """Walls and obstacles with their safe distances, framed around them and the points `seen`."""
    scene, pick = stage.scene, ["xyz".index(axis) for axis in plane]
    reach = scene.safety.safe_distance + scene.robot.tool_radius * (not scene.measures_arm)
    framed = [seen]
    for boundary in stage.boundaries:
        shape = boundary.shape
        if isinstance(shape, HalfSpace) and np.hypot(*np.take(shape.normal, pick)) < 1 - 1e-9:
            continue  # seen from the front, it would hide everything
        band, body = (_outline(boundary, time, pick, extra) for extra in (reach, 0.0))
        if scene.planar:
            panel.fill(*band.T, color=BAND, linewidth=0, zorder=0, label="safe distance")
        alpha = 1.0 if scene.planar else 0.45
        panel.fill(
            *body.T, color=SOLID, linewidth=0, zorder=0.5, alpha=alpha, label="wall or obstacle"
        )
        if np.ptp(body, axis=0).max() < 2e-3:
            panel.plot(*body[0], "o", color=GREY, markersize=3)
        if not isinstance(shape, HalfSpace):
            framed.append(band)
    if workspace := scene.workspace:
        corners = np.array(workspace.polygon or [workspace.min or [], workspace.max or []])
        framed += [corners[:, pick]] if max(pick) < corners.shape[1] else []
    points = np.vstack(framed)
    pad = max(0.07 * np.ptp(points, axis=0).max(), 0.01)
    (left, bottom), (right, top) = points.min(axis=0) - pad, points.max(axis=0) + pad
    panel.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    panel.set(xlabel=f"{plane[0]} [m]", ylabel=f"{plane[1]} [m]")


def _outline(boundary: Boundary, time: float, pick: list[int], extra: float) -> Array:
    """The silhouette of a shape grown by `extra`: its farthest point in each direction."""
    origin, axes, lower, upper, radius = boundary.shape.slab()
    local = np.clip(list(product(*zip(lower, upper))), -_FAR, _FAR)
    corners = (local @ axes + origin + boundary.moved(time).position)[:, pick]
    outline = corners[(_CIRCLE @ corners.T).argmax(axis=1)]
    if isinstance(boundary.shape, HalfSpace):
        return outline + extra * np.take(boundary.shape.normal, pick)
    return outline + (radius + extra) * _CIRCLE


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
