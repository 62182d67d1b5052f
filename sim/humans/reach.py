"""Where the scene's human, or its force file, pushes."""

import numpy as np

from controllers.vectors import vec3
from sim.assembly import Arm
from sim.assembly.places import Place
from sim.errors import InputError
from sim.scene import Scene

RANDOM = "random"
_SHORTEST, _LONGEST = 1.0, 4.0  # s, for which a random place is held


class Reach:
    """On the link that `human.link` names, or on one random place after another.

    Those are the tool point, and points on the surface of the links that lead to it. The push
    fades from one place and grows at the next, each in `stress.rise`.
    """

    def __init__(self, scene: Scene, arm: Arm) -> None:
        link, point, places = scene.human.link or "", scene.human.link_point, arm.places
        self._rise, self._start, self._end = scene.stress.rise, -np.inf, np.inf
        self._place: Place | None = None
        if link == RANDOM and link not in places.links:
            if point:
                raise InputError('human.link_point: needs a link by name, not "random".')
            self._random, self._end = np.random.default_rng([scene.seed, 21]), 0.0
            on_arm = (name for name in places.links if name not in places.beyond_wrist)
            surfaces = ((name, places.corners(name)) for name in on_arm)
            self._surfaces = [(name, corners) for name, corners in surfaces if len(corners)]
        else:
            places.check(link, "human.link")
            self._place = Place(link, vec3(point) if point else places.middle(link))

    def at(self, time: float) -> tuple[Place | None, float]:
        """The place, or None for the tool point, and the share of the push that acts there. That
        is zero in the step in which the place changes."""
        if time >= self._end:
            length = self._random.uniform(_SHORTEST, _LONGEST) + 2 * self._rise
            self._start, self._end, self._place = time, time + length, self._draw()
        margin = min(time - self._start, self._end - time)
        return self._place, min(margin / max(self._rise, 1e-9), 1.0)

    def _draw(self) -> Place | None:
        index = self._random.integers(len(self._surfaces) + 1)
        if index == len(self._surfaces):
            return None
        link, corners = self._surfaces[index]
        return Place(link, vec3(corners[self._random.integers(len(corners))]))
