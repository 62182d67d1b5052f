import pytest

from controllers.collision import TOOL
from sim import Simulation, load_scene
from sim.world.scenery import Scenery

MOVING = {"obstacles.1.motion": {"kind": "circle", "radius": 0.15, "rate": 3.0}}


@pytest.mark.parametrize("changes", [MOVING, {"robot.tool_radius": 0.11}])
def test_the_lazy_witness_agrees_with_asking_pybullet_about_everything(changes):
    scene = load_scene("panda", {"safety.protect": "tool", **changes})
    with Simulation(scene) as simulation:
        plant = simulation._plant
        scenery, nearest = Scenery(plant.client), set()
        boundaries, radius = simulation.stage.boundaries, scene.robot.tool_radius
        scenery.arrange(boundaries)
        for step in range(2000):
            if step % 20:
                simulation.step()
                continue
            bodies = [scenery.body(index, simulation.time) for index in range(4)]
            points = [
                p for body in bodies for p in plant.client.getClosestPoints(plant.body, body, 9)
            ]
            sample = simulation.step()
            to_tool = (each.measure(sample.time, sample.tool)[0] for each in boundaries)
            least = min(min(to_tool) - radius, *(p[8] for p in points if p[3] >= 0))
            assert sample.clearance == pytest.approx(least - 0.03, abs=1e-6)
            nearest.add((sample.nearest, sample.nearest_link))
    assert len(nearest) > 1
    assert not radius or TOOL in dict(map(reversed, nearest))
