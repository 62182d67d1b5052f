import numpy as np
import pytest

from sim import load_scene
from sim.assembly import Stage
from sim.world.scenery import Scenery
from tests.sim.world.support import make_plant


@pytest.mark.parametrize("name", ["playground", "moving_obstacle", "panda"])
def test_our_shapes_agree_with_pybullets_distances_to_its_bodies(name):
    (plant, _), stage = make_plant(name), Stage.of(load_scene(name))
    client, scenery = plant.client, Scenery(plant.client)
    scenery.arrange(stage.boundaries)
    ball = client.createMultiBody(0, client.createCollisionShape(client.GEOM_SPHERE, radius=0.001))
    compared = 0
    for point in np.random.default_rng(0).uniform(-0.5, 0.7, (40, 3)) * [1, 1, name == "panda"]:
        client.resetBasePositionAndOrientation(ball, point, [0, 0, 0, 1])
        for index, boundary in enumerate(stage.boundaries):
            if (ours := boundary.measure(1.0, tuple(point))[0]) > 0.002:
                theirs = client.getClosestPoints(ball, scenery.body(index, 1.0), 9)[0][8] + 0.001
                assert ours == pytest.approx(theirs, abs=2e-5), boundary.name
                compared += 1
    assert compared > 100
