"""An engine in a process of its own, so that no drawing can ever hold up the physics."""

import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, cast

from controllers.errors import PushsafeError
from sim.errors import InputError, RunError
from sim.view.live.engine import Engine
from sim.view.signals import handling

_SLICE = 0.003  # s of stepping between looks at the pipe
_UNANSWERED = ("hold",)  # it comes with every movement of the mouse


@contextmanager
def remote_engine() -> Iterator[Engine]:
    """A stand-in for an `Engine` that ticks by itself.

    Should this process be killed, the other one finishes the run folder and ends.
    """
    context = multiprocessing.get_context("spawn")  # neither SDL nor BLAS survives a fork
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), name="pushsafe physics")
    with handling(signal.SIG_IGN):  # inherited: Ctrl-C is for the window to act on
        process.start()
    theirs.close()
    try:
        yield cast(Engine, _Proxy(ours))
    finally:
        ours.close()
        process.join()


class _Proxy:
    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def __getattr__(self, method: str) -> Callable[..., Any]:
        def call(*arguments: object) -> Any:
            try:
                self._pipe.send((method, arguments))
                answer = None if method in _UNANSWERED else self._pipe.recv()
            except (EOFError, OSError):
                raise RunError(
                    "the simulation's process has ended. The run folder holds the run until then."
                ) from None
            if isinstance(answer, PushsafeError):
                raise answer
            return answer

        return call


def _serve(pipe: Connection) -> None:
    engine, failure = Engine(), None
    with handling(signal.SIG_IGN):
        try:
            while True:
                try:
                    _catch_up(engine)
                except PushsafeError as error:
                    failure = RunError(str(error))
                    engine.abandon()
                wait = engine.wait()  # steps taken in bursts are cheaper than one at each waking
                if pipe.poll(wait and max(wait, _SLICE)):
                    method, arguments = pipe.recv()
                    answer = failure or _answer(getattr(engine, method), arguments)
                    if method not in _UNANSWERED:
                        pipe.send(answer)
        except (EOFError, OSError):  # the window has gone
            with suppress(RunError):
                engine.finish()
        finally:
            engine.abandon()


def _catch_up(engine: Engine) -> None:
    until = time.perf_counter() + _SLICE
    while engine.wait() == 0.0 and time.perf_counter() < until:
        engine.tick()


def _answer(method: Callable[..., object], arguments: tuple[object, ...]) -> object:
    try:
        return method(*arguments)
    except RunError as error:
        return error
    except PushsafeError as error:
        return InputError(str(error))
