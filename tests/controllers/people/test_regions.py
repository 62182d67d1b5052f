import math

import pytest

from controllers.people import REGIONS


@pytest.mark.parametrize(("mass", "speed"), [(15, 0.13), (10, 0.16)])
def test_a_clamped_hand_permits_the_published_speed(mass, speed):
    assert REGIONS["hand"].permitted_speed(mass, clamped=True) == pytest.approx(speed, abs=0.005)


def test_a_chest_against_500_kg_permits_the_published_speeds():
    chest = REGIONS["chest"]
    assert chest.permitted_speed(500) == pytest.approx(0.291, abs=5e-4)
    assert chest._replace(transient=1).permitted_speed(500) == pytest.approx(0.145, abs=5e-4)


def test_only_the_head_never_takes_twice_its_force():
    def peak_force(region, mass=8.0):
        reduced = mass * region.mass / (mass + region.mass)
        return region.permitted_speed(mass) * math.sqrt(reduced * region.stiffness)

    for name, region in REGIONS.items():
        times = 1 if name in ("skull", "face") else 2
        assert peak_force(region) == pytest.approx(times * region.force)
