"""Strip charts of the last seconds."""

import math

import numpy as np

from controllers.vectors import Array
from sim.record.history import HISTORY_SPAN
from sim.view.render import palette
from sim.view.render.canvas import Canvas, Rect
from sim.view.render.frame import Frame
from sim.view.render.layout import round_up
from sim.view.render.palette import Colour, mix

BIN = 1 / 30  # s; a line passes through the worst value of each
_TICKS = (1, 1.2, 1.6, 2, 3, 4, 6, 8, 10)  # all halve to round numbers
_SIZE = 11
_LEAST_CLEARANCE_RANGE = 20.0  # mm


def draw_forces(canvas: Canvas, area: Rect, frame: Frame) -> None:
    rows = frame.history.bins(BIN)
    forces = np.maximum.reduceat(frame.history.forces, rows)
    top = round_up(max(frame.force_range, float(forces.max())), _TICKS)
    chart = _Chart(canvas, area, "Force [N]", frame, rows, (0.0, top))
    chart.axes([0.0, top / 2, top])
    chart.plot(forces[:, 2], palette.TOTAL, 1.0)
    chart.plot(forces[:, 1], palette.COMPENSATION, 1.7)
    chart.plot(forces[:, 0], palette.HUMAN, 1.7)


def draw_force_values(canvas: Canvas, area: Rect, frame: Frame) -> None:
    """The present forces, in the title line of their chart if there is room."""
    colours = (palette.HUMAN, palette.COMPENSATION, palette.TOTAL) if area.width > 230 else ()
    for index, (value, colour) in enumerate(zip(frame.history.forces[-1], colours)):
        at = (area.right - 48 * (2 - index), area.top + 8)
        words = f"{value:.{int(value < 99.95)}f}"
        canvas.text(words, at, 12, mix(colour, palette.DARK, 0.15), bold=True, align=1)


def draw_clearance(canvas: Canvas, area: Rect, frame: Frame) -> None:
    rows = frame.history.bins(BIN)
    values = 1e3 * np.minimum.reduceat(frame.history.clearance, rows)
    finite = np.isfinite(values)
    high, low = values[finite].max(initial=_LEAST_CLEARANCE_RANGE), values.min(initial=0.0)
    top = round_up(high, _TICKS)
    bottom = -round_up(max(-low, top / 4), _TICKS) if low < 0 else -top / 8
    chart = _Chart(canvas, area, "Clearance [mm]", frame, rows[finite], (bottom, top))
    zero, plot = chart.height(0.0), chart.area
    forbidden = Rect(plot.left, zero, plot.width, plot.bottom - zero)
    canvas.box(forbidden, mix(palette.VIOLATION, palette.WHITE, 0.87))
    chart.axes([0.0, top, bottom if low < 0 else top / 2])
    canvas.box(Rect(plot.left, zero, plot.width, 1), palette.VIOLATION)
    chart.plot(values[finite], palette.TOOL, 1.7)


class _Chart:
    """Fills from the left, and scrolls once it is full."""

    def __init__(
        self,
        canvas: Canvas,
        area: Rect,
        title: str,
        frame: Frame,
        rows: np.ndarray,
        limits: tuple[float, float],
    ) -> None:
        self._canvas, self._limits = canvas, limits
        self.area = Rect(area.left + 32, area.top + 26, area.width - 32, area.height - 44)
        self._start = max(frame.sample.time - HISTORY_SPAN, 0.0)
        self._time_scale = self.area.width / HISTORY_SPAN  # pt/s
        self._x = self.area.left + (frame.history.times[rows] - self._start) * self._time_scale
        canvas.text(title, (area.left, area.top + 8), 12, bold=True)

    def height(self, value: float) -> float:
        low, high = self._limits
        return self.area.bottom - (value - low) / (high - low) * self.area.height

    def axes(self, ticks: list[float]) -> None:
        """Of two ticks too close for both labels, the earlier in `ticks` stays."""
        canvas, area = self._canvas, self.area
        heights = [self.height(tick) for tick in ticks]
        for index, (tick, y) in enumerate(zip(ticks, heights)):
            if all(abs(y - earlier) > _SIZE for earlier in heights[:index]):
                canvas.box(Rect(area.left, y, area.width, 1), palette.BORDER)
                words = f"{tick / 1e3:g}k" if abs(tick) >= 1e3 else f"{tick:g}"
                canvas.text(
                    words.replace("-", "−"), (area.left - 5, y), _SIZE, palette.MUTED, align=1
                )
        every = 2 if area.width > 200 and self._start < 900 else 4  # s
        for second in range(
            math.ceil(self._start / every) * every, int(self._start + HISTORY_SPAN) + 1, every
        ):
            x = area.left + (second - self._start) * self._time_scale
            canvas.box(Rect(x, area.bottom, 1, 4), palette.BORDER)
            align = max(0.5, 1 - (area.right + 6 - x) / 30)  # the last label stays inside
            canvas.text(f"{second} s", (x, area.bottom + 12), _SIZE, palette.MUTED, align=align)

    def plot(self, values: Array, colour: Colour, width: float) -> None:
        low, high = self._limits
        y = np.interp(values, (low, high), (self.area.bottom, self.area.top))
        self._canvas.line(np.column_stack([self._x, y]), colour, width)
