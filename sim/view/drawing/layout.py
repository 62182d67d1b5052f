"""Where the parts of a picture go, at any size."""

from dataclasses import dataclass
from typing import Self

from sim.view.drawing.canvas import Rect

MARGIN = 18.0  # pt, inside every strip
_HEADER, _LEGEND = 46.0, 56.0
_PANEL_WIDTH, _PANEL_HEIGHT = 300.0, 164.0
_LEAST_HEIGHT = 440.0  # pt, without controls
_LEGIBLE = 0.85  # px/pt; the type shrinks below this only to avoid overlap


@dataclass(frozen=True)
class Layout:
    """Rectangles in points, of which a picture 720 px high has one to the pixel."""

    scale: float  # px/pt
    whole: Rect
    header: Rect
    view: Rect
    legend: Rect
    panel: Rect
    drawer: Rect  # under the panel, for sliders
    footer: Rect  # under everything, for a timeline

    @classmethod
    def fit(cls, size: tuple[int, int], drawer: float = 0.0, footer: float = 0.0) -> Self:
        """For `size` [px]. An upright picture without controls has its panel underneath."""
        stacked = size[0] < 1.2 * size[1] and not drawer + footer
        least = (600.0, 560.0) if stacked else (940.0, _LEAST_HEIGHT + drawer + footer)
        scale = min(max(size[1] / 720, _LEGIBLE), size[0] / least[0], size[1] / least[1])
        whole = Rect(0, 0, size[0] / scale, size[1] / scale)
        bottom = whole.height - footer
        if stacked:
            panel = Rect(0, bottom - _PANEL_HEIGHT, whole.width, _PANEL_HEIGHT)
            width, height = whole.width, panel.top
        else:
            panel = Rect(whole.width - _PANEL_WIDTH, 0, _PANEL_WIDTH, bottom - drawer)
            width, height = panel.left, bottom
        return cls(
            scale,
            whole,
            Rect(0, 0, width, _HEADER),
            Rect(0, _HEADER, width, height - _HEADER - _LEGEND),
            Rect(0, height - _LEGEND, width, _LEGEND),
            panel,
            Rect(panel.left, panel.bottom, panel.width, drawer),
            Rect(0, bottom, whole.width, footer),
        )
