import numpy as np
import pytest

from sim.forces import read_force_file
from tests.sim.forces.support import CASES, DATA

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


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_push(name):
    expected = np.loadtxt(DATA / "plain.csv", delimiter=",", skiprows=1)
    log = read_force_file(DATA / f"{name}.csv")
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
    assert "'Counts per Unit Force'. Give the size of a count with --scale" in refusal(ATI, rate=10)
    assert "--rate" in refusal(ATI, scale=1e-3)
    log = read(ATI, scale=1e-3, rate=10)
    assert (log.times.tolist(), log.at(0)[0], log.warnings) == ([0, 0.1, 0.3], 2, ())


@pytest.mark.parametrize(
    ("cell", "newtons"),
    [("40.5", 40.5), ("40.0", 40), ("4.05E1", 40.5), ("40500000", 40.5), ("40500000.0", 40.5)],
)
def test_ati_rows_may_hold_counts_or_newtons(read, cell, newtons):
    head = "".join((CASES / "ati_netft_demo.csv").read_text().splitlines(keepends=True)[:8])
    # The first rows say nothing either way.
    rows = (f"0x0,{n},{n},{cell if n > 3 else 0},0,0,0,0,0,May 6\n" for n in range(1, 6))
    assert read(head + "".join(rows)).wrench[-1, 0] == pytest.approx(newtons)


def test_a_row_of_totals_is_no_sample(read):
    log = read(ATI + "Total,25,1750,6000,0,0,0,0,1500,\n", scale=1e-3, rate=10)
    assert log.wrench[:, 0].tolist() == [2, 2, 2]
