"""The control loop's end of the flight recorder."""

import atexit
import logging
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from operator import is_
from pathlib import Path
from typing import IO, Any, cast

from typing_extensions import Self

from controllers import Command, ParameterError, PushsafeError, SafeController
from controllers.sensing.measurement import Measurement
from sim.errors import RunError
from sim.flight.messages import End, Setting, Start
from sim.flight.scene import live_keys, scene_of
from sim.processes import python_command
from sim.record import Summary
from sim.scene import Scene

_BATCH = 16_000  # bytes, about 20 cycles; each write wakes the other process
_MOST_WAITING = 200_000_000  # bytes, which is minutes of cycles


class FlightRecorder:
    """Records every step of `controller` into a run folder, from now until `close`.

    A step only copies its figures into a pipe, and never waits. Another process, of low priority,
    measures the clearance and writes. If that fails, the loop goes on, and `close` raises.

    Args:
        controller: before its loop starts, since this takes a second or two.
        out: the run folder to write.
        scene: that the controller was made from, if any. By default the folder gets a scene with
            the controller's arm, obstacles, admittance, distances, limits and drive.
        overwrite: allows a folder that is not empty.

    Attributes:
        summary: after `close`.
    """

    def __init__(
        self,
        controller: SafeController,
        out: str | Path,
        *,
        scene: Scene | None = None,
        overwrite: bool = False,
    ) -> None:
        if not isinstance(controller, SafeController):
            raise ParameterError(f"expected a SafeController, got {controller!r}")
        if controller.on_step:
            raise ParameterError("this controller is being recorded already; close that recorder")
        self._controller, self._scene = controller, scene_of(controller, scene)
        self._waiting, self._failure = bytearray(), ""
        self._setting: tuple[object, ...] = ()
        self._cause = ""
        self.summary: Summary | None = None
        # In a session of its own, so that Ctrl-C leaves it to finish the folder.
        self._writer = subprocess.Popen(
            python_command("sim.flight.writer"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )
        self._pipe = cast(IO[bytes], self._writer.stdin).fileno()
        has_inertias = getattr(controller.model, "has_dynamics", True)
        self._add(Start(self._scene, os.fspath(out), overwrite, controller.margin, has_inertias))
        try:
            self._ask()
        except BaseException:
            self._writer.communicate()
            raise
        os.set_blocking(self._pipe, False)
        controller.on_step = self._record
        atexit.register(self._close_at_exit)

    def close(self, complete: bool = True) -> Summary:
        """Wait until the folder is finished. Raises RunError if the recording broke off."""
        if self._controller.on_step == self._record:
            self._controller.on_step = None
            atexit.unregister(self._close_at_exit)
            os.set_blocking(self._pipe, True)
            self._add(End(complete and not self._failure))
            try:
                self.summary = self._ask()
            finally:
                self._writer.communicate()
        if self._failure or not self.summary:
            raise RunError(f"the recording broke off, as {self._failure or 'its process failed'}.")
        return self.summary

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failed: object, *_: object) -> None:
        if failed:
            with suppress(PushsafeError):  # the loop's own error matters more
                self.close(complete=False)
        else:
            self.close()

    def _close_at_exit(self) -> None:
        try:
            self.close(complete=not hasattr(sys, "last_value"))
        except PushsafeError as error:
            logging.getLogger(__name__).error(error)

    def _record(self, measured: Measurement, command: Command) -> None:
        if self._failure:
            return
        try:
            self._note_setting()
            self._add(self._cycle(measured, command))
            if len(self._waiting) > _BATCH or command.cause != self._cause:
                self._cause = command.cause  # a program often ends just after a stop
                self._write()
        except BlockingIOError:
            if len(self._waiting) > _MOST_WAITING:
                self._failure = "the disk or the processor could not keep up"
        except Exception as error:  # whatever it is, the arm must get its command
            self._failure = f"a cycle could not be sent ({error})"

    def _note_setting(self) -> None:
        controller = self._controller
        setting = controller.reference.barriers, controller.reference.translation.target
        if self._setting and all(map(is_, setting, self._setting)):
            return
        self._setting, self._people = setting, controller.people
        self._motions = [each.motion for each in controller.obstacles if each.motion]
        people = [(part.name, part.radius) for part in self._people]
        carried = getattr(controller.model, "carried", ())
        self._add(Setting(live_keys(controller, self._scene), people, carried))

    def _cycle(self, measured: Measurement, command: Command) -> tuple[Any, ...]:
        """The fields of a `Cycle`."""
        controller, setpoint = self._controller, command.setpoint
        time = controller.reference.time - controller.reference.timestep
        return (
            time,
            measured.state_valid,
            measured.position,
            measured.velocity,
            measured.push if controller.sensor else measured.load,  # never the tool's weight
            tuple(setpoint.desired),
            int(command.status),
            setpoint.overload and tuple(setpoint.overload),
            [motion.at(time).position for motion in self._motions],
            [part.reading and part.reading[:2] for part in self._people],
            {
                "reference": command.reference,
                "compensation": setpoint.compensation,
                "torque": command.torque,
                "output": command.output,
                "pushes": setpoint.pushes,
                "held_links": setpoint.held_links,
                "tube": command.tube,
                "oscillation": command.oscillation,
                "damping": controller.reference.translation.gains.damping[0],
                "cause": command.cause,
            },
        )

    def _add(self, message: object) -> None:
        self._waiting += pickle.dumps(message)

    def _write(self) -> None:
        """As much as the pipe takes."""
        del self._waiting[: os.write(self._pipe, self._waiting)]

    def _ask(self) -> Any:
        """Send all that waits, and give the writer's answer, or raise its error."""
        with suppress(BrokenPipeError):  # then its last words say why
            while self._waiting:
                self._write()
        try:
            answer = pickle.load(cast(IO[bytes], self._writer.stdout))
        except EOFError:
            answer = RunError("the recording's process ended early. What it wrote is kept.")
        if isinstance(answer, Exception):
            raise answer
        return answer
