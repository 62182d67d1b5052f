"""The process that turns a control loop's cycles into a run folder."""

import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from controllers import PushsafeError
from sim.flight.messages import Cycle, End, Setting, Start
from sim.flight.samples import Flight
from sim.record import Recorder, Run, Summary

_BATCH = 0.5  # s, after which the folder is whole again


def main() -> None:
    """Answers the `Start` with None and the `End` with the summary, or either with an error."""
    _yield_to_the_loop()
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(BrokenPipeError):  # the loop was killed
        try:
            for answer in _record(_messages()):
                pickle.dump(answer, answers)
                answers.flush()
        except PushsafeError as error:
            pickle.dump(error, answers)
            answers.flush()
    os._exit(0)  # with no second attempt at a broken pipe


def _yield_to_the_loop() -> None:
    """A child inherits its parent's real-time priority."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
            os.nice(10)


def _messages() -> Iterator[Any]:
    with suppress(EOFError, pickle.UnpicklingError):  # a kill may cut the last one short
        while True:
            yield pickle.load(sys.stdin.buffer)


def _record(messages: Iterator[Any]) -> Iterator[Summary | None]:
    start: Start = next(messages)
    flight, folder = Flight(start), Path(start.folder)
    batch = round(_BATCH / start.scene.timestep)
    recorder = Recorder(flight, folder, start.overwrite, batch)
    yield None
    complete = False
    try:
        for message in messages:
            if isinstance(message, End):
                complete = message.complete
                break
            if isinstance(message, Setting):
                flight.change(message)
            else:
                for sample in flight.samples(Cycle(*message)):
                    recorder.add(sample)
    finally:
        recorder.finish(flight.steps * start.scene.timestep, complete)
    if flight.steps:
        with suppress(ModuleNotFoundError):  # `replay` draws them where there is Matplotlib
            from sim.view.plots import draw_run

            draw_run(Run(folder))
    yield recorder.summary
