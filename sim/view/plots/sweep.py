"""The figures of `sweep`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from controllers.vectors import Array
from sim.record import Summary
from sim.view.plots.style import BLUE, DARK, RED, figure, shared_legend

_MEASURES = {
    "min_clearance": ("least clearance [mm]", 1e3),
    "rms_compensation": ("RMS added force [N] (less is more compliant)", 1.0),
    "rms_jerk": ("RMS jerk [m/s³] (less is smoother)", 1.0),
}
_MOST_LABELS = 10  # along a side of a heat map


def draw_sweep(
    axes: Mapping[str, Sequence[str]], runs: Sequence[Summary | None], best: int | None, out: Path
) -> None:
    """`runs` are in the grid's order, with None for one that failed."""
    values = {
        name: scale * np.array([getattr(run, name, None) for run in runs], dtype=float)
        for name, (_, scale) in _MEASURES.items()
    }
    safe = np.array([run is not None and run.safe for run in runs])
    with figure(out / "trade_off.png", (9.0, 3.8)) as fig:
        panels = fig.subplots(1, 2, sharey=True)
        for panel, name in zip(panels, ("rms_compensation", "rms_jerk")):
            x, y = values[name], values["min_clearance"]
            panel.axhline(0.0, color=RED, linewidth=0.7)
            panel.plot(x[safe], y[safe], "o", color=BLUE, markersize=4, label="safe")
            panel.plot(x[~safe], y[~safe], "x", color=RED, label="not safe")
            if best is not None:
                panel.plot(
                    x[best], y[best], "o", color=DARK, markersize=11, mfc="none", label="best"
                )
            panel.set_xlabel(_MEASURES[name][0])
        panels[0].set_ylabel(_MEASURES["min_clearance"][0])
        shared_legend(fig, panels)
    if len(axes) == 2:
        with figure(out / "heat_map.png", (12.0, 4.0)) as fig:
            for panel, name in zip(fig.subplots(1, 3), _MEASURES):
                _draw_heat_map(panel, axes, values[name], safe, best)
                panel.set_title(_MEASURES[name][0])
            fig.suptitle("Framed: the best. Crossed: not safe. Blank: failed.", fontsize=8)


def _draw_heat_map(
    panel: Axes,
    axes: Mapping[str, Sequence[str]],
    values: Array,
    safe: np.ndarray,
    best: int | None,
) -> None:
    (down, rows), (across, columns) = axes.items()
    # Rounded, or the colours would spread over differences that are only numerical noise.
    table = values.round(3).reshape(len(rows), len(columns))
    image = panel.imshow(table, cmap="Blues", origin="lower", aspect="auto")
    panel.figure.colorbar(image, ax=panel)
    for axis, key, labels in ((panel.xaxis, across, columns), (panel.yaxis, down, rows)):
        every = -(-len(labels) // _MOST_LABELS)
        axis.set_ticks(range(0, len(labels), every), labels[::every])
        axis.set_label_text(key)
    if sum(map(len, columns)) > 36:
        panel.tick_params(axis="x", labelrotation=45)
    y, x = np.divmod(np.flatnonzero(~safe & np.isfinite(values)), len(columns))
    panel.plot(x, y - 0.25, "x", color=RED)
    if max(table.shape) <= _MOST_LABELS:
        for (row, column), value in np.ndenumerate(table):
            if np.isfinite(value):
                color = "white" if value > np.interp(0.6, [0, 1], image.get_clim()) else DARK
                panel.text(column, row, f"{value:.3g}", ha="center", va="center", color=color)
    if best is not None:
        row, column = divmod(best, len(columns))
        panel.add_patch(
            Rectangle((column - 0.48, row - 0.48), 0.96, 0.96, fill=False, color=DARK, lw=2)
        )
