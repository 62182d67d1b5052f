import pytest

from sim.view.render import frame


def test_a_thinned_log_keeps_its_least_clearance(paper_run, monkeypatch):
    monkeypatch.setattr(frame, "MAX_ROWS", 30)
    thin = frame.RecordedFrames(paper_run)
    assert thin.frame(1.0).sample.time == pytest.approx(1.0, abs=thin.interval / 2)
    assert thin.frame(2.0).least_clearance == pytest.approx(paper_run.summary.min_clearance, 1e-3)
