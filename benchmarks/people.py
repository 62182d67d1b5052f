"""What a body of twelve parts adds to a control step of the Panda."""

from collections.abc import Callable

import numpy as np

from benchmarks.timing import judge, race, show
from sim import Scene, Simulation, change_scene, load_scene, make_controller
from sim.people import Tracker
from sim.studies.stress import rough_scene

_PASSES = 3  # a step counts with the least of its times, which leaves out the machine's pauses


def _tracked_step(scene: Scene) -> Callable[..., None]:
    """A control step, with the updates of the body parts that come before it."""
    controller = make_controller(scene)
    tracker = Tracker(scene, controller.people)

    def step(time: float, poses: np.ndarray, *measured: list[float]) -> None:
        tracker.watch(time, poses)
        controller.step(*measured)

    return step


def _measure(name: str, scene: Scene) -> None:
    with Simulation(scene) as simulation:
        samples = [simulation.step() for _ in range(scene.steps)]
    inputs = [(s.time, s.people.poses, s.position, s.velocity, s.wrench) for s in samples]
    # Without people the reference goes elsewhere, so it needs a run of its own.
    with Simulation(empty := change_scene(scene, {"people": []})) as simulation:
        samples = [simulation.step() for _ in range(scene.steps)]
    alone = [(s.position, s.velocity, s.wrench) for s in samples]
    passes = [
        race({"with": (_tracked_step(scene), inputs), "no": (make_controller(empty).step, alone)})
        for _ in range(_PASSES)
    ]
    times = {key: np.min([each[key] for each in passes], axis=0) for key in passes[0]}
    show(f"{name}, with nobody", times["no"])
    show(f"{name}, with one body", times["with"])
    ratio = np.median(times["with"]) / np.median(times["no"])
    judge(f"a body makes the step {ratio:.2f}× as long (target 2)", ratio <= 2)


def main() -> None:
    scene = load_scene("shared_bench", {"duration": 4.0, "stress.duration": 4.0})
    scene = change_scene(scene, {"people": [scene.people[1].model_dump(exclude_none=True)]})
    _measure("the worker", scene)
    _measure("an intruder", rough_scene(scene, 0, 4))


if __name__ == "__main__":
    main()
