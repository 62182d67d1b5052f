"""Runs many scenes: in this process, on all cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from sim.errors import RunError
from sim.record import Summary
from sim.scene import Scene
from sim.studies.outcome import Key, Outcome, attempt


@dataclass(frozen=True)
class Runner:
    """A run depends on its scene alone, so the outcomes do not depend on where it is done."""

    workers: int | None = None
    scheduler: str | None = None
    progress: Callable[[int, int], object] | None = None

    def each(
        self, scenes: Mapping[Key, Scene], folders: Mapping[Key, Path] | None = None
    ) -> Iterator[tuple[Key, Outcome]]:
        """Outcomes as they finish. Runs that overwrite `folders` stay on this machine."""
        if self.scheduler and not folders:
            from sim.studies.cluster import run_on_cluster

            outcomes = run_on_cluster(scenes, self.scheduler)
        else:
            outcomes = self._locally(scenes, folders or {})
        for done, outcome in enumerate(outcomes, start=1):
            yield outcome
            if self.progress:
                self.progress(done, len(scenes))

    def summaries(
        self, scenes: Mapping[Key, Scene], folders: Mapping[Key, Path] | None = None
    ) -> dict[Key, Summary]:
        """In the order of `scenes`. Raises RunError if any run fails."""
        found = {}
        for key, outcome in dict(self.each(scenes, folders)).items():
            if isinstance(outcome, str):
                raise RunError(f"run {key} failed: {outcome}")
            found[key] = outcome
        return {key: found[key] for key in scenes}

    def _locally(
        self, scenes: Mapping[Key, Scene], folders: Mapping[Key, Path]
    ) -> Iterator[tuple[Key, Outcome]]:
        from concurrent.futures import BrokenExecutor

        from joblib import Parallel, cpu_count, delayed

        workers = max(min(self.workers or cpu_count(), len(scenes)), 1)
        where = {key: folder.absolute() for key, folder in folders.items()}
        jobs = (delayed(attempt)(key, scene, where.get(key)) for key, scene in scenes.items())
        try:
            yield from Parallel(workers, return_as="generator_unordered", batch_size=1)(jobs)
        except BrokenExecutor:
            raise RunError(
                "a worker was killed, perhaps for memory. Try fewer --workers."
            ) from None
