import numpy as np
import pytest

from sim import Simulation, load_scene
from sim.assembly import Arm, Stage
from sim.world import Plant, Sensors
from sim.world.scenery import Scenery
from tests.support import DATA, paper_dynamics

NO_WRENCH = [0.0] * 6
GANTRY = {"robot": {"urdf": str(DATA / "gantry.urdf"), "tool": "tip", "q0": False}}


def make_plant(name, overrides=None):
    scene = load_scene(name, overrides)
    arm = Arm(scene)
    return Plant(scene, arm), arm


def acceleration(plant, q, rate, torque, wrench=NO_WRENCH):
    plant.place(q, rate)
    plant.step(list(torque), list(wrench))
    return (np.array(plant.velocity) - rate) / 1e-3


def test_accelerations_match_the_papers_closed_form():
    (plant, _), random = make_plant("paper_both"), np.random.default_rng(0)
    for _ in range(200):
        q, rate, torque, force = random.uniform(-3, 3, (4, 2)) * [[1], [2], [5], [10]]
        mass, bias, disturbance, tool = paper_dynamics(q, rate)
        exact = np.linalg.solve(mass, torque + tool.T @ force - bias - disturbance)
        found = acceleration(plant, q, rate, torque, [*force, 0, 0, 0, 0])
        assert np.linalg.norm(found - exact) < 1e-6 * np.linalg.norm(exact)


@pytest.mark.parametrize(("name", "overrides"), [("panda", {}), ("iiwa", {}), ("panda", GANTRY)])
def test_accelerations_match_the_controllers_model(name, overrides):
    (plant, arm), random = make_plant(name, overrides), np.random.default_rng(0)
    for q in arm.model.sample_poses(50, 0.95):
        (rate, torque), wrench = random.uniform(-2, 2, (2, len(q))), random.uniform(-5, 5, 6)
        model = arm.model.motion(q, rate, wrench)
        exact = np.linalg.solve(model.mass_matrix, torque - model.coasting_torque)
        found = acceleration(plant, q, rate, torque, wrench)
        assert np.linalg.norm(found - exact) < 1e-6 * np.linalg.norm(exact)


@pytest.mark.parametrize(
    "flaw", [{"mass_error": 0.2}, {"payload": 0.5}, {"friction": 0.3, "viscous_friction": 0.1}]
)
def test_the_plants_flaws_match_their_closed_forms(flaw):
    plant, _ = make_plant("paper_both", {"plant": {"disturbance": False, **flaw}})
    q, rate, torque = (
        np.array([0.4, 1.5]),
        np.array([1e-9, -1e-9] if "payload" in flaw else [1, -2]),
        [3, 1],
    )
    mass, bias, _, tool = paper_dynamics(q, rate)
    scale, payload = 1 + flaw.get("mass_error", 0), flaw.get("payload", 0)
    friction = flaw.get("friction", 0) * np.sign(rate) + flaw.get("viscous_friction", 0) * rate
    net = torque - scale * bias - friction - tool.T @ [0, 9.81 * payload]
    exact = np.linalg.solve(scale * mass + payload * tool.T @ tool, net)
    assert acceleration(plant, q, rate, torque) == pytest.approx(exact, rel=1e-6)


def test_motors_saturate_and_answer_late():
    q, rest = [0.4, 1.5], np.zeros(2)
    free, limited, late = (
        make_plant("paper_both", keys)[0]
        for keys in ({}, {"limits.torque": 5}, {"plant.delay": 0.002})
    )
    assert acceleration(limited, q, rest, [50, -2]) == pytest.approx(
        acceleration(free, q, rest, [5, -2])
    )
    answers = [acceleration(late, q, rest, [torque, 0]) for torque in (1, 2, 3, 4, 5)]
    np.testing.assert_allclose(
        answers, [acceleration(free, q, rest, [t, 0]) for t in (1, 1, 1, 2, 3)]
    )


def test_sensor_noise_and_bias_are_seeded_and_of_the_stated_size():
    def readings(seed):
        flaws = {"plant.force_bias": 0.5, "plant.position_bias": 1e-3, "seed": seed}
        sensors = Sensors(load_scene("realistic", flaws), 2)
        return np.array(
            [np.concatenate(sensors.read([0, 0], [0, 0], NO_WRENCH)) for _ in range(3000)]
        )

    values = readings(1)
    assert values.std(axis=0)[:7] == pytest.approx([1e-5, 1e-5, 2e-3, 2e-3, 0.2, 0.2, 0], rel=0.06)
    assert abs(values.mean(axis=0))[[0, 4]] == pytest.approx([1e-3, 0.5], rel=0.05)
    assert (values == readings(1)).all()
    assert (values != readings(2)).any()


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
