import pytest

from sim import Simulation, load_scene
from sim.world.scenery import Scenery


def test_the_lazy_witness_agrees_with_asking_pybullet_about_everything():
    moving = {"obstacles.1.motion": {"kind": "circle", "radius": 0.15, "rate": 3.0}}
    scene = load_scene("panda", {"safety.protect": "tool", **moving})
    with Simulation(scene) as simulation:
        plant = simulation._plant
        scenery, nearest = Scenery(plant.client), set()
        scenery.arrange(simulation.stage.boundaries)
        for step in range(2000):
            if step % 20:
                simulation.step()
                continue
            bodies = [scenery.body(index, simulation.time) for index in range(4)]
            points = [
                p for body in bodies for p in plant.client.getClosestPoints(plant.body, body, 9)
            ]
            sample = simulation.step()
            assert sample.clearance == pytest.approx(
                min(p[8] for p in points if p[3] >= 0) - 0.03, abs=1e-6
            )
            nearest.add(sample.nearest)
    assert len(nearest) > 1
