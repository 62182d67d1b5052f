from datetime import datetime, timedelta

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

SPELLINGS = [
    "%Y-%m-%d %H:%M:%S.%f",
    "%Y-%m-%dT%H:%M:%S.%f+02:00",
    "%Y/%m/%d %H:%M:%S.%fZ",
    "%d.%m.%Y %H:%M:%S,%f",
    "%d/%m/%Y %H:%M:%S.%f",
    "%m/%d/%Y %I:%M:%S.%f %p",
    "%b %d, %Y %I:%M:%S.%f %p",
    "%a %b %d %H:%M:%S.%f CET %Y",
    "%H:%M:%S.%f",
]


def table(*stamps):
    return "time\tfx\tfy\n" + "".join(f"{stamp}\t1\t2\n" for stamp in stamps)


@pytest.mark.parametrize("spelling", SPELLINGS)
@given(
    day=st.dates(datetime(2001, 1, 1).date(), datetime(2040, 1, 1).date()),
    hour=st.sampled_from([0, 11, 12, 23]),
    steps=st.lists(st.integers(1, 900_000), min_size=1, max_size=3),
)
@example(day=datetime(2024, 5, 6), hour=23, steps=[900_000])
@example(day=datetime(2024, 5, 12), hour=23, steps=[900_000])
@example(day=datetime(2024, 5, 31), hour=23, steps=[900_000])
def test_any_spelling_gives_the_elapsed_time_across_noon_and_midnight(
    read, spelling, day, hour, steps
):
    start = datetime(day.year, day.month, day.day, hour, 59, 59, 500_000)
    micros = [sum(steps[:k]) for k in range(len(steps) + 1)]
    log = read(table(*(f"{start + timedelta(microseconds=m):{spelling}}" for m in micros)))
    assert log.times.tolist() == [m / 1e6 for m in micros]


def test_nanoseconds_and_a_change_of_zone(read):
    log = read(table("2024-03-31T01:59:59.999999999+01:00", "2024-03-31T03:00:00.5+02:00"))
    assert log.times.tolist() == [0, 0.500000001]


def test_what_is_no_time_is_refused(refusal):
    message = refusal(table("10:00:01", "25:61:02", "10:00:03"))
    assert "line 3: time is '25:61:02', which is not a date and time" in message
    # Minutes and seconds, or hours and minutes?
    assert "--rate" in refusal(table("00:01.5", "00:01.6"))
