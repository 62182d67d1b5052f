import pytest

from tests.sim.forces.support import RAMP, RESTING


def test_tare_comes_before_the_cut(read):
    log = read(RESTING, tare=0.5, start=0.605, end=0.8)
    assert log.at(0)[:3] == pytest.approx((10.5, 0, 0))
    assert log.duration == pytest.approx(0.195)
    assert log.at(0.195)[0] == pytest.approx(30)
    assert log.warnings == ()


def test_a_cut_keeps_the_wait_before_the_first_sample(read):
    assert read(RAMP, start=1).times.tolist() == [3, 5]


@pytest.mark.parametrize(
    ("options", "wrench"),
    [
        ({"axes": "y,-x,z"}, (2, -1, 3, 5, -4, 6)),
        ({"axes": "x,z"}, (1, 3, -2, 4, 6, -5)),
        ({"scale": "-2"}, (-2, -4, -6, -8, -10, -12)),
        ({"columns": "fz,2"}, (3, 1, 0, 0, 0, 0)),
        (
            {"force_unit": "kgf", "torque_unit": "Nmm"},
            (9.80665, 19.6133, 29.41995, 4e-3, 5e-3, 6e-3),
        ),
    ],
)
def test_options_change_the_wrench(read, options, wrench):
    assert read(RAMP, **options).at(4) == pytest.approx(wrench)
