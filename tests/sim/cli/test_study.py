import csv
import json

import pytest

from sim import Run
from tests.sim.cli.support import SHORT


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_paper_draws_three_figures_in_two_formats(pushsafe, tmp_path):
    assert pushsafe("paper", "--out", "o").count("UNSAFE") == 1
    assert (
        sorted(file.suffix for file in tmp_path.glob("o/figure_*")) == [".pdf"] * 3 + [".png"] * 3
    )
    assert len(list(tmp_path.glob("o/paper_*/log.csv"))) == 6


def test_compare_sets_a_tuned_field_against_the_barrier(pushsafe, tmp_path):
    pushsafe("compare", "paper_both", *SHORT, "--out", "o", "--workers", 1)
    found = {(row["method"], row["tracker"]): row for row in rows(tmp_path / "o/results.csv")}
    assert [
        found[method, "fxtismc"]["safe"] for method in ("admittance", "potential_field", "ecbf")
    ] == ["false", "true", "true"]
    errors = [
        float(found["ecbf", tracker]["max_tracking_error"])
        for tracker in ("fxtismc", "computed_torque")
    ]
    assert errors[0] < errors[1] / 10
    tried = [
        float(row["rms_compensation"])
        for row in rows(tmp_path / "o/field_tuning.csv")
        if row["safe"] == "true"
    ]
    assert float(found["potential_field", "fxtismc"]["rms_compensation"]) == min(tried)
    assert (tmp_path / "o/comparison.png").stat().st_size > 20_000


@pytest.mark.parametrize(("enabled", "status", "violations"), [("true", 0, 0), ("false", 3, 4)])
def test_stress_counts_violations_and_saves_the_worst(
    pushsafe, tmp_path, enabled, status, violations
):
    flags = ("--runs", 4, "--seed", 5, "--set", f"safety.enabled={enabled}", *SHORT, "--workers", 1)
    pushsafe("stress", "paper_both", *flags, "--out", "o", status=status)
    summary = json.loads((tmp_path / "o/summary.json").read_text())
    assert (summary["runs"], summary["violations"]) == (4, violations)
    assert summary["min_clearance"] == min(
        float(row["min_clearance"]) for row in rows(tmp_path / "o/results.csv")
    )
    pushsafe("run", "o/worst", "--out", "again")
    assert Run("again").summary.min_clearance == summary["min_clearance"]
    assert Run("again").summary.peak_force > 100
