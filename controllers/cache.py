"""Keeps arrays that are slow to compute on disk, so that the next start finds them."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np


def cached(
    key_parts: Iterable[bytes | str], compute: Callable[[], dict[str, np.ndarray]]
) -> dict[str, np.ndarray]:
    """The result of `compute`, from the user's cache folder if it was computed before.

    A damaged entry is computed again, and a folder that cannot be written is done without.

    Args:
        key_parts: Everything that the result depends on, including a name for the computation
            that changes whenever its code does.
        compute: Gives named arrays of numbers or text.
    """
    try:
        entry = cache_folder() / f"{_digest(key_parts)}.npz"
    except RuntimeError:  # the user has no home folder
        return compute()
    # Damage surfaces as errors of many kinds, from zipfile, zlib and NumPy.
    with suppress(Exception), entry.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        return dict(stored)
    arrays = compute()
    with suppress(OSError):
        _store(entry, arrays)
    return arrays


def cache_folder() -> Path:
    """`pushsafe` in $XDG_CACHE_HOME, or else in ~/.cache. It may be deleted at any time."""
    return Path(os.getenv("XDG_CACHE_HOME") or Path.home() / ".cache") / "pushsafe"


def _digest(parts: Iterable[bytes | str]) -> str:
    whole = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        whole.update(len(data).to_bytes(8, "big"))  # keeps ("ab", "c") apart from ("a", "bc")
        whole.update(data)
    return whole.hexdigest()


def _store(entry: Path, arrays: dict) -> None:
    """Write in one step, as the workers of a sweep may store and read the same entry at once."""
    entry.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=entry.parent) as folder:
        draft = Path(folder) / entry.name
        np.savez(draft, **arrays)
        draft.replace(entry)
