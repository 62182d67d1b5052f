import csv
import re

import pytest

from sim.studies.results import write_results


@pytest.mark.parametrize(
    "text",
    [
        *(f"fore{end}=1+1" for end in ("\r", "\n", "\r\n", "\t", "\x85", "\u2028", ";", ';"')),
        *(f"{start}1+1" for start in ("=", " +", "\t-", "\ufeff@", "＝")),
    ],
)
def test_no_text_starts_a_row_or_a_formula(tmp_path, text):
    write_results(tmp_path / "results.csv", [({text: text}, text)] * 2)
    lines = (tmp_path / "results.csv").read_bytes().decode().splitlines()
    assert len(lines) == 3
    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(lines, delimiter=delimiter) for cell in row]
        assert not any(re.match(r'[\s\ufeff"]*[-=+@＝]', cell) for cell in cells)


def test_numbers_and_ordinary_text_stay_as_they_are(tmp_path):
    write_results(tmp_path / "results.csv", [({"a": -1.5, "b": "[1, -2]"}, "é; no")])
    _, row = csv.reader((tmp_path / "results.csv").read_text("utf-8").splitlines())
    assert (row[0], row[1], row[-1]) == ("-1.5", "[1, -2]", "é; no")
