"""Files as real tools write them."""

import numpy as np
import pytest

from sim.forces import read_force_file

LAYOUTS = {
    "plain": "table",
    "spreadsheet": "table",
    "rostopic": "rostopic echo -p",
    "ros2_echo": "ros2 topic echo --csv",
    "plotjuggler": "PlotJuggler",
    "ur_rtde": "Universal Robots RTDE",
    "ati_netft": "ATI Net F/T",
}
ROSTOPIC = "%time,field.header.stamp,field.wrench.force.x,field.wrench.force.y\n"
ATI = "Status (hex), RDT Sequence, F/T Sequence, Fx, Fy, Fz, Tx, Ty, Tz, Time\n" + "".join(
    f'"0x00000000","{n}","{70 * n}","2000","0","0","0","0","500","Tue Mar 04 10:15:00 GMT 2025"\n'
    for n in (7, 8, 10)
)
TWO_TOPICS = (
    "__time,/ft/wrench/force/x,/ft/wrench/force/y,/ft_raw/wrench/force/x,/ft_raw/wrench/force/y\n"
    "10.0,1,2,,\n10.1,,,5,6\n10.2,3,4,,\n10.4,,,7,8\n"
)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_push(samples, name):
    expected = np.loadtxt(samples / "plain.csv", delimiter=",", skiprows=1)
    log = read_force_file(samples / f"{name}.csv")
    assert log.times.tolist() == expected[:, 0].tolist()
    np.testing.assert_allclose(log.wrench, np.pad(expected[:, 1:], ((0, 0), (0, 3))), atol=1e-12)
    assert log.at(2000 * 0.001) == pytest.approx((0, 0, 3, 0, 0, 0))
    assert log.description.startswith(f"{name}.csv: {LAYOUTS[name]}; ")
    assert log.description.endswith("251 samples at 125 Hz, 0 to 2 s, peak 6.206 N")
    assert log.warnings == ()


@pytest.mark.parametrize(
    ("stamps", "step"),
    [
        ((0, 0), 1_000_003e-9),
        ((5, 5), 1_000_003e-9),
        ((1_600_000_000_000_000_001, 1_600_000_000_001_000_002), 1_000_001e-9),
    ],
)
def test_rostopic_uses_the_stamp_if_it_runs_and_keeps_every_nanosecond(read, stamps, step):
    rows = f"1700000000000000001,{stamps[0]},1,2\n1700000000001000004,{stamps[1]},3,4\n"
    assert read(ROSTOPIC + rows).times.tolist() == [0, step]


def test_ros2_on_simulated_time_with_no_frame(read):
    log = read("3,999000000,,1.0,2.0,3.0,4.0,5.0,6.0\n4,1000000,,1e-05,0.0,0.0,0.0,0.0,0.0\n")
    assert log.times.tolist() == [0, 0.002]
    assert log.wrench.tolist() == [[1, 2, 3, 4, 5, 6], [1e-5, 0, 0, 0, 0, 0]]


def test_ros2_with_zero_stamps_needs_a_rate(read, refusal):
    text = "0,0,tool0,1.0,0.0,0.0,0.0,0.0,0.0\n" * 3
    assert "never advances. Give --rate" in refusal(text)
    assert read(text, rate=10).times.tolist() == [0, 0.1, 0.2]


def test_ati_in_pounds_with_a_lost_packet(read):
    log = read(
        "RDT Sample Rate: 100\nRequested Filter: 0\nForce Units: lbf\nCounts per Unit Force: 1000\n"
        "Torque Units: lbf-in\nCounts per Unit Torque: 50\n" + ATI
    )
    assert log.times.tolist() == [0, 0.01, 0.03]
    assert log.at(0) == pytest.approx((8.896443, 0, 0, 0, 0, 1.129848))
    assert "in counts of lbf and lbf-in" in log.description


def test_ati_without_its_preamble_needs_scale_and_rate(read, refusal):
    assert "'Counts per Unit Force'. Give the size of a count with --scale" in refusal(ATI)
    assert "--rate" in refusal(ATI, scale=1e-3)
    log = read(ATI, scale=1e-3, rate=10)
    assert (log.times.tolist(), log.at(0)[0], log.warnings) == ([0, 0.1, 0.3], 2, ())


def test_a_row_of_totals_is_no_sample(read):
    log = read(ATI + "Total,25,1750,6000,0,0,0,0,1500,\n", scale=1e-3, rate=10)
    assert log.wrench[:, 0].tolist() == [2, 2, 2]


def test_two_wrenches_need_a_topic(read, refusal):
    message = refusal(TWO_TOPICS)
    assert all(part in message for part in ("'ft/wrench'", "'ft/raw/wrench'", "--topic"))
    assert read(TWO_TOPICS, topic="/ft").wrench[:, 0].tolist() == [1, 3]
    raw = read(TWO_TOPICS, topic="/ft_raw")
    assert (raw.times.tolist(), raw.wrench[:, 0].tolist()) == ([0, 0.3], [5, 7])
    assert "no wrench matches 'left'" in refusal(TWO_TOPICS, topic="left")


def test_a_stamp_split_in_two_named_columns(read):
    log = read("stamp.sec,stamp.nanosec,fx,fy\n1700000000,999999999,1,2\n1700000001,4,3,4\n")
    assert log.times.tolist() == [0, 5e-9]
