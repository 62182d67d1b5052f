"""What the checks on the clock, the sensors and the drive add to a control step."""

from unittest.mock import patch

import numpy as np

from benchmarks.timing import judge, race, show
from controllers import Controller
from controllers.drives import TorqueControl
from controllers.sensing.clock import ON_TIME
from sim import Scene, Simulation, load_scene, make_controller

_PASSES = 3  # a step counts with the least of its times, which leaves out the machine's pauses
_SCENES = "panda", "panda_imperfect", "iiwa_servo", "realistic", "paper_both"


def _unchecked(scene: Scene) -> Controller:
    controller = make_controller(scene)
    senses, drive = controller.senses, controller._drive
    senses._clock.tick = lambda time, reading: ON_TIME
    senses.encoders.check = senses.force_watch.check = lambda measured, *others: None
    senses.force_watch.bridge = lambda measured, elapsed: None
    senses._contact.step = lambda measured, tool, velocity, elapsed: ""
    if isinstance(drive, TorqueControl):
        drive._stall.step = lambda model, position, error, correction, strays: strays
    return controller


def _readings(scene: Scene) -> list[tuple]:
    """What the controller is handed in each cycle, with the sensors' noise and a timestamp."""
    with Simulation(scene) as simulation:
        controller = simulation._controller
        with patch.object(controller, "step", wraps=controller.step) as step:
            for _ in range(scene.steps):
                simulation.step()
    period = controller.reference.timestep
    return [(*call.args[:3], cycle * period) for cycle, call in enumerate(step.call_args_list)]


def main() -> None:
    for name in _SCENES:
        scene = load_scene(name, {"duration": 2.0})
        readings, passes = _readings(scene), []
        for _ in range(_PASSES):
            controllers = {"with": make_controller(scene), "without": _unchecked(scene)}
            passes.append(race({key: (each.step, readings) for key, each in controllers.items()}))
        times = {key: np.min([each[key] for each in passes], axis=0) for key in passes[0]}
        for key, values in times.items():
            show(f"{name}, {key} the checks", values)
        share = np.median(times["with"]) / np.median(times["without"]) - 1
        judge(f"the checks add {100 * share:.1f} % (target 10)", share <= 0.1)


if __name__ == "__main__":
    main()
