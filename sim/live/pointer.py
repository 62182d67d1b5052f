"""The pointer's path between the frames that report it."""

from controllers.vectors import Vec3, add, subtract

_SAME_FRAME = 0.008  # s; one frame may hand over several positions
_PAUSE = 0.25  # s; a longer gap is the person's, and says nothing of the frame rate
_SPAN = 1.5  # frames that a glide takes, so that a late frame does not stop it


class PointerPath:
    """Glides to each new position. Jumps at a low frame rate would shake the tool."""

    def __init__(self, time: float, point: Vec3) -> None:
        self._time, self._start, self._end, self._frame = time, point, point, 0.0

    def move(self, time: float, point: Vec3) -> None:
        """The pointer was seen at `point` [m] at `time` [s]."""
        self._start, self._end = self.at(time), point
        gap, self._time = time - self._time, time
        if _SAME_FRAME < gap < _PAUSE:
            self._frame = (gap + (self._frame or gap)) / 2

    def at(self, time: float) -> Vec3:
        elapsed, span = time - self._time, _SPAN * self._frame
        if elapsed >= span:
            return self._end
        return add(self._start, subtract(self._end, self._start), elapsed / span)
