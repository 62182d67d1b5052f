"""A whole control step of the Panda: beside frax's safety filter, and at its worst."""

from itertools import product

import numpy as np

from benchmarks.peers import frax_filter
from benchmarks.timing import judge, measurements, race, show
from controllers import Status
from sim import Scene, change_scene, load_scene, make_controller

_PASSES = 3  # a step counts with the least of its times, which leaves out the machine's pauses


def _among_balls(count: int, human: str) -> Scene:
    """`panda_clutter` without its table, and with that many of its balls."""
    scene = load_scene("panda_clutter", {"duration": 4.0, "human.kind": human})
    balls = [each.model_dump(exclude_none=True) for each in scene.obstacles[1 : count + 1]]
    return change_scene(scene, {"obstacles": balls})


def _against_frax() -> None:
    """Under the scene's own shoves, and under an adversary who keeps the barriers acting."""
    for human, count in product(("shoves", "adversary"), (1, 5, 19)):
        scene = _among_balls(count, human)
        measured = measurements(scene)
        # frax is handed what the admittance wants in the same state, and only has to filter it.
        plain, states = make_controller(change_scene(scene, {"safety.enabled": False})), []
        for position, velocity, wrench in measured:
            plain.reference.resume(position, velocity)
            wanted = plain.reference.step(wrench).acceleration
            states.append((np.array([*position, *velocity]), np.array(wanted)))
        frax = frax_filter(scene), states
        passes = [
            race({"ours": (make_controller(scene).step, measured), "frax": frax})
            for _ in range(_PASSES)
        ]
        times = {name: np.min([each[name] for each in passes], axis=0) for name in passes[0]}
        show(f"{human}, a whole step among {count} balls", times["ours"])
        show("frax's filter there", times["frax"])
        ratio = np.median(times["frax"]) / np.median(times["ours"])
        judge(f"{ratio:.2f}× faster than frax among {count} balls (target 2.5)", ratio >= 2.5)


def _worst_step() -> None:
    overpowered = {"robot.tool": "panda_hand", "human.kind": "adversary", "human.peak": 150.0}
    springless = {"admittance.stiffness": 0.0, "admittance.damping": 40.0}
    for seed in range(3):
        scene = load_scene("panda_clutter", overpowered | springless | {"seed": seed})
        measured, controller = measurements(scene), make_controller(scene)
        statuses = [controller.step(*each).status for each in measured]
        conflicts = sum(status >= Status.CONFLICT for status in statuses)
        passes = [race({"": (make_controller(scene).step, measured)})[""] for _ in range(_PASSES)]
        times = np.min(passes, axis=0)
        worst, ratio = times.max(), times.max() / np.median(times)
        judge(
            f"seed {seed}, {conflicts} steps in conflict: the worst takes {worst:.0f} µs, "
            f"{ratio:.1f}× the median (targets 1000 and 4)",
            conflicts > 0 and worst < 1000 and ratio <= 4,
        )


if __name__ == "__main__":
    _against_frax()
    _worst_step()
