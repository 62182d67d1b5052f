"""MP4 and GIF, with no display and no ffmpeg but the one that imageio-ffmpeg brings."""

from sim.view.video.export import write_video
from sim.view.video.options import VideoOptions, check_video

__all__ = ["VideoOptions", "check_video", "write_video"]
