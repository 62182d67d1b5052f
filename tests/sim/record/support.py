"""A recorded run for the tests of run folders."""

from sim import Simulation, load_scene
from sim.record import Recorder


def interactive_run(folder, finish=True):
    """A drag into a wall, with edits, on top of a noisy plant and a scripted human."""
    scene = load_scene("realistic", {"human": {"kind": "shoves", "peak": 5.0}})
    with Simulation(scene) as simulation:
        recorder, samples = Recorder(simulation, folder, batch=500), []
        script = {
            100: lambda: simulation.hand.pull((0.3, 0.05)),
            400: lambda: simulation.edit({"obstacles.0.center": [0.0, -0.06]}),
            600: lambda: simulation.edit({"admittance.mass": 5.0}),
            900: simulation.hand.release,
        }
        for step in range(1200):
            script.get(step, lambda: None)()
            samples.append(simulation.step())
            recorder.add(samples[-1])
        if finish:
            recorder.finish(1.0)
    return samples
