from dataclasses import replace

import pytest

from controllers import Status
from controllers.references.base import Overload
from sim.view.render.frame import RecordedFrames
from sim.view.render.panel import status_text


@pytest.mark.parametrize("status", Status)
def test_every_status_is_named_unless_a_violation_outranks_it(paper_run, status):
    frame = RecordedFrames(paper_run).frame(1.0)
    frame = replace(frame, sample=frame.sample._replace(status=status))
    assert status_text(frame).word == status.name.capitalize().replace("_", " ")
    violated = status_text(replace(frame, sample=frame.sample._replace(clearance=-1e-6)))
    assert (violated.word, violated.detail[-10:]) == ("Violated", "wall x max")


@pytest.mark.parametrize(
    ("fields", "detail"),
    [
        ({"clearance": -1e-3, "nearest_link": "elbow"}, "elbow too close to wall x max"),
        ({"self_clearance": -1e-3, "nearest_pair": ("hand", "base")}, "hand too close to base"),
        ({"pushes": {}, "held_links": ("hand", "base")}, "hand is held back"),
    ],
)
def test_the_status_names_the_link(paper_run, fields, detail):
    frame = RecordedFrames(paper_run).frame(1.0)
    sample = frame.sample._replace(status=Status.CONSTRAINED, **fields)
    assert status_text(replace(frame, sample=sample)).detail == detail


def test_the_weak_joint_and_an_oscillation_are_named(paper_run):
    frame = RecordedFrames(paper_run).frame(1.0)

    def text(**fields):
        return status_text(replace(frame, sample=frame.sample._replace(**fields)))

    overpowered = text(status=Status.OVERPOWERED, overload=Overload("wrist", 74.6))
    assert overpowered.detail == "wrist holds only 75 N"
    assert text(oscillation=42.0)[:2] == ("Oscillating", "the force swings by 42 N")
