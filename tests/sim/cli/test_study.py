import csv
import json

import pytest

from sim import Run, Summary
from sim.studies.runner import Runner
from tests.made_up_arms import on_a_column
from tests.sim.cli.support import SHORT


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_paper_draws_three_figures_in_two_formats(pushsafe, tmp_path):
    assert pushsafe("paper", "--out", "o").count("UNSAFE") == 1
    assert (
        sorted(file.suffix for file in tmp_path.glob("o/figure_*")) == [".pdf"] * 3 + [".png"] * 3
    )
    assert len(list(tmp_path.glob("o/paper_*/log.csv"))) == 6


@pytest.mark.slow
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


def test_stress_counts_conflicts_and_saves_one_as_the_worst(pushsafe, tmp_path, monkeypatch):
    outcomes = {
        0: Summary(min_clearance=0.001, status_steps={"constrained": 9}),
        1: Summary(min_clearance=0.02, status_steps={"conflict": 2, "overpowered": 5}),
    }
    monkeypatch.setattr(Runner, "summaries", lambda *_: outcomes)
    printed = pushsafe("stress", "paper_both", "--runs", 2, "--set", "duration=0.01", "--out", "o")
    assert "0 of 2 runs" in printed
    assert "and 1 had a conflict" in printed
    found = json.loads((tmp_path / "o/summary.json").read_text())
    assert (found["conflicts"], found["conflict_steps"], found["worst_run"]) == (1, 7, 1)
    listed = [(row["safe"], row["conflict_steps"]) for row in rows(tmp_path / "o/results.csv")]
    assert listed == [("true", "0"), ("false", "7")]


def test_a_sweeps_best_setting_has_no_conflict(pushsafe, monkeypatch):
    outcomes = {
        0: Summary(min_clearance=0.01, rms_compensation=1.0, status_steps={"conflict": 1}),
        1: Summary(min_clearance=0.01, rms_compensation=2.0, status_steps={"free": 1}),
    }
    monkeypatch.setattr(Runner, "each", lambda *_: outcomes.items())
    printed = pushsafe("sweep", "paper_both", "--vary", "seed=5,6")
    assert "0 had a violation, and 1 had a conflict.\nBest safe setting: seed = 6" in printed


def test_a_table_does_not_call_a_conflict_safe(pushsafe, monkeypatch):
    summaries = {"torn": Summary(min_clearance=0.01, status_steps={"conflict": 1})}
    monkeypatch.setattr("sim.studies.paper.run_paper", lambda *_: summaries)
    assert "CAUTION: conflict" in pushsafe("paper")


@pytest.mark.slow
def test_compare_sets_three_admittances_against_a_grip(pushsafe, tmp_path):
    grip = (
        "{kind='grip',stiffness=[300,300,8000],times=[0,0.5,0.6],points=[[0,0],[0,0.03],[0,0.03]]}"
    )
    settings = [f"human={grip}", "filter.cutoff=10", "duration=2.5"]
    flags = [word for each in settings for word in ("--set", each)]
    pushsafe("compare", "hand_guiding", *flags, "--out", "o", "--workers", 1)
    light, heavy, adaptive = rows(tmp_path / "o/results.csv")
    assert [row["safe"] for row in (light, heavy, adaptive)] == ["false", "true", "true"]
    assert float(light["oscillation_time"]) > 0
    assert float(heavy["guiding_force"]) > 2 * float(adaptive["guiding_force"])
    assert (tmp_path / "o/comparison.png").stat().st_size > 20_000


def test_stress_names_what_no_run_came_near(pushsafe, tmp_path):
    arm = on_a_column(tmp_path)
    printed = pushsafe("stress", arm, "--runs", 1, "--workers", 1, "--set", "duration=0.3")
    assert "Not tested, as no run came near: the floor." in printed
