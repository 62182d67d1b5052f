"""The paper's force profile."""

import math
from collections.abc import Sequence

from controllers.vectors import NO_WRENCH, ZERO, Vec3, scaled, vec3
from sim.assembly import Stage
from sim.scene import Scene


class PaperHuman:
    """Rises to twice the amplitude between 4 and 5 s, and falls between 10 and 11 s."""

    def __init__(self, scene: Scene) -> None:
        self._amplitude = vec3(scene.human.amplitude or ZERO)

    def wrench(self, time: float, tool: Vec3, stage: Stage) -> Sequence[float]:
        if not 4.0 <= time < 11.0:
            return NO_WRENCH
        ramp = min(time - 4.0, 11.0 - time, 1.0)
        return scaled(self._amplitude, 1.0 - math.cos(math.pi * ramp)) + ZERO
