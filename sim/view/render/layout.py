"""Where the parts of a frame go at any size, and round steps for its axes and grids."""

import math
from dataclasses import dataclass

from typing_extensions import Self

from sim.view.render.canvas import Rect

MARGIN = 18.0  # pt, inside every strip
_HEADER, _LEGEND = 46.0, 56.0
_PANEL_WIDTH, _PANEL_HEIGHT = 300.0, 164.0
_LEAST_HEIGHT = 440.0  # pt, without controls
_LEGIBLE = 0.85  # px/pt; the type shrinks below this only to avoid overlap
_STEPS = (1, 2, 5, 10)


@dataclass(frozen=True)
class Layout:
    """Rectangles in points, of which a frame 720 px high has one to the pixel."""

    scale: float  # px/pt
    whole: Rect
    header: Rect
    view: Rect
    legend: Rect
    panel: Rect
    sliders: Rect  # under the panel, for sliders
    footer: Rect  # under everything, for a timeline

    @classmethod
    def fit(cls, size: tuple[int, int], sliders: float = 0.0, footer: float = 0.0) -> Self:
        """For `size` [px]. An upright frame without controls has its panel underneath."""
        stacked = size[0] < 1.2 * size[1] and not sliders + footer
        least = (600.0, 560.0) if stacked else (940.0, _LEAST_HEIGHT + sliders + footer)
        scale = min(max(size[1] / 720, _LEGIBLE), size[0] / least[0], size[1] / least[1])
        whole = Rect(0, 0, size[0] / scale, size[1] / scale)
        bottom = whole.height - footer
        if stacked:
            panel = Rect(0, bottom - _PANEL_HEIGHT, whole.width, _PANEL_HEIGHT)
            width, height = whole.width, panel.top
        else:
            panel = Rect(whole.width - _PANEL_WIDTH, 0, _PANEL_WIDTH, bottom - sliders)
            width, height = panel.left, bottom
        return cls(
            scale,
            whole,
            Rect(0, 0, width, _HEADER),
            Rect(0, _HEADER, width, height - _HEADER - _LEGEND),
            Rect(0, height - _LEGEND, width, _LEGEND),
            panel,
            Rect(panel.left, panel.bottom, panel.width, sliders),
            Rect(0, bottom, whole.width, footer),
        )


def round_up(value: float, steps: tuple[float, ...] = _STEPS) -> float:
    """The least of `steps`, times a power of ten, that is at least the positive `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


def round_down(value: float) -> float:
    return 1 / round_up(1 / value)
