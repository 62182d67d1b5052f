"""Output folders, which are claimed before any work and never overwritten unasked."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from sim.errors import InputError, RunError


def free_name(path: Path) -> Path:
    """`path`, or else the first of path-2, path-3… that does not exist."""
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in count(2))
    return next(p for p in numbered if not p.exists()) if path.exists() else path


def default_folder(scene: str | Path, suffix: str = "") -> Path:
    """A new folder under ./runs, named after the scene."""
    return free_name(Path("runs") / (Path(scene).resolve().stem.replace(".", "_") + suffix))


def claim_folder(folder: Path, overwrite: bool = False, ours: Iterable[str] = ()) -> None:
    """Make sure that `folder` exists and can be written.

    It must be empty, unless `overwrite` is set. Then what matches the glob patterns in `ours` is
    removed, and anything else stays.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not overwrite and any(folder.iterdir()):
            raise InputError(
                f"{folder} is not empty. Choose another folder with --out, or pass --overwrite."
            )
        tempfile.TemporaryFile(dir=folder).close()
        for old in (path for pattern in ours for path in folder.glob(pattern)):
            shutil.rmtree(old) if old.is_dir() and not old.is_symlink() else old.unlink()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}). Choose another folder with --out."
        ) from None


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turns a failure to write, such as a full disk, into a RunError."""
    try:
        yield
    except OSError as error:
        raise RunError(
            f"{target}: writing failed ({error.strerror or error}). What was written until then is "
            "kept. Free some space, or choose another place."
        ) from None
