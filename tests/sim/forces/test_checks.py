import pytest

from sim.cli.single import load_with_force
from sim.forces import check_run_length
from tests.sim.forces.support import CASES, RESTING


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (RESTING, "steady 30.0 N. If that is the sensor at rest, subtract it with --tare"),
        ("t,fx,fy\n0,0,0\n1,0.04,0\n", "too small to be a push. With --force-unit kN"),
        ("t,fx,fy\n0,0,0\n1,4e-5,0\n", "too small to be a push. Check --force-unit"),
        ("t,fx,fy\n0,0,0\n1,4e4,0\n", "With --force-unit mN (force.force_unit in a scene)"),
        ("t,fx,fy\n0,0,0\n1,0,0\n", "zero throughout"),
        (RESTING.replace("-30", "0") + "9,0,0,0\n", "no sample for 8.01 s before line 102"),
        ("t,fx,fyy\n0,0,0\n1,1,1\n", "zero is used for fy"),
        ("t,fx,fy\n0,0,0\n1,5e6,0\n", "more than a person exerts"),
    ],
)
def test_warnings(read, content, expected):
    (warning,) = read(content).warnings
    assert expected in warning


@pytest.mark.parametrize(
    "content", ["t,fx,fy,tz\n0,0,0,0\n1,0,0,2\n", "t,fx,fy\n0,20,0\n1,0,0\n2,0,0\n3,0,0\n"]
)
def test_a_pure_torque_and_a_typed_pulse_are_plausible(read, content):
    assert read(content).warnings == ()


@pytest.mark.parametrize("opening", [[200], [200, 50], [-0.5]])
def test_opening_rows_that_stand_apart(read, opening):
    rest = [(1 if opening[0] > 0 else 4) + k % 3 / 10 for k in range(60)]
    text = "t,fx,fy\n" + "".join(f"{k / 10},{fx},0\n" for k, fx in enumerate(opening + rest))
    (warning,) = read(text).warnings
    assert f"line {len(opening) + 1}: its force of ({opening[-1]}, 0) stands far apart" in warning


@pytest.mark.parametrize(("duration", "warned"), [(2, True), (20.2, False)])
def test_the_command_warns_if_the_run_ends_before_the_push(capsys, duration, warned):
    load_with_force("paper_both", {"duration": duration}, CASES / "late_start.csv", {})
    assert ("before the push begins at 20.1 s" in capsys.readouterr().err) == warned


def test_noise_is_no_push_and_a_slow_ramp_is_one(read):
    assert check_run_length(read("t,fx,fy\n0,0.2,0\n5,-0.3,0\n6,40,0\n"), 4)
    assert not check_run_length(read("t,fx,fy\n0,0,0\n10,50,0\n"), 4)
