import pytest

from controllers import ParameterError
from sim import InputError, Simulation, load_scene, run_scene
from tests.support import DATA

TURRET = DATA / "arms/turret_near_floor"


def test_a_link_that_no_joint_can_lift_is_exempt_from_the_floor_and_set_up_says_so():
    summary = run_scene(load_scene(TURRET))
    assert (summary.violations, summary.status_steps) == ([], {"free": 1000})
    assert "turret is exempt from the floor: it is 20 mm from it" in summary.exemptions[-1]
    assert summary.min_clearance_link != "turret"


def test_links_that_could_move_away_are_not_exempt():
    summary = run_scene(load_scene(TURRET, {"obstacles.0.center": [0, 0, 0.35], "duration": 0.01}))
    assert summary.distance_broken


def test_a_shape_that_is_moved_onto_a_link_exempts_nothing():
    with Simulation(load_scene(TURRET)) as simulation:
        simulation.edit({"obstacles.0.center": [0, 0, 0.005]})
        sample = simulation.step()
    assert (sample.nearest_link, sample.clearance < 0) == ("turret", True)


@pytest.mark.parametrize(
    ("case", "keys", "note"),
    [
        ("dae_unit", {"obstacles.1.exempt": "fore"}, "fore from the ball"),
        ("dae_unit", {"safety.exempt_links": ["fore"]}, "fore"),
        ("self_pair_dropped", {"safety.exempt_pairs": [["upper", "base"]]}, "upper from base"),
    ],
)
def test_links_and_pairs_are_exempt_by_name(case, keys, note):
    def held(more):
        with Simulation(load_scene(DATA / "arms" / case, more)) as simulation:
            links = {link for _ in range(1000) for link in simulation.step().held_links}
            return links & {"fore", "upper"}, simulation.exemptions.notes

    links, notes = held(keys)
    assert held({})[0]
    assert not links
    assert f"Exempt by name: {note}." in notes


def test_a_misspelt_link_is_refused():
    with pytest.raises(ParameterError, match="Did you mean 'turret'"):
        Simulation(load_scene(TURRET, {"safety.exempt_links": "turet"}))
    with Simulation(load_scene(TURRET)) as simulation, pytest.raises(InputError, match="turet"):
        simulation.edit({"obstacles.0.exempt": "turet"})
