"""The PyBullet iiwa behind a `MessageLoop`. Unlike that of `--simulate`, it waits for nothing."""

import numpy as np

from controllers.streams import Frames, MessageLoop, Solid, Stream, Streams
from sim import Simulation, load_scene, make_controller
from tests.support import Push

BASE = "lbr_iiwa_link_0"
TABLE = {"name": "the table", "shape": "box", "center": [0.3, 0, -0.025], "size": [1.2, 1.3, 0.05]}
KEYS = {"human.kind": "none", "timestep": 0.005, "drive.period": 0.005, "obstacles": [TABLE]}
SHUFFLED = [3, 6, 0, 5, 1, 4, 2]


class Wired(Simulation):
    """`sources` has what is published in each cycle, and a test takes some away or adds others."""

    def __init__(self, push, keys=None, told=None):
        scene = load_scene("iiwa_servo", KEYS | (keys or {}))
        self.push = Push(*push)
        super().__init__(scene, self.push)
        self.controller = make_controller(
            load_scene("iiwa_servo", KEYS | (keys or {}) | (told or {}))
        )
        self.controller.senses.force_watch.enabled = False
        self.sent, self.sources = [], {"wrench": self._wrench, "joints": self._joints}
        self.loop = message_loop(self.controller, self.sent.append, lambda: self.time)
        self.sources["watch"] = self.loop.watch
        self._blank = None

    def run(self, duration):
        return [self.step() for _ in range(round(duration / self.scene.timestep))]

    def enabled(self):
        push, self.push.values = self.push.values, (0.0,) * 6
        self.run(0.1)
        self.loop.enable()
        self.push.values = push
        return self

    def _wrench(self):
        self.loop.on_wrench(BASE, self.readings[2])

    def _joints(self):
        names, position, velocity = (
            [values[n] for n in SHUFFLED]
            for values in (self.controller.joint_names, *self.readings[:2])
        )
        self.loop.on_joints(["finger", *names], [0, *position], [0, *velocity], (), 1e9 + self.time)

    def _decide(self, position, velocity, push, stamp):
        """The drive repeats its last command."""
        self._blank = self._blank or super()._decide(position, velocity, push, stamp)
        self.readings = position, velocity, push
        for source in self.sources.values():
            source()
        return self._blank._replace(output=self.sent[-1]) if self.sent else self._blank


def message_loop(controller, send, clock):
    optional = (Stream(name, 0.25, needed=False) for name in ("/obstacles", "/people"))
    streams = Streams(Stream("/joints", 0.05), Stream("/push", 0.1), *optional)
    return MessageLoop(controller, Frames(controller.model, controller.start), streams, send, clock)


def solid(center, frame=BASE, **fields):
    pose = np.eye(4)
    pose[:3, 3] = center
    return Solid(frame, pose, **fields)
