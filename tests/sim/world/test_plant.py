import numpy as np
import pytest

from sim.assembly.places import LinkPush, Place
from tests.sim.world.support import NO_WRENCH, make_plant
from tests.support import DATA, jacobian, paper_dynamics

GANTRY = {"robot": {"urdf": str(DATA / "gantry.urdf"), "tool": "tip", "q0": False}}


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
    viscous = flaw.get("viscous_friction", 0)
    friction = flaw.get("friction", 0) * np.sign(rate) + viscous * rate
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


def test_a_heavy_arm_with_no_damping_loads(tmp_path):
    """Rounding makes PyBullet's inverse dynamics take such a link's inertia for asymmetric."""
    text = (DATA / "gantry.urdf").read_text().replace('"1.5"', '"710.03"')
    text = text.replace('"0.15 0 0" rpy="0.1', '"0.47 0.31 0.83" rpy="0.1')
    (tmp_path / "heavy.urdf").write_text(text.replace('damping="0.1"', 'damping="0"'))
    robot = {"urdf": str(tmp_path / "heavy.urdf"), "tool": "tip", "q0": [0, 0, 0]}
    plant, arm = make_plant("panda", {"robot": robot})
    holding = arm.model.at_rest(arm.start).coasting_torque
    assert np.abs(acceleration(plant, arm.start, np.zeros(3), holding)).max() < 1e-6
    assert plant.holding_torque() == pytest.approx(holding, abs=1e-3)


@pytest.mark.parametrize(("name", "link"), [("panda", "panda_link4"), ("playground", "forearm")])
def test_a_point_of_a_link_moves_and_loads_the_joints_as_its_jacobian_says(name, link):
    (plant, arm), place, force = make_plant(name), Place(link, (0.03, 0.05, 0.02)), (1.0, 2.0, 3.0)
    body, offset = arm.model.link_placement(link)

    def point(pose):
        frame = arm.model.at_rest(pose).frames[:3, 4 * body : 4 * body + 4]
        return frame @ offset @ [*place.point, 1]

    moves, rates = jacobian(point, arm.start), np.linspace(0.2, 1, len(arm.start))
    plant.place(arm.start, rates)
    push = LinkPush(link, plant.point(place), force)
    assert push.point == pytest.approx(point(arm.start), abs=1e-9)
    assert plant.point_velocity(place) == pytest.approx(moves @ rates, abs=1e-6)
    assert plant.outside_torque(NO_WRENCH, [push]) == pytest.approx(force @ moves, abs=1e-6)
