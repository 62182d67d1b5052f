"""The flight recorder: a run folder from a loop that is not ours, with or without PyBullet.

`recorder` copies each cycle into a pipe. At its other end is the process of `writer`, where
`samples` makes rows of the cycles and `witness` measures their clearance. `scene` words the
controller as a scene.
"""

from sim.flight.recorder import FlightRecorder

__all__ = ["FlightRecorder"]
