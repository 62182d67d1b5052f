import re

import pytest

from tests.sim.forces.support import CASES

NOISE = [k * 7 % 11 - 5 for k in range(30)]
RAMP = [k / 100 for k in range(30)]
RISING = "".join(f"{k / 2},{k * 3 % 5},{k % 2}\n" for k in range(21))  # fx, fy and fz


def rows(pattern):
    return "".join(pattern.format(k=k, t=k / 100, f=f) + "\n" for k, f in enumerate(NOISE))


def advised(message):
    """The options of each alternative that a message offers."""
    flags = (re.findall(r"--([a-z-]+) ([\d,]+|HZ)", each) for each in message.split("But if"))
    return [{k.replace("-", "_"): v.replace("HZ", "100") for k, v in each} for each in flags]


@pytest.mark.parametrize(
    ("content", "fx"),
    [
        ((CASES / "no_header_no_time.csv").read_text(), [0.12, 0.10, 0.15, 0.11]),
        ((CASES / "one_axis.csv").read_text(), [0, 5, 0]),
        ((CASES / "labview.lvm").read_text(), [1, 2, 3, 4]),
        (rows("{f}"), NOISE),
        ("load\n" + rows("{f}"), NOISE),
        (rows("{f},1,2"), NOISE),
        (rows("{t}"), RAMP),
        (rows("{t},{t},{f},2"), RAMP),
        ("time,a,b,c\n" + rows("{t},{t},{f},2"), RAMP),
        (rows("{t},{k},{f},1,2"), NOISE),
        (rows("{t},{f},1"), NOISE),
        (rows("1700000000,{k}0000000,{f},1,2"), NOISE),
        (rows("{t},{f},1,2"), NOISE),
        (rows("{f},1,2,{t}"), NOISE),
        ("seq,time,a,b,c\n" + rows("{k},{t},{f},1,2"), NOISE),
        ("time,travel [mm],load [N],strain\n" + rows("{t},1,{f},2"), NOISE),
    ],
)
def test_following_the_hint_reads_the_force(read, refusal, content, fx):
    assert read(content, **advised(refusal(content))[0]).wrench[:, 0].tolist() == fx


def test_no_columns_are_guessed_among_many(refusal):
    assert not re.search(r"--columns \d", refusal(rows("{t}" + ",{f}" * 9)))


def test_with_a_rate_a_ramp_is_not_taken_for_a_clock(read, refusal):
    assert advised(refusal(RISING, rate=100)) == [{"columns": "1,2,3"}]
    assert read(RISING, rate=100, columns="1,2,3").wrench[:, 0].max() == 10


def test_where_it_may_be_either_both_are_offered(refusal):
    assert advised(refusal(RISING)) == [
        {"columns": "2,3", "time_column": "1"},
        {"columns": "1,2,3", "rate": "100"},
    ]
    offered = advised(refusal(rows("{t},{f},1"), rate=100))
    assert offered == [{"columns": "2,3"}, {"columns": "1,2,3"}]
