"""Projects from the world to the screen and back."""

import math

import numpy as np
from numpy.typing import ArrayLike

from controllers.vectors import Array, Floats, Vec3, vec3
from sim.view.render.canvas import Point, Rect

_PADDING = (26.0, 44.0)  # pt, beside and above what is kept in view; a note fits above
_ZOOMS = (0.3, 16.0)
_AZIMUTH, _ELEVATION = -0.5, 0.36  # rad; from the front, to one side and above
_ELEVATIONS = (0.05, 1.5)  # rad; never from under the floor
_ORBIT = 0.007  # rad/pt
_DISTANCE = 5.0  # of the eye, in radii of the scene. Zooming changes the lens, not this.


class Camera:
    """Looks straight down on a planar scene, and in perspective at any other.

    Attributes:
        area: where the view goes [pt].
        middle, radius: of a ball around `points_in_view`, which the first view shows [m].
        axes: (3, 3), the rows are right, up and towards the eye.
    """

    def __init__(self, points_in_view: Array, planar: bool) -> None:
        self.planar, self.area = planar, Rect(0, 0, 640, 480)
        self.middle = (points_in_view.min(axis=0) + points_in_view.max(axis=0)) / 2
        self.radius = max(float(np.linalg.norm(points_in_view - self.middle, axis=1).max()), 0.01)
        self.distance = math.inf if planar else _DISTANCE * self.radius
        self.target = self.middle
        self._face(_AZIMUTH, _ELEVATION)
        seen = self.flatten(self.to_camera(points_in_view))
        low, high = seen.min(axis=0), seen.max(axis=0)
        self._home = self.middle + (low + high) / 2 @ self.axes[:2]
        self._span = np.maximum(high - low, 0.02).tolist()
        self.reset()

    def reset(self) -> None:
        self.target, self._zoom = self._home, 1.0
        self._face(_AZIMUTH, _ELEVATION)

    @property
    def scale(self) -> float:
        """pt/m, at the depth of the target."""
        sides = zip(self.area.size, _PADDING, self._span)
        fits = ((side - 2 * padding) / span for side, padding, span in sides)
        return self._zoom * min(fits)

    @property
    def eye(self) -> Array:
        return self.target + self.axes[2] * self.distance

    @property
    def state(self) -> tuple[float, ...]:
        """Equal for as long as the view is."""
        return (*self.target.tolist(), *self._angles, self._zoom, *self.area)

    @property
    def projection(self) -> Array:
        """(3, 4): takes a homogeneous world point to w · (x, y, 1), with x and y as `project`."""
        (x, y), scale = self.area.center, self.scale
        right, up, towards = np.column_stack([self.axes, -self.axes @ self.target])
        w = np.array([0.0, 0.0, 0.0, 1.0]) - towards / self.distance
        return np.array([scale * right + x * w, -scale * up + y * w, w])

    def to_camera(self, points: ArrayLike) -> Array:
        """World points in the camera's axes, from its target [m]."""
        return (np.asarray(points) - self.target) @ self.axes.T

    def flatten(self, seen: Array) -> Array:
        """Where the rays to points from `to_camera` cross the target's plane [m]."""
        return seen[..., :2] * self.magnification(seen)[..., None]

    def magnification(self, seen: Array) -> Array:
        """How much larger than at the target things look at points from `to_camera`."""
        return 1 / np.maximum(1 - seen[..., 2] / self.distance, 0.05)

    def project(self, points: ArrayLike) -> Array:
        """(…, 3) world points on the screen [pt]."""
        scale = self.scale
        return self.flatten(self.to_camera(points)) * (scale, -scale) + self.area.center

    def scale_at(self, point: Floats) -> float:
        return self.scale * float(self.magnification(self.to_camera(point)))

    def unproject(self, at: Point, beside: Floats) -> Vec3:
        """The world point seen at `at` [pt] that is as far away as `beside`."""
        right, down = np.subtract(at, self.area.center) / self.scale_at(beside)
        return vec3(self.target + np.array([right, -down, self.to_camera(beside)[2]]) @ self.axes)

    def zoom(self, factor: float, about: Point) -> None:
        before = self.unproject(about, self.target)
        self._zoom = min(max(self._zoom * factor, _ZOOMS[0]), _ZOOMS[1])
        self.target = self.target + before - self.unproject(about, self.target)

    def pan(self, shift: Point) -> None:
        self.target = self.target + np.array([-shift[0], shift[1]]) @ self.axes[:2] / self.scale

    def orbit(self, shift: Point) -> None:
        azimuth, elevation = self._angles
        elevation = min(max(elevation + _ORBIT * shift[1], _ELEVATIONS[0]), _ELEVATIONS[1])
        self._face(azimuth - _ORBIT * shift[0], elevation)

    def _face(self, azimuth: float, elevation: float) -> None:
        self._angles = azimuth, elevation
        level = math.cos(elevation)
        towards = [level * math.cos(azimuth), level * math.sin(azimuth), math.sin(elevation)]
        self.axes = np.eye(3) if self.planar else facing(np.array(towards))


def facing(towards: Array) -> Array:
    """(3, 3): right, up and `towards`, as unit rows, for an upright viewer in that direction."""
    x, y, z = (towards / np.linalg.norm(towards)).tolist()
    level = math.hypot(x, y)
    cosine, sine = (x / level, y / level) if level > 1e-9 else (1.0, 0.0)
    return np.array([[-sine, cosine, 0.0], [-z * cosine, -z * sine, level], [x, y, z]])
