"""The figures of a run folder."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest

import numpy as np
from matplotlib.axes import Axes

from controllers.errors import PushsafeError
from controllers.vectors import Array
from sim.assembly import Arm, Stage
from sim.record import Log, Run
from sim.view.plots.panels import (
    draw_clearance,
    draw_damping,
    draw_forces,
    draw_grip,
    draw_path,
    draw_position,
    draw_torques,
    draw_tube,
    shade_oscillation,
)
from sim.view.plots.people import draw_contact_speed
from sim.view.plots.style import MAX_POINTS, figure, shared_legend


def draw_run(run: Run) -> None:
    """Write path.png and signals.png."""
    log, stage = run.log(MAX_POINTS), run.stage_at(run.summary.duration)
    _draw_path(run, log, stage)
    _draw_signals(run, log, stage)


def _draw_path(run: Run, log: Log, stage: Stage) -> None:
    planes = {"xy": ""} if run.scene.planar else {"xy": "From above", "xz": "From the side"}
    with figure(run.folder / "path.png", (1.2 + 4 * len(planes), 4.8)) as fig:
        panels = fig.subplots(1, len(planes), squeeze=False)[0]
        for panel, (plane, title) in zip(panels, planes.items()):
            draw_path(panel, log, stage, plane)
            panel.set_title(title)
        shared_legend(fig, panels, columns=3 * len(planes))


def _draw_signals(run: Run, log: Log, stage: Stage) -> None:
    """Joints with and without a torque limit have different units, and so a panel each."""
    axes, limits = run.scene.axes, _torque_limits(run, log)
    limited = np.isfinite(limits)
    groups = [np.flatnonzero(each) for each in (limited, ~limited) if each.any()]
    rest: list[Callable[[Axes, Log], None]] = [draw_clearance]
    rest += [partial(draw_torques, joints=joints, limits=limits) for joints in groups]
    rest += _optional_panels(log)
    if run.summary.people:
        rest.append(partial(draw_contact_speed, touches=run.summary.touches))
    rows = len(axes) + (len(rest) + 1) // 2
    with figure(run.folder / "signals.png", (9.0, 1.7 * rows + 0.5)) as fig:
        grid = fig.subplots(rows, 2, sharex=True)
        for (left, right), axis in zip(grid, axes):
            draw_position(left, log, stage, axis)
            draw_forces(right, log, axis)
            shade_oscillation(right, log)
        for panel, draw in zip_longest(grid[len(axes) :].flat, rest):
            draw(panel, log) if draw else panel.set_visible(False)
        for panel in grid.ravel()[: 2 * len(axes) + len(rest)][-2:]:  # the lowest in each column
            panel.set_xlabel("time [s]")
            panel.tick_params(labelbottom=True)
        shared_legend(fig, grid[: len(axes)].ravel())


def _optional_panels(log: Log) -> list[Callable[[Axes, Log], None]]:
    """Those of the signals that say something. An ordinary drag has one grip and one damping."""

    def column(name: str) -> Array:
        return log[name] if name in log.names else np.zeros(1)

    grips = set(column("grip_stiffness").tolist()) - {0.0}
    gripped = len(grips) > 1 or bool(grips and column("oscillation").any())
    shown = [gripped, gripped or np.ptp(column("damping")), column("tube").any()]
    panels: list[Callable[[Axes, Log], None]] = [draw_grip, draw_damping, draw_tube]
    return [panel for panel, matters in zip(panels, shown) if matters]


def _torque_limits(run: Run, log: Log) -> Array:
    """(n,) N·m; infinite where there is none, or the arm's files can no longer be read."""
    try:
        return Arm(run.scene, dynamics=False).torque_limits
    except PushsafeError:
        return np.full(log.joints("tau").shape[1], np.inf)
