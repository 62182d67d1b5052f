"""Runs the node from its start to a stop that leaves the arm at rest."""

import gc
import pickle
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rclpy.executors import SingleThreadedExecutor

from controllers.streams import Frames
from sim.assembly import Arm, Stage
from sim.assembly.controller import build_controller
from sim.errors import RunError
from sim.flight import FlightRecorder
from sim.processes import python_command
from sim.record import Summary
from sim.ros.node import ControllerNode
from sim.ros.topics import ros
from sim.scene import Scene
from sim.world import Plant

_REPORT_EVERY = 0.1  # s


def run_node(
    scene: Scene,
    arm: Arm,
    arguments: Sequence[str],
    out: Path | None = None,
    *,
    overwrite: bool = False,
    simulate: bool = False,
    enable: bool = False,
) -> Summary | None:
    """Until a signal asks it to end. `arguments` are ROS's own. Gives the summary of `out`."""
    if simulate:
        Plant(scene, arm).close()  # what the other process could fail on
    controller = build_controller(Stage.of(scene), arm)
    controller.senses.force_watch.enabled = not simulate or scene.plant.force_noise > 0
    with ExitStack() as stack:
        stack.enter_context(ros(arguments))
        node = ControllerNode(scene, controller, Frames(arm.model, arm.start), simulate, enable)
        stack.callback(node.destroy_node)
        recorder = None
        if out:
            recorder = FlightRecorder(controller, out, scene=scene, overwrite=overwrite)
            stack.enter_context(recorder)
        if simulate:
            stack.enter_context(_simulated_arm(scene, arguments))
        gc.freeze()  # a search through all that the set-up made would take several cycles
        _spin(node, scene.period)
    return recorder.summary if recorder else None


def _spin(node: ControllerNode, period: float) -> None:
    executor, loop = SingleThreadedExecutor(), node.loop
    executor.add_node(node)
    report_at, failure, leaving = 0.0, None, False
    with _signals() as signals:
        while not loop.has_left:
            if not leaving and (signals or failure):
                leaving = True
                loop.leave("The node failed." if failure else "The node was asked to end.")
            try:
                loop.watch()
                executor.spin_once(timeout_sec=period / 2)
                if time.monotonic() >= report_at or loop.has_left:
                    report_at = time.monotonic() + _REPORT_EVERY
                    node.report()
            except Exception as error:  # the arm must be braked all the same, if that still works
                if failure:
                    raise
                failure = error
    if failure:
        raise RunError(f"the node failed, and braked the arm: {failure!r}") from failure


@contextmanager
def _signals() -> Iterator[list[int]]:
    """Gives those that have come. A second Ctrl-C does not cut the braking short."""
    received: list[int] = []
    numbers = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
    before = [signal.signal(each, lambda number, _: received.append(number)) for each in numbers]
    try:
        yield received
    finally:
        for number, handler in zip(numbers, before):
            signal.signal(number, handler)


@contextmanager
def _simulated_arm(scene: Scene, arguments: Sequence[str]) -> Iterator[None]:
    """It ends with its input, and has a session of its own so as to outlast a Ctrl-C."""
    command = python_command("sim.ros.simulated_arm")
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        assert process.stdin
        pickle.dump((scene, list(arguments)), process.stdin)
        process.stdin.flush()
        yield
