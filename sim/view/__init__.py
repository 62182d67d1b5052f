"""Drawing: the window, replay, video and figures."""
