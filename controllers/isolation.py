"""Reads a file in a process of its own, with limited time and memory.

Libraries trust the sizes that a file states, and unpack or expand whatever is in it. A small file
can make them run for days or fill the memory, and a damaged one can crash them.
"""

import ctypes
import errno
import faulthandler
import gc
import os
import pickle
import select
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, NoReturn, TypeVar

from controllers.errors import PushsafeError

Result = TypeVar("Result")

BASE_SECONDS, BASE_BYTES = 10, 10**9  # what any file may take
_SECONDS_PER_BYTE, _EXPANSION = 10 / 1e6, 100  # Real files take a tenth of this, or less.
_MOST_SECONDS, _MOST_BYTES = 3600, 8 * 10**9
_PATIENCE = 10  # times the processor's seconds may pass on the clock, as on a busy machine
_STALLED = 3  # the reading process's exit status when they have
_IDLE = 1.0  # [s]
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}  # each would take its share of the memory
_PR_SET_PDEATHSIG = 1


class LimitError(PushsafeError):
    """Reading was stopped. The message lacks the file's name and the advice, which callers add."""


class Allowance(NamedTuple):
    seconds: int  # of processor time
    memory: int  # [bytes], and the size of any temporary file


def allowance(size: int) -> Allowance:
    """What reading a file of `size` bytes may take."""
    return Allowance(
        min(BASE_SECONDS + round(_SECONDS_PER_BYTE * size), _MOST_SECONDS),
        min(BASE_BYTES + _EXPANSION * size, _MOST_BYTES),
    )


def read_isolated(read: Callable[[], Result], size: int) -> Result:
    """The result of `read`, for a file of `size` bytes. Both must be picklable.

    Import slow libraries before the call, or each reading process imports them anew.

    Raises:
        PushsafeError: Whichever `read` raises.
        LimitError: It exceeded its allowance, crashed, or raised anything else.
    """
    limits = allowance(size)
    with tempfile.TemporaryDirectory() as scratch:
        job = read, limits, scratch
        answer, status = (sys.platform == "linux" and _fork(job)) or _spawn(job)
    if status == _STALLED or (sys.platform != "win32" and status == -signal.SIGXCPU):
        raise LimitError(f"reading it takes more than the limit of {limits.seconds} s")
    if status:
        raise LimitError(f"it is damaged, or {_too_large(limits)}")
    if isinstance(answer, PushsafeError):
        raise answer
    return answer


def is_exhaustion(error: BaseException) -> bool:
    """Whether `error` is how the limit of memory shows in the reading process."""
    return isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.EFBIG


_Job = tuple[Callable[[], Any], Allowance, str]


def _fork(job: _Job) -> tuple[Any, int] | None:
    """The answer and exit status of a fork, which starts in milliseconds.

    None if it falls idle, as it would on a lock that another thread held at that moment.
    """
    (lifeline, held), (answers, answering) = os.pipe(), os.pipe()
    if (child := os.fork()) == 0:
        try:
            gc.freeze()  # the parent's garbage is the parent's to clear up
            os.close(held)
            _serve(job, lifeline, answering)
        finally:
            os._exit(1)
    os.close(lifeline)
    os.close(answering)
    try:
        with os.fdopen(answers, "rb") as stream:
            if _falls_idle(child, stream):
                return None
            answer = _receive(stream)
        status = os.waitpid(child, 0)[1]
        child = 0
        return answer, os.waitstatus_to_exitcode(status)
    finally:
        os.close(held)
        if child:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _falls_idle(child: int, answers: IO[bytes]) -> bool:
    """Wait until the process answers or ends, or else uses no processor time for a while."""
    waiting, before = select.poll(), None
    waiting.register(answers, select.POLLIN)
    while not waiting.poll(1000 * _IDLE):
        try:
            ticks = Path(f"/proc/{child}/stat").read_bytes().rpartition(b")")[2].split()[11:13]
        except OSError:
            break
        if ticks == before:
            return True
        before = ticks
    return False


def _spawn(job: _Job) -> tuple[Any, int]:
    """The answer and exit status of a new interpreter, which has to import everything."""
    program = (
        "import sys; sys.path[:] = sys.argv[1:]; import os, pickle; "
        f"from {__name__} import _serve; answering = os.dup(1); os.dup2(2, 1); "
        "_serve(pickle.load(sys.stdin.buffer), os.dup(0), answering)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD,
    ) as child:
        assert child.stdin and child.stdout
        try:
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            return _receive(child.stdout), child.wait()
        finally:
            child.kill()


def _receive(stream: IO[bytes]) -> Any:
    with suppress(EOFError, pickle.UnpicklingError):  # the exit status says why
        return pickle.load(stream)


def _serve(job: _Job, lifeline: int, answering: int) -> NoReturn:
    """The reading process. It ends as soon as the parent's end of the pipe `lifeline` closes."""
    read, limits, tempfile.tempdir = job
    os.environ.update(_ONE_THREAD)
    faulthandler.disable()
    nothing = os.open(os.devnull, os.O_RDWR)
    for standard in {0, 1, 2} - {lifeline, answering}:
        os.dup2(nothing, standard)

    def end_with_parent() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    threading.Thread(target=end_with_parent).start()
    if sys.platform == "linux":  # also while a library keeps that thread from running
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Timer(_PATIENCE * limits.seconds, os._exit, [_STALLED]).start()
    try:
        _impose(limits)
        answer = read()
    except PushsafeError as error:
        answer = error
    except Exception as error:
        cause = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        answer = LimitError(f"it {_too_large(limits)}" if is_exhaustion(error) else cause)
    try:
        with os.fdopen(answering, "wb") as stream:
            pickle.dump(answer, stream, pickle.HIGHEST_PROTOCOL)
        os._exit(0)
    finally:
        os._exit(1)


def _impose(limits: Allowance) -> None:
    """On top of what the process has used so far. Only Linux enforces the limit of memory."""
    if sys.platform == "win32":
        return
    import resource

    held = 0
    with suppress(OSError):
        held = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
    signal.signal(signal.SIGXCPU, signal.SIG_DFL)
    for kind, most in {
        resource.RLIMIT_CPU: round(sum(os.times()[:2])) + limits.seconds,
        resource.RLIMIT_DATA: held + limits.memory,
        resource.RLIMIT_FSIZE: limits.memory,
        resource.RLIMIT_CORE: 0,
    }.items():
        with suppress(ValueError, OSError):  # a lower limit is in force already
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


def _too_large(limits: Allowance) -> str:
    return f"expands to more than the limit of {limits.memory / 1e9:.2g} GB"
