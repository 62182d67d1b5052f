"""Clocks, options and the force between samples."""

import pickle

import pytest
from pydantic import ValidationError

from sim.forces import ForceOptions

RAMP = "t,fx,fy,fz,tx,ty,tz\n4,1,2,3,4,5,6\n6,3,2,3,4,5,6\n"
RESTING = "t,fx,fy,fz\n" + "".join(f"{k / 100},{max(k - 50, 0)},0,-30\n" for k in range(100))


def test_force_is_linear_between_samples_and_zero_outside(read):
    log = pickle.loads(pickle.dumps(read(RAMP)))
    assert log.duration == 6
    assert log.at(4.5) == (1.5, 2, 3, 4, 5, 6)
    assert [log.at(t)[0] for t in (3.999, 4 - 1e-12, 6, 6 + 1e-12, 6.001)] == [0, 1, 3, 3, 0]


@pytest.mark.parametrize(
    ("first", "second", "options", "times"),
    [
        ("4", "4.5", {}, [4, 4.5]),
        ("4", "4.5", {"time_origin": "first"}, [0, 0.5]),
        ("5120.4", "5120.408", {}, [0, 0.008]),
        ("100", "101", {"time_origin": "file"}, [100, 101]),
        ("-1", "1", {}, [0, 2]),
        ("1700000000.001", "1700000000.002", {}, [0, 0.001]),
        ("1.700000000001e9", "1.700000000002e9", {}, [0, 0.001]),
        ("1700000000001", "1700000000002", {}, [0, 0.001]),
        ("1700000000001000", "1700000000002000", {}, [0, 0.001]),
        ("1700000000001000001", "1700000000002000001", {}, [0, 0.001]),
    ],
)
def test_only_device_and_epoch_clocks_are_shifted(read, first, second, options, times):
    assert read(f"t,fx,fy\n{first},0,0\n{second},1,1\n", **options).times.tolist() == times


def test_a_repeated_stamp_is_a_step(read):
    log = read("t,fx,fy\n0,0,0\n1,0,0\n1,5,0\n2,5,0\n2,5,0\n")
    assert [log.at(t)[0] for t in (0.999, 1, 2)] == [0, 5, 5]
    assert log.warnings == ()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (RESTING, "steady 30.0 N. If that is the sensor at rest, subtract it with --tare"),
        ("t,fx,fy\n0,0,0\n1,1,0\n1,2,0\n1,3,0\n", "too coarse, give --rate"),
        (RESTING.replace("-30", "0") + "9,0,0,0\n", "no sample for 8.01 s before line 102"),
        ("t,fx,fyy\n0,0,0\n1,1,1\n", "zero is used for fy"),
        ("t,fx,fy\n0,0,0\n1,5e6,0\n", "more than a person exerts"),
    ],
)
def test_warnings(read, content, expected):
    (warning,) = read(content).warnings
    assert expected in warning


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


def test_options_take_strings_and_round_trip():
    options = ForceOptions(
        columns="a, 2,c", time_column="1", axes="Y, -x", force_unit="LBF", end="2"
    )
    dumped = options.model_dump(mode="json", exclude_none=True)
    assert dumped == {
        "columns": ["a", 2, "c"],
        "time_column": 1,
        "axes": ["y", "-x"],
        "force_unit": "lbf",
        "end": 2.0,
    }
    assert ForceOptions(**dumped) == options


@pytest.mark.parametrize(
    "options",
    [
        {"columns": "a"},
        {"columns": [0, 1]},
        {"axes": "x,-x"},
        {"rate": "0"},
        {"scale": "nan"},
        {"tare": True},
        {"force_unit": "m"},
        {"start": 2, "end": 1},
        {"rate": 1, "time_column": "t"},
    ],
)
def test_senseless_options_are_refused(options):
    with pytest.raises(ValidationError):
        ForceOptions(**options)


def test_the_docs_list_every_option(samples):
    page = (samples.parents[2] / "docs" / "force-files.md").read_text(encoding="utf-8")
    assert [name for name in ForceOptions.model_fields if f"| `{name}` |" not in page] == []
