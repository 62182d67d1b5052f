"""Runs scenes on a Dask cluster, whose workers need pushsafe but none of the user's files."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from controllers import PushsafeError
from sim.errors import InputError
from sim.scene import Scene
from sim.scene.keys import Data
from sim.scene.loading import map_files, named_files, scene_data
from sim.scene.saving import gather_files
from sim.studies.outcome import Key, Outcome, attempt

_CONNECT_TIMEOUT = 10  # s

PackedFiles = tuple[dict[str, str], dict[str, bytes]]
"""The new relative name of each file that a scene names, and the contents of all it needs."""


def run_on_cluster(scenes: Mapping[Key, Scene], address: str) -> Iterator[tuple[Key, Outcome]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("--scheduler needs Dask. In a clone: pip install '.[dask]'.") from None
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot reach a Dask scheduler: {error}") from None
    with client:
        parcels, jobs = {}, {}
        for key, scene in scenes.items():
            files = tuple(named_files(scene))
            try:
                if files not in parcels:  # sent once, however many runs share it
                    parcels[files] = client.submit(tuple, _pack(scene), pure=False)
            except (PushsafeError, OSError):
                yield attempt(key, scene)  # fails here as it would anywhere, with the same words
                continue
            jobs[client.submit(_unpack_and_run, scene_data(scene), parcels[files], pure=False)] = (
                key
            )
        for job in as_completed(jobs):
            failed = job.status == "error"
            yield jobs[job], f"the worker failed: {job.exception()}" if failed else job.result()


def _pack(scene: Scene) -> PackedFiles:
    with tempfile.TemporaryDirectory() as scratch:
        folder, names = Path(scratch), {}
        for old, new in zip(
            named_files(scene), map(Path, named_files(gather_files(scene, folder)))
        ):
            copy = new if new.is_relative_to(folder) else Path(shutil.copy(new, folder))
            names[old] = copy.relative_to(folder).as_posix()
        files = filter(Path.is_file, folder.rglob("*"))
        return names, {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def _unpack_and_run(data: Data, packed: PackedFiles) -> Outcome:
    names, contents = packed
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in contents.items():
            file = Path(scratch, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        here = {old: str(Path(scratch, new)) for old, new in names.items()}
        _, outcome = attempt(None, Scene.model_validate(map_files(data, here.__getitem__)))
    if isinstance(outcome, str):
        for old, new in here.items():
            outcome = outcome.replace(new, old)
    return outcome
