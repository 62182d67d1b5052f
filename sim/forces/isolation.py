"""Reads a binary file in a process of its own, with limited memory.

The libraries for these formats trust the sizes that a file states, and unpack whatever is in it.
A small file can make them fill the memory or the disk, and a damaged one can crash them.
"""

import errno
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sim.errors import InputError, shorten
from sim.forces.log import ForceLog

BASE_BYTES = 10**9  # what any file may take
_MOST_BYTES = 8 * 10**9
_EXPANSION = 100  # Measurements compress far less than this.
_EXPORT = "If it is sound, export the force alone, as CSV."


def allowance(size: int) -> int:
    """The bytes that reading a file of `size` bytes may take."""
    return min(BASE_BYTES + _EXPANSION * size, _MOST_BYTES)


@contextmanager
def reading(kind: str, advice: str = "Save it again, or export it as CSV.") -> Iterator[None]:
    """Turns whatever a library raises on a damaged file into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.EFBIG:
            raise InputError(f"it expands to far more than its own size. {_EXPORT}") from error
        cause = shorten(" ".join(str(error).split()), 200).rstrip(".") or type(error).__name__
        raise InputError(f"it cannot be read as {kind}: {cause}. {advice}") from error


def read_isolated(read: Callable[[], ForceLog], size: int) -> ForceLog:
    """The result of `read`, which must be picklable, for a file of `size` bytes."""
    limit = allowance(size)
    # Each thread of the linear algebra library would take its share of the limit.
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.run(
        [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve({limit})"],
        input=pickle.dumps(read),
        capture_output=True,
        env=os.environ | environment,
    )
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().splitlines()
        cause = next((line for line in reversed(last_words) if "RUST_BACKTRACE" not in line), "")
        raise InputError(
            f"it is damaged, or expands to more than {limit / 1e9:.2g} GB: reading it stopped with "
            f"'{cause or f'status {child.returncode}'}'. {_EXPORT}"
        )
    result: ForceLog | InputError = pickle.loads(child.stdout)
    if isinstance(result, InputError):
        raise result
    return result


def _serve(limit: int) -> None:
    answer, sys.stdout = sys.stdout.buffer, sys.stderr
    read = pickle.load(sys.stdin.buffer)
    if sys.platform != "win32":
        import resource

        limits = {resource.RLIMIT_DATA: limit, resource.RLIMIT_FSIZE: limit}
        for kind, most in (limits | {resource.RLIMIT_CORE: 0}).items():
            with suppress(ValueError, OSError):  # a lower limit is in force already
                resource.setrlimit(kind, (most, most))
    try:
        result = read()
    except InputError as error:
        result = error
    pickle.dump(result, answer, pickle.HIGHEST_PROTOCOL)
    answer.flush()
