from dataclasses import replace

import pytest

from controllers import Status
from sim.view.render.frame import Playback
from sim.view.render.panel import status_text


@pytest.mark.parametrize("status", Status)
def test_every_status_is_named_unless_a_violation_outranks_it(paper_run, status):
    frame = Playback(paper_run).frame(1.0)
    frame = replace(frame, sample=frame.sample._replace(status=status))
    assert status_text(frame).word == status.name.capitalize()
    violated = status_text(replace(frame, sample=frame.sample._replace(clearance=-1e-6)))
    assert (violated.word, violated.detail[-10:]) == ("Violated", "wall x max")
