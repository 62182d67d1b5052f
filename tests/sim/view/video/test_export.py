import sys

import numpy as np
import pygame
import pytest
from scipy.ndimage import binary_erosion

from sim import InputError, Run, RunError, load_scene, run_scene
from sim.view.render import Layout, Renderer, palette
from sim.view.render.frame import RecordedFrames
from sim.view.video import VideoOptions, check_video, write_video
from tests.sim.view.support import decode

SHORT = VideoOptions((320, 180), end=0.2)


def find_tool(image, area):
    """The middle of the one blob of the tool's blue in `area` that is thicker than a trail."""
    blue = np.abs(image.astype(int) - palette.TOOL).max(axis=2) < 45
    blue[: int(area.top)] = blue[int(area.bottom) :] = blue[:, int(area.right) :] = False
    return np.argwhere(binary_erosion(blue, np.ones((5, 5)))).mean(axis=0)[::-1] + 0.5


@pytest.fixture
def broken_ffmpeg(tmp_path, monkeypatch):
    program = tmp_path / "ffmpeg"
    program.write_text("#!/bin/sh\necho 'No space left on device' >&2\nexit 1\n")
    program.chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(program))


def test_the_frames_show_the_tool_where_the_log_puts_it(paper_run, tmp_path):
    reports = []
    write_video([paper_run], tmp_path / "v.mp4", VideoOptions(), (), lambda *n: reports.append(n))
    facts, frames = decode(tmp_path / "v.mp4")
    assert (facts["codec"], facts["size"], facts["fps"]) == ("h264", (1280, 720), 30)
    assert facts["pix_fmt"].startswith("yuv420p")
    assert (len(frames), reports[-1]) == (60, (60, 60))

    camera = Renderer(paper_run.scene, "", RecordedFrames(paper_run).overview()).camera
    camera.area, log = Layout.fit((1280, 720)).view, paper_run.log()
    for index in range(0, 60, 6):
        expected = camera.project(log.sample(round(index / 30 * 1000)).tool)
        np.testing.assert_allclose(find_tool(frames[index], camera.area), expected, atol=1.5)


def test_side_by_side_with_an_odd_size_and_a_time_range(paper_run, tmp_path):
    run_scene(load_scene(paper_run.folder, {"safety.enabled": False}), tmp_path / "off")
    options = VideoOptions((961, 601), fps=10, start=1.2, end=1.5)
    write_video([Run(tmp_path / "off"), paper_run], tmp_path / "v.mp4", options, ["Off", "On"])
    facts, frames = decode(tmp_path / "v.mp4")
    assert (facts["size"], len(frames)) == ((962, 602), 3)
    alarm = np.abs(frames[0][:480].astype(int) - palette.VIOLATION).max(axis=2) < 30
    assert alarm[:, :480].sum() > 30 > alarm[:, 480:].sum()


def test_a_gif_under_any_name_in_a_new_folder(paper_run, tmp_path):
    path = tmp_path / "new földer" / "-y 100%d: 'a;b'.GIF"
    check_video(path, SHORT, overwrite=False)
    assert not path.parent.exists()
    write_video([paper_run], path, SHORT)
    assert list(path.parent.iterdir()) == [path]
    facts, frames = decode(path.rename(tmp_path / "plain.gif"))
    assert (facts["codec"][:3], facts["size"], len(frames)) == ("gif", (320, 180), 4)


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for ffmpeg is a shell script")
@pytest.mark.usefixtures("broken_ffmpeg")
class TestAFailedEncoder:
    def test_says_why_and_keeps_the_log_and_the_old_video(self, paper_run, tmp_path):
        path = tmp_path / "v.mp4"
        path.write_bytes(b"old")
        with pytest.raises(RunError, match=r"v\.mp4.*No space left on device.*log is kept"):
            write_video([paper_run], path, SHORT)
        assert path.read_bytes() == b"old"
        assert sorted(file.name for file in tmp_path.iterdir()) == ["ffmpeg", "v.mp4"]
        assert len(Run(paper_run.folder).log()) == 2000

    def test_that_is_missing(self, paper_run, tmp_path):
        (tmp_path / "ffmpeg").unlink()
        with pytest.raises(RunError, match="encoder failed"):
            write_video([paper_run], tmp_path / "v.mp4", SHORT)

    def test_does_not_close_the_window(self, playing):
        user = playing()
        user.type(pygame.K_v)
        while "encoder failed" not in user.viewer.note:
            user.wait(0.04)
            user.look()
        assert user.viewer.capture.recorded is None


def test_bad_targets_are_refused(paper_run, tmp_path):
    (tmp_path / "old.mp4").touch()
    (tmp_path / "folder.mp4").mkdir()
    check_video(tmp_path / "old.mp4", SHORT, overwrite=True)
    for name, options, problem in [
        ("old.mp4", SHORT, "--overwrite"),
        ("folder.mp4", SHORT, "is a folder"),
        ("old.mp4/v.mp4", SHORT, "cannot write"),
        ("v.avi", SHORT, r"\.mp4 or \.gif"),
        ("v.gif", VideoOptions(fps=60), "at most 50"),
    ]:
        with pytest.raises(InputError, match=problem):
            check_video(tmp_path / name, options, overwrite=False)
    with pytest.raises(InputError, match="ends at 2 s"):
        write_video([paper_run], tmp_path / "v.mp4", VideoOptions(start=2.0))
