"""The figures of a run folder."""

from sim.record import Run
from sim.view.plots.panels import draw_clearance, draw_forces, draw_path, draw_position
from sim.view.plots.style import MAX_POINTS, figure, shared_legend


def draw_run(run: Run) -> None:
    """Write path.png and signals.png."""
    log, axes = run.log(MAX_POINTS), run.scene.axes
    stage, time = run.stage_at(run.summary.duration), log["t"]

    planes = {"xy": ""} if run.scene.planar else {"xy": "From above", "xz": "From the side"}
    with figure(run.folder / "path.png", (1.2 + 4 * len(planes), 4.8)) as fig:
        panels = fig.subplots(1, len(planes), squeeze=False)[0]
        for panel, (plane, title) in zip(panels, planes.items()):
            draw_path(panel, log, stage, plane)
            panel.set_title(title)
        shared_legend(fig, panels, columns=3 * len(planes))

    with figure(run.folder / "signals.png", (9.0, 1.7 * len(axes) + 2.2)) as fig:
        grid = fig.subplots(len(axes) + 1, 2, sharex=True)
        for (left, right), axis in zip(grid, axes):
            draw_position(left, log, stage, axis)
            draw_forces(right, log, axis)
        draw_clearance(grid[-1, 0], log)
        torques = log.joints("tau")
        grid[-1, 1].set_prop_cycle(
            color=[str(0.7 * n / torques.shape[1]) for n in range(torques.shape[1])]
        )
        grid[-1, 1].plot(time, torques, linewidth=0.8)
        grid[-1, 1].set_ylabel("joint torques [N·m]\n(darkest at the base)")
        for panel in grid[-1]:
            panel.set_xlabel("time [s]")
        shared_legend(fig, grid.ravel())
