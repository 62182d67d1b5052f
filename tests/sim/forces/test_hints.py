import re

import pytest

from tests.sim.forces.support import CASES

NOISE = [k * 7 % 11 - 5 for k in range(30)]


def rows(pattern):
    return "".join(pattern.format(k=k, t=k / 100, f=f) + "\n" for k, f in enumerate(NOISE))


@pytest.mark.parametrize(
    ("content", "fx"),
    [
        ((CASES / "no_header_no_time.csv").read_text(), [0.12, 0.10, 0.15, 0.11]),
        ((CASES / "one_axis.csv").read_text(), [0, 5, 0]),
        ((CASES / "labview.lvm").read_text(), [1, 2, 3, 4]),
        (rows("{f}"), NOISE),
        ("load\n" + rows("{f}"), NOISE),
        (rows("{f},1,2"), NOISE),
        (rows("{t},{f},1,2"), NOISE),
        (rows("{f},1,2,{t}"), NOISE),
        ("seq,time,a,b,c\n" + rows("{k},{t},{f},1,2"), NOISE),
        ("time,travel [mm],load [N],strain\n" + rows("{t},1,{f},2"), NOISE),
    ],
)
def test_following_the_hint_reads_the_force(read, refusal, content, fx):
    flags = re.findall(r"--(columns|time-column|rate) ([\d,]+|HZ)", refusal(content))
    options = {name.replace("-", "_"): value.replace("HZ", "100") for name, value in flags}
    assert read(content, **options).wrench[:, 0].tolist() == fx


def test_no_columns_are_guessed_among_many(refusal):
    assert not re.search(r"--columns \d", refusal(rows("{t}" + ",{f}" * 9)))
