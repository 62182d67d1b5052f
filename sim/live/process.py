"""A live runner in a process of its own, so that drawing never holds up the physics."""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from typing import Any, cast

from controllers.errors import PushsafeError
from sim.errors import InputError, RunError
from sim.live.runner import LiveRunner

_BURST = 0.003  # s of stepping between looks at the pipe
_UNANSWERED = ("pull", "twist")  # they come with every movement of the mouse


@contextmanager
def runner_process() -> Iterator[LiveRunner]:
    """A proxy for a `LiveRunner` that ticks by itself.

    Should this process be killed, the other one finishes the run folder and ends.
    """
    context = multiprocessing.get_context("spawn")  # neither SDL nor BLAS survives a fork
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), name="pushsafe physics")
    with stop_signal_handler(signal.SIG_IGN):  # inherited: Ctrl-C is for the window to act on
        process.start()
    theirs.close()
    try:
        yield cast(LiveRunner, _Proxy(ours))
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
    runner, failure = LiveRunner(), None
    with stop_signal_handler(signal.SIG_IGN):
        try:
            while True:
                try:
                    _catch_up(runner)
                except PushsafeError as error:
                    failure = RunError(str(error))
                    runner.abandon()
                wait = runner.wait()  # steps taken in bursts are cheaper than one at each waking
                if pipe.poll(wait and max(wait, _BURST)):
                    method, arguments = pipe.recv()
                    answer = failure or _answer(getattr(runner, method), arguments)
                    if method not in _UNANSWERED:
                        pipe.send(answer)
        except (EOFError, OSError):  # the window has gone
            with suppress(RunError):
                runner.finish()
        finally:
            runner.abandon()


def _catch_up(runner: LiveRunner) -> None:
    until = time.perf_counter() + _BURST
    while runner.wait() == 0.0 and time.perf_counter() < until:
        runner.tick()


def _answer(method: Callable[..., object], arguments: tuple[object, ...]) -> object:
    try:
        return method(*arguments)
    except RunError as error:
        return error
    except PushsafeError as error:
        return InputError(str(error))


@contextmanager
def stop_signal_handler(handler: Callable[..., object] | signal.Handlers) -> Iterator[None]:
    """Give both signals to `handler` for a while. Only the main thread has any to give."""
    main = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if main else ()
    before = [signal.signal(number, handler) for number in stops]
    try:
        yield
    finally:
        for number, earlier in zip(stops, before):
            signal.signal(number, earlier)
