"""Keeps machine code on disk. Each file starts with a checksum of its key and its content."""

import hashlib
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from controllers.cache import cache_folder

_BESIDE_THE_SOURCE = Path(__file__).with_name("__pycache__")
_PATIENCE = 60.0  # s, with a process that holds a lock; it may have been suspended


def load(key: str) -> bytes | None:
    """None if there is no such entry, or if it is damaged."""
    for file in _files(key):
        with suppress(OSError):
            whole = file.read_bytes()
            if whole[:32] == _checksum(key, whole[32:]):
                return whole[32:]
    return None


def save(key: str, data: bytes) -> None:
    """In one step, in the first folder that can be written. With none, it is done without."""
    for file in _files(key):
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=file.parent) as folder:
                draft = Path(folder) / file.name
                draft.write_bytes(_checksum(key, data) + data)
                draft.replace(file)
            return


@contextmanager
def lock(key: str) -> Iterator[None]:
    """Wait for any other process that holds it. With no lock, work is only done twice."""
    with ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                file = _files(key)[0].with_suffix(".lock")
                file.parent.mkdir(parents=True, exist_ok=True)
                stream, until = held.enter_context(file.open("a")), time.monotonic() + _PATIENCE
                while time.monotonic() < until:
                    with suppress(BlockingIOError):
                        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(0.02)
        yield


def _files(key: str) -> list[Path]:
    folders = [_BESIDE_THE_SOURCE]
    with suppress(RuntimeError):  # the user has no home folder
        folders.insert(0, Path(os.getenv("NUMBA_CACHE_DIR") or cache_folder()))
    return [folder / f"{_checksum(key, b'').hex()}.code" for folder in folders]


def _checksum(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).digest()
