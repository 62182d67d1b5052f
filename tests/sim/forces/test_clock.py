import pytest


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


def test_a_stamp_split_in_two_named_columns(read):
    log = read("stamp.sec,stamp.nanosec,fx,fy\n1700000000,999999999,1,2\n1700000001,4,3,4\n")
    assert log.times.tolist() == [0, 5e-9]


@pytest.mark.parametrize(
    "content",
    [
        "date,time,fx\n2024-05-06,10:00:01.5,1\n2024-05-06,10:00:02,3\n",
        "date time fx fy\n2024-05-06 10:00:01.5 1 0\n2024-05-06 10:00:02 3 0\n",
        ",when,fx,fy\n0,2024-05-06 10:00:01.5,1,0\n1,2024-05-06 10:00:02,3,0\n",
        "Zeit;Fx;Fy\n06.05.2024 10:00:01,500;1,0;0\n06.05.2024 10:00:02,000;3,0;0\n",
        "timestamp,t,fx,fy\n10:00:01,0,1,0\n10:00:09,0.5,3,0\n",
    ],
)
def test_dates_are_the_clock_unless_a_time_is_given_in_numbers(read, content):
    log = read(content)
    assert (log.times.tolist(), log.wrench[:, 0].tolist()) == ([0, 0.5], [1, 3])
