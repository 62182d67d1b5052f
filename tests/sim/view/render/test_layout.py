from itertools import combinations

import pygame
import pytest

from sim.view.render import Layout

SIZES = [(120, 120), (640, 360), (640, 720), (800, 560), (1280, 720), (700, 1200), (3840, 2160)]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("controls", [{}, {"sliders": 180.0}, {"footer": 60.0}])
def test_the_layout_tiles_the_picture(size, controls):
    layout = Layout.fit(size, **controls)
    parts = [layout.header, layout.view, layout.legend, layout.panel, layout.sliders, layout.footer]
    assert sum(part.w * part.h for part in parts) == pytest.approx(layout.whole.w * layout.whole.h)
    assert all(min(a.clip(b).size) < 1e-2 for a, b in combinations(parts, 2))
    assert min(layout.view.size) > 250


@pytest.mark.parametrize("size", [(800, 560), (1280, 720), (1920, 1080)])
def test_no_words_overlap_or_leave_the_window(playing, written, size):
    user = playing("paper_both")
    written.clear()
    user.surface = pygame.Surface((size[0], size[1] + 1), 0, 32)  # a new size draws all anew
    user.look()
    assert len(written) > 40
    assert [(a, b) for (a, one), (b, two) in combinations(written, 2) if one.colliderect(two)] == []
    user.type(pygame.K_h)
    user.look()
    assert [words for words, box in written if not user.viewer.layout.whole.contains(box)] == []
