"""Output folders, which are claimed before any work and never overwritten unasked.

A folder may come from someone else, with links in it to files elsewhere. So an old file is never
opened for writing: its name is removed or replaced, which leaves what it links to alone.
"""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path

from sim.errors import InputError, RunError


def free_name(path: Path) -> Path:
    """`path`, or else the first of path-2, path-3… that nothing has, not even a broken link."""
    numbered = (path.with_name(f"{path.stem}-{n}{path.suffix}") for n in count(2))
    return next(name for name in chain([path], numbered) if not os.path.lexists(name))


def default_folder(scene: str | Path, suffix: str = "") -> Path:
    """A new folder under ./runs, named after the scene."""
    return free_name(Path("runs") / (Path(scene).resolve().stem.replace(".", "_") + suffix))


def claim_folder(folder: Path, overwrite: bool = False, ours: Iterable[str] = ()) -> None:
    """Make sure that `folder` exists and can be written.

    It must be empty, unless `overwrite` is set. Then the files named in `ours` are removed, and
    anything else stays. Raises InputError.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not overwrite and any(folder.iterdir()):
            raise InputError(
                f"{folder} is not empty. Choose another folder with --out, or pass --overwrite."
            )
        tempfile.TemporaryFile(dir=folder).close()
        old_files = [folder / name for name in ours]
        for old in old_files:
            if old.is_dir() and not old.is_symlink():
                raise InputError(
                    f"{old} is a folder, where a file is to be written. Move it, or choose "
                    "another folder with --out."
                )
        for old in old_files:
            old.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write there ({error.strerror}). Choose another folder with --out."
        ) from None


def unlinked(path: Path) -> Path:
    """`path`, with any file or link of that name removed, for a writer that would follow links."""
    path.unlink(missing_ok=True)
    return path


def make_subfolder(path: Path) -> Path:
    """Make `path` a real folder, in place of any link. One that is there keeps its contents."""
    if path.is_symlink():
        path.unlink()
    elif path.exists() and not path.is_dir():
        raise InputError(
            f"{path} is a file, where a folder is to be made. Move it, or choose another folder "
            "with --out."
        )
    path.mkdir(exist_ok=True)
    return path


def move_contents(source: Path, folder: Path) -> None:
    """Move all that is in `source` into `folder`, where it replaces files of the same names."""
    for entry in list(source.iterdir()):
        if entry.is_dir():
            move_contents(entry, make_subfolder(folder / entry.name))
        else:
            entry.replace(folder / entry.name)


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
