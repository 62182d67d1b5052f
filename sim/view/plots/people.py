"""The panel of a run's figure that shows how fast links came at people."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from sim.people import Touch
from sim.record import Log
from sim.view.plots.style import BLUE, GREEN, GREY, RED


def draw_contact_speed(panel: Axes, log: Log, touches: Sequence[Touch]) -> None:
    """Of the link near a person that would touch hardest, with a dot for each touch."""
    panel.plot(log["t"], log["permitted_speed"], color=GREY, label="permitted")
    panel.plot(log["t"], log["contact_speed"].clip(0.0), color=BLUE, label="near a person")
    for colour, label, too_fast in ((GREEN, "touch", False), (RED, "too fast", True)):
        if dots := [(t.time, max(t.speed, 0.0)) for t in touches if (t.share > 1) == too_fast]:
            panel.plot(*np.transpose(dots), "o", markersize=4, color=colour, label=label)
    panel.set(ylabel="link's speed [m/s]", xmargin=0)
    panel.legend(loc="lower left", bbox_to_anchor=(0, 0.95), ncols=4)
